"""Standard ZIP and ZIPS chunks, made more quickly than the OpenEXR module makes them.

Only libdeflate compresses here, because its output depends on nothing but its input. ISA-L is quicker,
but it hashes differently on each family of processor, and at levels 1 and 2 on x86 it takes the hash of a
stream's third byte from the stream's address in memory, so that its output differs between processes.
"""

import struct
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import deflate
import numpy as np
from numpy.typing import NDArray

from aces_cli.exr.part import Part
from aces_cli.exr.reader import Chunk
from aces_cli.exr.regions import Region, raw_size, slots

_ZLIB_HEADER = b"\x78\x5e"
_STORED_BLOCK = 0xFFFF
_GROUP_BYTES = 1 << 18  # filtered at a time, so that they are still in cache for the deflater
_TRUSTED_CHUNKS = 8  # taken to be grain, untried, after one that was found to be
_FLATTER = 0.9  # high bytes that shrink to this share of their usual size show that the picture has changed

Deflated = bytes | bytearray


class _Effort(NamedTuple):
    level: int
    """libdeflate's level for a whole chunk."""
    level_beside_grain: int
    """Its level for the high bytes of a chunk whose low bytes are stored."""
    waste: float
    """The share by which a chunk may grow, for the time that storing its low bytes saves."""


# OpenEXR runs libdeflate at level 4, which is a quarter slower than 3 on grain and under 1 % smaller.
_FOR_BLOCKS = _Effort(level=3, level_beside_grain=3, waste=0.01)
# On one row, two blocks gain enough over the library's single block to pay for a quicker level.
_FOR_ROWS = _Effort(level=3, level_beside_grain=2, waste=0.01)
_FAST = _Effort(level=1, level_beside_grain=1, waste=0.08)


def encode(part: Part, region: Region, planes: Sequence[NDArray[Any]], fast: bool) -> list[Chunk]:
    """For parts without subsampling."""
    places = slots(part, region)

    def raw(area: Region, chunks: int = 1) -> NDArray[np.uint16]:
        """A row for each chunk, from this one down."""
        x, y = area.x - region.x, area.y - region.y
        at = np.s_[y : y + chunks * area.height, x : x + area.width]
        words = np.concatenate([plane[at].view(np.uint16) for plane in planes], axis=1)
        return words.reshape(len(words) // area.height, -1)

    single_rows = part.chunk_height == 1 and not part.tiles
    group = max(1, _GROUP_BYTES // (region.width * part.pixel_size)) if single_rows else 1
    filtered = (row.data for slot in places[::group] for row in predicted(raw(slot.area, group)))
    effort = _effort(part, fast)
    middle_row = region._replace(y=region.y + region.height // 2, height=1)
    if _storing_suits(predicted(raw(middle_row))[0].data, effort):
        deflated = _storing_grain(filtered, effort)
    else:
        deflated = (deflate.zlib_compress(data, effort.level) for data in filtered)
    chunks = []
    for slot, packed in zip(places, deflated):
        data = memoryview(packed if len(packed) < raw_size(part, slot.area) else raw(slot.area).tobytes())
        chunks.append(Chunk(slot, (len(data),), data))
    return chunks


def _effort(part: Part, fast: bool) -> _Effort:
    if fast:
        return _FAST
    return _FOR_ROWS if part.chunk_height == 1 else _FOR_BLOCKS


def _storing_suits(row: memoryview, effort: _Effort) -> bool:
    """It does not in a clean picture, nor where layers repeat each other, as in a render."""
    low, high = _halves(row)
    stored = len(low) + len(deflate.zlib_compress(high, effort.level))
    return stored < (1 + effort.waste) * len(deflate.zlib_compress(row, effort.level))


def _storing_grain(chunks: Iterable[memoryview], effort: _Effort) -> Iterator[Deflated]:
    """A chunk's first half holds its low bytes. In a photograph they are often pure grain, in which the
    deflater searches for long and finds nothing, so they are stored as they are.
    """
    trusted = usual_size = 0
    for data in chunks:
        low, high = _halves(data)
        rest = deflate.deflate_compress(high, effort.level_beside_grain)
        if trusted and len(rest) > _FLATTER * usual_size:
            trusted -= 1
        elif len(deflate.deflate_compress(low, 1)) > (1 - effort.waste) * len(low):
            trusted, usual_size = _TRUSTED_CHUNKS, len(rest)
        else:
            trusted = 0
            yield deflate.zlib_compress(data, effort.level)
            continue
        yield b"".join([_ZLIB_HEADER, *_stored(low), rest, deflate.adler32(data).to_bytes(4, "big")])


def _halves(data: memoryview) -> tuple[memoryview, memoryview]:
    return data[: len(data) // 2], data[len(data) // 2 :]


def _stored(data: memoryview) -> Iterator[bytes | memoryview]:
    """Deflate's blocks for bytes that are kept as they are (RFC 1951, 3.2.4)."""
    for start in range(0, len(data), _STORED_BLOCK):
        block = data[start : start + _STORED_BLOCK]
        yield struct.pack("<BHH", 0, len(block), len(block) ^ 0xFFFF)
        yield block


def predicted(words: NDArray[np.uint16]) -> NDArray[np.uint8]:
    """The format's filter, a chunk to a row: even bytes, then odd bytes, each as a step."""
    count, size = words.shape
    split = np.empty((count, 2 * size), np.uint8)
    split[:, :size] = words
    split[:, size:] = words >> 8
    steps = np.empty_like(split)
    np.subtract(split.ravel()[1:], split.ravel()[:-1], steps.ravel()[1:])
    steps += 128
    steps[:, 0] = split[:, 0]
    return steps
