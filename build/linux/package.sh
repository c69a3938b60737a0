#!/usr/bin/env bash
# Packs a built Surety as a Debian package beside it: package.sh BINARY
set -euo pipefail
binary=$(realpath "$1")
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tree=$work/tree

"$here/install.sh" "$binary" "$tree/usr"
version=$("$binary" --version | awk '{print $3}')
architecture=$(dpkg --print-architecture)
maintainer=${MAINTAINER:-$(git -C "$here" log -1 --format='%cn <%ce>')}

# dpkg-shlibdeps wants to stand in a source package.
mkdir "$work/debian"
touch "$work/debian/control"
libraries=$(cd "$work" && dpkg-shlibdeps -O "$binary" 2>/dev/null | sed 's/^shlibs:Depends=//')

install -d -m 755 "$tree" "$tree/DEBIAN"
cat >"$tree/DEBIAN/control" <<CONTROL
Package: surety
Version: $version
Architecture: $architecture
Maintainer: $maintainer
Installed-Size: $(du -sk "$tree/usr" | cut -f1)
Depends: $libraries, g++, clang
Recommends: make, verilator, iverilog, ghdl, yosys, mono-mcs, mono-runtime
Section: devel
Priority: optional
Description: IDE for the safety supervisors of robots and autonomous systems
 Surety synthesises a supervisor from a stochastic world model, generates C++,
 C#, Verilog and VHDL, shows by a complete test suite that the code equals the
 model, and exports an evidence pack that an assessor can check again.
CONTROL
dpkg-deb --root-owner-group -Zgzip --build "$tree" "$(dirname "$binary")/surety_${version}_$architecture.deb"
