"""Targets, against their exact centres; and the removal of what has moved, against the site without it."""

import csv
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from harness import Array, ask, table, true_poses
from scipy.spatial import cKDTree

DEFECTS = ("--mixed-pixels", 0.3)


def points_in(file: Path) -> Array:
    """Of a PLY with double coordinates and float attributes, as Backsight writes it."""
    head, body = file.read_bytes().split(b"end_header\n", 1)
    sizes = {"double": "<f8", "float": "<f4", "uchar": "u1", "ushort": "<u2", "uint": "<u4"}
    fields = [line.split()[1:] for line in head.decode().splitlines() if line.startswith("property")]
    rows = np.frombuffer(body, [(name, sizes[kind]) for kind, name in fields])
    return np.column_stack([rows[axis] for axis in "xyz"]).astype(float)


def sightings(cli: str, site: Path) -> tuple[list[dict[str, Any]], int, list[float]]:
    """Each true target that a station sees well, with its error; the false finds; the seconds."""
    with (site / "targets.csv").open() as file:
        rows = list(csv.DictReader(file))
    centres = np.array([[float(row[axis]) for axis in "xyz"] for row in rows])
    seen, false, seconds = [], 0, []
    for index, (name, pose) in enumerate(true_poses(site).items()):
        answer = ask(cli, "targets", site / name)
        seconds.append(answer["scans"][0]["seconds"])
        found = (
            np.array([each["centre"] for each in answer["targets"]]).reshape(-1, 3) @ pose[:3, :3].T
            + pose[:3, 3]
        )
        gaps = np.linalg.norm(found[:, None] - centres, axis=2)
        false += int((gaps.min(axis=1) > 0.02).sum())
        points = points_in(site / name)
        # Those that were set out for this station; others may be half hidden or seen edge on.
        for target in range(max(0, 4 * index - 4), min(len(rows), 4 * index + 4)):
            local = pose[:3, :3].T @ (centres[target] - pose[:3, 3])
            near = points[np.abs(points[:, 0] - local[0]) < 0.1]
            count = (
                np.abs(np.linalg.norm(near - local, axis=1) - 0.04)
                < (0.04 if rows[target]["kind"] == "sphere" else 0.06)
            ).sum()
            if count >= 50 and np.linalg.norm(local) <= 20:
                seen.append(
                    {
                        "kind": rows[target]["kind"],
                        "points": count,
                        "error": gaps[:, target].min(initial=np.inf),
                    }
                )
    return seen, false, seconds


def bench_targets(cli: str, first_seed: int, seeds: int) -> None:
    seen: list[dict[str, Any]] = []
    seconds: list[float] = []
    false = 0
    for seed in range(first_seed, first_seed + seeds):
        for kind in ("garage", "lined-tunnel", "pipework", "street"):
            with tempfile.TemporaryDirectory() as scratch:
                ask(
                    cli,
                    "simulate",
                    kind,
                    scratch,
                    "--seed",
                    seed,
                    "--stations",
                    3,
                    "--points",
                    10_000_000,
                    "--targets",
                    "both",
                    "--decoys",
                    "--people",
                    3,
                    *DEFECTS,
                )
                more, wrong, times = sightings(cli, Path(scratch))
                seen, false, seconds = seen + more, false + wrong, seconds + times
    row = table("Target", "Points", "Sightings", "Found", "Within 1 mm", "Median, mm", "Worst, mm")
    for kind in ("sphere", "checkerboard"):
        for least, most in ((50, 200), (200, 10**9)):
            errors = 1000 * np.array(
                [each["error"] for each in seen if each["kind"] == kind and least <= each["points"] < most]
            )
            found = errors[errors < 20]
            if len(found):
                row(
                    kind,
                    f"{least} to {most}" if least == 50 else f"over {least}",
                    len(errors),
                    len(found),
                    (found < 1).sum(),
                    f"{np.median(found):.2f}",
                    f"{found.max():.2f}",
                )
    print(
        f"\n{false} false targets in {len(seconds)} stations; "
        f"{np.mean(seconds):.2f} s a station with its reading, at most {max(seconds):.2f} s"
    )

    row = table("Tunnel, seed", "Aligned", "On control", "Worst, mm", "s")
    for seed in range(first_seed, first_seed + seeds):
        with tempfile.TemporaryDirectory() as scratch:
            ask(
                cli,
                "simulate",
                "lined-tunnel",
                scratch,
                "--seed",
                seed,
                "--stations",
                10,
                "--points",
                3_000_000,
                "--targets",
                "spheres",
                "--calibration",
                1,
                *DEFECTS,
            )
            answer = ask(
                cli, "stations", scratch, "--control", Path(scratch, "control-penzd.txt"), "--no-cache"
            )
            truths = true_poses(Path(scratch))
            misses = [
                np.linalg.norm(each["position"] - truths[Path(each["file"]).name][:3, 3] - [1000, 5000, 100])
                for each in answer["stations"]
            ]
            aligned = sum(each["verdict"] == "aligned" for each in answer["stations"])
            row(
                seed,
                f"{aligned} of 10",
                len({each["name"] for each in answer["control"]["residuals"]}),
                f"{1000 * max(misses):.1f}",
                f"{answer['seconds']:.1f}",
            )


def bench_moving(cli: str, first_seed: int, seeds: int) -> None:
    """A point has moved if its ray ends elsewhere on the same site, with the same noise and no visitors."""
    row = table("Site", "Moving points", "Removed", "Others kept")
    for kind, stations, visitors in (("room", 4, 3), ("office", 6, 2), ("garage", 6, 4), ("street", 5, 0)):
        counts = np.zeros((2, 2))
        for seed in range(first_seed, first_seed + seeds):
            with tempfile.TemporaryDirectory() as scratch:
                site, empty = Path(scratch, "site"), Path(scratch, "empty")
                options = ("--seed", seed, "--stations", stations, "--points", 1_000_000)
                ask(cli, "simulate", kind, site, *options, *(("--people", visitors) if visitors else ()))
                ask(cli, "simulate", kind, empty, *options, "--people", 0)
                answer = ask(
                    cli,
                    "stations",
                    site,
                    "--priors",
                    site / "priors.csv",
                    "--no-cache",
                    "--each",
                    "--moving-out",
                    Path(scratch, "gone.ply"),
                )
                for station in answer["stations"]:
                    points = points_in(Path(station["file"]))
                    has_moved = (
                        cKDTree(points_in(empty / Path(station["file"]).name)).query(
                            points, distance_upper_bound=1e-4
                        )[0]
                        > 1e-4
                    )
                    gone = Path(scratch, f"gone-{station['name']}.ply")
                    pose = np.array(station["world_from_scan"])
                    local = (
                        (points_in(gone) - pose[:3, 3]) @ pose[:3, :3] if gone.exists() else np.empty((0, 3))
                    )
                    is_gone = cKDTree(local).query(points, distance_upper_bound=1e-5)[0] <= 1e-5
                    np.add.at(counts, (has_moved.astype(int), is_gone.astype(int)), 1)
        row(
            kind,
            int(counts[1].sum()),
            f"{counts[1, 1] / counts[1].sum():.1%}",
            f"{counts[0, 0] / counts[0].sum():.2%}",
        )
