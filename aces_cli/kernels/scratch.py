"""Work buffers for one block of pixels, allocated once per thread."""

import threading
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

# Small enough to stay in cache, and large enough that threads seldom wait for the interpreter's lock.
BLOCK_PIXELS = 86016

_LINE = 64
_local = threading.local()


def _aligned(dtype: DTypeLike) -> NDArray[Any]:
    size = 3 * BLOCK_PIXELS * np.dtype(dtype).itemsize
    raw = np.empty(size + _LINE, np.uint8)
    start = -raw.ctypes.data % _LINE
    return raw[start : start + size].view(dtype)


def buffer(name: str, dtype: DTypeLike, pixels: int) -> NDArray[Any]:
    """This thread's (3, pixels) buffer of that name. It holds whatever was last left in it."""
    buffers: dict[str, NDArray[Any]] = _local.__dict__
    if name not in buffers:
        buffers[name] = _aligned(dtype)
    return buffers[name][: 3 * pixels].reshape(3, pixels)


@cache
def _filled(value: float, dtype: str) -> NDArray[Any]:
    array = _aligned(dtype)
    array.fill(value)
    return array


def constant(value: float, dtype: str, pixels: int) -> NDArray[Any]:
    """A (3, pixels) array of one value: `maximum` is five times faster with it than with a scalar."""
    return _filled(value, dtype)[: 3 * pixels].reshape(3, pixels)


def blocks(height: int, width: int) -> Iterator[tuple[slice, slice]]:
    columns = min(width, BLOCK_PIXELS)
    strips = -(-height // (BLOCK_PIXELS // columns))
    rows = -(-height // strips)
    for y in range(0, height, rows):
        for x in range(0, width, columns):
            yield slice(y, y + rows), slice(x, x + columns)
