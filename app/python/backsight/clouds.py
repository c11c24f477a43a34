"""Point clouds in memory, and their files."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _core
from ._arguments import Array, FilePath, Progress, numbers, warn_of, watch
from .errors import UsageError

NORMALS = ("nx", "ny", "nz")
SPLAT_ROTATION = ("rot_0", "rot_1", "rot_2", "rot_3")
SPLAT_SIZES = ("scale_0", "scale_1", "scale_2")
# A double would round these, so they cross to the engine and back as its bits.
WIDE_INTEGERS = ("int64", "uint64")


@dataclass(eq=False, repr=False)
class Cloud:
    """Points with what is known of them. numpy takes a cloud for its N x 3 `points`."""

    points: Array
    fields: dict[str, NDArray[Any]] = field(default_factory=dict)
    """One value for each point, by names such as intensity, red, green, blue, nx, ny and nz."""
    name: str = ""
    scanner: Array | None = None
    """Where the scanner stood. Knowing it makes the verdict stronger."""
    metres_per_unit: float | None = None
    reference_system: str = ""

    def __post_init__(self) -> None:
        self.points = numbers(self.points, (None, 3), self.name or "the points")
        if self.scanner is not None:
            self.scanner = numbers(self.scanner, (3,), "the scanner's position")
            if not np.isfinite(self.scanner).all():
                raise UsageError("the scanner's position must be finite")
        if self.metres_per_unit is not None and not 0 < self.metres_per_unit < math.inf:
            raise UsageError("metres_per_unit must be above zero")

    def __len__(self) -> int:
        return len(self.points)

    def __array__(self, dtype: DTypeLike = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.points, dtype) if copy else np.asarray(self.points, dtype)

    def __repr__(self) -> str:
        fields = f" with {', '.join(self.fields)}" if self.fields else ""
        return f"<Cloud {self.name!r}: {len(self):,} points{fields}>"

    def moved(self, matrix: ArrayLike) -> "Cloud":
        """A copy under a 4 x 4 matrix, with its scanner, its normals and the shapes of any Gaussian splats.

        It has left its reference system.
        """
        pose = numbers(matrix, (4, 4), "the matrix")
        linear, translation = pose[:3, :3], pose[:3, 3]
        scale = np.cbrt(np.linalg.det(linear))
        fields = dict(self.fields)

        def change(names: Sequence[str], by: Callable[[Array], Array]) -> None:
            rows = by(np.array([numbers(fields[name], (len(self),), f"the field {name}") for name in names]))
            for name, row in zip(names, rows, strict=True):
                fields[name] = row.astype(fields[name].dtype)

        if all(name in fields for name in NORMALS):
            change(NORMALS, lambda normals: linear @ normals / scale)
        if all(name in fields for name in SPLAT_ROTATION + SPLAT_SIZES):
            change(SPLAT_ROTATION, lambda quaternions: quaternion_product(linear / scale) @ quaternions)
            change(SPLAT_SIZES, lambda logarithms: logarithms + np.log(abs(scale)))
            if "f_rest_0" in fields and not np.allclose(linear / scale, np.eye(3), 0, 1e-9):
                warn_of(["The splats are turned, but not the part of their colour that depends on the view."])
        scanner = None if self.scanner is None else linear @ self.scanner + translation
        return replace(
            self,
            points=self.points @ linear.T + translation,
            fields=fields,
            scanner=scanner,
            reference_system="",
        )


def quaternion_product(rotation: Array) -> Array:
    """The 4 x 4 matrix that multiplies quaternions (w, x, y, z) from the left by that of `rotation`."""
    skew, trace = rotation - rotation.T, np.trace(rotation)
    axis = np.array([[skew[2, 1], skew[0, 2], skew[1, 0]]])
    # This is 4 q q', so its row with the greatest diagonal gives q best.
    outer = np.block([[1 + trace, axis], [axis.T, rotation + rotation.T + (1 - trace) * np.eye(3)]])
    row = outer[np.argmax(np.diag(outer))]
    w, x, y, z = row / np.linalg.norm(row)
    return np.array([[w, -x, -y, -z], [x, w, -z, y], [y, z, w, -x], [z, -y, x, w]])


def as_cloud(points: Cloud | ArrayLike, name: str) -> Cloud:
    if isinstance(points, Cloud):
        return replace(points, name=points.name or name)
    # Open3D's clouds have their array there.
    return Cloud(numbers(getattr(points, "points", points), (None, 3), name), name=name)


def scanner_of(cloud: Cloud) -> list[float] | None:
    return None if cloud.scanner is None else list(cloud.scanner)


def read(
    path: FilePath,
    index: int | None = None,
    *,
    columns: Sequence[str] = (),
    topic: str = "",
    progress: Progress = None,
) -> Cloud:
    """Reads every valid point of a scan, in the file's own numbers.

    A file of several scans needs the `index` of one, from zero. `columns` names those of a text file, and
    `topic` is for a ROS bag.
    """
    if index is not None and index < 0:
        raise UsageError("the index counts from zero")
    found = _core.read_points(path, index, list(columns), topic, watch(progress))
    warn_of(f"{path}: {remark}" for remark in found.pop("remarks"))
    found["points"] = np.asarray(found["points"]).reshape(-1, 3)
    found["fields"] = {
        name: np.asarray(values).view(dtype) if dtype in WIDE_INTEGERS else np.asarray(values).astype(dtype)
        for name, dtype, values in found["fields"]
    }
    return Cloud(**found)


def write(path: FilePath, cloud: Cloud | ArrayLike, *, progress: Progress = None) -> None:
    """Writes in the format of the path's ending, and warns of what that cannot keep."""
    warn_of(write_cloud(path, as_cloud(cloud, Path(path).stem), progress))


def column_of(name: str, values: ArrayLike, count: int, losses: list[str]) -> tuple[str, str, Array]:
    """A field as the engine takes it: its name, its dtype and its values."""
    doubles = numbers(values, (count,), f"the field {name}")
    dtype = np.asarray(values).dtype
    if dtype.kind != "f" and np.isnan(doubles).any():
        losses.append(f"The field {name} is written as float64, with NaN where it is masked.")
        return name, "float64", doubles
    if dtype.name in WIDE_INTEGERS:
        return name, dtype.name, np.ascontiguousarray(values, dtype.name).view(np.float64)
    return name, dtype.name, doubles


def write_cloud(path: FilePath, cloud: Cloud, progress: Progress = None) -> list[str]:
    losses: list[str] = []
    fields = [column_of(name, values, len(cloud), losses) for name, values in cloud.fields.items()]
    return losses + _core.write_points(
        path,
        cloud.points,
        fields,
        cloud.name,
        scanner_of(cloud),
        cloud.metres_per_unit,
        cloud.reference_system,
        watch(progress),
    )
