"""Running steps over image planes, one cache-sized block at a time.

A block goes through the quick arithmetic whole. Its few pixels that hold NaN or Inf, or that
overflow, are then redone in float64, so a fault never changes its neighbours.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from aces_cli.colour.matrices import Doubles
from aces_cli.colour.spaces import HALF_MAX
from aces_cli.colour.steps import Curve, Matrix, Step, evaluate
from aces_cli.kernels import half, scratch
from aces_cli.kernels.half import Plane, Singles
from aces_cli.kernels.tuned import tune


class Tally(NamedTuple):
    nonfinite: int = 0
    """NaN and Inf values in the input."""
    saturated: int = 0
    """Finite values whose result was too large for the output type."""
    undefined: int = 0
    """Finite values whose result was NaN."""

    def plus(self, other: "Tally") -> "Tally":
        return Tally(*(a + b for a, b in zip(self, other)))


class Kernel:
    """Safe to share between threads."""

    def __init__(self, steps: Sequence[Step], *, fix_nonfinite: bool = False) -> None:
        self._steps = steps
        self._fix = fix_nonfinite
        self._tuned = {from_half: tune(steps, from_half) for from_half in (False, True)}
        computed = self._tuned[True] is not None and any(isinstance(step, Matrix | Curve) for step in steps)
        self._store = partial(_store, narrow=half.narrow_inexact if computed else half.narrow)

    def run(self, source: Sequence[Plane], target: Sequence[Plane], alpha: Plane | None = None) -> Tally:
        """Convert three 2D half or float planes into three others, or into themselves.

        With `alpha`, colour is divided by it before the steps and multiplied by it after.
        """
        tally = Tally()
        if not source[0].size:
            return tally
        finite = _all_half(source) and all(map(half.all_finite, source))
        with np.errstate(all="ignore"):
            for at in _blocks(*source[0].shape):
                coverage = None if alpha is None else _divisor(alpha[at])
                faults = self._block([p[at] for p in source], [p[at] for p in target], coverage, finite)
                if faults:
                    tally = tally.plus(faults)
        return tally

    def _block(
        self, source: list[Plane], target: list[Plane], alpha: Doubles | None, finite: bool
    ) -> Tally | None:
        pixels = source[0].size
        rgb: Singles = scratch.buffer("rgb", np.float32, pixels)
        spare: Singles = scratch.buffer("spare", np.float32, pixels)
        from_half = _all_half(source)
        if from_half:
            half.widen(source, rgb)
            finite = finite or all(map(half.all_finite, source))
        else:
            finite = _gather(source, rgb)

        chain = self._tuned[from_half]
        if chain is None or alpha is not None:
            exact = rgb.astype(np.float64)
            rgb[...] = self._evaluate(exact * half.SCALE if from_half else exact, alpha)
        else:
            for step in chain:
                if step(rgb, spare) is spare:
                    rgb, spare = spare, rgb

        # The float32 chains have little gain, so they cannot take a finite half out of float's range.
        bounded = from_half and chain is not None and alpha is None
        if finite and self._store(rgb, target, bounded=bounded):
            return None
        return self._repair(source, rgb, target, alpha)

    def _evaluate(self, rgb: Doubles, alpha: Doubles | None) -> Doubles:
        return evaluate(self._steps, rgb) if alpha is None else evaluate(self._steps, rgb / alpha) * alpha

    def _repair(self, source: list[Plane], rgb: Singles, target: list[Plane], alpha: Doubles | None) -> Tally:
        largest = np.array([[np.finfo(plane.dtype).max] for plane in target], np.float64)
        faulty = ~(np.abs(rgb) <= largest).all(axis=0).reshape(source[0].shape)
        for plane in source:
            faulty |= ~np.isfinite(plane)

        given = np.array([plane[faulty] for plane in source], np.float64)
        nonfinite = int(np.count_nonzero(~np.isfinite(given)))
        if self._fix:
            given = np.nan_to_num(given, nan=0.0, posinf=HALF_MAX, neginf=-HALF_MAX)
        result = self._evaluate(given, None if alpha is None else alpha[faulty.ravel()])

        # With no steps, one channel's NaN does not reach the others.
        valid = np.isfinite(given).all(axis=0) if self._steps else np.isfinite(given)
        rounded = np.array([row.astype(plane.dtype) for row, plane in zip(result, target)], np.float64)
        too_large = np.isinf(rounded) & (valid | np.isfinite(result))
        undefined = np.isnan(rounded) & valid
        rounded = np.where(too_large, np.copysign(largest, rounded), rounded)
        if self._fix:
            rounded[undefined] = 0.0

        rgb[:, faulty.ravel()] = 0.0
        self._store(rgb, target)
        for plane, row in zip(target, rounded):
            plane[faulty] = row
        return Tally(nonfinite, int(too_large.sum()), int(undefined.sum()))


def _blocks(height: int, width: int) -> Iterator[tuple[slice, slice]]:
    columns = min(width, scratch.BLOCK_PIXELS)
    strips = -(-height // (scratch.BLOCK_PIXELS // columns))
    rows = -(-height // strips)
    for y in range(0, height, rows):
        for x in range(0, width, columns):
            yield slice(y, y + rows), slice(x, x + columns)


def _divisor(alpha: Plane) -> Doubles:
    values = alpha.astype(np.float64).ravel()
    return np.where(np.isfinite(values) & (values != 0), values, 1.0)


def _all_half(planes: Sequence[Plane]) -> bool:
    return planes[0].itemsize == planes[1].itemsize == planes[2].itemsize == 2


def _within(values: Singles, limit: float) -> bool:
    return bool(-limit < np.minimum.reduce(values, None) and np.maximum.reduce(values, None) < limit)


def _gather(planes: Sequence[Plane], out: Singles) -> bool:
    for plane, row in zip(planes, out.reshape(3, *planes[0].shape)):
        row[...] = plane
    return _within(out, np.inf)


def _store(
    rgb: Singles,
    planes: Sequence[Plane],
    narrow: Callable[[Singles, Sequence[Plane]], bool],
    bounded: bool = False,
) -> bool:
    """False, with the planes untouched, if a value is not finite in its plane's type."""
    if _all_half(planes):
        return narrow(rgb, planes)
    rows = rgb.reshape(3, *planes[0].shape)
    halves = [row for row, plane in zip(rows, planes) if plane.itemsize == 2]
    if not ((bounded or _within(rgb, np.inf)) and all(_within(row, half.OVERFLOW) for row in halves)):
        return False
    for plane, row in zip(planes, rows):
        plane[...] = row
    return True
