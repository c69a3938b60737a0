#!/usr/bin/env bash
# Fails if a program written against a release would no longer compile.
# Each zip beside this script is a release's exported Go API, written in that
# release's tree by: apidiff -m -w RELEASE.zip surety
set -euo pipefail
cd "$(dirname "$0")/../.."

version=v0.0.0-20261121134650-e1094eeca1b5
apidiff=build/tools/$version/apidiff
if [ ! -x "$apidiff" ]; then
	GOBIN="$PWD/$(dirname "$apidiff")" go install "golang.org/x/exp/cmd/apidiff@$version"
fi

for release in build/api/*.zip; do
	# apidiff exits with 0 whatever it finds.
	changes=$(CGO_ENABLED=0 "$apidiff" -m -incompatible "$release" surety 2> >(grep -v '^Ignoring internal package' >&2))
	if [ -n "$changes" ]; then
		printf 'Incompatible with release %s:\n%s\n' "$(basename "$release" .zip)" "$changes" >&2
		exit 1
	fi
done
