"""Holds the command line to what was released: every flag, parameter, JSON key, exit status and preset.

command_line.py CLI                 checks against each released-*.txt beside this file
command_line.py CLI --record FILE   writes the record of a new release
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from record import HERE, check_or_record

PAIR = "site/station-02.ply site/station-01.ply"
# In order: later ones use what earlier ones wrote.
RUNS = (
    "simulate room site --stations 3 --points 60000",
    "simulate symmetric-room twins --points 40000",
    "simulate lab walk --frames 3",
    f"register {PAIR} --out moved.ply --out-matrix pose.txt",
    f"register {PAIR} --init pose.txt --truth pose.txt --refine-only --unit station-02.ply=m",
    f"register {PAIR} --method teaser --set refine=false",
    "register twins/station-02.ply twins/station-01.ply",
    "register twins/station-02.ply twins/station-01.ply --rival 1",
    "register missing.ply site/station-01.ply",
    f"register {PAIR} --method none",
    "stations site missing.ply --priors site/priors.csv --control site/control.csv --out site.las --no-cache",
    "stations site --out site.backsight --no-cache",
    "stations site.backsight --mark station-02,station-01=disabled --no-cache",
    "odometry walk/lab.pcap --tum path.tum",
    "images walk/lab.pcap --frame 2 --pixel 5,60 --out pictures",
    "keypoints walk/lab.pcap --detector fast --descriptor brief --frames 2",
    f"inspect {PAIR} --pose pose.txt",
    "compare site/pairs.tsv --method auto",
    "make-pairs site/station-01.ply cut --set count=1",
    "info site.las",
    "convert site/station-01.ply copy.e57",
    "info copy.e57",
    "methods",
    "presets",
    # Since 93440aa.
    "presets --save mine --method icp --set cost=point",
    "presets --delete mine",
    "methods --install open3d.method",
    "methods --remove open3d",
    "set-up-laz --from missing.whl",
    f"register {PAIR} --fit-scale --no-targets",
    f"register {PAIR} --tolerance 0.00001",
    "register site/station-01.ply twins/station-01.ply --refine-only --set refine=false",
    "simulate room marked --stations 3 --points 600000 --targets spheres",
    "targets marked/station-01.ply --all",
    "stations marked --control marked/control.csv --crs EPSG:25832 --no-cache",
    "stations site --remove-moving --picture plan.png --out clean.ply --each --poses --no-cache",
    "stations twins --no-cache",
    "odometry walk/lab.pcap --reference path.tum --map map.ply --out walk.backsight",
    "convert site.las rounded.pcd --dry-run",
)


def keys_of(value: object, path: str) -> Iterator[str]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from keys_of(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from keys_of(inner, path + "[]")
    elif value is not None:
        yield f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"
    if path and not path.endswith("[]"):
        yield path


def facts_of(cli: str, folder: Path) -> set[str]:
    environment = {**os.environ, "XDG_CONFIG_HOME": str(folder), "XDG_CACHE_HOME": str(folder)}
    (folder / "backsight").mkdir()
    shutil.copy(HERE.parent / "fixtures/presets-1.json", folder / "backsight/presets.json")
    shutil.copy(HERE.parents[1] / "examples/outside/open3d.method", folder)

    def run(words: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            [cli, *words.split()], cwd=folder, env=environment, capture_output=True, text=True
        )

    window = subprocess.run(
        [Path(cli).with_name("backsight"), "--help"], env={}, capture_output=True, text=True
    ).stdout
    facts = {
        f"the window takes {flag}" for flag in re.findall(r"^  (?:-., )?(--[a-z-]+)", window, re.MULTILINE)
    }
    for command in re.findall(r"^  ([a-z-]+) ", run("--help").stdout.split("Subcommands")[1], re.MULTILINE):
        flags = re.findall(r"^  (?:-h,)?(--[a-z-]+)", run(f"{command} --help").stdout, re.MULTILINE)
        facts |= {f"{command} takes {flag}" for flag in flags}
    for words in RUNS:
        done = run(words + " --json")
        facts.add(f"{words} exits {done.returncode}")
        answer = json.loads(done.stdout)
        facts |= {f"{words.split()[0]} gives {key}" for key in keys_of(answer, "")}
        for method in answer.get("methods", []):
            for each in method["parameters"]:
                name = f"{method['kind']} {method['id']} has {each['key']}"
                facts |= {name, *(f"{name}={choice}" for choice in each.get("choices", []))}
        facts |= {f"preset {json.dumps(preset)}" for preset in answer.get("presets", [])}
    return facts


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        facts = facts_of(os.path.abspath(sys.argv[1]), Path(folder))
    return check_or_record(facts, "released-*.txt")


if __name__ == "__main__":
    sys.exit(main())
