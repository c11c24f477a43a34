"""The real pairs, beside KISS-Matcher refined by small_gicp, which gets its best settings for each set."""

import os
import time
from collections.abc import Iterator
from itertools import islice
from types import ModuleType

import numpy as np
from harness import COUNTS, Answer, Case, Tally, backsight, cases, median_time, table, tally_of

# Each set with the coarsest, and so quickest, voxel size at which the peer has not yet lost a pair.
# `tune-peer` tries others.
ROWS: dict[str, dict[str, float]] = {
    "Survey stations": {
        "eth-tls-office": 0.45,
        "eth-tls-courtyard": 1.6,
        "garage-stations": 0.4,
        "imm-stations-a": 0.5,
        "pcl-room": 0.35,
    },
    "Low overlap": {"eth-tls-office-low": 0.4},
    "Mobile lidar": {
        "kitti-00": 1.3,
        "nclt-seq-a": 2,
        "lpm-car": 2,
        "small-gicp-pair": 1.3,
        "ouster-os1-128-3frames": 2,
    },
    "Depth camera": {
        "3dmatch-redkitchen": 0.07,
        "3dmatch-hotel1": 0.07,
        "3dmatch-home-at": 0.1,
        "3dmatch-mit-lab": 0.07,
    },
    "Small object": {"stanford-bunny": 0.002},
    "Field sites": {
        "amsterdam-epochs": 0.3,
        "forest-air-to-ground": 2,
        "forest-als-strips": 3,
        "ahn-strips": 0.8,
        "livox-cones-a": 0.3,
        "hannover-return": 0.4,
        "ship-scan-to-cad": 0.2,
    },
}
FIELD_SETS = tuple(ROWS["Field sites"])
MOST_HALVINGS = 2


def peer_answers(case: Case, voxel: float) -> Iterator[Answer]:
    """After a refinement at the voxel size, and after each further one at half the size before.

    Five final inliers count as its aligned. The matcher's own timers leave out the copying from Python.
    """
    import kiss_matcher
    import small_gicp

    # It refuses small voxels and clamps its noise bounds for large ones, so such scans are scaled to suit it.
    scale = 1 if 0.01 <= voxel <= 1 else 0.3 / voxel
    source, target = (scale * points for points in case.clouds())
    matcher = kiss_matcher.KISSMatcher(kiss_matcher.KISSMatcherConfig(scale * voxel))
    solution = matcher.estimate(source.astype(np.float32), target.astype(np.float32))
    pose = np.eye(4)
    pose[:3, :3], pose[:3, 3] = solution.rotation, solution.translation
    stages = ("processing", "extraction", "matching", "rejection", "solver")
    seconds = sum(getattr(matcher, f"get_{stage}_time")() for stage in stages)
    for halvings in range(MOST_HALVINGS + 1):
        size, start = scale * voxel / 2**halvings, time.perf_counter()
        pose = small_gicp.align(
            target,
            source,
            pose,
            downsampling_resolution=size,
            max_correspondence_distance=2 * size,
            num_threads=os.cpu_count(),
        ).T_target_source
        seconds += time.perf_counter() - start
        unscaled = pose.copy()
        unscaled[:3, 3] /= scale
        yield Answer(matcher.get_num_final_inliers() >= 5, unscaled, seconds)


def peer_stages(case: Case, voxel: float) -> list[Answer]:
    """A pose that is far off is refined no further: that takes seconds, and mends nothing."""
    answers = peer_answers(case, voxel)
    first = next(answers)
    degrees, metres = case.error(first.pose)
    is_near = case.scans.is_right(min(degrees / 10, degrees - 10), metres / 10)
    return [first, *(answers if is_near else [first] * MOST_HALVINGS)]


def best_depths(some: list[Case], stages: list[list[Answer]]) -> tuple[int, int]:
    """Of the numbers of halvings that get the most pairs right, the least and the most accurate."""
    tallies = [tally_of(some, answers) for answers in zip(*stages, strict=True)]
    most = max(len(tally.right_errors) for tally in tallies)
    depths = [depth for depth, tally in enumerate(tallies) if len(tally.right_errors) == most]
    return depths[0], min(depths, key=lambda depth: np.nan_to_num(tallies[depth].median_millimetres()))


def tune_peer(scorer: ModuleType, every: int, only: str) -> None:
    row = table("Set", "Voxel", "Halvings", *COUNTS, "ms without them")
    for name, voxel in (each for sets in ROWS.values() for each in sets.items() if only in each[0]):
        some = list(cases(scorer, name, every=every))
        for size in (0.6 * voxel, voxel, 1.6 * voxel, 2.5 * voxel):
            stages = [peer_stages(case, size) for case in some]
            depth = best_depths(some, stages)[0]
            milliseconds = 1000 * np.mean([each[0].seconds for each in stages])
            row(
                name,
                f"{size:g}",
                depth,
                *tally_of(some, [each[depth] for each in stages]).counts(),
                f"{milliseconds:.0f}",
            )


class Race:
    def __init__(self) -> None:
        self.ours, self.peer = Tally(), Tally()
        # Over the pairs that both get right.
        self.shared = Tally(), Tally()

    def add(self, case: Case, ours: Answer, peer: Answer, its_finest: Answer) -> None:
        self.ours.add(case, ours)
        self.peer.add(case, peer)
        if all(case.scans.is_right(*case.error(each.pose)) for each in (ours, its_finest)):
            self.shared[0].add(case, ours)
            self.shared[1].add(case, its_finest)

    def cells(self) -> list[object]:
        ours, peer = self.ours, self.peer
        return [
            *ours.counts(),
            len(peer.right_errors),
            peer.aligned_but_wrong,
            *(f"{each.median_millimetres():.1f}" for each in self.shared),
            ours.within,
            *(f"{1000 * each.seconds / each.pairs:.0f}" for each in (ours, peer)),
            f"{peer.seconds / ours.seconds:.1f}",
            f"{peer.seconds / ours.process_seconds:.1f}",
        ]


def bench_against_peer(cli: str, scorer: ModuleType, every: int, runs: int) -> None:
    row = table(
        "Sets",
        *COUNTS,
        "Peer right",
        "Peer aligned but wrong",
        "Median mm",
        "Peer mm",
        "Within the bound",
        "ms",
        "Peer ms",
        "Ratio",
        "Ratio, whole process",
    )
    total, depths = Race(), {}
    for title, sets in ROWS.items():
        race = Race()
        for name, voxel in sets.items():
            some = list(cases(scorer, name, every=every))
            stages = [peer_stages(case, voxel) for case in some]
            quickest, finest = depths[name] = best_depths(some, stages)
            for case, known in zip(some, stages, strict=True):
                timed = [known[0]] if quickest == 0 else []
                timed += [
                    next(islice(peer_answers(case, voxel), quickest, None)) for _ in range(runs - len(timed))
                ]
                answers = (
                    median_time([backsight(cli, case) for _ in range(runs)]),
                    median_time(timed),
                    known[finest],
                )
                race.add(case, *answers)
                total.add(case, *answers)
        row(title, *race.cells())
    row("All", *total.cells())
    print(
        "\nHalvings for the peer's time, and for its error:",
        ", ".join(f"{name} {depth}" for name, depth in depths.items()),
    )
