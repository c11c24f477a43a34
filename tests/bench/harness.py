"""What the benchmarks share: cases with their truth, runs of the command line, tallies and tables."""

import csv
import importlib.util
import json
import os
import subprocess
import sys
import tempfile
import time
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from types import ModuleType
from typing import Any

import backsight as product
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("BACKSIGHT_SHARED", ROOT.parent / "shared"))
COUNTS = ("Pairs", "Right", "Of them aligned", "Aligned but wrong")


@dataclass
class Answer:
    aligned: bool
    pose: Array | None
    seconds: float
    process_seconds: float = 0
    # Degrees and metres.
    bound: tuple[float, float] | None = None


@dataclass
class Case:
    """Two clouds in their scanners' frames, and the frames in which they are handed over."""

    source: Array
    target: Array
    truth: Array
    source_frame: Array
    target_frame: Array
    scans: Any

    def clouds(self) -> list[Array]:
        return [moved(self.source_frame, self.source), moved(self.target_frame, self.target)]

    def error(self, pose: Array | None) -> tuple[float, float]:
        if pose is None:
            return np.inf, np.inf
        return pose_error(np.linalg.inv(self.target_frame) @ pose @ self.source_frame, self.truth)


@dataclass
class Tally:
    pairs: int = 0
    right_and_aligned: int = 0
    aligned_but_wrong: int = 0
    seconds: float = 0
    process_seconds: float = 0
    right_errors: list[tuple[float, float]] = field(default_factory=list)
    # Aligned poses with the truth inside their `accuracy_95`.
    within: int = 0

    def add(self, case: Case, answer: Answer) -> None:
        error = case.error(answer.pose)
        right = case.scans.is_right(*error)
        self.pairs += 1
        self.right_and_aligned += right and answer.aligned
        self.aligned_but_wrong += answer.aligned and not right
        self.seconds += answer.seconds
        self.process_seconds += answer.process_seconds
        if answer.aligned and answer.bound:
            self.within += error[0] <= answer.bound[0] and error[1] <= answer.bound[1]
        if right:
            self.right_errors.append(error)

    def median_millimetres(self) -> float:
        return 1000 * float(np.median([metres for _, metres in self.right_errors] or [np.nan]))

    def counts(self) -> list[object]:
        return [self.pairs, len(self.right_errors), self.right_and_aligned, self.aligned_but_wrong]


def tally_of(some: Sequence[Case], answers: Iterable[Answer]) -> Tally:
    tally = Tally()
    for case, answer in zip(some, answers, strict=True):
        tally.add(case, answer)
    return tally


def moved(pose: Array, points: Array) -> Array:
    return np.asarray(points @ pose[:3, :3].T + pose[:3, 3])


def pose_error(found: Array, truth: Array) -> tuple[float, float]:
    """In degrees and metres. The sine keeps its digits at angles where the cosine has none left."""
    difference = np.linalg.inv(truth) @ found
    rotation = difference[:3, :3]
    angle = np.arctan2(np.linalg.norm(rotation - rotation.T) / np.sqrt(2), np.trace(rotation) - 1)
    return float(np.degrees(angle)), float(np.linalg.norm(difference[:3, 3]))


def rows_of(file: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(file.read_text().splitlines(), delimiter="\t"))


def pose_in(row: dict[str, str]) -> Array:
    return np.array([[float(row[f"m{i}{j}"]) for j in range(4)] for i in range(4)])


def true_poses(folder: Path) -> dict[str, Array]:
    return {row["file"]: pose_in(row) for row in rows_of(folder / "poses.tsv")}


def points_in(file: Path) -> Array:
    return product.read(file).points


def median_time(answers: Sequence[Answer]) -> Answer:
    """The first of several runs of one case, with the median of their times."""
    seconds, whole = np.median([(each.seconds, each.process_seconds) for each in answers], axis=0)
    return replace(answers[0], seconds=float(seconds), process_seconds=float(whole))


@dataclass
class SimulatedSet:
    """A folder that `simulate` wrote. It stands in for the scorer's sets."""

    folder: Path

    def is_right(self, degrees: float, metres: float) -> bool:
        limits = json.loads((self.folder / "set.json").read_text())
        return bool(degrees <= limits["max_degrees"] and metres <= limits["max_metres"])

    def turn(self, key: str) -> Array:
        heading = np.exp(2j * np.pi * zlib.crc32(key.encode()) / 2**32)
        pose = np.eye(4)
        pose[:2, :2] = [[heading.real, -heading.imag], [heading.imag, heading.real]]
        return pose


def load_scorer() -> ModuleType | None:
    """The scorer that comes with the real scans: its readers, tolerances and seeded turns."""
    spec = importlib.util.spec_from_file_location("score", SHARED / "tools/score.py")
    if spec is None or spec.loader is None or not (SHARED / "data").exists():
        return None
    module = sys.modules["score"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def ask(cli: str, *arguments: object) -> Any:
    command = [cli, *map(str, arguments), "--json"]
    return json.loads(subprocess.run(command, capture_output=True, check=False).stdout)


def backsight(cli: str, case: Case, *options: str) -> Answer:
    with tempfile.TemporaryDirectory() as scratch:
        files = [Path(scratch, "source.ply"), Path(scratch, "target.ply")]
        for file, points in zip(files, case.clouds(), strict=True):
            header = f"ply\nformat binary_little_endian 1.0\nelement vertex {len(points)}\n"
            header += "".join(f"property double {axis}\n" for axis in "xyz") + "end_header\n"
            file.write_bytes(header.encode() + points.astype("<f8").tobytes())
        start = time.perf_counter()
        answer = ask(cli, "register", *files, *options)
        whole = time.perf_counter() - start
    pose = answer["target_from_source"]
    bound = answer.get("accuracy_95")
    return Answer(
        answer["verdict"] == "aligned",
        None if pose is None else np.array(pose),
        answer["seconds"],
        whole,
        bound and (bound["degrees"], bound["distance"]),
    )


def random_frame(key: str, variant: str) -> Array:
    random = np.random.default_rng(zlib.crc32(key.encode()))
    frame = np.eye(4)
    if variant == "tilted":
        rotation, upper = np.linalg.qr(random.normal(size=(3, 3)))
        rotation *= np.sign(np.diag(upper))
        frame[:3, :3] = rotation * np.linalg.det(rotation)
    if variant == "moved":
        frame[:3, 3] = random.uniform([2e5, 4e6, 50], [8e5, 6e6, 2000])
    return frame


def case_of(scans: Any, pair: dict[str, str], read: Callable[[Path], Array], variant: str = "") -> Case:
    key = pair["source"] + pair["target"]
    source, target = (read(scans.folder / pair[role]) for role in ("source", "target"))
    frames = random_frame("s" + key, variant) @ scans.turn(key), random_frame("t" + key, variant)
    return Case(source, target, pose_in(pair), *frames, scans)


def cases(scorer: ModuleType, name: str, variant: str = "", every: int = 1) -> Iterator[Case]:
    """The pairs of a real set, read and turned by the scorer."""
    scans = scorer.ScanSet.open(name)
    for pair in rows_of(scans.folder / "pairs.tsv")[::every]:
        yield case_of(scans, pair, scorer.read_points, variant)


def table(*headings: str) -> Callable[..., None]:
    def row(*cells: object) -> None:
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)

    print()
    row(*headings)
    row(*["---"] * len(headings))
    return row
