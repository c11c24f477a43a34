"""Odometry on the real 2D logs, and the line features on real and on large scans."""

import json
import tempfile
from pathlib import Path
from types import ModuleType

from harness import COUNTS, SHARED, ask, cases, table
from large import BUILD, timed
from papers import our_tally


def bench_odometry(cli: str) -> None:
    row = table(
        "Log", "Against", "Steps", "Median degrees", "Median mm", "Wrong", "Of them aligned", "Drift", "s"
    )
    for log in sorted((SHARED / "data/carmen-2d").glob("*.log.gz")):
        for title, options in (("local map", []), ("last scan", ["--to-last-scan"])):
            answer = ask(cli, "odometry", log, "--method", "ars", "--no-loops", *options)
            error, steps = answer["reference_error"], len(answer["frames"]) - 1
            row(
                log.name.split("-corrected")[0],
                title,
                steps,
                f"{error['median_degrees']:.2f}",
                f"{1000 * error['median_distance']:.1f}",
                f"{error['wrong_steps'] / steps:.1%}",
                error["wrong_aligned_steps"],
                f"{error['drift']:.1%}",
                f"{answer['seconds']:.0f}",
            )


def bench_lines(cli: str, scorer: ModuleType) -> None:
    row = table("Set", "Method", *COUNTS)
    for name in ("eth-tls-office", "eth-tls-office-low"):
        for method in ("lines", "ars", "hough-spectrum", "auto"):
            row(name, method, *our_tally(cli, list(cases(scorer, name)), method).counts())


def bench_large_lines(cli: str) -> None:
    row = table("Two scans of 5 million points", "Verdict", "s", "MB")
    with tempfile.TemporaryDirectory(dir=BUILD) as scratch:
        files = ask(cli, "simulate", "room", Path(scratch), "--points", 5_000_000)["files"]
        for method in ("lines", "auto"):
            run = timed(cli, "register", *files, "--method", method, "--json")
            row(method, json.loads(run.output)["verdict"], f"{run.seconds:.2f}", f"{run.megabytes:.0f}")
