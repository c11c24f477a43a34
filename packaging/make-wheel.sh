#!/usr/bin/env bash
# make-wheel.sh BUILD FOLDER: packs the Python module of a finished build as a wheel in FOLDER.
set -euo pipefail
build=$(realpath "$1")
mkdir -p "$2"
folder=$(realpath "$2")
cd "$(dirname "${BASH_SOURCE[0]}")/.."
rm -rf build/lib.linux-*
BACKSIGHT_BUILD=$build /usr/bin/python3 -m pip wheel --quiet --no-build-isolation --no-deps --no-index -w "$folder" . >&2
rm -rf backsight.egg-info
ls "$folder"/backsight-*.whl
