#!/usr/bin/env bash
# Installs a built Surety under a prefix: install.sh BINARY PREFIX
set -euo pipefail
binary=$1 prefix=$2
root=$(cd "$(dirname "$0")/../.." && pwd)
umask 022

install -D -m 755 "$binary" "$prefix/bin/surety"
install -D -m 644 "$root/build/linux/surety.desktop" "$prefix/share/applications/surety.desktop"
install -D -m 644 "$root/build/appicon.png" "$prefix/share/pixmaps/surety.png"

completion() {
  mkdir -p "$(dirname "$prefix/share/$2")"
  "$binary" completion "$1" >"$prefix/share/$2"
}
completion bash bash-completion/completions/surety
completion zsh zsh/vendor-completions/_surety
completion fish fish/vendor_completions.d/surety.fish

doc=$prefix/share/doc/surety
install -D -m 644 "$root/LICENSE" "$doc/copyright"
install -m 644 "$root/README.md" "$root/build/bin/THIRD-PARTY-LICENSES.txt" "$doc"
cp -R "$root/docs" "$doc"
