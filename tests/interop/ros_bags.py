"""Bags that rosbags writes, in each container and compression, read by Backsight."""

import json
import shutil
import struct
import subprocess
import sys
import tempfile
import unittest
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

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


LIVOX, PACKET, TEXT = "livox_ros_driver2/msg/CustomMsg", "ouster_ros/msg/PacketMsg", "std_msgs/msg/String"
DEFINITIONS = {
    "livox_ros_driver2/msg/CustomPoint": "uint32 offset_time\nfloat32 x\nfloat32 y\nfloat32 z\n"
    "uint8 reflectivity\nuint8 tag\nuint8 line",
    LIVOX: "std_msgs/Header header\nuint64 timebase\nuint32 point_num\nuint8 lidar_id\nuint8[3] rsvd\n"
    "CustomPoint[] points",
    PACKET: "uint8[] buf",
}
TYPE_CODES = {"uint32": 6, "float32": 7, "float64": 8, "bool": 11, "float16": 200}


class Driver:
    """Makes messages, and bags of them. A message is its topic, the number of its frame and its value."""

    def __init__(self, is_ros1: bool = True) -> None:
        self.is_ros1 = is_ros1
        self.store = get_typestore(Stores.ROS1_NOETIC if is_ros1 else Stores.ROS2_JAZZY)
        for name, text in DEFINITIONS.items():
            self.store.register(get_types_from_msg(text, name))
        self.types: Any = self.store.types

    def header(self, frame: int) -> Any:
        stamp = self.types["builtin_interfaces/msg/Time"](*divmod(FIRST_NANOSECONDS + frame * 10**8, 10**9))
        return self.types["std_msgs/msg/Header"](*([0] if self.is_ros1 else []), stamp, "lidar"[: frame % 6])

    def cloud(self, frame: int, rows: int = 1, count: int = 2000, **more: Any) -> tuple[str, int, Any]:
        """The floor and two walls of a room."""
        places = np.random.default_rng(1).uniform(-2, 8, (count, 3)).astype(np.float32)
        places[np.arange(count), np.arange(count) % 3] = -2
        columns = dict(zip("xyz", places.T, strict=True)) | more
        points: Any = np.rec.fromarrays(list(columns.values()), [(n, v.dtype) for n, v in columns.items()])
        fields = [
            self.types["sensor_msgs/msg/PointField"](name, offset, TYPE_CODES[kind.name], 1)
            for name, (kind, offset) in points.dtype.fields.items()
        ]
        width, step, data = count // rows, points.itemsize, np.frombuffer(points.tobytes(), np.uint8)
        value = self.types[CLOUD](
            self.header(frame), rows, width, fields, False, step, step * width, data, True
        )
        return "/points", frame, value

    def write(self, bag: Path, contents: Iterable[tuple[str, int, Any]], packed: bool = False) -> Path:
        bag.parent.mkdir(exist_ok=True)
        writer: Any = rosbag1.Writer(bag) if self.is_ros1 else rosbag2.Writer(bag, version=9)
        if packed:
            writer.set_compression(rosbag2.CompressionMode.FILE, rosbag2.CompressionFormat.ZSTD)
        serialize = self.store.serialize_ros1 if self.is_ros1 else self.store.serialize_cdr
        connections: dict[str, Any] = {}
        with writer:
            for number, (topic, frame, value) in enumerate(contents):
                if topic not in connections:
                    connections[topic] = writer.add_connection(topic, value.__msgtype__, typestore=self.store)
                arrival = FIRST_NANOSECONDS + (frame + 1) * 10**8 + number
                writer.write(connections[topic], arrival, serialize(value, value.__msgtype__))
        return bag


def datagrams_in(capture: Path) -> Iterator[Any]:
    """Of a capture over Ethernet and IPv4, without fragments."""
    data, place = capture.read_bytes(), 24
    while place < len(data):
        (length,) = struct.unpack_from("<I", data, place + 8)
        yield np.frombuffer(data, np.uint8, length - 42, place + 16 + 42)
        place += 16 + length


