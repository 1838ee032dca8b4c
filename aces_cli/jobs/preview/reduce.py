"""Shrinking an image by area averaging, as its bands stream past."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aces_cli.exr.attributes import Box
from aces_cli.jobs.preview.layout import Size
from aces_cli.kernels.half import Singles


class Piece(NamedTuple):
    """One band's share of the reduced picture. Pieces that overlap add up."""

    values: Singles
    column: int
    row: int


def cells(positions: NDArray[np.int64], source: int, target: int) -> NDArray[np.int64]:
    """The reduced pixel in which each source pixel starts."""
    return positions * target // source


def _shrink(values: Singles, axis: int, start: int, source: int, target: int) -> tuple[Singles, int]:
    """Each source pixel is shared between at most two reduced ones. Also returns the first of those."""
    if source == target:
        return values, start
    positions = np.arange(start, start + values.shape[axis])
    cell = cells(positions, source, target)
    inside = np.minimum((cell + 1) * source, (positions + 1) * target) - positions * target
    cell, first = cell - cell[0], int(cell[0])
    count = int(cell[-1]) + 2
    # Each reduced pixel is a weighted sum of a few neighbours, taken for all of them at once.
    starts = np.searchsorted(cell, np.arange(count)) - 1  # the pixel before a cell may spill into it
    taps = starts[:, None] + np.arange(min(-(-source // target), len(cell)) + 1)
    within = taps.clip(0, len(cell) - 1)
    own = cell[within] - np.arange(count)[:, None]
    weights = np.select([taps != within, own == 0, own == -1], [0, inside[within], target - inside[within]])
    shape = [count if n == axis else 1 for n in range(3)]
    out = np.zeros([count if n == axis else size for n, size in enumerate(values.shape)], np.float32)
    for places, shares in zip(within.T, (weights / source).astype(np.float32).T):
        taken = values.take(places, axis)
        out += np.multiply(taken, shares.reshape(shape), taken)
    return out, first


def _pick(values: Singles, axis: int, start: int, source: int, target: int) -> tuple[Singles, int]:
    """The source pixel at the middle of each reduced one."""
    middles = (2 * np.arange(target) + 1) * source // (2 * target) - start
    first, end = np.searchsorted(middles, [0, values.shape[axis]])
    return values.take(middles[first:end], axis), int(first)


def reduced(rgb: Singles, x: int, y: int, window: Box, size: Size, *, nearest: bool = False) -> Piece | None:
    """What a (3, h, w) band at (x, y) gives when the window shrinks to `size`, if it is in the window.

    `nearest` picks pixels instead of averaging them, which would make up depths and IDs.
    """
    left, top = max(x, window.x0), max(y, window.y0)
    rgb = rgb[:, top - y : max(0, window.y1 + 1 - y), left - x : max(0, window.x1 + 1 - x)]
    if not rgb.size:
        return None
    shrink = _pick if nearest else _shrink
    rgb, row = shrink(rgb, 1, top - window.y0, window.height, size.height)
    rgb, column = shrink(rgb, 2, left - window.x0, window.width, size.width)
    return Piece(rgb, column, row)
