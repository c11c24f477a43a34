"""processes.py CLI: the programs that the command line starts, and the GPU that it may lack."""

import json
import os
import pty
import signal
import socket
import subprocess
import sys
import tempfile
import time
import unittest
import zipfile
from collections.abc import Callable
from pathlib import Path

CLI = os.path.abspath(sys.argv.pop(1))
REQUIREMENTS = Path(__file__).resolve().parents[2] / "packaging/laz-requirements.txt"
PAIR = ("site/station-02.ply", "site/station-01.ply")
INTERRUPTED = 130
# A method with a child of its own, which it names once both run.
SLOW_METHOD = """command: [sh, -c, 'sleep 60 & echo $! >child; wait', "{source}", "{target}"]\n"""


def comes_true(condition: Callable[[], bool]) -> bool:
    deadline = time.monotonic() + 30
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


def has_ended(process: int) -> bool:
    try:
        return ") Z " in Path(f"/proc/{process}/stat").read_text()
    except OSError:
        return True


class InScratchFolder(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.temporary = self.folder / "temporary"
        self.temporary.mkdir()
        self.environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(self.folder),
            "TMPDIR": str(self.temporary),
            "PIP_CONFIG_FILE": os.devnull,
        }

    def ask(self, *words: str, **variables: str) -> subprocess.CompletedProcess[str]:
        environment = self.environment | variables
        return subprocess.run([CLI, *words], cwd=self.folder, env=environment, capture_output=True, text=True)


class Signals(InScratchFolder):
    def setUp(self) -> None:
        super().setUp()
        (self.folder / "slow.method").write_text(SLOW_METHOD)
        self.ask("methods", "--install", "slow.method").check_returncode()
        self.ask("simulate", "room", "site", "--points", "10000").check_returncode()

    def start(
        self, *launcher: str, terminal: int = subprocess.DEVNULL
    ) -> tuple[subprocess.Popen[bytes], int]:
        """The command line, and the number of the method's child."""
        named = self.folder / "child"
        named.write_text("")
        program = subprocess.Popen(
            ["env", "--default-signal", *launcher, CLI, "register", *PAIR, "--method", "slow"],
            cwd=self.folder,
            env=self.environment,
            stdin=terminal,
            stdout=terminal,
            stderr=terminal,
        )
        self.addCleanup(program.kill)
        self.assertTrue(comes_true(lambda: named.read_text().endswith("\n")))
        self.assertTrue(list(self.temporary.glob("*/source.ply")))
        return program, int(named.read_text())

    def assert_cleans_up(self, program: subprocess.Popen[bytes], child: int) -> None:
        self.assertEqual(program.wait(30), INTERRUPTED)
        self.assertTrue(comes_true(lambda: has_ended(child)))
        self.assertEqual(list(self.temporary.iterdir()), [])

    def test_each_interrupt_stops_an_outside_method_and_removes_its_scans(self) -> None:
        for interrupt in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            with self.subTest(interrupt.name):
                program, child = self.start()
                program.send_signal(interrupt)
                self.assert_cleans_up(program, child)

    def test_a_closed_terminal_does_the_same_however_often_it_hangs_up(self) -> None:
        window, terminal = pty.openpty()
        program, child = self.start("setsid", "--ctty", terminal=terminal)
        os.close(terminal)
        os.close(window)
        while program.poll() is None:
            program.send_signal(signal.SIGHUP)
        self.assert_cleans_up(program, child)

    def test_under_nohup_a_hangup_changes_nothing(self) -> None:
        program, child = self.start("nohup")
        program.send_signal(signal.SIGHUP)
        self.assertRaises(subprocess.TimeoutExpired, program.wait, 0.5)
        self.assertFalse(has_ended(child))
        program.terminate()
        self.assert_cleans_up(program, child)

    def test_an_outside_method_does_not_outlive_a_killed_program(self) -> None:
        program, child = self.start()
        program.kill()
        program.wait()
        self.assertTrue(comes_true(lambda: has_ended(child)))


class LazSetUp(InScratchFolder):
    def test_a_download_with_another_hash_is_refused(self) -> None:
        version = REQUIREMENTS.read_text().split("lazrs==")[1].split()[0]
        details = f"lazrs-{version}.dist-info"
        with zipfile.ZipFile(self.folder / f"lazrs-{version}-py3-none-any.whl", "w") as wheel:
            wheel.writestr("lazrs.py", "")
            wheel.writestr(f"{details}/METADATA", f"Metadata-Version: 2.1\nName: lazrs\nVersion: {version}\n")
            wheel.writestr(f"{details}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
            wheel.writestr(f"{details}/RECORD", "")
        refused = self.ask("set-up-laz", PIP_NO_INDEX="1", PIP_FIND_LINKS=str(self.folder))
        self.assertEqual(refused.returncode, 1)
        self.assertIn("DO NOT MATCH THE HASHES", refused.stderr)
        self.assertEqual(list(self.folder.rglob("lazrs.py")), [])

    def test_a_failed_download_gives_its_cause(self) -> None:
        with socket.socket() as deaf:
            deaf.bind(("127.0.0.1", 0))
            refused = self.ask("set-up-laz", PIP_INDEX_URL=f"http://127.0.0.1:{deaf.getsockname()[1]}")
        self.assertEqual(refused.returncode, 1)
        self.assertIn("Connection refused", refused.stderr)
        self.assertIn("set-up-laz --from", refused.stderr)


class Cuda(InScratchFolder):
    def test_without_a_gpu_the_note_says_that_there_is_none(self) -> None:
        self.ask("simulate", "room", "site", "--points", "10000").check_returncode()
        words = ("register", *PAIR, "--method", "ars", "--set", "backend=cuda", "--json")
        notes = " ".join(json.loads(self.ask(*words, CUDA_VISIBLE_DEVICES="").stdout)["notes"])
        if not (Path(CLI).parents[1] / "lib/backsight/cuda.so").exists():
            self.assertIn("this build has no CUDA module", notes)
        else:
            self.assertIn("there is no NVIDIA GPU", notes)


if __name__ == "__main__":
    unittest.main()
