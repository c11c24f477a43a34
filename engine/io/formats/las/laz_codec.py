"""Turns LAS point records into LAZ and back with laz-rs. Backsight reads and writes all else of the file."""

import sys

# Started with -c, Python would import from the current folder, which may be anyone's.
sys.path[:] = [folder for folder in sys.path if folder]

import lazrs  # noqa: E402

BATCH_BYTES = 1 << 23
UNCHUNKED = 1


def describe(point_format: str, extra_bytes: str) -> None:
    record = lazrs.LazVlr.new_for_compression(int(point_format), int(extra_bytes))
    sys.stdout.buffer.write(record.record_data())


def unpack(path: str, place: str, points: str, record_size: str, description: str) -> None:
    record, size = bytes.fromhex(description), int(record_size)
    if lazrs.LazVlr(record).item_size() != size:
        sys.exit("the compression record does not match the point format")
    with open(path, "rb") as source:
        source.seek(int(place))
        kind = lazrs.LasZipDecompressor if record[0] == UNCHUNKED else lazrs.ParLasZipDecompressor
        codec, left = kind(source, record), int(points)
        while left > 0:
            batch = bytearray(min(left, BATCH_BYTES // size) * size)
            codec.decompress_many(batch)
            sys.stdout.buffer.write(batch)
            left -= len(batch) // size


def pack(place: str, description: str) -> None:
    """Standard output is the file itself, since the codec goes back to say where its chunks are."""
    record = lazrs.LazVlr(bytes.fromhex(description))
    with open(sys.stdout.fileno(), "wb", closefd=False) as destination:
        destination.seek(int(place))
        codec = lazrs.ParLasZipCompressor(destination, record)
        codec.reserve_offset_to_chunk_table()
        while batch := sys.stdin.buffer.read(BATCH_BYTES // record.item_size() * record.item_size()):
            codec.compress_many(batch)
        codec.done()


if sys.argv[1] == "describe":
    describe(*sys.argv[2:])
elif sys.argv[1] == "unpack":
    unpack(*sys.argv[2:])
else:
    pack(*sys.argv[2:])
