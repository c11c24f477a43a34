"""Station sets and sequences stream their scans from files, so arrays are put into temporary ones."""

import csv
import os
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import FilePath, numbers
from .clouds import Cloud, as_cloud, write_cloud
from .errors import UsageError

Scan: TypeAlias = FilePath | Cloud | ArrayLike
Scans: TypeAlias = FilePath | Iterable[Scan] | Mapping[str, Cloud | ArrayLike]


class Spool:
    """Its files last as long as it does."""

    holds_scans = False

    @cached_property
    def _folder(self) -> Path:
        # /tmp is often memory.
        folder = tempfile.mkdtemp(prefix="backsight-", dir=os.environ.get("TMPDIR") or "/var/tmp")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        return Path(folder)

    def files_for(self, scans: Scans, noun: str) -> list[FilePath]:
        """Arrays without a name are called after `noun`, and numbered from one."""
        if isinstance(scans, str | os.PathLike):
            return [scans]
        if isinstance(scans, Mapping):
            return [
                self._file_for(as_cloud(each, name), name, number)
                for number, (name, each) in enumerate(scans.items())
            ]
        files: list[FilePath] = []
        for number, each in enumerate(scans, 1):
            if isinstance(each, str | os.PathLike):
                files.append(each)
            else:
                cloud = as_cloud(each, f"{noun}-{number}")
                files.append(self._file_for(cloud, cloud.name, number))
        if not files:
            raise UsageError(f"there is no {noun}")
        return files

    def table_for(self, priors: FilePath | Mapping[str, ArrayLike]) -> FilePath:
        if not isinstance(priors, Mapping):
            return priors
        has_poses = any(np.ndim(each) == 2 for each in priors.values())
        headings = [f"m{row}{column}" for row in range(4) for column in range(4)] if has_poses else "xyz"
        with open(self._folder / "priors.csv", "w", encoding="utf-8", newline="") as file:
            table = csv.writer(file)
            table.writerow(["name", *headings])
            for name, each in priors.items():
                values = numbers(each, (4, 4) if has_poses else (3,), f"the prior of {name}")
                table.writerow([name, *values.ravel().tolist()])
        return self._folder / "priors.csv"

    def _file_for(self, cloud: Cloud, name: str, number: int) -> Path:
        # A scan is named after its file, and two may share a name.
        file = self._folder / str(number) / (str(name).replace("/", "_") + ".ply")
        file.parent.mkdir()
        write_cloud(file, cloud)
        self.holds_scans = True
        return file
