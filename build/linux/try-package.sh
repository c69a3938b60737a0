#!/usr/bin/env bash
# Unpacks a Debian package and runs the examples with it, far from the checkout:
# try-package.sh PACKAGE
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

dpkg-deb --field "$1" Depends | grep -q libwebkit2gtk
dpkg-deb --extract "$1" "$work/root"
cd "$work"
for file in applications/surety.desktop pixmaps/surety.png bash-completion/completions/surety doc/surety/copyright doc/surety/THIRD-PARTY-LICENSES.txt; do
  test -s "root/usr/share/$file" || { echo "the package lacks $file" >&2; exit 1; }
done
export PATH=$work/root/usr/bin:$PATH SURETY_WORKSPACE=$work/workspace.db
surety --version
for example in workcell shuttle; do
  surety run "example:$example" --no-mutation --out "$example" | grep 'Verdict: pass'
done
