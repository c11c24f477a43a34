"""The benchmarks on large inputs: files of 50 million points, and whole station sets."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from harness import ROOT, Array, ask, pose_error, rows_of, table, true_poses

BUILD = ROOT / "build"
REAL_SETS = ("eth-tls-office", "garage-stations", "imm-stations-a")


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str


def timed(*command: object) -> Run:
    """The whole process, with its peak resident memory."""
    start = time.perf_counter()
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
    words = list(map(str, command))
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment) as child:
        output = child.stdout.read() if child.stdout else b""
        usage = os.wait4(child.pid, 0)[2]
    return Run(time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e6, output.decode(errors="replace"))


def peer_run(file: Path) -> tuple[str, Run | None]:
    """The peers only load; they are not charged with thinning."""
    if file.suffix == ".e57":
        script = f"import pye57; pye57.E57({str(file)!r}).read_scan_raw(0); print('Found one cloud')"
        name, run = "pye57", timed(sys.executable, "-c", script)
    else:
        name, run = "CloudCompare", timed("CloudCompare", "-SILENT", "-AUTO_SAVE", "OFF", "-O", file)
    return name, run if "Found one cloud" in run.output else None


def bench_files(cli: str) -> None:
    row = table(
        "Format",
        "Load, s",
        "Million a second",
        "MB",
        "50 over 5 million",
        "Peer",
        "Peer s",
        "Ratio",
        "Export, s",
        "MB",
    )
    loader = Path(cli).with_name("bench-load")
    with tempfile.TemporaryDirectory(dir=BUILD) as scratch:
        scans = [
            Path(
                ask(cli, "simulate", "room", Path(scratch, str(count)), "--stations", 1, "--points", count)[
                    "files"
                ][0]
            )
            for count in (5_000_000, 50_000_000)
        ]
        for ending in ("ply", "las", "e57", "xyz"):
            files = [scan.with_name(f"copy.{ending}") for scan in scans]
            exports = [timed(cli, "convert", scan, file) for scan, file in zip(scans, files, strict=True)]
            small, large = (
                min((timed(loader, file) for _ in range(2)), key=lambda run: run.seconds) for file in files
            )
            peer, theirs = peer_run(files[1])
            row(
                ending.upper(),
                f"{large.seconds:.2f}",
                f"{int(large.output.split()[0]) / large.seconds / 1e6:.1f}",
                f"{large.megabytes:.0f}",
                f"{large.seconds / small.seconds:.1f}",
                peer,
                *(
                    (f"{theirs.seconds:.1f}", f"{theirs.seconds / large.seconds:.1f}")
                    if theirs
                    else ("cannot read it", "")
                ),
                f"{exports[1].seconds:.1f}",
                f"{exports[1].megabytes:.0f}",
            )
            files[1].unlink()


def errors_of(answer: Any, truths: dict[str, Array]) -> Array:
    """Degrees and metres for each station of the main group, in the frame of its first."""
    main = [station for station in answer["stations"] if station["group"] == 0]
    poses = [(np.array(station["world_from_scan"]), truths[Path(station["file"]).name]) for station in main]
    frame = poses[0][1] @ np.linalg.inv(poses[0][0])
    return np.array([pose_error(frame @ found, truth) for found, truth in poses])


def bench_stations(cli: str, scorer: ModuleType) -> None:
    row = table("Set", "Stations", "Right", "Groups", "Aligned but wrong", "Worst degrees", "Worst m", "s")
    for name in REAL_SETS:
        score = scorer.score_stations(scorer.ScanSet.open(name), cli, ["--no-cache"])
        keys = ("stations", "right", "groups", "false_green", "worst_degrees", "worst_metres", "seconds")
        row(name, *(score[key] for key in keys))

    row = table("wall-planes on eth-tls-office", "Within 0.1 m", "RMS degrees", "RMS m", "Worst m", "s")
    scans = scorer.ScanSet.open(REAL_SETS[0])
    published = [f"--set={key}=published" for key in ("search", "ranking", "headings", "levelling")]
    random = np.random.default_rng(1)
    with tempfile.TemporaryDirectory() as scratch:
        truths, priors = {}, "name,x,y,z,heading\n"
        for name, truth in true_poses(scans.folder).items():
            turn, file = scans.turn(name), Path(scratch, name).with_suffix(".ply")
            scorer.write_points(file, scorer.moved(turn, scorer.read_points(scans.folder / name)))
            pose = truths[file.name] = truth @ np.linalg.inv(turn)
            error = random.normal(size=3)
            place = pose[:3, 3] + 0.3 * error / np.linalg.norm(error)
            heading = np.degrees(np.arctan2(pose[1, 0], pose[0, 0])) if len(truths) == 1 else ""
            priors += f"{file.name},{place[0]},{place[1]},{place[2]},{heading}\n"
        Path(scratch, "priors.csv").write_text(priors)
        for title, options in (
            ("Network, defaults", []),
            ("Chain, as published, no shared refinement", ["--chain", "--set=refine=false", *published]),
        ):
            table_file = Path(scratch, "priors.csv")
            answer = ask(
                cli,
                "stations",
                scratch,
                "--method=wall-planes",
                "--priors",
                table_file,
                "--no-cache",
                *options,
            )
            errors = errors_of(answer, truths)
            degrees, metres = np.sqrt((errors[1:] ** 2).mean(axis=0))
            within = f"{(errors[:, 1] < 0.1).sum()} of {len(truths)}"
            row(
                title,
                within,
                f"{degrees:.3f}",
                f"{metres:.4f}",
                f"{errors[:, 1].max():.4f}",
                f"{answer['seconds']:.1f}",
            )


def site_cells(cli: str, folder: Path, *options: object) -> tuple[Run, list[object]]:
    run = timed(
        cli, "stations", folder, *options, "--control", folder / "control.csv", "--no-cache", "--json"
    )
    answer, truths = json.loads(run.output), true_poses(folder)
    aligned = [station for station in answer["stations"] if station["verdict"] == "aligned"]
    errors = [
        pose_error(np.array(each["world_from_scan"]), truths[Path(each["file"]).name]) for each in aligned
    ]
    return run, [
        f"{len(aligned)} of {len(truths)}",
        sum(degrees > 0.5 or metres > 0.1 for degrees, metres in errors),
        answer["pairs_searched"],
        f"{1000 * answer['control']['check_rmse']:.2f}",
        f"{run.seconds:.1f}",
        f"{run.megabytes:.0f}",
        f"{answer['adjustment_seconds']:.1f}",
    ]


SITE_HEADINGS = (
    "Aligned",
    "Aligned but wrong",
    "Pairs searched",
    "Check RMSE, mm",
    "s",
    "MB",
    "Adjustment, s",
)


def shuffled(folder: Path) -> Path:
    """The same site under other names and with one time, since either would give the order away."""
    mixed = folder / "shuffled"
    shutil.rmtree(mixed, ignore_errors=True)
    mixed.mkdir()
    files = sorted(folder.glob("*.ply"))
    places = np.random.default_rng(1).permutation(len(files))
    names = {file.stem: f"scan-{place:04}" for file, place in zip(files, places, strict=True)}
    for file in files:
        os.utime(file, (0, 0))
        os.link(file, mixed / f"{names[file.stem]}.ply")
    for name in ("poses.tsv", "control.csv"):
        text = (folder / name).read_text()
        (mixed / name).write_text(re.sub(r"station-\d+", lambda found: names[found[0]], text))
    return mixed


def bench_site(cli: str, seed: int) -> None:
    """Each row is the median run of three. The folder stays, with a project, for the window's benchmark."""
    folder = BUILD / "bench-site"
    stamp = folder / f"seed-{seed}"
    if not stamp.exists():
        shutil.rmtree(folder, ignore_errors=True)
        ask(cli, "simulate", "floor", folder, "--seed", seed, "--stations", 18, "--points", 10_340_000)
        stamp.touch()
    pairs = rows_of(folder / "pairs.tsv")
    overlaps = [float(pair["overlap"]) for pair in pairs]
    print(
        f"\n{len(pairs)} pairs share {min(overlaps):.0%} to {max(overlaps):.0%}, mean {np.mean(overlaps):.0%}"
    )
    row = table("Run", *SITE_HEADINGS)
    priors = ("--priors", folder / "priors.csv")
    runs: dict[str, tuple[Path, *tuple[object, ...]]] = {
        "auto, with priors": (folder, *priors, "--out", folder / "site.backsight"),
        "wall-planes, with priors": (folder, *priors, "--method", "wall-planes"),
        "auto, shuffled, no priors": (shuffled(folder),),
    }
    for title, options in runs.items():
        repeats = sorted((site_cells(cli, *options) for _ in range(3)), key=lambda each: each[0].seconds)
        row(title, *repeats[1][1])


def bench_growth(cli: str, seed: int) -> None:
    """The largest folder stays, with a project, for the window's benchmark."""
    row = table("Stations", "Order", *SITE_HEADINGS, "Time over that for a tenth")
    for order, counts in (("shuffled", (20, 200)), ("as scanned", (100, 1000))):
        seconds = []
        for count in counts:
            folder = BUILD / "bench-growth"
            shutil.rmtree(folder, ignore_errors=True)
            ask(cli, "simulate", "floor", folder, "--seed", seed, "--stations", count, "--points", 200_000)
            site = shuffled(folder) if order == "shuffled" else folder
            run, cells = site_cells(cli, site, "--out", folder / "site.backsight")
            seconds.append(run.seconds)
            row(count, order, *cells, f"{run.seconds / seconds[0]:.1f}")
