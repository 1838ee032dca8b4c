"""Deep chunks, as a table of sample counts and one flat run of samples per channel.

The library's deep interface makes a Python array for every pixel. RLE and ZIPS work on plain bytes,
so for them we hand it the bytes as one flat scanline instead, which is far quicker.
"""

import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aces_cli.exr import limits
from aces_cli.exr.attributes import Attribute, Channel, channel_list
from aces_cli.exr.compression import NONE, Codec
from aces_cli.exr.part import Part
from aces_cli.exr.reader import Chunk
from aces_cli.exr.regions import Region, Slot, slots
from aces_cli.exr.zipchunks import predicted

Plane = NDArray[Any]
Counts = NDArray[np.int64]

_BYTEWISE = ("none", "rle", "zips")
_LONGEST_RUN = 127
_PIECE = Channel("bytes", "half")


def decode(part: Part, chunk: Chunk) -> tuple[Counts, list[Plane]] | None:
    """Samples per pixel, and a (1, samples) plane per channel; None if the data is damaged."""
    area = chunk.slot.area
    table_size, _, raw_size = chunk.sizes
    total = raw_size // part.pixel_size
    limits.enforce("the number of samples in one deep chunk", total, limits.DEEP_CHUNK_SAMPLES)

    raw_table_size = 4 * area.width * area.height
    if table_size == 4 * part.chunk_width * part.chunk_height:
        packed_table = chunk.data[:raw_table_size]  # an edge tile's raw table is padded to a whole tile
    else:
        packed_table = chunk.data[:table_size]
    if part.codec.name not in _BYTEWISE or len(packed_table) > raw_table_size:
        return _decode_per_pixel(part, chunk, total)

    table = _unpack(part.codec, packed_table, raw_table_size)
    if table is None:
        return None
    running = np.frombuffer(table, "<i4").reshape(area.height, area.width).astype(np.int64)
    counts = np.diff(running, axis=1, prepend=0)  # the running total restarts on each row
    if counts.min() < 0 or counts.sum() != total:
        return None
    samples = _unpack(part.codec, chunk.data[table_size:], raw_size)
    if samples is None:
        return None
    rows: list[list[Plane]] = [[] for _ in part.channels]
    at = 0
    for count in running[:, -1].tolist():
        for channel, pieces in zip(part.channels, rows):
            pieces.append(np.frombuffer(samples, channel.dtype, count, at))
            at += count * channel.size
    return counts, [np.concatenate(pieces)[None] for pieces in rows]


def encode(part: Part, slot: Slot, counts: Counts, planes: Sequence[Plane]) -> Chunk:
    codec = part.codec
    if codec.name not in _BYTEWISE:
        if counts.any():
            return _encode_per_pixel(part, slot, counts, planes)
        codec = NONE  # any chunk may be stored raw
    table = _count_table(part, codec, counts.cumsum(axis=1).astype("<i4").tobytes())
    ends = counts.sum(axis=1).cumsum().tolist()
    raw = b"".join(plane[0, start:end].tobytes() for start, end in zip([0, *ends], ends) for plane in planes)
    packed = _pack(codec, raw)
    return Chunk(slot, (len(table), len(packed), len(raw)), table + packed)


def _count_table(part: Part, codec: Codec, raw: bytes) -> bytes:
    """Readers up to OpenEXR 3.2 decompress any table that is smaller than a whole tile's, and later ones
    any that is not the size of its own. So an edge tile's is compressed even where that makes it longer.
    """
    whole = 4 * part.chunk_width * part.chunk_height
    if part.codec == NONE:
        return raw.ljust(whole, b"\0")
    table = _pack(codec, raw)
    if len(table) < len(raw) or len(raw) == whole or codec == NONE:
        return table
    steps = predicted(np.frombuffer(raw, "<u2")[None])[0].tobytes()
    if codec.name == "zips":
        table = zlib.compress(steps, 0)
    else:  # literal runs, each after its negated length
        runs = (steps[at : at + _LONGEST_RUN] for at in range(0, len(steps), _LONGEST_RUN))
        table = b"".join(bytes([256 - len(run)]) + run for run in runs)
    return table if len(table) < whole else raw.ljust(whole, b"\0")


def _as_scanline(codec: Codec, size: int) -> tuple[Part, Region]:
    """A one-row image of `size` bytes. The row may be wider than any real file's."""
    attributes = {
        "channels": channel_list([_PIECE]),
        "compression": Attribute.of("compression", codec.number),
        "dataWindow": Attribute.of("box2i", 0, 0, size // _PIECE.size - 1, 0),
    }
    part = Part(attributes, tiled=False, deep=False)
    return part, Region(part.levels[0], 0, 0, part.data_window.width, 1)


def _unpack(codec: Codec, data: bytes | memoryview, size: int) -> bytes | memoryview | None:
    if len(data) == size:
        return data
    if codec == NONE:
        return None
    from aces_cli.exr import library

    part, region = _as_scanline(codec, size)
    planes = library.decode(part, region, [Chunk(slots(part, region)[0], (len(data),), data)])
    return planes[0].tobytes() if planes else None


def _pack(codec: Codec, data: bytes) -> bytes:
    if codec.number == NONE.number or not data:
        return data
    from aces_cli.exr import library

    part, region = _as_scanline(codec, len(data))
    return bytes(library.encode(part, region, [np.frombuffer(data, _PIECE.dtype)[None]])[0].data)


def _decode_per_pixel(part: Part, chunk: Chunk, total: int) -> tuple[Counts, list[Plane]] | None:
    from aces_cli.exr import library

    planes = library.decode(part, chunk.slot.area, [chunk])
    if planes is None:
        return None
    counts = np.array([0 if pixel is None else len(pixel) for pixel in planes[0].flat], np.int64)
    if counts.sum() != total:
        return None
    filled = counts > 0
    return counts.reshape(planes[0].shape), [
        np.concatenate([np.empty(0, channel.dtype), *plane.ravel()[filled]])[None]
        for channel, plane in zip(part.channels, planes)
    ]


def _encode_per_pixel(part: Part, slot: Slot, counts: Counts, planes: Sequence[Plane]) -> Chunk:
    from aces_cli.exr import library

    ends = counts.cumsum().tolist()
    spans = [(at, start, end) for at, (start, end) in enumerate(zip([0, *ends], ends)) if end > start]
    nested = []
    for plane in planes:
        pixels = np.empty(counts.size, object)
        for at, start, end in spans:
            pixels[at] = plane[0, start:end]
        nested.append(pixels.reshape(counts.shape))
    return library.encode(part, slot.area, nested)[0]
