"""Standard ZIP and ZIPS chunks, with a choice of deflater that the OpenEXR module does not offer."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aces_cli.exr.part import Part
from aces_cli.exr.reader import Chunk
from aces_cli.exr.regions import Region, slots


def _deflater(fast: bool) -> Callable[[memoryview], bytes | bytearray]:
    if fast:
        from isal import isal_zlib

        return lambda data: isal_zlib.compress(data, 1)
    import deflate

    # OpenEXR runs libdeflate at level 4. Level 3 is a quarter quicker on grain, and about 1 % larger.
    return lambda data: deflate.zlib_compress(data, 3)


def encode(part: Part, region: Region, planes: Sequence[NDArray[Any]], fast: bool) -> list[Chunk]:
    """For parts without subsampling."""
    compress = _deflater(fast)
    chunks = []
    for slot in slots(part, region):
        x, y = slot.area.x - region.x, slot.area.y - region.y
        at = np.s_[y : y + slot.area.height, x : x + slot.area.width]
        raw = np.concatenate([plane[at].view(np.uint16) for plane in planes], axis=1).ravel()
        packed = compress(_predicted(raw).data)
        data = memoryview(packed if len(packed) < raw.nbytes else raw.tobytes())
        chunks.append(Chunk(slot, (len(data),), data))
    return chunks


def _predicted(words: NDArray[np.uint16]) -> NDArray[np.uint8]:
    """The format's filter: even bytes, then odd bytes, each as its step from the one before."""
    split = np.empty(words.nbytes, np.uint8)
    split[: words.size] = words
    split[words.size :] = words >> 8
    steps = np.empty_like(split)
    np.subtract(split[1:], split[:-1], steps[1:])
    steps += 128
    steps[0] = split[0]
    return steps
