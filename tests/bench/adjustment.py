"""The survey adjustment on noisy control and miscalibrated scanners, against the exact poses."""

import csv
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from harness import Array, ask, table, true_poses

KINDS = {"floor": 14, "office": 6, "garage": 6, "room": 4, "yard": 5}
CONTROL_METRES = 0.002
SECOND = np.radians(1 / 3600)
Row = dict[str, Any]


def vector(row: Row, prefix: str = "") -> Array:
    return np.array([float(row[prefix + axis]) for axis in "xyz"])


def exact_points(site: Path) -> list[Row]:
    with (site / "control.csv").open() as file:
        return [row for row in csv.DictReader(file) if row["role"] == "check"]


def as_control(row: Row, random: np.random.Generator) -> Row:
    """Surveyed to 2 mm along each axis, and picked as well as a target is."""
    ray = vector(row, "scan_")
    along = ray / np.linalg.norm(ray)
    across = random.normal(0, np.hypot(0.0005, 20 * SECOND * np.linalg.norm(ray)), 3)
    pick = ray + across + (random.normal(0, 0.001) - across @ along) * along
    world = vector(row) + random.normal(0, CONTROL_METRES, 3)
    return (
        row
        | {"role": "control"}
        | dict(zip(("x", "y", "z", "scan_x", "scan_y", "scan_z"), (*world, *pick), strict=True))
    )


