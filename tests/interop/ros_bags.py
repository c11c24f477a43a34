"""Bags that rosbags writes, in each container and compression, read by Backsight."""

import json
import subprocess
import sys
import tempfile
import unittest
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_typestore

CLI = sys.argv.pop(1)
CLOUD, SCAN = "sensor_msgs/msg/PointCloud2", "sensor_msgs/msg/LaserScan"
POINT = np.dtype(
    {
        "names": ["x", "y", "z", "ring", "t"],
        "formats": ["<f4", "<f4", "<f8", "<u2", "<u4"],
        "offsets": [0, 4, 8, 17, 20],
        "itemsize": 27,
    }
)
FRAMES, POINTS, BEAMS = 12, 9000, 400
FIRST_NANOSECONDS = 1_700_000_000 * 10**9


def run(*arguments: object) -> Any:
    return json.loads(
        subprocess.run([CLI, *map(str, arguments), "--json"], capture_output=True, check=False).stdout
    )


def vertices_in(file: Path) -> Any:
    head, body = file.read_bytes().split(b"end_header\n", 1)
    kinds = {"double": "<f8", "ushort": "<u2", "uint": "<u4"}
    fields = [line.split()[1:] for line in head.decode().splitlines() if line.startswith("property")]
    return np.frombuffer(body, [(name, kinds[kind]) for kind, name in fields])


def cloud_of(frame: int) -> Any:
    random, points = np.random.default_rng(frame), np.zeros(POINTS, POINT)
    for name in ("x", "y", "z", "ring", "t"):
        points[name] = random.uniform(1, 60, POINTS)
    return points


def messages(types: Any, is_ros1: bool) -> Iterator[tuple[str, str, int, Any]]:
    for frame in range(FRAMES):
        nanoseconds = FIRST_NANOSECONDS + frame * 10**8
        stamp = types["builtin_interfaces/msg/Time"](*divmod(nanoseconds, 10**9))
        header = types["std_msgs/msg/Header"](*([frame] if is_ros1 else []), stamp, "lidar"[: frame % 6])
        layout = (("x", 0, 7), ("y", 4, 7), ("z", 8, 8), ("ring", 17, 4), ("t", 20, 6))
        fields = [types["sensor_msgs/msg/PointField"](*field, 1) for field in layout]
        data = np.frombuffer(cloud_of(frame).tobytes(), np.uint8)
        yield (
            "/points",
            CLOUD,
            nanoseconds + 5,
            types[CLOUD](header, 1, POINTS, fields, False, 27, 27 * POINTS, data, True),
        )
        ranges = np.full(BEAMS, 2 + frame, np.float32)
        ranges[:3] = np.inf, 0.01, np.nan
        yield (
            "/scan",
            SCAN,
            nanoseconds + 7,
            types[SCAN](header, -1, 1, 0.005, 0, 0.1, 0.1, 30, ranges, ranges[:0]),
        )
        yield "/note", "std_msgs/msg/String", nanoseconds + 9, types["std_msgs/msg/String"]("no scan")


def fill(writer: Any, is_ros1: bool) -> None:
    store = get_typestore(Stores.ROS1_NOETIC if is_ros1 else Stores.ROS2_JAZZY)
    serialize = store.serialize_ros1 if is_ros1 else store.serialize_cdr
    connections: dict[str, Any] = {}
    with writer:
        for topic, kind, nanoseconds, message in messages(store.types, is_ros1):
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, kind, typestore=store)
            writer.write(connections[topic], nanoseconds, serialize(message, kind))


def write_bags(folder: Path) -> Iterator[Path]:
    for packing in ("NONE", "BZ2", "LZ4"):
        writer = rosbag1.Writer(folder / f"{packing}.bag")
        if packing != "NONE":
            writer.set_compression(rosbag1.Writer.CompressionFormat[packing])
        fill(writer, True)
        yield folder / f"{packing}.bag"
    for storage in ("SQLITE3", "MCAP"):
        for mode in ("NONE", "FILE", "MESSAGE", *(["STORAGE"] if storage == "MCAP" else [])):
            bag = folder / f"{storage} {mode} 100%"
            newer = rosbag2.Writer(bag, version=9, storage_plugin=rosbag2.StoragePlugin[storage])
            if mode != "NONE":
                newer.set_compression(rosbag2.CompressionMode[mode], rosbag2.CompressionFormat.ZSTD)
            fill(newer, False)
            yield next(file for file in bag.iterdir() if file.suffix != ".yaml")


class RosBags(unittest.TestCase):
    folder: Path
    bags: list[Path]

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.bags = list(write_bags(cls.folder))

    def test_clouds_read_back_exactly(self) -> None:
        for bag in self.bags:
            files = run("convert", bag, self.folder / "frame.ply", "--topic", "/points", "--each")["files"]
            self.assertEqual(len(files), FRAMES, bag)
            for frame in (0, 5, FRAMES - 1):
                found = vertices_in(Path(files[frame]))
                for name in ("x", "y", "z", "ring", "t"):
                    np.testing.assert_array_equal(found[name], cloud_of(frame)[name])

    def test_laser_scans_keep_their_valid_ranges_and_their_stamps(self) -> None:
        for bag in self.bags:
            scans = run("info", bag, "--topic", "scan")["scans"]
            self.assertEqual([scan["points"] for scan in scans], [BEAMS - 3] * FRAMES)
            self.assertAlmostEqual(scans[4]["max"][0], 6, 5)
        run("odometry", self.bags[-1].parent, "--topic", "/scan", "--tum", self.folder / "path.tum")
        np.testing.assert_allclose(
            np.loadtxt(self.folder / "path.tum")[:, 0], 1.7e9 + np.arange(FRAMES) / 10, 0, 1e-6
        )

    def test_the_topics_are_listed_where_none_or_a_wrong_one_is_named(self) -> None:
        for options in ([], ["--topic", "/note"]):
            error = run("info", self.bags[0], *options)["error"]
            self.assertIn("/points (PointCloud2, 12 messages), /scan (LaserScan, 12 messages)", error)

    def test_a_bag_that_breaks_off_is_read_up_to_there(self) -> None:
        for bag in self.bags:
            cut = self.folder / f"cut{''.join(bag.suffixes)}"
            cut.write_bytes(bag.read_bytes()[: bag.stat().st_size * 2 // 3])
            answer = run("info", cut, "--topic", "/points")
            self.assertIn("scans", answer, bag)
            self.assertIn(len(answer["scans"]), range(4, 9), bag)
            self.assertEqual({scan["points"] for scan in answer["scans"]}, {POINTS})
            self.assertIn("breaks off", answer["scans"][0]["remarks"][0])


if __name__ == "__main__":
    unittest.main()
