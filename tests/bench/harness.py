"""What the benchmarks share: cases with their truth, runs of the command line, tallies and tables."""

import importlib.util
import json
import os
import subprocess
import sys
import tempfile
import time
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
SHARED = Path(os.environ.get("BACKSIGHT_SHARED", Path(__file__).resolve().parents[3] / "shared"))


@dataclass
class Answer:
    green: bool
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
        difference = np.linalg.inv(self.truth) @ np.linalg.inv(self.target_frame) @ pose @ self.source_frame
        turn = difference[:3, :3]
        angle = np.arctan2(np.linalg.norm(turn - turn.T) / np.sqrt(2), np.trace(turn) - 1)
        return float(np.degrees(angle)), float(np.linalg.norm(difference[:3, 3]))


@dataclass
class Tally:
    pairs: int = 0
    right_greens: int = 0
    false_greens: int = 0
    seconds: float = 0
    process_seconds: float = 0
    right_errors: list[tuple[float, float]] = field(default_factory=list)

    def add(self, case: Case, answer: Answer) -> None:
        error = case.error(answer.pose)
        right = case.scans.is_right(*error)
        self.pairs += 1
        self.right_greens += right and answer.green
        self.false_greens += answer.green and not right
        self.seconds += answer.seconds
        self.process_seconds += answer.process_seconds
        if right:
            self.right_errors.append(error)

    def counts(self) -> list[object]:
        return [self.pairs, len(self.right_errors), self.right_greens, self.false_greens]


def moved(pose: Array, points: Array) -> Array:
    return np.asarray(points @ pose[:3, :3].T + pose[:3, 3])


def load_scorer() -> ModuleType:
    """The scorer that comes with the real scans: its readers, tolerances and seeded turns."""
    spec = importlib.util.spec_from_file_location("score", SHARED / "tools/score.py")
    if spec is None or spec.loader is None or not (SHARED / "data").exists():
        raise FileNotFoundError(SHARED)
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


def cases(scorer: ModuleType, name: str, variant: str = "", every: int = 1) -> Iterator[Case]:
    scans = scorer.ScanSet.open(name)
    for pair in scorer.read_table(scans.folder / "pairs.tsv")[::every]:
        key = pair["source"] + pair["target"]
        source, target = (scorer.read_points(scans.folder / pair[role]) for role in ("source", "target"))
        yield Case(
            source,
            target,
            scorer.matrix_of(pair),
            random_frame("s" + key, variant) @ scans.turn(key),
            random_frame("t" + key, variant),
            scans,
        )


def table(*headings: str) -> Callable[..., None]:
    def row(*cells: object) -> None:
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)

    print()
    row(*headings)
    row(*["---"] * len(headings))
    return row
