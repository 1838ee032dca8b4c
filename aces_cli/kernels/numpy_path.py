"""Running steps in numpy, one cache-sized block at a time."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from aces_cli.colour.matrices import Doubles
from aces_cli.colour.steps import Curve, Foreign, Matrix, Step
from aces_cli.kernels import half, scratch
from aces_cli.kernels.faults import Repair, Tally, divisor
from aces_cli.kernels.half import Plane, Singles, all_half
from aces_cli.kernels.table import leading_table
from aces_cli.kernels.tuned import tune


class NumpyPath:
    def __init__(self, repair: Repair) -> None:
        self._repair, self._steps = repair, repair.steps
        self._tuned = {from_half: tune(self._steps, from_half) for from_half in (False, True)}
        self._tuned_after_table = tune(self._steps[1:], False)
        computed = self._tuned[True] is not None and any(isinstance(s, Matrix | Curve) for s in self._steps)
        self._store = partial(_store, narrow=half.narrow_inexact if computed else half.narrow)
        self._own = not any(isinstance(step, Foreign) for step in self._steps)

    def run(self, source: Sequence[Plane], target: Sequence[Plane], alpha: Plane | None) -> Tally:
        tally = Tally()
        finite = all_half(source) and all(map(half.all_finite, source))
        table = leading_table(self._steps) if all_half(source) and alpha is None else None
        for at in scratch.blocks(*source[0].shape):
            coverage = None if alpha is None else alpha[at]
            found = self._block([p[at] for p in source], [p[at] for p in target], coverage, finite, table)
            if found:
                tally = tally.plus(found)
        return tally

    def _block(
        self,
        source: list[Plane],
        target: list[Plane],
        alpha: Plane | None,
        finite: bool,
        table: Singles | None,
    ) -> Tally | None:
        pixels = source[0].size
        rgb: Singles = scratch.buffer("rgb", np.float32, pixels)
        spare: Singles = scratch.buffer("spare", np.float32, pixels)
        from_half = all_half(source)
        scaled = from_half and table is None
        steps, chain = self._steps, self._tuned[from_half]
        if table is not None:
            steps, chain = steps[1:], self._tuned_after_table
            for plane, row in zip(source, rgb.reshape(3, *source[0].shape)):
                table.take(plane.view(np.uint16), out=row, mode="wrap")
            finite = _within(rgb, np.inf)
        elif from_half:
            half.widen(source, rgb)
            finite = finite or all(map(half.all_finite, source))
        else:
            finite = _gather(source, rgb)
        unusable = None
        if not finite:
            given = rgb.reshape(3, *source[0].shape) if table is not None else source
            unusable = ~np.logical_and.reduce([np.isfinite(plane) for plane in given]).ravel()
            rgb[:, unusable] = np.nan
        clamped = 0
        if chain is None or alpha is not None:
            exact = rgb.astype(np.float64)
            rgb[...], clamped = _evaluate(steps, exact * half.SCALE if scaled else exact, alpha)
        else:
            for step in chain:
                if step(rgb, spare) is spare:
                    rgb, spare = spare, rgb
        # Our float32 chains have little gain, so they cannot take a finite half out of float's range.
        bounded = from_half and chain is not None and alpha is None and self._own
        if finite and self._store(rgb, target, bounded=bounded):
            return Tally(clamped=clamped) if clamped else None

        largest = np.array([[np.finfo(plane.dtype).max] for plane in target], np.float64)
        faulty = np.asarray(~(np.abs(rgb) <= largest).all(axis=0) | (False if unusable is None else unusable))
        rgb[:, faulty] = 0.0
        faulty = faulty.reshape(source[0].shape)
        redone, tally = self._repair.redo(source, target, alpha, faulty)
        self._store(rgb, target)
        for plane, row in zip(target, redone):
            plane[faulty] = row
        return tally._replace(clamped=clamped)


def _evaluate(steps: Sequence[Step], rgb: Doubles, alpha: Plane | None) -> tuple[Doubles, int]:
    """In float64. Also counts what LUTs clamp."""
    coverage = None if alpha is None else divisor(alpha)
    rgb = rgb if coverage is None else rgb / coverage
    clamped = 0
    for step in steps:
        if isinstance(step, Foreign) and step.clamps:
            packed = np.ascontiguousarray(rgb.T, np.float32)
            clamped += step.apply_packed(packed)
            rgb = np.ascontiguousarray(packed.T, np.float64)
        else:
            rgb = step.apply(rgb)
    return rgb if coverage is None else rgb * coverage, clamped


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
    if all_half(planes):
        return narrow(rgb, planes)
    rows = rgb.reshape(3, *planes[0].shape)
    halves = [row for row, plane in zip(rows, planes) if plane.itemsize == 2]
    if not ((bounded or _within(rgb, np.inf)) and all(_within(row, half.OVERFLOW) for row in halves)):
        return False
    for plane, row in zip(planes, rows):
        plane[...] = row
    return True
