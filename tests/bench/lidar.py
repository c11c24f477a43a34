"""Lidar odometry beside the kiss-icp package, and the decoding of captures beside ouster-sdk."""

import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from harness import SHARED, Array, ask, points_in, table, true_poses
from large import BUILD

Frame = tuple[Array, Array]
DRIVES = ("lab", "hall", "road", "tunnel")


def file_frames(files: list[Path]) -> Iterator[Frame]:
    return ((points_in(file), np.array([])) for file in files)


def sdk_frames(capture: Path) -> Iterator[Frame]:
    """Each frame's returns by destaggered rows, with their shares of the sweep."""
    from ouster.sdk import core, open_source

    metadata = next(file for file in capture.parent.glob("*.json") if capture.stem.startswith(file.stem))
    source = open_source(str(capture), meta=[str(metadata)])
    sensor = source.sensor_info[0]
    to_points = core.XYZLut(sensor)
    times = core.destagger(sensor, np.tile(np.arange(sensor.w) / sensor.w, (sensor.h, 1)))
    for frames in source:
        ranges = frames[0].field("RANGE")
        has_return = core.destagger(sensor, ranges) > 0
        yield core.destagger(sensor, to_points(ranges))[has_return], times[has_return]


def absolute_error(found: Array, truth: Array) -> float:
    """The RMSE of the positions after the rigid motion that fits them best."""
    found, truth = found - found.mean(0), truth - truth.mean(0)
    left, _, right = np.linalg.svd(truth.T @ found)
    turn = left @ np.diag([1, 1, np.linalg.det(left @ right)]) @ right
    return float(np.sqrt(((found @ turn.T - truth) ** 2).sum(1).mean()))


def peer_run(frames: Iterable[Frame], voxel: float, truth: Array) -> tuple[float, float]:
    """The package's error, and its frames a second without reading."""
    from kiss_icp.config import KISSConfig
    from kiss_icp.kiss_icp import KissICP

    config = KISSConfig()
    config.mapping.voxel_size = voxel
    config.data.max_range = max(50, 100 * voxel)
    peer = KissICP(config)
    places, seconds = [], 0.0
    for points, times in frames:
        start = time.perf_counter()
        peer.register_frame(points, times)
        seconds += time.perf_counter() - start
        places.append(peer.last_pose[:3, 3].copy())
    return absolute_error(np.array(places), truth), len(places) / seconds


def our_cells(answer: Any) -> list[object]:
    error = answer["reference_error"]
    return [
        f"{answer['kept_share']:.1%}",
        f"{1000 * error['absolute_rmse']:.1f}",
        f"{error['end_distance'] / error['path']:.2%}",
        sum(frame["verdict"] != "aligned" for frame in answer["frames"]),
        f"{answer['frames_per_second']:.0f}",
    ]


def bench_decoding(cli: str, scorer: ModuleType) -> None:
    row = table("Capture", "Frames", "Points", "Farthest from ouster-sdk, mm")
    for capture in sorted((SHARED / "data").glob("*/*.pcap")):
        with tempfile.TemporaryDirectory() as scratch:
            files = ask(cli, "convert", capture, Path(scratch, "frame.ply"), "--each")["files"]
            frames = zip(files, sdk_frames(capture), strict=True)
            gaps = [np.linalg.norm(scorer.read_points(Path(file)) - sdk, axis=1) for file, (sdk, _) in frames]
        row(capture.parent.name, len(files), sum(map(len, gaps)), f"{1000 * np.concatenate(gaps).max():.3f}")


def bench_lidar(cli: str, scorer: ModuleType | None, seed: int) -> None:
    if scorer:
        bench_decoding(cli, scorer)
    row = table("Sequence", "Method", "Points", "Error, mm", "At the end", "Not aligned", "Frames/s")

    def compare(name: str, files: list[Path], frames: Callable[[], Iterable[Frame]], truth: Array) -> None:
        ours = sorted((ask(cli, "odometry", *files) for _ in range(3)), key=lambda each: each["seconds"])[1]
        # Outdoors that is near the package's own default of 1 m, which is far too coarse indoors.
        runs = [
            peer_run(frames(), ours["voxel"] if name in DRIVES else 1, truth)
            for _ in range(1 if name in DRIVES else 3)
        ]
        error, rate = np.median(runs, axis=0)
        row(
            f"{name}, {'simulated' if name in DRIVES else 'real'}",
            "The package",
            "100%",
            f"{1000 * error:.1f}",
            "",
            "",
            f"{rate:.0f}",
        )
        row("", "`kiss-icp`", *our_cells(ours))
        published = ask(cli, "odometry", *files, "--set=cost=point", "--set=images=never", "--no-loops")
        row("", "`kiss-icp` as published", *our_cells(published))
        row("", "`ndt-odometry`", *our_cells(ask(cli, "odometry", *files, "--method", "ndt-odometry")))

    for name, count in (("nclt-seq-a", 15), ("kitti-00", 6)) if scorer else ():
        poses = list(true_poses(SHARED / "data" / name).items())[:count]
        files = [SHARED / "data" / name / file for file, _ in poses]
        truth = np.array([pose[:3, 3] for _, pose in poses])
        compare(name, files, partial(file_frames, files), truth)
    for name in DRIVES:
        with tempfile.TemporaryDirectory(dir=BUILD) as scratch:
            made = ask(cli, "simulate", name, scratch, "--frames", 500, "--seed", seed)
            capture = Path(made["files"][0])
            # The package places a frame at the end of its sweep.
            compare(name, [capture], partial(sdk_frames, capture), np.loadtxt(made["poses"])[2::2, 1:4])
            if name == "tunnel":
                row("", "Without images", *our_cells(ask(cli, "odometry", capture, "--set", "images=never")))
            sampled = ask(cli, "odometry", capture, "--sampler", "image-keypoints")
            row("", "On keypoints", *our_cells(sampled))
            for pattern in ("voxel", "random") if name != "tunnel" else ():
                settings = [
                    f"--set=sample_pattern={pattern}",
                    f"--set=sample_share={100 * sampled['kept_share']}",
                ]
                row(
                    "",
                    f"On a {pattern} sample",
                    *our_cells(ask(cli, "odometry", capture, "--sampler", "uniform", *settings)),
                )
