"""Scores a folder in the layout of 3DMatch's geometric registration benchmark (Zeng et al., 2017).

Each scene is a folder of cloud_bin_N.ply. Its gt.log and gt.info lie in that folder, or in SCENE-evaluation.
"""

import sys
from pathlib import Path

import numpy as np
from harness import Array, ask, pose_error, table

# The benchmark's bound on the root mean square distance between corresponding points, in metres.
MOST_RMSE = 0.2
Pair = tuple[int, int]


def read_blocks(file: Path, side: int) -> dict[Pair, Array]:
    """Each block is the numbers of two fragments, their count, and a square matrix."""
    try:
        blocks = np.array(file.read_text().split(), float).reshape(-1, 3 + side * side)
    except (OSError, ValueError) as error:
        sys.exit(f"{file}: it must hold blocks of three numbers and a {side} x {side} matrix ({error})")
    return {(int(block[0]), int(block[1])): block[3:].reshape(side, side) for block in blocks}


def correspondence_rmse(found: Array, truth: Array, information: Array) -> float:
    """As Choi, Zhou and Koltun (2015) approximate it, from a translation and a quaternion's vector part."""
    from scipy.spatial.transform import Rotation

    difference = np.linalg.inv(truth) @ found
    quaternion = Rotation.from_matrix(difference[:3, :3]).as_quat()
    error = np.concatenate([difference[:3, 3], quaternion[:3] * np.copysign(1, quaternion[3])])
    return float(np.sqrt(max(0, error @ information @ error / information[0, 0])))


def scenes_in(folder: Path) -> dict[Path, Path]:
    """Each folder of fragments, with the folder of its truth."""
    scenes = {}
    for log in sorted(folder.rglob("gt.log")):
        scenes[log.parent.with_name(log.parent.name.removesuffix("-evaluation"))] = log.parent
    if not scenes:
        sys.exit(f"{folder}: there is no gt.log below it")
    return scenes


def score_scene(cli: str, fragments: Path, evaluation: Path, method: str) -> Array:
    """For each pair: whether it is right, whether it is aligned, its two errors and its seconds."""
    information = read_blocks(evaluation / "gt.info", 6)
    rows = []
    for (target, source), truth in read_blocks(evaluation / "gt.log", 4).items():
        # The benchmark leaves out fragments that follow each other.
        if source - target <= 1:
            continue
        if (target, source) not in information:
            sys.exit(f"{evaluation / 'gt.info'}: it lacks the pair {target} {source}")
        files = (fragments / f"cloud_bin_{number}.ply" for number in (source, target))
        answer = ask(cli, "register", *files, "--method", method)
        if "error" in answer:
            sys.exit(answer["error"])
        found = np.array(answer["target_from_source"] or np.eye(4))
        is_right = (
            answer["target_from_source"] is not None
            and correspondence_rmse(found, truth, information[target, source]) <= MOST_RMSE
        )
        rows.append([is_right, answer["verdict"] == "aligned", *pose_error(found, truth), answer["seconds"]])
    return np.array(rows, float).reshape(-1, 5)


def score_cells(rows: Array) -> list[object]:
    right, aligned = rows[:, 0] > 0, rows[:, 1] > 0
    degrees, metres = np.median(rows[right, 2:4], axis=0) if right.any() else (np.nan, np.nan)
    counts = np.sum(right & aligned), np.sum(aligned & ~right)
    return [
        len(rows),
        f"{right.mean():.1%}",
        *counts,
        f"{degrees:.2f}",
        f"{metres:.3f}",
        f"{1000 * np.median(rows[:, 4]):.0f}",
    ]


def bench_3dmatch(cli: str, folder: Path, method: str) -> None:
    scenes = scenes_in(folder)
    row = table(
        "Scene",
        "Pairs",
        "Recall",
        "Right and aligned",
        "Aligned but wrong",
        "Median degrees",
        "Median m",
        "Median ms",
    )
    scores = []
    for fragments, evaluation in scenes.items():
        if len(rows := score_scene(cli, fragments, evaluation, method)):
            scores.append(rows)
            row(fragments.name, *score_cells(rows))
    if not scores:
        sys.exit(f"{folder}: it has no pair of fragments that do not follow each other")
    row("All pairs", *score_cells(np.concatenate(scores)))
    print(f"\nMean recall of the scenes: {np.mean([rows[:, 0].mean() for rows in scores]):.1%}")
