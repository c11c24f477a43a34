#!/usr/bin/env bash
# wheel.sh BUILD: packs the module as a wheel, installs that with pip, and registers a pair with it alone.
set -euo pipefail
build=$1
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
wheel=$("$(dirname "${BASH_SOURCE[0]}")/../../packaging/make-wheel.sh" "$build" "$folder")
cd "$folder"
/usr/bin/python3 -m venv --system-site-packages --without-pip python
python/bin/python -m pip install --quiet --no-index "$wheel"
"$build/bin/backsight-cli" simulate room site --points 60000 --stations 3 >/dev/null
env -u DISPLAY -u PYTHONPATH python/bin/python - "$build" <<'END'
import pathlib, sys
import backsight

assert backsight.stations("site").aligned
assert backsight.register("site/station-02.ply", "site/station-01.ply", method="figra").target_from_source is not None
assert sys.argv[1] not in pathlib.Path("/proc/self/maps").read_text(), "the wheel does not stand alone"
package = pathlib.Path(backsight.__file__).parent
assert (package / "_core.pyi").exists() and (package / "py.typed").exists() and not (package / "lib/surf.so").exists()
END
