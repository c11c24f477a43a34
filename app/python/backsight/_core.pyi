from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Path: TypeAlias = str | PathLike[str]
_Array: TypeAlias = NDArray[np.float64]
_Matrix: TypeAlias = list[list[float]]

class Watch:
    def __init__(self, progress: Callable[[float, str], object] | None, threads: int | None, /) -> None: ...

class Doubles: ...

class Scan:
    def remarks(self) -> list[str]: ...

class SiteOptions:
    method: str
    settings: dict[str, str]
    priors: _Path
    control: _Path
    picks: _Path
    crs: str
    prior_radius: float | None
    tolerance: float | None
    placed: str
    uses_targets: bool
    keep_level: bool
    chain: bool
    levelling: _Path
    control_columns: str
    control_x: str
    geoid: _Path
    control_unit: str
    control_crs: str
    control_sigma: list[float] | None
    swap_control: bool
    lock: list[str]
    unlock: list[str]
    datum: str
    new_frame: bool
    take: dict[int, int]
    link: dict[tuple[str, str], str]
    mark: dict[tuple[str, str], str]
    uses_cache: bool
    cache: _Path

class Site:
    def json(self) -> str: ...
    def text(self) -> str: ...
    def warnings(self) -> list[str]: ...
    def save_project(self, file: _Path, /) -> list[str]: ...
    def write_report(self, file: _Path, /) -> list[str]: ...
    def write_clouds(self, file: _Path, watch: Watch, /) -> list[str]: ...

class OdometryChoice:
    def __init__(
        self, method: str, sampler: str, settings: dict[str, str], to_local_map: bool, closes_loops: bool, /
    ) -> None: ...

class Run:
    def json(self) -> str: ...
    def text(self) -> str: ...
    def write(self, kitti: _Path, tum: _Path, maps: Sequence[_Path], watch: Watch, /) -> list[str]: ...

def version() -> str: ...
def methods() -> dict[str, str]: ...
def read_points(
    file: _Path, index: int | None, columns: list[str], topic: str, watch: Watch, /
) -> dict[str, Any]: ...
def write_points(
    file: _Path,
    points: _Array,
    fields: list[tuple[str, str, _Array]],
    name: str,
    scanner: list[float] | None,
    metres_per_unit: float | None,
    reference_system: str,
    watch: Watch,
    /,
) -> list[str]: ...
def scan_from_array(
    points: _Array, scanner: list[float] | None, name: str, metres_per_unit: float | None, /
) -> Scan: ...
def scan_from_file(file: _Path, watch: Watch, /) -> Scan: ...
def register_pair(
    source: Scan,
    target: Scan,
    method: str,
    settings: dict[str, str],
    start: _Matrix | None,
    truth: _Matrix | None,
    fits_scale: bool,
    refines_only: bool,
    watch: Watch,
    /,
) -> tuple[str, str]: ...
def register_stations(paths: Sequence[_Path], options: SiteOptions, watch: Watch, /) -> Site: ...
def follow_frames(
    paths: Sequence[_Path], topic: str, reference: _Path, choice: OdometryChoice, watch: Watch, /
) -> Run: ...
