#!/usr/bin/env bash
# installed_kit.sh BUILD FOLDER: installs BUILD below FOLDER, builds the examples and the programs of each release
# against that alone, and runs them with the installed programs.
set -euo pipefail
build=$1 folder=$2
prefix="$folder/a prefix"
here=$(realpath "$(dirname "${BASH_SOURCE[0]}")")
# The examples and the programs are as they were released. To change an example, first copy it here and build that.
(cd "$here/../.." && sha256sum --check --quiet "$here/released_sources.sha256")
rm -rf "$folder"
cmake --install "$build" --prefix "$prefix" >/dev/null
cd "$folder"

fail() {
  echo "$1" >&2
  exit 1
}

while read -r header; do
  [ -f "$prefix/include/backsight/$header" ] || [ -f "$prefix/include/$header" ] ||
    fail "an installed header includes $header, which is not installed"
done < <(grep -rho '#include "[^"]*"' "$prefix/include" | cut -d '"' -f 2 | sort -u)
while read -r file; do
  [ -f "$prefix/$file" ] || fail "$file is no longer installed"
done < <(cat "$here"/installed-*.txt)
headers=$here/../../packaging/released/headers.txt
[ "$(wc -l <"$headers")" = 94 ] || fail "the list of released headers has changed"
[ ! -e "$prefix/lib/backsight/surf.so" ] || fail "SURF is installed"
if find "$prefix/bin" "$prefix/lib/backsight" -type f -exec ldd {} + | grep -F -e "$build/lib" -e "not found"; then
  fail "the installation does not stand alone"
fi

build_outside() {
  cmake -S "$1" -B "$2" -G Ninja "-DCMAKE_PREFIX_PATH=$prefix" "${@:3}"
  cmake --build "$2"
  cmake --install "$2" --prefix "$folder/home"
}
examples=$prefix/share/doc/backsight/examples
build_outside "$examples/centroids" centroids
build_outside "$here/client" client "-DHEADER_LIST=$headers"
# The public headers need none of the engine's libraries.
for example in headings program; do
  build_outside "$examples/$example" $example -DCMAKE_DISABLE_FIND_PACKAGE_{Eigen3,TBB,fmt,nlohmann_json,Qt6}=ON
done

export PATH="$prefix/bin:$PATH" XDG_CACHE_HOME=$folder/cache BACKSIGHT_PLUGIN_PATH=$folder/home/lib/backsight/plugins
backsight-cli simulate room site
backsight-cli register site/station-02.ply site/station-01.ply --method centroids --set headings=24 | grep -x aligned
backsight-cli register site/station-02.ply site/station-01.ply --method headings --set count=24 | grep -x aligned
client/client site/station-02.ply site/station-01.ply | grep -x aligned
client/public-client site
program/register-scans site/station-02.ply site/station-01.ply
program/register-scans site
test -s site.html -a -s site.ply
backsight-cli stations site --report report.pdf >/dev/null
PYTHONPATH=$prefix/lib/python3/dist-packages /usr/bin/python3 -B -c 'import backsight; assert backsight.stations("site").aligned'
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
