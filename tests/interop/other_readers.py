"""What Backsight writes, read by pye57, laspy, Open3D, PCL and CloudCompare; and the other way round."""

import json
import os
import platform
import subprocess
import sys
import tempfile
import unittest
import zipfile
from pathlib import Path
from typing import Any

import laspy
import lazrs
import numpy as np
import open3d
import pye57

CLI = sys.argv.pop(1)
UTM = np.array([277000.0, 4414000.0, 120.0])
TENTH_OF_A_MILLIMETRE = 1e-4


def run(*arguments: object) -> Any:
    done = subprocess.run([CLI, *map(str, arguments), "--json"], capture_output=True, check=True)
    return json.loads(done.stdout)


def turn_about_z(angle: float) -> Any:
    return np.array([[np.cos(angle), -np.sin(angle), 0], [np.sin(angle), np.cos(angle), 0], [0, 0, 1]])


def e57_points(scan: Any) -> Any:
    return np.column_stack([scan[f"cartesian{axis}"] for axis in "XYZ"])


class OtherReaders(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        random = np.random.default_rng(1)
        self.points = random.uniform(-40, 40, (12_000, 3))
        self.colours = random.integers(0, 256, (12_000, 3))
        self.intensities = random.integers(0, 4000, 12_000)
        self.normals = np.tile([0.0, 0.6, 0.8], (12_000, 1))
        self.table = self.folder / "in.txt"
        columns = np.column_stack([self.points, self.intensities, self.colours, self.normals])
        np.savetxt(self.table, columns, "%.9g", header="x y z intensity red green blue nx ny nz")

    def moved(self, source: Path, name: str, shift: Any, *options: str) -> Path:
        pose = np.eye(4)
        pose[:3, :3], pose[:3, 3] = turn_about_z(0.7), shift
        np.savetxt(self.folder / "pose.txt", pose)
        run("convert", source, self.folder / name, "--transform", self.folder / "pose.txt", *options)
        return self.folder / name

    def assert_moved(self, found: Any, original: Any, shift: Any) -> None:
        gaps = np.linalg.norm(found - (original @ turn_about_z(0.7).T + shift), axis=1)
        self.assertLess(gaps.max(), TENTH_OF_A_MILLIMETRE)

    def gridded_station(self) -> Path:
        cells = np.arange(len(self.points))
        data: dict[str, Any] = {f"cartesian{axis}": self.points[:, i].copy() for i, axis in enumerate("XYZ")}
        data |= {"rowIndex": cells % 100, "columnIndex": cells // 100}
        with pye57.E57(str(self.folder / "station.e57"), mode="w") as file:
            file.write_scan_raw(data)
        return self.folder / "station.e57"

    def test_pye57_reads_our_e57(self) -> None:
        file = pye57.E57(str(self.moved(self.table, "out.e57", UTM)))
        scan = file.read_scan(0, intensity=True, colors=True)
        self.assert_moved(e57_points(scan), self.points, UTM)
        np.testing.assert_array_equal(scan["intensity"], self.intensities)
        np.testing.assert_array_equal(scan["colorGreen"], self.colours[:, 1])
        self.assertIn("nor:normalX", file.get_header(0).point_fields)

    def test_laspy_reads_our_las_and_laz(self) -> None:
        for name, version in (("a.las", "1.4"), ("b.laz", "1.4"), ("c.las", "1.2"), ("d.laz", "1.3")):
            las = laspy.read(self.moved(self.table, name, UTM, "--las-version", version))
            self.assertEqual(str(las.header.version), version)
            self.assert_moved(las.xyz, self.points, UTM)
            np.testing.assert_allclose(las.header.maxs, las.xyz.max(axis=0), rtol=0, atol=1e-9)
            np.testing.assert_array_equal(las.intensity, self.intensities)
            np.testing.assert_array_equal(las.blue, 257 * self.colours[:, 2])
            np.testing.assert_allclose(las.nx, -0.6 * np.sin(0.7), atol=1e-6)

    def test_laspy_reads_our_las_15(self) -> None:
        las = laspy.read(self.moved(self.table, "new.las", UTM, "--las-version", "1.5"))
        self.assertEqual(str(las.header.version), "1.5")
        self.assert_moved(las.xyz, self.points, UTM)

    def test_open3d_reads_our_ply_pcd_pts_and_xyz(self) -> None:
        for shift in (np.zeros(3), UTM):
            for ending in ("ply", "pcd", "pts", "xyz"):
                cloud = open3d.io.read_point_cloud(str(self.moved(self.table, f"out.{ending}", shift)))
                self.assert_moved(np.asarray(cloud.points), self.points, shift)
                if ending != "xyz":
                    np.testing.assert_allclose(255 * np.asarray(cloud.colors), self.colours, atol=1e-6)
                if ending in ("ply", "pcd"):
                    np.testing.assert_allclose(cloud.normals, self.normals @ turn_about_z(0.7).T, atol=1e-6)

    def test_cloudcompare_shows_our_files_in_place(self) -> None:
        # Debian 13's does not look where its own plugin for PTX is installed.
        if platform.freedesktop_os_release().get("VERSION_CODENAME") == "trixie":
            own = self.folder / "CCCorp/CloudCompare"
            own.mkdir(parents=True)
            (own / "plugins").symlink_to(next(Path("/usr/lib").glob("*/cloudcompare/plugins")))
        for ending in ("ply", "pts", "xyz", "csv", "ptx"):
            ours = self.moved(self.gridded_station() if ending == "ptx" else self.table, f"out.{ending}", UTM)
            theirs = self.folder / "theirs.asc"
            commands = ["-SILENT", "-AUTO_SAVE", "OFF", "-O", "-GLOBAL_SHIFT", "AUTO", str(ours)]
            commands += ["-C_EXPORT_FMT", "ASC", "-PREC", "6", "-SAVE_CLOUDS", "FILE", str(theirs)]
            surroundings = os.environ | {"QT_QPA_PLATFORM": "offscreen", "HOME": str(self.folder)}
            surroundings["XDG_DATA_HOME"] = str(self.folder)
            subprocess.run(["CloudCompare", *commands], env=surroundings, capture_output=True, check=True)
            self.assert_moved(np.loadtxt(theirs)[:, :3], self.points, UTM)

    def test_pcl_loads_our_pcd_in_place_or_export_warns(self) -> None:
        for reach, rounding in ((10.0, 1e-4), (5000.0, 1e-3)):
            ours = self.moved(self.gridded_station(), "out.pcd", np.full(3, reach))
            theirs = self.folder / "theirs.pcd"
            # This tool applies the VIEWPOINT, as the viewers do.
            subprocess.run(["pcl_transform_from_viewpoint", ours, theirs], capture_output=True, check=True)
            found = np.asarray(open3d.io.read_point_cloud(str(theirs)).points)
            expected = self.points @ turn_about_z(0.7).T + reach
            np.testing.assert_allclose(np.sort(found, axis=0), np.sort(expected, axis=0), 0, rounding)
        self.assertIn("round it by", " ".join(run("convert", ours, self.folder / "again.pcd")["warnings"]))

    def test_one_command_sets_the_laz_codec_up(self) -> None:
        installed = Path(lazrs.__file__).parent.parent
        details = next(installed.glob("lazrs-*.dist-info"))
        tag = (details / "WHEEL").read_text().split("Tag: ")[1].split()[0]
        wheel = self.folder / f"{details.stem}-{tag}.whl"
        with zipfile.ZipFile(wheel, "w") as packed:
            for file in (*installed.glob("lazrs/*.*"), *details.glob("*")):
                packed.write(file, file.relative_to(installed))
        laz = self.moved(self.table, "out.laz", UTM)
        python = self.folder / "backsight/laz/bin/python"
        fresh = os.environ | {"XDG_DATA_HOME": str(self.folder), "BACKSIGHT_LAZ_PYTHON": str(python)}
        refused = subprocess.run([CLI, "info", laz], env=fresh, capture_output=True, text=True, check=False)
        self.assertIn("set-up-laz", refused.stderr)
        subprocess.run([CLI, "set-up-laz", "--from", wheel], env=fresh, capture_output=True, check=True)
        opened = subprocess.run([CLI, "info", laz, "--json"], env=fresh, capture_output=True, check=True)
        self.assertEqual(json.loads(opened.stdout)["points"], len(self.points))

    def test_stations_from_pye57_open_and_go_back(self) -> None:
        stations, cells = [], np.arange(len(self.points))
        with pye57.E57(str(self.folder / "theirs.e57"), mode="w") as file:
            for number, angle in enumerate((0.4, 2.9, -1.3)):
                data: dict[str, Any] = {
                    f"cartesian{axis}": self.points[:, i].copy() for i, axis in enumerate("XYZ")
                }
                data |= {"rowIndex": cells % 100, "columnIndex": cells // 100, "intensity": self.intensities}
                quaternion = np.array([np.cos(angle / 2), np.sin(angle / 2), 0, 0])
                about_x = np.roll(turn_about_z(angle), 1, axis=(0, 1))
                file.write_scan_raw(data, name=f"Süd {number}", rotation=quaternion, translation=UTM + number)
                stations.append(self.points @ about_x.T + UTM + number)
        scans = run("info", self.folder / "theirs.e57")["scans"]
        back = pye57.E57(str(self.moved(self.folder / "theirs.e57", "ours.e57", -UTM)))
        self.assertEqual(back.scan_count, 3)
        for number, expected in enumerate(stations):
            np.testing.assert_allclose(scans[number]["min"], expected.min(axis=0), rtol=0, atol=1e-4)
            self.assertEqual(scans[number]["grid"], {"rows": 100, "columns": 120})
            scan = back.read_scan(number, row_column=True)
            self.assert_moved(e57_points(scan), expected, -UTM)
            np.testing.assert_array_equal(scan["columnIndex"], cells // 100)
            self.assertEqual(back.get_header(number)["name"].value(), f"Süd {number}")

    def test_every_field_and_record_from_laspy_survives(self) -> None:
        for point_format in range(11):
            las = laspy.create(point_format=point_format, file_version="1.4")
            las.add_extra_dim(laspy.ExtraBytesParams("serial", "u8"))
            las.header.scales = [0.001] * 3
            las.xyz = self.points
            las.serial = 2**63 + np.arange(len(self.points), dtype="u8")
            las.classification = self.intensities % 32
            las.vlrs.append(laspy.VLR("firm", 7, "notes", b"before"))
            las.evlrs = laspy.vlrs.vlrlist.VLRList([laspy.VLR("firm", 8, "notes", b"after")])
            las.write(self.folder / "theirs.laz")
            ours = laspy.read(self.moved(self.folder / "theirs.laz", "ours.laz", UTM))
            self.assert_moved(ours.xyz, las.xyz, UTM)
            for name in set(las.point_format.dimension_names) - set("XYZ"):
                np.testing.assert_array_equal(ours[name], las[name])
            self.assertEqual(ours.vlrs.get_by_id("firm")[0].record_data, b"before")
            self.assertEqual(ours.evlrs[0].record_data, b"after")


if __name__ == "__main__":
    unittest.main()
