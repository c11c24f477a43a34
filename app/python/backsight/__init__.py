"""Registers laser scans, and says whether the result can be trusted.

>>> result = backsight.register("source.ply", "target.ply")
>>> if result.aligned:
...     backsight.write("aligned.las", backsight.read("source.ply").moved(result.target_from_source))
"""

from . import _core
from .clouds import Cloud, read, write
from .errors import Error, InputError, UsageError
from .registration import methods, odometry, register, stations
from .results import Odometry, PairResult, Record, Site

__version__ = _core.version()
__all__ = [
    "Cloud",
    "Error",
    "InputError",
    "Odometry",
    "PairResult",
    "Record",
    "Site",
    "UsageError",
    "methods",
    "odometry",
    "read",
    "register",
    "stations",
    "write",
]
