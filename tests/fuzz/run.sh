#!/usr/bin/env bash
# run.sh BUILD SECONDS [PARSER...]: fuzzes each parser for that long, as many at once as there are cores.
# Corpus, logs and findings stay in BUILD. Seeds are what Backsight writes, and the small samples in ../shared.
set -euo pipefail
build=$1 seconds=$2
shift 2
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cli=$root/build/release/bin/backsight-cli
samples=${BACKSIGHT_SHARED:-$root/../shared}/formats
(($#)) || set -- e57 las ptx ply pcd xyz obj stl bin log pgm pcap bag mcap db3 tables

# Its metadata, a zero byte, then one datagram whole and one in two fragments.
small_capture() {
  printf '{"beam_altitude_angles":[5],"beam_azimuth_angles":[1],"data_format":{"columns_per_frame":16,"columns_per_packet":1,'
  printf '"column_window":[0,15],"pixel_shift_by_row":[1],"udp_profile_lidar":"LEGACY"}}\0'
  local udp=1d4e1d4e00280000 column=01000000000000000200010000000000 pixel=102700000500060007000000ffffffff
  local addresses=401100007f0000017f000001
  basenc --base16 -d <<<"$(tr -d ' \n' <<END | tr a-f A-F
d4c3b2a1020004000000000000000000ffff000065000000
0000000000000000 3c0000003c000000 4500003c00010000 $addresses $udp $column $pixel
0000000000000000 2c0000002c000000 4500002c00022000 $addresses $udp $column
0000000000000000 2400000024000000 4500002400020003 $addresses $pixel
END
  )"
}

seed() {
  local corpus=$build/corpus/$1
  mkdir -p "$corpus" "$build/findings"
  "$cli" simulate room "$build/site" --points 100 >/dev/null
  case $1 in
    tables) cp "$build"/site/{priors.csv,control.csv,poses.tsv} "$corpus" && printf '1 0 0 5\n0 1 0 0\n0 0 1 0\n0 0 0 1\n' >"$corpus/matrix" &&
      echo '1 0 0 5 0 1 0 0 0 0 1 0' >"$corpus/kitti" && echo '0.5 1 2 3 0 0 0 1' >"$corpus/tum" ;;
    obj) printf 'v 1 2 3 0.5 0.5 0.5\nv 4 5 6 1 0 0\nv 4 7 6 1 0 0\nv 0 7 6 1 0 0\nvn 0 0 1\nf 1 2//1 -2 4\n' >"$corpus/mesh" ;;
    stl) printf 'solid\nvertex 0 0 1\nvertex 2 0 1\nvertex 2 2 1\nendloop\nendsolid\n' >"$corpus/text" &&
      printf '%80s\1\0\0\0%50s' solid AAAABBBBCCCCDDDDEEEEFFFFGGGGHHHHHHHH >"$corpus/bytes" ;;
    log) printf 'FLASER 3 1.5 2 81.9 0 0 0.5 0 0 0 1 host 1\nROBOTLASER1 0 -1.5 3 0.5 50 0.1 0 2 1 2 0 0 0 0\n' | tee "$corpus/plain" | gzip >"$corpus/packed" ;;
    pgm) printf 'resolution: 1\0P2\n# map\n2 2\n255\n0 255 255 0\n' >"$corpus/text" &&
      printf 'resolution: 0.5\norigin: [1, 2, 0]\nnegate: 1\0P5 2 2 255 A z ' >"$corpus/bytes" ;;
    pcap) small_capture >"$corpus/capture" ;;
    bag | mcap | db3) ;;
    bin) head -c 160 /dev/zero | tr '\0' 'A' >"$corpus/frame" ;;
    *) "$cli" convert "$build/site" "$corpus/site.$1" --thin 2 >/dev/null 2>&1 ;;
  esac
  case $1 in
    ply) printf 'ply\nformat ascii 1.0\nelement vertex 4\n%b\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n%b' \
      'property float x\nproperty float y\nproperty float z' '0 0 1\n2 0 1\n2 2 1\n0 2 1\n4 0 1 2 3\n' >"$corpus/mesh" ;;
    tables) [ ! -d "$samples" ] || for file in "$samples"/control/*; do head -c 3000 "$file" >"$corpus/${file##*/}"; done ;;
  esac
  if [ -d "$samples" ]; then find "$samples" -type f -name "*.$1" -size -20k -exec cp --no-preserve=mode {} "$corpus" \;; fi
}

"$root/build/test/bin/python" -B "$root/tests/fuzz/small_recordings.py" "$build/corpus"
for parser in "$@"; do seed "$parser"; done
printf '%s\n' "$@" | xargs -P "$(nproc)" -I{} sh -c \
  "TMPDIR=/dev/shm '$build/bin/fuzz-{}' -max_total_time=$seconds -max_len=40000 -timeout=30 -malloc_limit_mb=1024 \
     -artifact_prefix='$build/findings/{}-' '$build/corpus/{}' >'$build/{}.log' 2>&1 || { echo '{}: see $build/{}.log'; exit 1; }"
for parser in "$@"; do echo "$parser: $(tail -n 1 "$build/$parser.log")"; done
