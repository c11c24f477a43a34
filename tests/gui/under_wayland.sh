#!/usr/bin/env bash
# under_wayland.sh TEST...: runs a window test under a headless compositor, and fails if VTK complains.
set -euo pipefail
XDG_RUNTIME_DIR=$(mktemp -d)
export XDG_RUNTIME_DIR WAYLAND_DISPLAY=backsight BACKSIGHT_TEST_PLATFORM=wayland
unset DISPLAY
weston --backend=headless-backend.so --socket="$WAYLAND_DISPLAY" --width=1600 --height=1000 --no-config \
  >"$XDG_RUNTIME_DIR/compositor.log" 2>&1 &
trap 'kill %1; rm -rf "$XDG_RUNTIME_DIR"' EXIT
until [ -S "$XDG_RUNTIME_DIR/$WAYLAND_DISPLAY" ]; do
  kill -0 %1
  sleep 0.1
done
"$@" 2>&1 | tee "$XDG_RUNTIME_DIR/test.log"
if grep -qE 'GLEW|ERR\|' "$XDG_RUNTIME_DIR/test.log"; then exit 1; fi
