"""Builds the Python module's wheel with CMake. BACKSIGHT_BUILD may name a finished build to pack instead."""

import os
import re
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


def cmake(*arguments: object) -> None:
    subprocess.run(["cmake", *map(str, arguments)], check=True)


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def run(self) -> None:
        folder = os.environ.get("BACKSIGHT_BUILD")
        if folder is None:
            folder = self.build_temp
            options = ["-DCMAKE_BUILD_TYPE=Release", "-DBACKSIGHT_PYTHON_ONLY=ON", "-DBACKSIGHT_CUDA=OFF"]
            cmake("-S", ROOT, "-B", folder, "-G", "Ninja", f"-DPython3_EXECUTABLE={sys.executable}", *options)
            cmake(
                "--build", folder, "--target", "backsight-python", "--parallel", len(os.sched_getaffinity(0))
            )
        cmake(
            "--install", folder, "--component", "wheel", "--strip", "--prefix", Path(self.build_lib).resolve()
        )


setup(
    version=re.findall(r"project\(Backsight VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
    packages=[],
    ext_modules=[Extension("backsight._core", [])],
    cmdclass={"build_ext": BuildWithCMake},
)
