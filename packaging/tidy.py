"""Runs clang-tidy over the tree, each top folder as one translation unit.

Most of clang-tidy's time goes into Eigen's and Qt's headers, which a folder's files then share. A unit
that passed is not checked again until its preprocessed text or the configuration changes.
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PARTS = ("app", "engine", "examples", "include", "plugins", "tests", "widgets")


@dataclass
class Unit:
    files: set[Path] = field(default_factory=set)
    flags: list[str] = field(default_factory=list)


def parsing_flags(command: str) -> list[str]:
    """The flags that decide what the text means; generated headers count as the system's."""
    words = iter(shlex.split(command))
    flags = []
    for word in words:
        if word == "-isystem":
            flags.append(word + next(words))
        elif word.startswith("-I") and "_autogen" in word:
            flags.append("-isystem" + word[2:])
        elif word.startswith(("-I", "-D", "-std", "-fPIC")):
            flags.append(word)
    return flags


def unit_name(file: Path) -> str:
    # Highway includes its files again for each target.
    return file.stem if file.stem.endswith("_simd") else file.parts[0]


def unit_text(files: set[Path]) -> str:
    """Programs and plugins each define the same entry point, so every file gets its own names for those."""
    lines = ['#include "engine/method/method.hpp"'] if len(files) > 1 else []
    for number, file in enumerate(sorted(files)):
        entries = [name for name in ("main", "plugin_method") if f" {name}(" in (ROOT / file).read_text()]
        lines += [f"#define {name} {name}_{number}" for name in entries]
        lines += [f'#include "{file}"', *(f"#undef {name}" for name in entries)]
    return "\n".join(lines) + "\n"


def sources_in(compiled: Path) -> list[Path]:
    """The file itself, or those that CMake has joined in it."""
    is_joined = compiled.parent.name == "Unity"
    files = re.findall(r'#include "(.*)"', compiled.read_text()) if is_joined else [compiled]
    # Clang 19 cannot read CUDA 13; the kernel's body is checked with the host code that shares it.
    return [Path(os.path.relpath(file, ROOT)) for file in files if Path(file).suffix != ".cu"]


def find_units(build: Path, wanted: list[str]) -> dict[str, Unit]:
    units: dict[str, Unit] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        for file in sources_in(Path(entry["file"])):
            if file.parts[0] in PARTS and (not wanted or any(file.is_relative_to(path) for path in wanted)):
                unit = units.setdefault(unit_name(file), Unit())
                unit.files.add(file)
                unit.flags += [flag for flag in parsing_flags(entry["command"]) if flag not in unit.flags]
    return units


def check(name: str, unit: Unit, folder: Path) -> bool:
    source, stamp = folder / f"{name}.cpp", folder / f"{name}.passed"
    source.write_text(unit_text(unit.files))
    flags = [f"-I{folder}", *unit.flags, "-DHWY_COMPILE_ONLY_STATIC"]
    text = subprocess.run(["c++", "-E", "-C", *flags, source], capture_output=True, check=False).stdout
    digest = hashlib.sha256(text + (ROOT / ".clang-tidy").read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == digest:
        return True
    ours = f"--header-filter=^{re.escape(str(ROOT))}/({'|'.join(PARTS)})/"
    command = ["clang-tidy-22", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", ours, str(source)]
    done = subprocess.run([*command, "--", *flags], capture_output=True, text=True, check=False)
    if done.returncode == 0:
        stamp.write_text(digest)
    print(f"clang-tidy {name}: " + ("ok" if done.returncode == 0 else "\n" + done.stdout), flush=True)
    return done.returncode == 0


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    folder = build / "tidy"
    folder.mkdir(exist_ok=True)
    # What moc writes for a header is not ours to check, so empty files stand in for it.
    for written in build.glob("*/*_autogen/include/moc_*.cpp"):
        (folder / written.name).write_text("")
    units = find_units(build, sys.argv[2:])
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        # The largest first, so that no core is left alone with it at the end.
        names = sorted(units, key=lambda name: -len(units[name].files))
        passed = list(pool.map(lambda name: check(name, units[name], folder), names))
    return 0 if passed and all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
