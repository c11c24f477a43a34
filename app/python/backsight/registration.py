"""Pairs, station sets and odometry. The keywords are the command line's flags."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import FilePath, Progress, Settings, as_typed, matrix_rows, numbers, warn_of, watch
from ._spool import Scan, Scans, Spool
from .clouds import as_cloud, scanner_of
from .results import Odometry, PairResult, Site


def methods() -> dict[str, str]:
    """The title of each installed method, by its id. Outside methods are among them."""
    return _core.methods()


def _opened(scan: Scan, role: str, progress: Progress, threads: int | None) -> _core.Scan:
    if isinstance(scan, str | os.PathLike):
        tell = progress if callable(progress) else None
        # Reading comes before the fraction starts to count.
        return _core.scan_from_file(
            scan, watch(tell and (lambda *_: tell(0, f"Reading the {role}")), threads)
        )
    cloud = as_cloud(scan, role)
    return _core.scan_from_array(cloud.points, scanner_of(cloud), cloud.name, cloud.metres_per_unit)


def register(
    source: Scan,
    target: Scan,
    *,
    method: str = "auto",
    settings: Settings | None = None,
    init: ArrayLike | None = None,
    truth: ArrayLike | None = None,
    tolerance: float | None = None,
    fit_scale: bool = False,
    refine_only: bool = False,
    threads: int | None = None,
    progress: Progress = None,
) -> PairResult:
    """Finds the pose that puts `source` onto `target`, and judges it.

    Each is an N x 3 array, a `Cloud` or a path. `init` and `truth` are 4 x 4 matrices, and `tolerance` is in
    metres. `progress` is True for a line on standard error, or a function of the fraction done and the step.
    """
    typed = as_typed(settings) | ({} if tolerance is None else {"pose_tolerance": str(tolerance)})
    poses = matrix_rows(init, "init"), matrix_rows(truth, "truth")
    scans = _opened(source, "source", progress, threads), _opened(target, "target", progress, threads)
    warn_of(scans[0].remarks() + scans[1].remarks())
    answer, text = _core.register_pair(
        *scans, method, typed, *poses, fit_scale, refine_only, watch(progress, threads)
    )
    names = {
        role: os.fspath(scan) if isinstance(scan, str | os.PathLike) else None
        for role, scan in (("source", source), ("target", target))
    }
    return PairResult(json.loads(answer) | {"method": method} | names, text)


def _names(stations: str | Iterable[str]) -> list[str]:
    return [stations] if isinstance(stations, str) else list(stations)


def stations(
    scans: Scans,
    *,
    method: str = "auto",
    settings: Settings | None = None,
    priors: FilePath | Mapping[str, ArrayLike] = "",
    prior_radius: float | None = None,
    control: FilePath = "",
    picks: FilePath = "",
    crs: str = "",
    tolerance: float | None = None,
    placed: Literal["check", "refine"] | None = None,
    targets: bool = True,
    keep_level: bool = False,
    chain: bool = False,
    levelling: FilePath = "",
    control_columns: str = "",
    control_x: Literal["east", "north"] | None = None,
    control_unit: str = "",
    control_crs: str = "",
    geoid: FilePath = "",
    control_sigma: float | tuple[float, float] | None = None,
    swap_control: bool = False,
    lock: str | Iterable[str] = (),
    unlock: str | Iterable[str] = (),
    datum: str = "",
    new_frame: bool = False,
    take: Mapping[int, int] | None = None,
    link: Mapping[tuple[str, str], str] | None = None,
    mark: Mapping[tuple[str, str], Literal["success", "failure", "disabled"]] | None = None,
    cache: FilePath | bool = True,
    threads: int | None = None,
    progress: Progress = None,
) -> Site:
    """Registers and adjusts a station set.

    `scans` is a folder or a file, a list of paths, arrays and clouds in scanning order, or a dictionary of
    arrays and clouds by name. `priors` is a table, or a dictionary of rough positions or 4 x 4 poses by name.

    One of the paths may be a project to go on from. It keeps its frame unless `control`, `datum` or
    `new_frame` asks for another. `take` gives unsure joins their placements, both counted from one. `link`
    and `mark` give pairs of stations a method, which may be empty, or a mark. `cache` is a folder, or False.
    """
    spool = Spool()
    options = _core.SiteOptions()
    options.method, options.settings = method, as_typed(settings)
    options.priors, options.prior_radius = spool.table_for(priors), prior_radius
    options.control, options.picks, options.crs = control, picks, crs
    options.tolerance, options.placed, options.uses_targets = tolerance, placed or "", targets
    options.keep_level, options.chain, options.levelling = keep_level, chain, levelling
    options.control_columns, options.control_unit = control_columns, control_unit
    options.control_crs, options.swap_control = control_crs, swap_control
    options.control_x, options.geoid = control_x or "", geoid
    if control_sigma is not None:
        both = [control_sigma] * 2 if np.ndim(control_sigma) == 0 else control_sigma
        options.control_sigma = numbers(np.asarray(both), (2,), "control_sigma").tolist()
    options.lock, options.unlock = _names(lock), _names(unlock)
    options.datum, options.new_frame = datum, new_frame
    options.take, options.link, options.mark = dict(take or {}), dict(link or {}), dict(mark or {})
    options.uses_cache, options.cache = cache is not False, "" if isinstance(cache, bool) else cache
    site = _core.register_stations(spool.files_for(scans, "station"), options, watch(progress, threads))
    warn_of(site.warnings())
    return Site(site, spool)


def odometry(
    frames: Scans,
    *,
    method: str = "",
    sampler: str = "",
    settings: Settings | None = None,
    topic: str = "",
    reference: FilePath = "",
    loops: bool = True,
    to_last_scan: bool = False,
    threads: int | None = None,
    progress: Progress = None,
) -> Odometry:
    """Follows a moving sensor through its frames.

    `frames` is a recording or a folder, or any iterable of paths, arrays and clouds. The default method
    is kiss-icp for 3D frames and ars for 2D ones.
    """
    spool = Spool()
    choice = _core.OdometryChoice(method, sampler, as_typed(settings), not to_last_scan, loops)
    files = spool.files_for(frames, "frame")
    result = Odometry(_core.follow_frames(files, topic, reference, choice, watch(progress, threads)), spool)
    warn_of(result.problems)
    return result
