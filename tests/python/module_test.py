"""module_test.py CLI: the Python module gives the command line's results. PYTHONPATH names the module."""

import copy
import csv
import json
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import unittest
import warnings
from pathlib import Path

import backsight
import numpy as np

CLI = sys.argv.pop(1)
SCRATCH = tempfile.TemporaryDirectory()
FOLDER = Path(SCRATCH.name)
SITE = FOLDER / "room"
SOURCE, TARGET = SITE / "station-02.ply", SITE / "station-01.ply"


def ask(*arguments):
    return json.loads(
        subprocess.run([CLI, *map(str, arguments), "--json"], capture_output=True, check=False).stdout
    )


def untimed(value):
    if isinstance(value, list):
        return [untimed(each) for each in value]
    if isinstance(value, dict):
        return {
            key: untimed(each)
            for key, each in value.items()
            if "second" not in key and "megabytes" not in key
        }
    return value


def setUpModule():
    os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_CACHE_HOME"] = SCRATCH.name
    ask("simulate", "room", SITE, "--points", 60000, "--stations", 3)
    ask("simulate", "lab", FOLDER / "walk", "--frames", 5)


class Pairs(unittest.TestCase):
    def test_files_give_all_that_the_command_line_gives(self):
        result = backsight.register(SOURCE, TARGET)
        self.assertEqual(untimed(result.to_dict()), untimed(ask("register", SOURCE, TARGET)))
        self.assertTrue(result.aligned)
        self.assertEqual(result.target_from_source.shape, (4, 4))
        self.assertLess(result.accuracy_95.distance, 0.01)
        self.assertRegex(repr(result), r"^<PairResult aligned, overlap \d+%, accurate to [\d.]+ mm")
        self.assertRegex(str(result), r"^aligned\n(.|\n)*RMSE")
        for twin in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
            self.assertEqual(twin.to_dict(), result.to_dict())

    def test_clouds_and_arrays_of_any_layout(self):
        expected = backsight.register(SOURCE, TARGET).target_from_source
        source, target = backsight.read(SOURCE), backsight.read(TARGET)
        np.testing.assert_allclose(backsight.register(source, target).target_from_source, expected, atol=1e-9)
        spoiled = np.vstack([source.points, [[np.nan, 0, 0]]]).astype(np.float32, order="F")
        np.testing.assert_allclose(
            backsight.register(spoiled, target.points[::-1]).target_from_source, expected, atol=2e-3
        )
        far = target.points + [5e5, 5.4e6, 300]
        found = backsight.register(source, far).target_from_source
        np.testing.assert_allclose(found[:3, 3] - [5e5, 5.4e6, 300], expected[:3, 3], atol=2e-3)

    def test_keywords_are_the_flags(self):
        truth = backsight.register(SOURCE, TARGET).target_from_source
        np.savetxt(FOLDER / "truth.txt", truth)
        result = backsight.register(
            SOURCE,
            TARGET,
            method="icp",
            settings={"max_iterations": 3, "keep_level": False},
            init=truth,
            truth=truth,
            tolerance=1e-5,
            threads=1,
        )
        flags = [
            "--method",
            "icp",
            "--set",
            "max_iterations=3",
            "--init",
            FOLDER / "truth.txt",
            "--truth",
            FOLDER / "truth.txt",
        ]
        self.assertEqual(
            untimed(result.to_dict()), untimed(ask("register", SOURCE, TARGET, *flags, "--tolerance", 1e-5))
        )
        self.assertEqual(result.verdict, "doubtful")
        scaled = backsight.register(1.02 * backsight.read(SOURCE).points, TARGET, fit_scale=True)
        self.assertAlmostEqual(scaled.scale, 1 / 1.02, 3)

    def test_errors_name_their_cause(self):
        points = np.ones((10, 3))
        for error, cause, arguments, keywords in [
            (backsight.InputError, "absent.ply", (FOLDER / "absent.ply", TARGET), {}),
            (backsight.InputError, "no valid points", (np.full((5, 3), np.nan), TARGET), {}),
            (backsight.InputError, "no valid points", (np.empty((0, 3)), TARGET), {}),
            (backsight.UsageError, r"N x 3.*\(3, 10\)", (points.T, TARGET), {}),
            (backsight.UsageError, "target must be", (SOURCE, None), {}),
            (backsight.UsageError, "unknown method", (points, points), {"method": "nope"}),
            (backsight.UsageError, "unknown parameter", (points, points), {"settings": {"nope": 1}}),
            (backsight.UsageError, "no rigid motion", (points, points), {"init": 2 * np.eye(4)}),
            (backsight.UsageError, "no rigid motion", (points, points), {"truth": np.full((4, 4), np.nan)}),
        ]:
            with self.subTest(cause), self.assertRaisesRegex(error, cause):
                backsight.register(*arguments, **keywords)
        self.assertEqual(repr(backsight.register(points, points))[:18], "<PairResult failed")


