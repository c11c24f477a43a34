"""small_recordings.py CORPUS: tiny bags of each kind of message, and a Velodyne capture, as seeds."""

import shutil
import struct
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

PACKET = (
    b"".join(b"\xff\xee" + struct.pack("<H", 40 * block) + b"\x10\x02\x07" * 32 for block in range(12))
    + b"\0\0\0\0\x37\x22"
)
KINDS = ("sensor_msgs/msg/PointCloud2", "sensor_msgs/msg/LaserScan", "velodyne_msgs/msg/VelodyneScan")


def fill(writer: Any, kind: str, is_ros1: bool) -> None:
    store = get_typestore(Stores.ROS1_NOETIC if is_ros1 else Stores.ROS2_JAZZY)
    store.register(
        get_types_from_msg(
            "builtin_interfaces/Time stamp\nuint8[1206] data", "velodyne_msgs/msg/VelodynePacket"
        )
    )
    store.register(get_types_from_msg("std_msgs/Header header\nVelodynePacket[] packets", KINDS[2]))
    types = store.types
    stamp = types["builtin_interfaces/msg/Time"](5, 6)
    header = types["std_msgs/msg/Header"](*([1] if is_ros1 else []), stamp, "a")
    values = np.arange(1, 17, dtype="<f4")
    fields = [types["sensor_msgs/msg/PointField"](name, 4 * i, 7, 1) for i, name in enumerate("xyzt")]
    contents = (
        (2, 2, fields, False, 16, 32, values.view(np.uint8), True),
        (-1, 1, 0.1, 0.01, 0.1, 0.1, 30, values, values),
        ([types["velodyne_msgs/msg/VelodynePacket"](stamp, np.frombuffer(PACKET, np.uint8))],),
    )[KINDS.index(kind)]
    message = (store.serialize_ros1 if is_ros1 else store.serialize_cdr)(types[kind](header, *contents), kind)
    with writer:
        connection = writer.add_connection("/a", kind, typestore=store)
        for time in (1, 10**8):
            writer.write(connection, time, message)


def main(corpus: Path) -> None:
    for parser in ("bag", "db3", "mcap", "pcap"):
        (corpus / parser).mkdir(parents=True, exist_ok=True)
    for number, kind in enumerate(KINDS):
        with tempfile.TemporaryDirectory() as scratch:
            for packing in ("NONE", "BZ2", "LZ4"):
                writer = rosbag1.Writer(Path(scratch, f"{packing}.bag"))
                if packing != "NONE":
                    writer.set_compression(rosbag1.Writer.CompressionFormat[packing])
                fill(writer, kind, True)
            for storage, mode in (
                ("SQLITE3", "NONE"),
                ("MCAP", "NONE"),
                ("MCAP", "MESSAGE"),
                ("MCAP", "STORAGE"),
            ):
                newer = rosbag2.Writer(
                    Path(scratch, storage + mode), version=9, storage_plugin=rosbag2.StoragePlugin[storage]
                )
                if mode != "NONE":
                    newer.set_compression(rosbag2.CompressionMode[mode], rosbag2.CompressionFormat.ZSTD)
                fill(newer, kind, False)
            for file in Path(scratch).rglob("*.[bdm]*"):
                shutil.copy(file, corpus / file.suffix[1:] / f"{number}-{file.stem}")
    datagram = (
        struct.pack(">HHIBBHII", 0x4500, 1234, 0, 64, 17, 0, 1, 1)
        + struct.pack(">HHHH", 2368, 2368, 1214, 0)
        + PACKET
    )
    record = struct.pack("<IIII", 0, 0, 1234, 1234) + datagram
    (corpus / "pcap/velodyne").write_bytes(
        b"\0" + struct.pack("<IHHIIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 101) + 3 * record
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
