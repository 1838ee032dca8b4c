"""Standard ZIP and ZIPS chunks, with a choice of deflater that the OpenEXR module does not offer."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from isal import isal_zlib
from numpy.typing import NDArray

from aces_cli.exr.part import Part
from aces_cli.exr.reader import Chunk
from aces_cli.exr.regions import Region, slots

_ZLIB_HEADER = b"\x78\x5e"
_LEVEL = 3  # OpenEXR runs libdeflate at 4, which is a quarter slower on grain and under 1 % smaller
_NOISY = 0.5


def _quickly(data: memoryview) -> bytes | bytearray:
    return isal_zlib.compress(data, 1)


def _tightly(data: memoryview) -> bytes | bytearray:
    """The first half holds the low bytes. In a photograph they are grain, in which a thorough search
    finds nothing that ISA-L does not, so one deflate stream is made of a block from each library.
    """
    import deflate

    low, high = data[: len(data) // 2], data[len(data) // 2 :]
    opening = isal_zlib.compressobj(1, wbits=-15)
    start = opening.compress(low) + opening.flush(isal_zlib.Z_SYNC_FLUSH)
    if len(start) < _NOISY * len(low):
        return deflate.zlib_compress(data, _LEVEL)
    checksum = isal_zlib.adler32(data).to_bytes(4, "big")
    return b"".join([_ZLIB_HEADER, start, deflate.deflate_compress(high, _LEVEL), checksum])


def encode(part: Part, region: Region, planes: Sequence[NDArray[Any]], fast: bool) -> list[Chunk]:
    """For parts without subsampling."""
    compress = _quickly if fast else _tightly
    chunks = []
    for slot in slots(part, region):
        x, y = slot.area.x - region.x, slot.area.y - region.y
        at = np.s_[y : y + slot.area.height, x : x + slot.area.width]
        raw = np.concatenate([plane[at].view(np.uint16) for plane in planes], axis=1).ravel()
        packed = compress(predicted(raw[None])[0].data)
        data = memoryview(packed if len(packed) < raw.nbytes else raw.tobytes())
        chunks.append(Chunk(slot, (len(data),), data))
    return chunks


def predicted(words: NDArray[np.uint16]) -> NDArray[np.uint8]:
    """The format's filter, a chunk to a row: even bytes, then odd bytes, each as a step."""
    count, size = words.shape
    split = np.empty((count, 2 * size), np.uint8)
    split[:, :size] = words
    split[:, size:] = words >> 8
    steps = np.empty_like(split)
    np.subtract(split[:, 1:], split[:, :-1], steps[:, 1:])
    steps += 128
    steps[:, 0] = split[:, 0]
    return steps