class LongCalls(unittest.TestCase):
    def endless(self, progress):
        """It has ten minutes of work, so the test's own time limit tells a cancel that is not heard."""
        backsight.register(
            SOURCE,
            TARGET,
            method="go-icp",
            settings={"time_limit": 600, "tolerance": 1e-4, "trim": 0},
            progress=progress,
        )

    def test_progress_comes_in_order_on_the_calling_thread(self):
        news = []
        backsight.stations(
            SITE, progress=lambda fraction, step: news.append((fraction, threading.get_ident()))
        )
        self.assertEqual(news, sorted(news))
        self.assertEqual(news[-1], (1, threading.get_ident()))
        self.assertEqual({thread for _, thread in news}, {threading.get_ident()})

    def test_ctrl_c_stops_the_work(self):
        timer = threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT))
        handler = signal.signal(signal.SIGINT, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGINT, handler)
        with self.assertRaises(KeyboardInterrupt):
            timer.start()
            self.endless(None)
        self.assertTrue(backsight.register(SOURCE, TARGET).aligned)

    def test_an_exception_in_the_callback_stops_it_too(self):
        with self.assertRaises(ZeroDivisionError):
            self.endless(lambda fraction, step: 1 / (fraction < 0.2))


class Sites(unittest.TestCase):
    def test_a_folder_gives_the_command_lines_results(self):
        site = backsight.stations(SITE, control=SITE / "control.csv", tolerance=0.05)
        expected = ask("stations", SITE, "--control", SITE / "control.csv", "--tolerance", 0.05)
        self.assertEqual(site.to_dict(), {key: expected[key] for key in site.to_dict()})
        self.assertEqual(repr(site), "<Site aligned, 3 of 3 stations aligned>")
        self.assertTrue(site.adjustment.redundancy > 0 and site.adjustment.blunders == [])
        site.save(FOLDER / "site.backsight")
        self.assertEqual(ask("stations", FOLDER / "site.backsight")["pairs_searched"], 0)
        site.write_report(FOLDER / "report.html")
        self.assertIn("station-03", (FOLDER / "report.html").read_text())

    def test_a_project_goes_on_with_locks_levelling_and_marks(self):
        project, levels = FOLDER / "going-on.backsight", FOLDER / "levels.csv"
        first = backsight.stations(SITE, control=SITE / "control.csv", control_sigma=0.05)
        first.save(project)
        heights = {
            row[0]: float(row[3]) for row in csv.reader((SITE / "control.csv").read_text().splitlines()[1:])
        }
        levels.write_text(f"from,to,rise\nP1.3,P2.3,{heights['P2.3'] - heights['P1.3']}\n")
        site = backsight.stations(
            project, lock="station-01", levelling=levels, mark={("station-02", "station-03"): "disabled"}
        )
        flags = "--lock", "station-01", "--levelling", levels, "--mark", "station-02,station-03=disabled"
        expected = ask("stations", project, *flags)
        self.assertEqual(site.to_dict(), {key: expected[key] for key in site.to_dict()})
        np.testing.assert_array_equal(site.poses[0], first.poses[0])
        self.assertIn("rise", [each.kind for each in site.observations])
        self.assertGreater(
            site.stations[0].accuracy_95.distance, 0.98 * first.stations[0].accuracy_95.distance
        )
        np.testing.assert_array_equal(backsight.stations(project, datum="station-02").poses[1], np.eye(4))

    def test_a_chain_and_the_cache(self):
        links = FOLDER / "links"
        site = backsight.stations(SITE, chain=True, cache=links)
        self.assertEqual([link.state for link in site.links], ["unchecked"] * 2)
        self.assertEqual(ask("stations", SITE, "--chain", "--cache", links)["pairs_from_cache"], 2)

    def test_inputs_are_refused_and_other_files_are_kept(self):
        control, foreign = FOLDER / "job-control.csv", FOLDER / "foreign.xyz"
        control.write_bytes((SITE / "control.csv").read_bytes())
        site = backsight.stations(SITE, control=control)
        with self.assertRaisesRegex(backsight.InputError, "job-control.csv: it is one of the input files"):
            site.write_report(FOLDER / "job.csv")
        for write in (site.write, lambda path: backsight.write(path, np.eye(3))):
            foreign.write_text("1 2 3\n")
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                write(foreign)
            kept = [str(each.message).split()[-1] for each in caught if " is kept as " in str(each.message)]
            self.assertEqual([(FOLDER / name).read_text() for name in kept], ["1 2 3\n"])

    def test_a_name_that_no_font_can_draw_is_warned_of(self):
        private = "\U0010fffd"
        site = backsight.stations({"Süd": backsight.read(SOURCE), f"Nord {private}": backsight.read(TARGET)})
        with self.assertWarnsRegex(UserWarning, f"no installed font has the characters {private}, so"):
            site.write_report(FOLDER / "boxes.pdf")

    def test_named_arrays_with_priors(self):
        files = sorted(SITE.glob("*.ply"))
        expected = backsight.stations(files).poses
        clouds = dict(zip(("north", "a, b", "Süd"), map(backsight.read, files), strict=True))
        site = backsight.stations(clouds)
        self.assertEqual([each.name for each in site.stations], list(clouds))
        np.testing.assert_allclose(site.poses, expected, atol=1e-6)
        site.write(FOLDER / "site.e57")
        np.testing.assert_allclose(
            backsight.read(FOLDER / "site.e57", 2), clouds["Süd"].moved(site.poses[2]), atol=1e-3
        )
        with self.assertRaisesRegex(backsight.UsageError, "files"):
            site.save(FOLDER / "arrays.backsight")
        placed = backsight.stations(
            clouds, priors=dict(zip(clouds, expected[:, :3, 3] + [100, 200, 0], strict=True))
        )
        np.testing.assert_allclose(placed.poses[:, :3, 3], expected[:, :3, 3] + [100, 200, 0], atol=0.02)

    def test_odometry_of_a_capture_and_of_arrays(self):
        capture = next((FOLDER / "walk").glob("*.pcap"))
        run = backsight.odometry(capture)
        self.assertEqual(untimed(run.to_dict()), untimed(ask("odometry", capture)))
        self.assertEqual(repr(run), "<Odometry aligned, 5 frames, 0 loops closed>")
        arrays = backsight.odometry(backsight.read(capture, index).points for index in range(5))
        np.testing.assert_allclose(arrays.poses, run.poses, atol=0.05)
        arrays.write_trajectory(FOLDER / "path.txt", "kitti")
        np.testing.assert_allclose(
            np.loadtxt(FOLDER / "path.txt").reshape(-1, 3, 4), arrays.poses[:, :3], atol=1e-6
        )
        arrays.write_map(FOLDER / "map.las")
        self.assertGreater(len(backsight.read(FOLDER / "map.las")), 1000)


