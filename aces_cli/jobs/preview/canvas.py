"""Gathering the reduced bands of an image into strips of the picture, each let go once it is shown.

A whole picture in floats would be the largest thing in memory. Enlarging is done here, a strip at a time,
by linear interpolation, which like area averaging has no negative weights and so cannot ring.
"""

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aces_cli.jobs.preview.layout import Axis, Layout
from aces_cli.jobs.preview.reduce import Piece
from aces_cli.kernels.half import Singles

_STRIP_PIXELS = 1 << 16
_MOST_ROWS = 32
"""So that even a thumbnail has a strip for each thread."""


class _Taps(NamedTuple):
    """For each scaled pixel, the two reduced ones that it lies between."""

    before: NDArray[np.int64]
    after: NDArray[np.int64]
    share: Singles
    """The weight of `after`."""

    @property
    def reach(self) -> range:
        return range(int(self.before[0]), int(self.after[-1]) + 1)


def nearest_pixels(axis: Axis, pixels: range) -> NDArray[np.int64]:
    """The reduced pixel under the middle of each of these scaled ones."""
    return (2 * np.arange(pixels.start, pixels.stop) + 1) * axis.reduced // (2 * axis.scaled)


def _taps(axis: Axis, pixels: range, nearest: bool) -> _Taps:
    if nearest or axis.reduced == axis.scaled:
        under = nearest_pixels(axis, pixels)
        return _Taps(under, under, np.zeros(len(pixels), np.float32))
    middles = (np.arange(pixels.start, pixels.stop) + 0.5) * (axis.reduced / axis.scaled) - 0.5
    middles = middles.clip(0, axis.reduced - 1)
    before = middles.astype(np.int64)
    return _Taps(before, np.minimum(before + 1, axis.reduced - 1), (middles - before).astype(np.float32))


def _enlarged(values: Singles, dimension: int, taps: _Taps) -> Singles:
    before, after = (values.take(tap - taps.reach.start, dimension) for tap in (taps.before, taps.after))
    share = taps.share[:, None] if dimension == 1 else taps.share
    return before * (1 - share) + after * share


@dataclass
class Strip:
    rows: range
    """Of the scaled picture."""
    taps: _Taps
    awaited: int = 0
    pieces: list[Piece] = field(default_factory=list)


class Canvas:
    """Call `expect` for every band, then `add` for each in the same order."""

    def __init__(self, layout: Layout, *, nearest: bool) -> None:
        self._layout = layout
        self._columns = _taps(layout.across, layout.across.visible, nearest)
        rows = layout.down.visible
        height = min(max(1, _STRIP_PIXELS // len(layout.across.visible)), _MOST_ROWS)
        runs = (rows[top : top + height] for top in range(0, len(rows), height))
        self.strips = [Strip(run, _taps(layout.down, run, nearest)) for run in runs]
        self._starts = [strip.taps.reach.start for strip in self.strips]
        self._stops = [strip.taps.reach.stop for strip in self.strips]
        self._finished: deque[Strip] = deque()

    def _touched(self, rows: range) -> list[Strip]:
        """The strips that these rows of the display window may reach."""
        down = self._layout.down
        first, last = (row * down.reduced // down.source for row in (rows.start, rows.stop))
        return self.strips[bisect_right(self._stops, first) : bisect_left(self._starts, last + 1)]

    def expect(self, rows: range) -> None:
        for strip in self._touched(rows):
            strip.awaited += 1

    def empty_strips(self) -> list[Strip]:
        """Before any `add`: those that no band reaches."""
        return [strip for strip in self.strips if not strip.awaited]

    def add(self, rows: range, piece: Piece | None) -> None:
        for strip in self._touched(rows):
            if piece:
                strip.pieces.append(piece)
            strip.awaited -= 1
            if not strip.awaited:
                self._finished.append(strip)

    def finished(self) -> Iterator[Strip]:
        """The strips that have all their bands. Each is given once, to whichever thread asks first."""
        while True:
            try:
                strip = self._finished.popleft()
            except IndexError:
                return
            yield strip

    def values(self, strip: Strip) -> Singles:
        """(3, rows, visible columns), in a new array."""
        rows, columns = strip.taps.reach, self._columns.reach
        values = np.zeros((3, len(rows), len(columns)), np.float32)
        for piece in strip.pieces:
            own_rows, piece_rows = _overlap(rows, piece.row, piece.values.shape[1])
            own_columns, piece_columns = _overlap(columns, piece.column, piece.values.shape[2])
            values[:, own_rows, own_columns] += piece.values[:, piece_rows, piece_columns]
        across, down = self._layout
        if across.scaled > across.reduced:
            values = _enlarged(values, 2, self._columns)
        if down.scaled > down.reduced:
            values = _enlarged(values, 1, strip.taps)
        return values

    def place(self, strip: Strip) -> tuple[slice, slice]:
        """The strip's rows and columns in the frame."""
        across, down = self._layout
        return down.in_frame(strip.rows), across.in_frame(across.visible)


def _overlap(wanted: range, start: int, length: int) -> tuple[slice, slice]:
    """What `wanted` shares with another run of pixels, measured from the start of each."""
    first = max(wanted.start, start)
    stop = max(first, min(wanted.stop, start + length))
    return slice(first - wanted.start, stop - wanted.start), slice(first - start, stop - start)
