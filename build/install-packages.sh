#!/usr/bin/env bash
# Installs the Debian packages of the named groups, if any is missing.
set -euo pipefail

packages=()
for group in "$@"; do
  case $group in
    cpp) packages+=(g++ clang) ;;
    window) packages+=(gcc pkg-config libgtk-3-dev libwebkit2gtk-4.1-dev) ;;
    targets) packages+=(make verilator iverilog ghdl yosys mono-mcs mono-runtime) ;;
    tests) packages+=(chromium xvfb xauth xdotool imagemagick poppler-utils openssh-client unzip python3 fonts-dejavu-core fonts-liberation) ;;
    deb) packages+=(dpkg-dev) ;;
    *) echo "unknown group of packages: $group" >&2; exit 2 ;;
  esac
done

need() {
  command -v "$1" >/dev/null || { echo "Building Surety needs $2 on the PATH." >&2; exit 1; }
}
need go "Go 1.26 or later"
need npm "Node.js 20.19 or later, with npm,"

if ! command -v apt-get >/dev/null; then
  echo "This is no Debian system. See that the equivalents of these packages are installed: ${packages[*]}" >&2
  exit 0
fi

missing=()
for package in "${packages[@]}"; do
  [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
done
((${#missing[@]})) || exit 0

as_root=()
((EUID == 0)) || as_root=(sudo)
echo "Installing ${missing[*]}"
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
