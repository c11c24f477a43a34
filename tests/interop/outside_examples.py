"""outside_examples.py CLI: the examples of outside methods, with the real Open3D and KISS-Matcher."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "examples/outside"


def main(cli, folder):
    environment = os.environ | {
        "XDG_CONFIG_HOME": folder,
        "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
    }

    def ask(*arguments):
        command = [cli, *map(str, arguments), "--json"]
        return json.loads(subprocess.run(command, env=environment, capture_output=True, check=True).stdout)

    ask("simulate", "yard", f"{folder}/site", "--points", 200000)
    ask(
        "make-pairs",
        f"{folder}/site/station-01.ply",
        f"{folder}/cut",
        "--set",
        "count=2",
        "--set",
        "overlap=0.9",
    )
    for method, figure in (("open3d", "Fitness"), ("kiss-matcher", "Inliers")):
        if method == "kiss-matcher" and sys.version_info >= (3, 13):
            print("KISS-Matcher is left out: it has no wheel for this Python")
            continue
        assert ask("methods", "--install", EXAMPLES / f"{method}.method")["installed"] == method
        for run in ask("compare", f"{folder}/cut/pairs.tsv", "--method", method)["runs"]:
            assert run["verdict"] == "aligned" and run["right"], run
            assert 0 < run["own_pose"]["truth_error"]["degrees"] < 10, run
            assert run["figures"][figure]["values"][0] > 0, run


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], scratch)
