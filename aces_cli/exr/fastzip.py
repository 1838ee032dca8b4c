"""Standard ZIP and ZIPS chunks, deflated by ISA-L: several times faster, and a little larger."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from isal import isal_zlib
from numpy.typing import NDArray

from aces_cli.exr.part import Part
from aces_cli.exr.reader import Chunk
from aces_cli.exr.regions import Region, slots

_LEVEL = 1


def encode(part: Part, region: Region, planes: Sequence[NDArray[Any]]) -> list[Chunk]:
    """For parts without subsampling."""
    chunks = []
    for slot in slots(part, region):
        x, y = slot.area.x - region.x, slot.area.y - region.y
        at = np.s_[y : y + slot.area.height, x : x + slot.area.width]
        raw = np.concatenate([plane[at].view(np.uint16) for plane in planes], axis=1).ravel()
        packed = isal_zlib.compress(_predicted(raw).data, _LEVEL)
        data = packed if len(packed) < raw.nbytes else raw.tobytes()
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