class RealRecorders(unittest.TestCase):
    """What drivers and recorders do beyond the plain case."""

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.driver = Driver()

    def counts_in(self, bag: Path) -> list[int]:
        answer = run("info", bag)
        self.assertIn("scans", answer)
        return [scan["points"] for scan in answer["scans"]]

    def times_in(self, bag: Path) -> Any:
        self.assertNotIn("error", run("odometry", bag, "--tum", self.folder / f"{bag.stem}.tum"))
        return np.loadtxt(self.folder / f"{bag.stem}.tum")[:, 0] - FIRST_NANOSECONDS / 1e9

    def test_beams_at_the_greatest_range_are_no_returns(self) -> None:
        ranges = np.array([30, 5, 29.99, 0, 30], np.float32)
        scan = self.driver.types[SCAN](self.driver.header(0), -1, 1, 0.5, 0, 0.1, 0, 30, ranges, ranges[:0])
        self.assertEqual(self.counts_in(self.driver.write(self.folder / "a.bag", [("/scan", 0, scan)])), [2])

    def test_a_pose_has_the_time_of_the_middle_of_its_sweep(self) -> None:
        sweep = np.linspace(0, 0.1, 2000)
        for name, values, middle in (
            ("t", lambda _: (1e9 * sweep).astype(np.uint32), 0.05),
            ("time", lambda _: (sweep - 0.1).astype(np.float32), -0.05),
            ("timestamp", lambda frame: 1.7e9 + frame / 10 + sweep, 0.05),
            ("time_stamp", lambda frame: 1.7e18 + 1e8 * frame + 1e9 * sweep, 0.05),
            ("intensity", lambda _: sweep, 0),
        ):
            clouds = [self.driver.cloud(frame, 1, 2000, **{name: values(frame)}) for frame in range(3)]
            times = self.times_in(self.driver.write(self.folder / f"{name}.bag", clouds))
            np.testing.assert_allclose(times, middle + np.arange(3) / 10, 0, 1e-5, err_msg=name)

    def test_a_part_that_lies_beside_its_packed_form_is_read_once(self) -> None:
        driver = Driver(False)
        clouds = [driver.cloud(frame) for frame in range(3)]
        bag = driver.write(self.folder / "x", clouds, packed=True)
        (plain,) = driver.write(self.folder / "plain" / "x", clouds).glob("*.db3")
        shutil.copy(plain, bag)
        shutil.copy(plain, bag / "stray.db3")
        self.assertEqual(len(self.times_in(bag)), 3)
        (bag / "stray.db3").unlink()
        (bag / "metadata.yaml").rename(bag / "metadata.old")
        self.assertEqual(len(self.counts_in(bag)), 3)
        (bag / "metadata.old").rename(bag / "metadata.yaml")
        next(bag.glob("*.zstd")).unlink()
        self.assertEqual(len(self.counts_in(bag)), 3)

    def test_time_that_runs_backwards_is_reported(self) -> None:
        clouds = [self.driver.cloud(frame) for frame in range(3)]
        for part in ("a_0.bag", "a_1.bag"):
            self.driver.write(self.folder / "twice" / part, clouds)
        self.assertIn(
            "a_1.bag: time runs backwards", run("info", self.folder / "twice")["scans"][0]["remarks"][0]
        )
        clouds[2][2].header = self.driver.header(0)
        problems = run("odometry", self.driver.write(self.folder / "reset.bag", clouds))["problems"]
        self.assertEqual(problems, ["reset.bag: time runs backwards by 0.100 s at frame 3"])

    def test_a_split_bag_is_read_past_parts_without_scans(self) -> None:
        bag, note = self.folder / "split", self.driver.types[TEXT]("no scan")
        self.driver.write(bag / "a_0.bag", [("/note", 0, note)])
        self.driver.write(bag / "a_1.bag", [self.driver.cloud(1), self.driver.cloud(2)])
        self.driver.write(bag / "a_2.bag", [("/note", 3, note)])
        self.driver.write(bag / "a_10.bag", [self.driver.cloud(4)])
        np.testing.assert_allclose(self.times_in(bag), [0.1, 0.2, 0.4], 0, 1e-5)
        self.assertEqual(run("convert", bag, bag / "frame.ply", "--each")["points"], 6000)
        (bag / "a_11.bag").touch()
        answer = run("info", bag)
        self.assertEqual(answer["points"], 6000)
        self.assertIn("a_11.bag: the file is empty, so this part", answer["scans"][0]["remarks"][0])

    def test_fields_of_bools_are_read_and_unknown_types_passed_over(self) -> None:
        cloud = self.driver.cloud(0, ground=np.arange(2000) < 7, half=np.ones(2000, np.float16))
        bag = self.driver.write(self.folder / "a.bag", [cloud])
        self.assertIn("'half', whose type is not known", run("info", bag)["scans"][0]["passed_over"][0])
        run("convert", bag, self.folder / "a.csv")
        self.assertEqual(np.genfromtxt(self.folder / "a.csv", delimiter=",", names=True)["ground"].sum(), 7)

    def test_each_cloud_has_its_own_width(self) -> None:
        counts = [0, 2000, 2400, 1600]
        bag = self.driver.write(
            self.folder / "a.bag", [self.driver.cloud(i, 4, n) for i, n in enumerate(counts)]
        )
        self.assertEqual(self.counts_in(bag), counts)
        run("convert", bag, self.folder / "a.e57")
        for file in (bag, self.folder / "a.e57"):
            grids = [scan["grid"] for scan in run("info", file)["scans"] if scan["points"]]
            self.assertEqual(grids, [{"rows": 4, "columns": n // 4} for n in counts[1:]])

    def test_livox_messages_are_read(self) -> None:
        for name, driver in (("ros1.bag", self.driver), ("ros2", Driver(False))):
            point = driver.types["livox_ros_driver2/msg/CustomPoint"]
            points = [
                point(0, 1.5, 2, 3, 40, 16, 1),
                point(5, 0, 0, 0, 0, 0, 0),
                point(10**8, 4, 5, 6, 200, 0, 3),
            ]
            spare = np.zeros(3, np.uint8)
            contents = [
                ("/livox", frame, driver.types[LIVOX](driver.header(frame), 7, 3, 192, spare, points))
                for frame in range(6)
            ]
            run("convert", driver.write(self.folder / name, contents), self.folder / f"{name}.csv")
            rows = np.loadtxt(self.folder / f"{name}.csv", delimiter=",", skiprows=1)[:, :7]
            np.testing.assert_allclose(rows, [[1.5, 2, 3, 40, 16, 1, 0], [4, 5, 6, 200, 0, 3, 0.1]] * 6)

    def test_ouster_packets_give_the_frames_of_their_capture(self) -> None:
        run("simulate", "lab", self.folder / "walk", "--frames", 2)
        capture = self.folder / "walk" / "lab.pcap"
        run("convert", capture, self.folder / "capture.ply")
        expected = (self.folder / "capture.ply").read_bytes()
        for name, driver in (("ros1.bag", self.driver), ("ros2", Driver(False))):
            packets = [("/os/lidar_packets", 0, driver.types[PACKET](each)) for each in datagrams_in(capture)]
            others = [
                ("/os/metadata", 0, driver.types[TEXT](capture.with_suffix(".json").read_text())),
                ("/os/imu_packets", 0, driver.types[PACKET](np.zeros(48, np.uint8))),
            ]
            run("convert", driver.write(self.folder / name, others + packets), self.folder / f"{name}.ply")
            self.assertTrue((self.folder / f"{name}.ply").read_bytes() == expected, name)
        # Split within a frame, with the spare byte of early drivers, and with the metadata beside it.
        longer = [
            ("/p", 0, self.driver.types[PACKET](np.append(each, each[:1]))) for each in datagrams_in(capture)
        ]
        self.driver.write(self.folder / "split" / "a_0.bag", longer[:20])
        self.driver.write(
            self.folder / "split" / "a_1.bag", [(topic, 1, each) for topic, _, each in longer[20:]]
        )
        self.assertIn("metadata is missing", run("info", self.folder / "split")["error"])
        shutil.copy(capture.with_suffix(".json"), self.folder / "split")
        self.assertEqual(self.counts_in(self.folder / "split"), self.counts_in(capture))
        both = self.driver.write(self.folder / "both.bag", [*longer, self.driver.cloud(0)])
        self.assertEqual(self.counts_in(both), [2000])


if __name__ == "__main__":
    unittest.main()
