"""Standard ZIP and ZIPS chunks, with a choice of deflater that the OpenEXR module does not offer."""

import struct
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from isal import isal_zlib
from numpy.typing import NDArray

from aces_cli.exr.part import Part
from aces_cli.exr.reader import Chunk
from aces_cli.exr.regions import Region, raw_size, slots

_ZLIB_HEADER = b"\x78\x5e"
_LEVEL = 3  # OpenEXR runs libdeflate at 4, which is a quarter slower on grain and under 1 % smaller
_NOISY, _RANDOM = 0.5, 0.99  # the share of their size that low bytes keep when deflated
_RETRIAL = 8
_STORED_BLOCK = 0xFFFF
_GROUP_BYTES = 1 << 18  # filtered at a time, so that they are still in cache for the deflater

Deflated = bytes | bytearray


def _quickly(chunks: Iterable[memoryview]) -> Iterator[Deflated]:
    return (isal_zlib.compress(data, 1) for data in chunks)


def _whole(chunks: Iterable[memoryview]) -> Iterator[Deflated]:
    import deflate

    return (deflate.zlib_compress(data, _LEVEL) for data in chunks)


def _in_halves(chunks: Iterable[memoryview], level: int) -> Iterator[Deflated]:
    """A chunk's first half holds its low bytes. In a photograph they are grain, in which a thorough search
    finds nothing that ISA-L does not, so one deflate stream is made of blocks from each library. Where
    ISA-L finds nothing either, the next few chunks store theirs, unless their high bytes turn flatter.
    """
    import deflate

    to_store = usual = 0
    for data in chunks:
        low, high = data[: len(data) // 2], data[len(data) // 2 :]
        rest = deflate.deflate_compress(high, level)
        if to_store and len(rest) > 0.9 * usual:
            to_store, start = to_store - 1, _stored(low)
        else:
            opening = isal_zlib.compressobj(1, wbits=-15)
            start = [opening.compress(low), opening.flush(isal_zlib.Z_SYNC_FLUSH)]
            kept = sum(map(len, start)) / len(low)
            to_store, usual = _RETRIAL if kept > _RANDOM else 0, len(rest)
            if kept < _NOISY:
                yield from _whole([data])
                continue
        yield b"".join([_ZLIB_HEADER, *start, rest, isal_zlib.adler32(data).to_bytes(4, "big")])


def _halves_suit(row: memoryview) -> bool:
    """They do not where layers repeat each other, as in a render, nor in short rows."""
    return len(next(_in_halves([row], _LEVEL))) < 1.01 * len(next(_whole([row])))


def _stored(data: memoryview) -> list[Any]:
    """Deflate's blocks for bytes that are kept as they are (RFC 1951, 3.2.4)."""
    blocks = (data[at : at + _STORED_BLOCK] for at in range(0, len(data), _STORED_BLOCK))
    return [
        piece
        for block in blocks
        for piece in (struct.pack("<BHH", 0, len(block), len(block) ^ 0xFFFF), block)
    ]


def encode(part: Part, region: Region, planes: Sequence[NDArray[Any]], fast: bool) -> list[Chunk]:
    """For parts without subsampling."""
    places = slots(part, region)

    def raw(area: Region, chunks: int = 1) -> NDArray[np.uint16]:
        """A row for each chunk, from this one down."""
        x, y = area.x - region.x, area.y - region.y
        at = np.s_[y : y + chunks * area.height, x : x + area.width]
        words = np.concatenate([plane[at].view(np.uint16) for plane in planes], axis=1)
        return words.reshape(len(words) // area.height, -1)

    group = (
        max(1, _GROUP_BYTES // (region.width * part.pixel_size))
        if part.chunk_height == 1 and not part.tiles
        else 1
    )
    filtered = (row.data for slot in places[::group] for row in predicted(raw(slot.area, group)))
    if fast:
        deflated = _quickly(filtered)
    elif _halves_suit(predicted(raw(region._replace(y=region.y + region.height // 2, height=1)))[0].data):
        # On one row, the halves gain enough over the library's single block to pay for a quicker level.
        deflated = _in_halves(filtered, _LEVEL - (part.chunk_height == 1))
    else:
        deflated = _whole(filtered)
    chunks = []
    for slot, packed in zip(places, deflated):
        data = memoryview(packed if len(packed) < raw_size(part, slot.area) else raw(slot.area).tobytes())
        chunks.append(Chunk(slot, (len(data),), data))
    return chunks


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
