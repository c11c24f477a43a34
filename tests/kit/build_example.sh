#!/usr/bin/env bash
# build_example.sh BUILD FOLDER: installs BUILD below FOLDER, builds the example plugin against that alone, and runs
# the installed programs.
set -euo pipefail
build=$1 folder=$2
prefix="$folder/a prefix"
rm -rf "$folder"
cmake --install "$build" --prefix "$prefix" >/dev/null
cd "$folder"

fail() {
  echo "$1" >&2
  exit 1
}

while read -r header; do
  [ -f "$prefix/include/backsight/$header" ] || fail "an installed header includes $header, which is not installed"
done < <(grep -rho '#include "[^"]*"' "$prefix/include" | cut -d '"' -f 2 | sort -u)
[ ! -e "$prefix/lib/backsight/surf.so" ] || fail "SURF is installed"
if find "$prefix/bin" "$prefix/lib/backsight" -type f -exec ldd {} + | grep -F -e "$build/lib" -e "not found"; then
  fail "the installation does not stand alone"
fi

cmake -S "$prefix/share/doc/backsight/examples/centroids" -B example -G Ninja "-DCMAKE_PREFIX_PATH=$prefix" -DCMAKE_CXX_FLAGS=-O0
cmake --build example
cmake --install example --prefix "$folder/home"

export PATH="$prefix/bin:$PATH" XDG_CACHE_HOME=$folder/cache BACKSIGHT_PLUGIN_PATH=$folder/home/lib/backsight/plugins
backsight-cli simulate room site
backsight-cli register site/station-02.ply site/station-01.ply --method centroids --set headings=24 | grep -x aligned
backsight-cli stations site --report report.pdf >/dev/null
backsight-cli simulate lab walk --frames 3
backsight-cli odometry walk --sampler image-keypoints | grep -x aligned

# shellcheck source=packaging/linux/completion.bash
source "$prefix/share/bash-completion/completions/backsight-cli"
completes() {
  COMP_WORDS=("${@:2}") COMP_CWORD=$(($# - 2))
  _backsight "$2" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
  [ "${COMPREPLY[*]}" = "$1" ] || fail "${*:2} completes to ${COMPREPLY[*]}"
}
completes register backsight-cli reg
completes centroids backsight-cli register --method ce
completes --kitti backsight-cli odometry --ki
completes --demo backsight --de
zgrep -q '^.SS odometry' "$prefix/share/man/man1/backsight-cli.1.gz"
