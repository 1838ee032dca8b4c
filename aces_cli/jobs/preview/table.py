"""An output transform at 8 bits, from a table wherever that is close and from the transform elsewhere.

The table is a lattice over log AP1, interpolated tetrahedrally. A cell is filled when a pixel first falls in
it, and is then tried at the middles of its edges, of its faces and of itself. If it is off at any of those,
its pixels go through the transform. A cell's fate depends on the transform alone, so a pixel's code does not
depend on what was shown before it.
"""

from collections.abc import Callable
from itertools import product

import numpy as np
from numpy.typing import NDArray

from aces_cli.colour.matrices import rgb_to_rgb
from aces_cli.colour.spaces import ACES2065_1, ACESCG
from aces_cli.kernels.half import Singles

Indices = NDArray[np.int32]
Cells = NDArray[np.int64]
Codes = NDArray[np.uint8]

# Along each axis a value v lies at ZERO + CELLS_PER_STOP * log2(1 + |v| / TOE), mirrored for negative v.
# Zero is a node because the ACES transforms clamp there. The lattice runs from about -0.06 to 1000.
_TOE = 2.0**-8
_CELLS_PER_STOP = 6
_ZERO = 4 * _CELLS_PER_STOP + 1
_SIDE = _ZERO + 18 * _CELLS_PER_STOP + 2
"""Nodes along an axis. The first and last cells catch all that lies beyond, and are never trusted."""
_STRIDES = np.array([_SIDE * _SIDE, _SIDE, 1], np.int32)

_TOLERANCE = 0.5
"""How far off a trusted cell may be at a trial point, in codes. A kink beside the point can double that."""
_HARMLESS_SPREAD, _PLUNGE = 3, 0.5
_UNTRIED, _TRUSTED, _OFF = range(3)

# A node holds its three codes side by side in one integer, so one multiplication weighs all three.
# A lane has 8 bits of code, 5 bits of fraction, and 8 spare bits for a weight of up to 256.
_FRACTION_BITS, _WEIGHT_BITS, _LANE_BITS = 5, 8, 21
_WHOLE = 1 << _WEIGHT_BITS
_HALF_A_CODE = sum(1 << (lane * _LANE_BITS + _FRACTION_BITS + _WEIGHT_BITS - 1) for lane in range(3))
_STRIDE_BITS = 16
_SIGN_BIT = np.uint32(1 << 31)

