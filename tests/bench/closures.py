"""Loop closing: what it gains, what it costs, and whether it is ever wrong."""

import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from harness import SHARED, Array, ask, table
from large import BUILD
from lidar import absolute_error, sdk_frames
from scipy.spatial.transform import Rotation


def record(cli: str, kind: str, folder: str, frames: int, seed: int) -> tuple[Path, Array]:
    """The capture of a 32-beam lidar, and its true poses at the start and in the middle of each sweep."""
    made = ask(
        cli, "simulate", kind, folder, "--frames", frames, "--seed", seed, "--beams", 32, "--noise", 0.03
    )
    rows = np.loadtxt(made["poses"])
    poses = np.tile(np.eye(4), (len(rows), 1, 1))
    poses[:, :3, :3], poses[:, :3, 3] = Rotation.from_quat(rows[:, 4:]).as_matrix(), rows[:, 1:4]
    return Path(made["files"][0]), poses


def false_closures(answer: Any, truth: Array) -> int:
    """Those that are more than 0.3 m from the truth."""
    return sum(
        bool(
            np.linalg.norm(
                (np.linalg.inv(truth[each["earlier"]]) @ truth[each["later"]] - each["earlier_from_later"])[
                    :3, 3
                ]
            )
            > 0.3
        )
        for each in answer["loops"]
    )


def gain_cells(cli: str, file: Path) -> tuple[Any, list[object]]:
    without, closed = ask(cli, "odometry", file, "--no-loops"), ask(cli, "odometry", file)
    errors = [f"{each['reference_error']['absolute_rmse']:.3f}" for each in (without, closed)]
    rate = 1 - closed["loop_seconds"] / closed["seconds"]
    return closed, [
        f"{closed['reference_error']['path']:.0f}",
        len(closed["loops"]),
        *errors,
        f"{closed['frames_per_second']:.0f}",
        f"{rate:.0%}",
    ]


def peer_cells(capture: Path, truth: Array) -> list[object]:
    """The kiss-slam package with its defaults. Its rate leaves out reading."""
    from kiss_slam.config import load_config
    from kiss_slam.slam import KissSLAM

    peer, seconds = KissSLAM(load_config(None)), 0.0
    for points, times in sdk_frames(capture):
        start = time.perf_counter()
        peer.process_scan(points, times)
        seconds += time.perf_counter() - start
    peer.generate_new_node()
    peer.local_map_graph.erase_last_local_map()
    places = np.array(peer.fine_grained_optimization()[0])[:, :3, 3]
    return [
        "",
        len(peer.closures),
        "",
        f"{absolute_error(places, truth):.3f}",
        f"{len(places) / seconds:.0f}",
        "",
    ]


def bench_closures(cli: str, first_seed: int, seeds: int) -> None:
    # First, since a child inherits the peak memory of this process.
    row = table("Frames of a circuit", "s", "MB")
    for frames in (500, 5000):
        with tempfile.TemporaryDirectory(dir=BUILD) as scratch:
            answer = ask(cli, "odometry", record(cli, "circuit", scratch, frames, first_seed)[0])
            row(frames, f"{answer['seconds']:.1f}", f"{answer['peak_megabytes']:.0f}")

    row = table(
        "Sequence", "Path, m", "Closures", "Error without, m", "With, m", "Frames/s", "Of the rate without"
    )
    for log in sorted((SHARED / "data/carmen-2d").glob("*.log.gz")):
        row(log.name.split("-corrected")[0], *gain_cells(cli, log)[1])
    for seed in range(first_seed, first_seed + 2):
        with tempfile.TemporaryDirectory(dir=BUILD) as scratch:
            capture, truth = record(cli, "circuit", scratch, 2100, seed)
            row(f"circuit, seed {seed}", *gain_cells(cli, capture)[1])
            if seed == first_seed:
                row("The kiss-slam package", *peer_cells(capture, truth[2::2, :3, 3]))

    row = table("Site", "Runs", "Closures", "False")
    for kind, frames in (("circuit", 400), ("storeys", 450), ("hall", 450), ("lab", 400), ("tunnel", 150)):
        closures = false = 0
        for seed in range(first_seed, first_seed + seeds):
            with tempfile.TemporaryDirectory(dir=BUILD) as scratch:
                capture, truth = record(cli, kind, scratch, frames, seed)
                answer = ask(cli, "odometry", capture)
                closures += len(answer["loops"])
                false += false_closures(answer, truth[1::2])
        row(kind, seeds, closures, false)
