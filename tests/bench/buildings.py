"""Whole buildings of like rooms and like storeys, against their exact poses."""

import csv
import os
import shutil
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from harness import Array, ask, table, true_poses

BUILDINGS = {"hotel": (10, 18), "bare-shell": (10, 18), "stair-tower": (6, 10), "car-park": (9, 15)}
# The order of the stations, and the table of priors.
JOBS = {
    "In order, priors to 0.3 m": (False, "priors.csv"),
    "Shuffled, priors to 0.3 m": (True, "priors.csv"),
    "In order, drifting priors": (False, "drifting-priors.csv"),
    "In order, no priors": (False, ""),
    "Shuffled, no priors": (True, ""),
}
RIGHT_METRES = 0.1


def lay_out(site: Path, job: Path, is_shuffled: bool, priors: str) -> tuple[list[Any], list[Array]]:
    """Copies under new names and one time, so that neither gives the order away."""
    truths = true_poses(site)
    files = list(truths)
    if is_shuffled:
        np.random.default_rng(len(files)).shuffle(files)
    names = {Path(file).stem: f"scan-{index:04}" for index, file in enumerate(files)}
    arguments: list[Any] = []
    for old, new in names.items():
        arguments.append(shutil.copyfile(site / f"{old}.ply", job / f"{new}.ply"))
        os.utime(arguments[-1], (0, 0))
    if priors:
        head, *rows = csv.reader((site / priors).read_text().splitlines())
        lines = [head, *([names[row[0]], *row[1:]] for row in rows)]
        (job / priors).write_text("".join(",".join(line) + "\n" for line in lines))
        arguments += ["--priors", job / priors]
    return arguments, [truths[file] for file in files]


def rightly_placed(stations: list[Any], truths: list[Array], metres: float = RIGHT_METRES) -> list[bool]:
    """In the main group and 3 m from the scanner, in the frame that suits most of its aligned stations."""
    poses = [np.array(station["world_from_scan"]) for station in stations]
    main = [index for index, station in enumerate(stations) if station["group"] == 0]
    aligned = [index for index in main if stations[index]["verdict"] == "aligned"]

    def right_by(anchor: int) -> list[bool]:
        frame = truths[anchor] @ np.linalg.inv(poses[anchor])
        gaps = [
            np.linalg.norm((frame @ pose - truth) @ [3, 0, 0, 1])
            for pose, truth in zip(poses, truths, strict=True)
        ]
        return [
            bool(gap < metres) and station["group"] == 0 for gap, station in zip(gaps, stations, strict=True)
        ]

    return max(
        map(right_by, (aligned or main)[:: len(main) // 30 + 1]),
        key=lambda right: (sum(right[i] for i in aligned), sum(right)),
    )


def score_job(answer: Any, truths: list[Array], metres: float = RIGHT_METRES) -> Counter[str]:
    right = rightly_placed(answer["stations"], truths, metres)
    aligned = [station["verdict"] == "aligned" for station in answer["stations"]]
    both = sum(a and b for a, b in zip(right, aligned, strict=True))
    return Counter(jobs=1, stations=len(right), right=sum(right), aligned=both, false=sum(aligned) - both)


def bench_buildings(cli: str, first_seed: int, seeds: int) -> None:
    row = table("Site", "Job", "Jobs", "Stations", "Right", "Of them aligned", "Aligned but wrong")
    for kind, (fewest, most) in BUILDINGS.items():
        sums: dict[str, Counter[str]] = {title: Counter() for title in JOBS}
        for seed in range(first_seed, first_seed + seeds):
            with tempfile.TemporaryDirectory() as scratch:
                site = Path(scratch, "site")
                options = [
                    "--seed",
                    seed,
                    "--stations",
                    fewest + seed * 7 % (most - fewest + 1),
                    "--points",
                    100_000,
                ]
                # Every other site has the defects of a real scanner.
                ask(
                    cli,
                    "simulate",
                    kind,
                    site,
                    *options,
                    *(["--calibration", 1, "--mixed-pixels", 0.3] if seed % 2 else []),
                )
                for title, job in JOBS.items():
                    arguments, truths = lay_out(site, Path(scratch), *job)
                    counts = score_job(ask(cli, "stations", *arguments, "--no-cache"), truths)
                    sums[title].update(counts)
                    if counts["false"] or (job[1] and counts["aligned"] < counts["stations"]):
                        print(f"{kind}, seed {seed}, {title}: {dict(counts)}", file=sys.stderr)
        for title, counts in sums.items():
            figures = [counts[key] for key in ("jobs", "stations", "right", "aligned", "false")]
            row(kind, title, *figures)


def steps_missed(stations: list[Any], truths: list[Array]) -> Array:
    """Metres by which each station misses its place beside the one before it, 3 m from the scanner."""
    poses = np.array([station["world_from_scan"] for station in stations])
    found, true = (np.linalg.inv(np.roll(each, 1, axis=0)) @ each for each in (poses, np.array(truths)))
    return np.asarray(np.linalg.norm((found - true) @ [3, 0, 0, 1], axis=1))


def bench_loop(cli: str, first_seed: int, seeds: int) -> None:
    """Calibration errors bend the loop as a whole, so each station is judged beside its neighbour."""
    row = table("Job", "Loops", "In one group", "Stations", "Right", "Green", "Worst step, m", "s a job")
    answers: dict[str, list[tuple[Any, Array]]] = {"In order, drifting priors": [], "In order, no priors": []}
    for seed in range(first_seed, first_seed + seeds):
        with tempfile.TemporaryDirectory() as scratch:
            site = Path(scratch, "site")
            defects = ["--noise", 0.02, "--calibration", 10, "--mixed-pixels", 0.3]
            ask(
                cli, "simulate", "block", site, "--seed", seed, "--stations", 60, "--points", 20_000, *defects
            )
            for title, found in answers.items():
                arguments, truths = lay_out(site, Path(scratch), *JOBS[title])
                answer = ask(cli, "stations", *arguments, "--no-cache")
                found.append((answer, steps_missed(answer["stations"], truths)))
    for title, found in answers.items():
        missed = np.concatenate([each for _, each in found])
        row(
            title,
            len(found),
            sum(len(answer["groups"]) == 1 for answer, _ in found),
            len(missed),
            (missed < RIGHT_METRES).sum(),
            sum(station["verdict"] == "aligned" for answer, _ in found for station in answer["stations"]),
            f"{missed.max():.3f}",
            f"{np.mean([answer['seconds'] for answer, _ in found]):.1f}",
        )