_POINTS = np.array(list(product(range(3), repeat=3)), np.int32)
"""The 27 points of a cell, in half steps from its first corner."""
# At a half step, tetrahedral interpolation gives the mean of the corners just below and just above.
_BELOW = (_POINTS // 2 * 2) @ (9, 3, 1)
_ABOVE = ((_POINTS + 1) // 2 * 2) @ (9, 3, 1)
_CORNERS = np.flatnonzero(_BELOW == _ABOVE)
_HALF_SIDE = 2 * _SIDE - 1
_HALF_STRIDES = np.array([_HALF_SIDE * _HALF_SIDE, _HALF_SIDE, 1], np.int32)

_CELLS_AT_ONCE = 8192
_PIXELS_AT_ONCE = 1 << 15


def _half_step_values() -> NDArray[np.float64]:
    stops = (np.arange(_HALF_SIDE) / 2 - _ZERO) / _CELLS_PER_STOP
    return np.copysign(_TOE * (np.exp2(np.abs(stops)) - 1), stops)


def _mixed(matrix: NDArray[np.floating], rgb: NDArray[np.floating]) -> NDArray[np.floating]:
    """`matrix @ rgb` without BLAS, whose last bits depend on where in an array a pixel stands."""
    out = matrix[:, 0:1] * rgb[0]
    out += matrix[:, 1:2] * rgb[1]
    out += matrix[:, 2:3] * rgb[2]
    return out


def _trustworthy(codes: Singles) -> NDArray[np.bool_]:
    """Which cells may be interpolated, given the (cells, 27, 3) codes at their points."""
    errors = np.abs((codes[:, _BELOW] + codes[:, _ABOVE]) / 2 - codes).max(axis=1)
    least, spread = codes.min(axis=1), np.ptp(codes, axis=1)
    # At the edge of the display's gamut a channel plunges to zero, where the display's curve is infinitely
    # steep. Such a cell can be right at every point and still be many codes off between them.
    plunges = (spread > _HARMLESS_SPREAD) & (least < _PLUNGE * spread)
    return ((errors <= _TOLERANCE) & ~plunges).all(axis=1)


class Table:
    """Safe to share between threads: two that fill one cell write the same values, its state last."""

    def __init__(self, show: Callable[[Singles], object]) -> None:
        """`show` turns (n, 3) ACES2065-1 into display values, in place."""
        self._show = show
        self._to_lattice = (rgb_to_rgb(ACES2065_1, ACESCG, "bradford") / _TOE).astype(np.float32)
        self._to_aces = rgb_to_rgb(ACESCG, ACES2065_1, "bradford")
        self._values = _half_step_values()
        self._nodes = np.zeros(_SIDE**3, np.int64)
        cells = np.full((_SIDE,) * 3, _OFF, np.uint8)
        cells[1:-2, 1:-2, 1:-2] = _UNTRIED
        self._cells = cells.ravel()

    def codes(self, aces: Singles) -> Codes:
        """(3, n) finite ACES2065-1 to (n, 3) codes."""
        out = np.empty((aces.shape[1], 3), np.uint8)
        for start in range(0, len(out), _PIXELS_AT_ONCE):
            block = slice(start, start + _PIXELS_AT_ONCE)
            self._look_up(aces[:, block], out[block])
        return out

    def _look_up(self, aces: Singles, out: Codes) -> None:
        places = self._places(aces)
        whole = places >> _WEIGHT_BITS
        cells = ((whole[0] * _SIDE + whole[1]) * _SIDE + whole[2]).astype(np.int64)
        states = self._cells.take(cells)
        if states.min() == _UNTRIED:
            self._fill(np.unique(cells[states == _UNTRIED]))
            states = self._cells.take(cells)
        self._interpolate(cells, places & (_WHOLE - 1), out)
        if (off := np.flatnonzero(states == _OFF)).size:
            out[off] = np.rint(self._exact(aces.take(off, axis=1)))

    def _places(self, aces: Singles) -> Indices:
        """Each value's place along its axis, in 256ths of a cell."""
        linear = _mixed(self._to_lattice, aces)
        places = np.abs(linear)
        places += 1
        np.log(places, out=places)
        places.view(np.uint32)[...] |= linear.view(np.uint32) & _SIGN_BIT  # np.copysign is much slower
        places *= np.float32(_WHOLE * _CELLS_PER_STOP / np.log(2))
        places += np.float32(_WHOLE * _ZERO + 0.5)
        return places.clip(0, _WHOLE * (_SIDE - 2), out=places).astype(np.int32)

    def _interpolate(self, cells: Cells, fractions: Indices, out: Codes) -> None:
        """Walk from a cell's first corner to its last, along the axis of the largest fraction first."""
        fractions <<= _STRIDE_BITS
        fractions |= _STRIDES[:, None]  # so that ranking the fractions also tells their axes
        most, least = fractions.max(axis=0), fractions.min(axis=0)
        middle = fractions[0] ^ fractions[1] ^ fractions[2] ^ most ^ least
        before = self._nodes.take(cells)
        total = before << _WEIGHT_BITS
        for ranked in (most, middle, least):
            step = ranked.astype(np.int64)
            cells += step & ((1 << _STRIDE_BITS) - 1)
            step >>= _STRIDE_BITS
            after = self._nodes.take(cells)
            step *= np.subtract(after, before, out=before)
            total += step
            before = after
        total += _HALF_A_CODE
        for lane in range(3):
            out[:, lane] = total >> (lane * _LANE_BITS + _FRACTION_BITS + _WEIGHT_BITS)

    def _exact(self, aces: NDArray[np.floating]) -> Singles:
        """(3, n) ACES2065-1 to (n, 3) codes that are not yet rounded."""
        pixels = np.array(aces.T, np.float32, order="C")
        self._show(pixels)
        return np.fmin(np.fmax(pixels, 0), 1) * 255

    def _fill(self, cells: Cells) -> None:
        for start in range(0, len(cells), _CELLS_AT_ONCE):
            some = cells[start : start + _CELLS_AT_ONCE]
            first = 2 * np.transpose(np.unravel_index(some, (_SIDE,) * 3)) @ _HALF_STRIDES
            # Neighbouring cells share most of their points.
            points, where = np.unique(first[:, None] + _POINTS @ _HALF_STRIDES, return_inverse=True)
            ap1 = self._values[np.array(np.unravel_index(points, (_HALF_SIDE,) * 3))]
            codes = self._exact(_mixed(self._to_aces, ap1))[where.reshape(len(some), -1)]
            lanes = np.rint(codes[:, _CORNERS] * (1 << _FRACTION_BITS)).astype(np.int64)
            nodes = (lanes << _LANE_BITS * np.arange(3)).sum(axis=2)
            self._nodes[some[:, None] + _POINTS[_CORNERS] // 2 @ _STRIDES] = nodes
            self._cells[some] = np.where(_trustworthy(codes), _TRUSTED, _OFF)