class Files(unittest.TestCase):
    def test_points_and_colours_come_back_from_every_format(self):
        random = np.random.default_rng(1)
        colours = {name: random.integers(0, 256, 20000).astype(np.uint8) for name in ("red", "green", "blue")}
        cloud = backsight.Cloud(random.uniform(-50, 50, (20000, 3)) + [5e5, 5.4e6, 300], colours)
        for ending in ("ply", "pcd", "e57", "las", "xyz"):
            with self.subTest(ending), warnings.catch_warnings():
                warnings.simplefilter("ignore")
                backsight.write(FOLDER / f"cloud.{ending}", cloud)
                back = backsight.read(FOLDER / f"cloud.{ending}")
                np.testing.assert_allclose(back, cloud, rtol=0, atol=1e-3)
                np.testing.assert_array_equal(
                    back.fields["red"] // (257 if ending == "las" else 1), colours["red"]
                )
        self.assertEqual([each.name for each in FOLDER.glob(".backsight*")], [])

    def test_a_reference_system_is_kept_or_its_loss_is_told(self):
        cloud = backsight.Cloud(
            np.array([[5e5, 5.4e6, 300], [5e5 + 1, 5.4e6, 301]]), reference_system="EPSG:25832"
        )
        backsight.write(FOLDER / "grid.las", cloud)
        back = backsight.read(FOLDER / "grid.las")
        self.assertIn("25832", back.reference_system)
        np.testing.assert_allclose(back, cloud, rtol=0, atol=1e-3)
        with self.assertWarnsRegex(UserWarning, "reference system"):
            backsight.write(FOLDER / "grid.ply", back)

    def test_integers_of_64_bits_keep_every_digit(self):
        fields = {
            "stamp": np.array([2**64 - 3, 1_700_000_000_000_000_001], np.uint64),
            "id": np.array([-(2**53) - 1, 5], ">i8"),
        }
        cloud = backsight.Cloud(np.array([[1.0, 2, 3], [4, 5, 6]]), fields)
        for ending in ("pcd", "las"):
            backsight.write(FOLDER / f"wide.{ending}", cloud)
            back = backsight.read(FOLDER / f"wide.{ending}").fields
            self.assertEqual([back[name].tolist() for name in fields], [v.tolist() for v in fields.values()])
        for ending in ("ply", "e57", "csv"):
            with self.assertWarnsRegex(UserWarning, "stamp keeps only its first 15 digits"):
                backsight.write(FOLDER / f"wide.{ending}", cloud)

    def test_what_a_mask_hides_is_no_value(self):
        points = np.ma.masked_equal([[1, 2, 3], [-9999, 5, 6], [7, 8, 9]], -9999)
        fields = {"label": np.ma.masked_equal(np.array([4, 5, 255], np.uint8), 255)}
        with self.assertWarnsRegex(UserWarning, "NaN where it is masked"):
            backsight.write(FOLDER / "masked.ply", backsight.Cloud(points, fields))
        back = backsight.read(FOLDER / "masked.ply")
        np.testing.assert_array_equal(back, [[1, 2, 3], [7, 8, 9]])
        np.testing.assert_array_equal(back.fields["label"], [4, np.nan])

    def test_splats_turn_and_scale_with_a_moved_cloud(self):
        half = np.sqrt(0.5)
        shape = {
            "rot_0": half,
            "rot_1": half,
            "rot_2": 0,
            "rot_3": 0,
            "scale_0": 0,
            "scale_1": 0,
            "scale_2": 0,
        }
        cloud = backsight.Cloud(
            np.ones((1, 3)), {name: np.full(1, v, np.float32) for name, v in shape.items()}
        )
        moved = cloud.moved([[0, -2, 0, 0], [2, 0, 0, 0], [0, 0, 2, 0], [0, 0, 0, 1]])
        np.testing.assert_allclose(
            [moved.fields[name][0] for name in shape], [0.5] * 4 + [np.log(2)] * 3, 1e-6
        )

    def test_bad_files_and_fields_are_refused(self):
        with self.assertRaisesRegex(backsight.Error, "cloud.unknown"):
            backsight.write(FOLDER / "cloud.unknown", np.ones((2, 3)))
        with self.assertRaisesRegex(backsight.UsageError, "intensity"):
            backsight.write(FOLDER / "short.ply", backsight.Cloud(np.ones((2, 3)), {"intensity": np.ones(3)}))
        with self.assertRaisesRegex(backsight.InputError, "holds 5 scans"):
            backsight.read(next((FOLDER / "walk").glob("*.pcap")))

    def test_no_window_library_is_loaded(self):
        backsight.register(SOURCE, TARGET)
        self.assertNotRegex(Path("/proc/self/maps").read_text(), "Qt6Widgets|libvtk")
        self.assertEqual(next(iter(backsight.methods())), "auto")


if __name__ == "__main__":
    unittest.main()
