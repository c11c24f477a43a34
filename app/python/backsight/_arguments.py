"""Checks what callers give, and puts it in the form that the engine takes."""

import sys
import warnings
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from .errors import UsageError

Array: TypeAlias = NDArray[np.float64]
FilePath: TypeAlias = str | PathLike[str]
Settings: TypeAlias = Mapping[str, str | float | bool]
Progress: TypeAlias = Callable[[float, str], object] | bool | None


def numbers(values: ArrayLike, shape: tuple[int | None, ...], what: str) -> Array:
    """None in `shape` stands for any size. What a masked array hides becomes NaN."""
    wanted = " x ".join("N" if size is None else str(size) for size in shape)
    try:
        if isinstance(values, np.ma.MaskedArray):
            values = np.where(values.mask, np.nan, np.asarray(values, np.float64))
        array = np.ascontiguousarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise UsageError(f"{what} must be an array of {wanted} numbers: {error}") from None
    if array.ndim != len(shape) or any(
        size not in (None, has) for size, has in zip(shape, array.shape, strict=True)
    ):
        raise UsageError(f"{what} must be an array of {wanted} numbers, not of the shape {array.shape}")
    return array


def matrix_rows(matrix: ArrayLike | None, what: str) -> list[list[float]] | None:
    return None if matrix is None else [list(row) for row in numbers(matrix, (4, 4), what)]


def as_typed(settings: Settings | None) -> dict[str, str]:
    """As `--set` takes them."""
    return {key: str(value) for key, value in (settings or {}).items()}


def show_progress(fraction: float, step: str) -> None:
    print(
        "\r\033[K" + (f"{fraction:4.0%} {step}" if fraction < 1 else ""), end="", file=sys.stderr, flush=True
    )


def watch(progress: Progress, threads: int | None = None) -> _core.Watch:
    if threads is not None and threads < 1:
        raise UsageError("threads must be 1 or more")
    return _core.Watch(show_progress if progress is True else progress or None, threads)


def warn_of(messages: Iterable[str]) -> None:
    """Attributed to whoever called the caller."""
    for message in messages:
        warnings.warn(message, stacklevel=3)
