"""Holds the Python module to what was released: every name, signature and attribute of a result.

python_module.py CLI                 checks against each python-*.txt beside this file
python_module.py CLI --record FILE   writes the record of a new release
"""

import inspect
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator

import backsight
from record import check_or_record

PROTOCOLS = ("__array__", "__getitem__", "__len__")


def signature_facts(name: str, function: Callable[..., object]) -> Iterator[str]:
    """Optional parameters may be added, after those that can be given by position."""
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    yield f"{name} needs ({', '.join(each.name for each in parameters if each.default is each.empty)})"
    for place, each in enumerate(parameters):
        if each.kind is not each.POSITIONAL_ONLY:
            yield f"{name} takes {each.name} by name"
        if each.kind is not each.KEYWORD_ONLY:
            yield f"{name} takes {each.name} in place {place}"
        if each.default is not each.empty:
            yield f"{name} has the default {each.name}={each.default!r}"


def class_facts(name: str, kind: type) -> Iterator[str]:
    yield from (f"{name} is a {base.__name__}" for base in kind.__mro__[1:-1])
    if issubclass(kind, Exception):
        return
    for member, value in inspect.getmembers(kind):
        if member.startswith("_") and member not in PROTOCOLS:
            continue
        yield f"{name} has {member}"
        if inspect.isfunction(value) and member not in PROTOCOLS:
            yield from signature_facts(f"{name}.{member}", value)


def name_facts() -> Iterator[str]:
    yield f"__version__ is a {type(backsight.__version__).__name__}"
    for name in backsight.__all__:
        value = getattr(backsight, name)
        yield f"backsight has {name}"
        if inspect.isclass(value):
            yield from class_facts(name, value)
        # Of the classes, users make only this one themselves.
        if inspect.isfunction(value) or value is backsight.Cloud:
            yield from signature_facts(name, value)


def result_facts(cli: str) -> Iterator[str]:
    for words in ("room site --stations 3 --points 60000", "lab walk --frames 3 --beams 32"):
        subprocess.run([cli, "simulate", *words.split()], capture_output=True, check=True)
    for result in (
        backsight.read("site/station-01.ply"),
        backsight.register("site/station-02.ply", "site/station-01.ply"),
        backsight.stations("site"),
        backsight.odometry("walk/lab.pcap"),
    ):
        for key, value in vars(result).items():
            if not key.startswith("_"):
                yield f"{type(result).__name__} has {key}"
                if value is not None:
                    kind = "number" if type(value) in (int, float) else type(value).__name__
                    yield f"{type(result).__name__} has {key}: {kind}"


def main() -> int:
    cli, start = os.path.abspath(sys.argv[1]), os.getcwd()
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(XDG_CONFIG_HOME=folder, XDG_CACHE_HOME=folder)
        os.chdir(folder)
        facts = {*name_facts(), *result_facts(cli)}
        os.chdir(start)
    return check_or_record(facts, "python-*.txt")


if __name__ == "__main__":
    sys.exit(main())
