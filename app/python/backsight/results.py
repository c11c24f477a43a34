"""Results. Each has the keys of the command line's JSON as attributes, with matrices as numpy arrays."""

import json
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np

from . import _core
from ._arguments import Array, FilePath, Progress, warn_of, watch
from ._spool import Spool
from .errors import UsageError

Verdict: TypeAlias = Literal["aligned", "doubtful", "failed"]


def _as_attribute(key: str, value: Any) -> Any:
    if isinstance(value, dict):
        return Record(value)
    if not isinstance(value, list):
        return value
    if "_from_" in key or key in ("start", "position", "centre", "direction"):
        return np.array(value, dtype=np.float64)
    return [_as_attribute("", each) for each in value]


class Record:
    """A JSON object whose keys are attributes."""

    def __init__(self, values: dict[str, Any]) -> None:
        self._values = values
        for key, value in values.items():
            setattr(self, key, _as_attribute(key, value))

    def __getattr__(self, key: str) -> Any:
        raise AttributeError(
            f"{type(self).__name__} has no {key!r}; it has {', '.join(self.__dict__.get('_values', ()))}"
        )

    def __getitem__(self, key: str) -> Any:
        return self.__dict__[key]

    def __repr__(self) -> str:
        return "Record(" + ", ".join(f"{key}={value!r}" for key, value in self._values.items()) + ")"

    def to_dict(self) -> dict[str, Any]:
        """Plain lists and numbers, as `--json` prints them."""
        return dict(json.loads(json.dumps(self._values)))


class Result(Record):
    """Printing one gives the command line's text."""

    verdict: Verdict

    def __init__(self, values: dict[str, Any], text: str) -> None:
        super().__init__(values)
        self._text = text.rstrip()

    def __str__(self) -> str:
        return self._text

    @property
    def aligned(self) -> bool:
        return self.verdict == "aligned"


class PairResult(Result):
    reasons: list[str]
    reason_codes: list[str]
    target_from_source: Array | None
    """The best guess, even when the verdict is doubtful or failed."""
    overlap: float
    rmse: float | None
    accuracy_95: Record | None
    own_pose: Record | None
    truth_error: Record | None
    rivals: list[Record]
    scale: float
    seconds: float
    method: str

    def __repr__(self) -> str:
        parts = [f"overlap {self.overlap:.0%}"] if self.target_from_source is not None else []
        if self.aligned and self.accuracy_95:
            millimetres = 1000 * self.accuracy_95.distance * (self.metres_per_unit or 1)
            parts.append(f"accurate to {millimetres:.1f} mm and {self.accuracy_95.degrees:.2g}°")
        parts += [code for code in self.reason_codes if code != "all_clear"]
        return f"<PairResult {', '.join([self.verdict, *parts])}>"


class Site(Result):
    stations: list[Record]
    links: list[Record]
    groups: list[Record]
    joins: list[Record]
    control: Record
    adjustment: Record
    accuracy_95: Record
    frame: Record
    notes: list[str]

    def __init__(self, site: _core.Site, spool: Spool) -> None:
        super().__init__(json.loads(site.json()), site.text())
        self._site, self._spool = site, spool

    def __repr__(self) -> str:
        aligned = sum(station.verdict == "aligned" for station in self.stations)
        groups = f", in {len(self.groups)} groups" if len(self.groups) > 1 else ""
        return f"<Site {self.verdict}, {aligned} of {len(self.stations)} stations aligned{groups}>"

    @property
    def poses(self) -> Array:
        """Each station's `world_from_scan`, as N x 4 x 4. Poses of different groups are unrelated."""
        return np.array([station.world_from_scan for station in self.stations])

    def write(self, path: FilePath, *, progress: Progress = None) -> None:
        """Writes the registered clouds at full resolution. Further groups go to files beside `path`."""
        warn_of(self._site.write_clouds(path, watch(progress)))

    def write_report(self, path: FilePath) -> None:
        """Writes the report as .pdf or .html, or its tables as .csv."""
        warn_of(self._site.write_report(path))

    def save(self, path: FilePath) -> None:
        """Saves a .backsight project, for the window and the command line."""
        if self._spool.holds_scans:
            raise UsageError(
                "a project refers to its scans' files; write the arrays to files, and register those"
            )
        if Path(path).suffix != ".backsight":
            raise UsageError(f"{path}: the name of a project ends in .backsight")
        warn_of(self._site.save_project(path))


class Odometry(Result):
    frames: list[Record]
    loops: list[Record]
    frames_per_second: float
    reference_error: Record | None
    problems: list[str]
    method: str

    def __init__(self, run: _core.Run, spool: Spool) -> None:
        super().__init__(json.loads(run.json()), run.text())
        self._run, self._spool = run, spool

    def __repr__(self) -> str:
        return f"<Odometry {self.verdict}, {len(self.frames)} frames, {len(self.loops)} loops closed>"

    @property
    def poses(self) -> Array:
        """Each frame's `world_from_scan`, as N x 4 x 4."""
        return np.array([frame.world_from_scan for frame in self.frames])

    def write_map(self, path: FilePath, *, progress: Progress = None) -> None:
        """Writes a cloud such as .ply, or an occupancy grid as .png or .yaml."""
        warn_of(self._run.write("", "", [path], watch(progress)))

    def write_trajectory(self, path: FilePath, form: Literal["tum", "kitti"] = "tum") -> None:
        if form not in ("tum", "kitti"):
            raise UsageError("the form of a trajectory is tum or kitti")
        kitti, tum = (path, "") if form == "kitti" else ("", path)
        warn_of(self._run.write(kitti, tum, [], watch(None)))