def written(rows: list[Row], file: Path) -> Path:
    with file.open("w") as out:
        writer = csv.DictWriter(out, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return file


def simulate(cli: str, kind: str, site: Path, seed: int, stations: int, points: int) -> None:
    ask(
        cli,
        "simulate",
        kind,
        site,
        "--seed",
        seed,
        "--stations",
        stations,
        "--points",
        points,
        "--calibration",
        1,
        "--mixed-pixels",
        0.3,
    )


def within_accuracy(answer: Any, truths: dict[str, Array]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for station in answer["stations"]:
        if station["group"] == 0:
            error = np.linalg.norm(station["position"] - truths[Path(station["file"]).name][:3, 3])
            counts.update(
                stations=1,
                within=int(error <= station["accuracy_95"]["distance"]),
                bound=station["accuracy_95"]["distance"],
            )
    return counts


def names_a_blunder(cli: str, site: Path, clean: Any, rows: list[Row], random: np.random.Generator) -> bool:
    """One of twice the detectable size, in the position or the height of one point."""
    tests = [
        each for each in clean["observations"] if each["kind"] in ("plan", "height") and each["detectable"]
    ]
    test = tests[random.integers(len(tests))]
    turn = random.uniform(0, 2 * np.pi)
    way = np.array(
        [np.cos(turn), np.sin(turn), 0] if test["kind"] == "plan" else [0, 0, np.sign(turn - np.pi)]
    )
    spoiled = [
        row | dict(zip("xyz", vector(row) + 2 * test["detectable"] * way, strict=True))
        if row["name"] == test["name"]
        else row
        for row in rows
    ]
    answer = ask(
        cli,
        "stations",
        site / "job.backsight",
        "--control",
        written(spoiled, site / "wrong.csv"),
        "--no-cache",
    )
    return any(
        each["name"] == test["name"] and each["standing"] in ("set_aside", "suspect")
        for each in answer["observations"]
    )


def bench_adjustment(cli: str, first_seed: int, seeds: int) -> None:
    row = table(
        "Site", "Jobs", "Stations", "Within accuracy_95", "Mean bound, mm", "False alarms", "Blunders named"
    )
    sums: dict[str, Counter[str]] = {kind: Counter() for kind in (*KINDS, "All")}
    for kind, stations in KINDS.items():
        for seed in range(first_seed, first_seed + seeds):
            random = np.random.default_rng([seed, *kind.encode()])
            with tempfile.TemporaryDirectory() as scratch:
                site = Path(scratch)
                simulate(cli, kind, site, seed, stations, 100_000)
                points = exact_points(site)
                rows = [
                    as_control(points[i], random)
                    for i in random.choice(len(points), random.integers(4, 8), replace=False)
                ]
                answer = ask(
                    cli,
                    "stations",
                    site,
                    "--priors",
                    site / "priors.csv",
                    "--control",
                    written(rows, site / "noisy.csv"),
                    "--no-cache",
                    "--out",
                    site / "job.backsight",
                )
                counts = within_accuracy(answer, true_poses(site))
                counts.update(
                    jobs=1,
                    alarms=int(bool(answer["objections"])),
                    named=int(names_a_blunder(cli, site, answer, rows, random)),
                )
                if counts["alarms"] or not counts["named"]:
                    print(f"{kind}, seed {seed}: {dict(counts)} {answer['objections']}", file=sys.stderr)
                for title in (kind, "All"):
                    sums[title].update(counts)
    for title, counts in sums.items():
        row(
            title,
            counts["jobs"],
            counts["stations"],
            f"{counts['within'] / counts['stations']:.1%}",
            f"{1000 * counts['bound'] / counts['stations']:.1f}",
            counts["alarms"],
            counts["named"],
        )


def in_utm(place: Array) -> Array:
    """From east, north and up at 47.4 N, 8.5 E and 500 m into zone 32, by Krüger's series and not by PROJ."""
    radius, flattening = 6_378_137, 1 / 298.257222101
    e2, n = flattening * (2 - flattening), flattening / (2 - flattening)
    latitude, longitude = np.radians([47.4, 8.5 - 9])
    up = np.array(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    )
    east = np.array([-np.sin(longitude), np.cos(longitude), 0])
    normal = radius / np.sqrt(1 - e2 * np.sin(latitude) ** 2)
    x, y, z = up * (normal * np.array([1, 1, 1 - e2]) + 500) + place @ [east, np.cross(up, east), up]
    for _ in range(10):
        normal = radius / np.sqrt(1 - e2 * np.sin(latitude) ** 2)
        height = np.hypot(x, y) / np.cos(latitude) - normal
        latitude = np.arctan2(z, np.hypot(x, y) * (1 - e2 * normal / (normal + height)))
    conformal = np.sinh(
        np.arctanh(np.sin(latitude)) - np.sqrt(e2) * np.arctanh(np.sqrt(e2) * np.sin(latitude))
    )
    longitude = np.arctan2(y, x)
    sphere = np.arctan2(conformal, np.cos(longitude)) + 1j * np.arctanh(
        np.sin(longitude) / np.hypot(1, conformal)
    )
    terms = (n / 2 - 2 * n**2 / 3 + 5 * n**3 / 16, 13 * n**2 / 48 - 3 * n**3 / 5, 61 * n**3 / 240)
    grid = (
        (sphere + sum(term * np.sin(2 * (order + 1) * sphere) for order, term in enumerate(terms)))
        * 0.9996
        * radius
        / (1 + n)
        * (1 + n**2 / 4)
    )
    return np.array([500_000 + grid.imag, grid.real, height])


def traverse_cells(cli: str, site: Path, count: int, every: int, seed: int, crs: str = "") -> list[object]:
    """Control is one point at each `every`th station and at the last. The others check, and are exact."""
    random = np.random.default_rng(seed)
    rows = [row for row in exact_points(site) if int(row["station"].split("-")[1]) <= count]
    at = {*range(1, count + 1, every), *([count] if crs else [])}
    rows = [
        as_control(row, random) if row["name"] in {f"P{station}.1" for station in at} else row for row in rows
    ]
    if crs:
        rows = [row | dict(zip("xyz", in_utm(vector(row)), strict=True)) for row in rows]
    files = [site / f"station-{number + 1:02}.ply" for number in range(count)]
    answer = ask(
        cli,
        "stations",
        *files,
        "--control",
        written(rows, site / "noisy.csv"),
        "--no-cache",
        *(["--crs", crs] if crs else []),
    )
    misses = [
        np.linalg.norm([each[f"d{axis}"] for axis in "xyz"])
        for each in answer["control"]["residuals"]
        if each["role"] == "check"
    ]
    return [
        seed,
        f"{sum(station['verdict'] == 'aligned' for station in answer['stations'])} of {count}",
        len(answer["objections"]),
        *(
            f"{1000 * value:.1f}"
            for value in (
                answer["control"]["check_rmse"],
                max(misses),
                answer["accuracy_95"]["tested"],
                answer["accuracy_95"]["predicted"],
            )
        ),
        f"{answer['adjustment_seconds']:.2f}",
    ]


def bench_traverse(cli: str, first_seed: int, seeds: int) -> None:
    row = table(
        "Job",
        "Seed",
        "Aligned",
        "Objections",
        "Check RMSE, mm",
        "Worst, mm",
        "Tested 95%, mm",
        "Predicted 95%, mm",
        "Adjustment, s",
    )
    for seed in range(first_seed, first_seed + seeds):
        with tempfile.TemporaryDirectory() as scratch:
            simulate(cli, "floor", Path(scratch), seed, 200, 200_000)
            row("Loop of 200", *traverse_cells(cli, Path(scratch), 200, 20, seed))
        with tempfile.TemporaryDirectory() as scratch:
            simulate(cli, "block", Path(scratch), seed, 200, 200_000)
            row("1 km in UTM", *traverse_cells(cli, Path(scratch), 101, 10, seed, "EPSG:25832"))
