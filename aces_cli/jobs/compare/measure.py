"""Where two sets of planes differ, and by how much."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aces_cli.exr.bands import Plane

Mask = NDArray[np.bool_]

CLF_TOLERANCE = 0.002
_FLOOR = np.float32(0.1)  # the Common LUT Format's: below it, a difference is absolute


class Worst(NamedTuple):
    score: float
    x: int
    y: int
    channel: str
    a: float
    b: float

    @property
    def stops(self) -> float | None:
        return math.log2(self.b / self.a) if min(self.a, self.b) > 0 else None


class Differences(NamedTuple):
    """In one strip. Each mask is None where nothing differs."""

    values: Mask | None = None
    nonfinite: Mask | None = None
    scores: NDArray[np.float32] | None = None
    worst: tuple[int, int] | None = None
    """The plane, and the place in it."""


def same_bits(a: Sequence[Plane], b: Sequence[Plane]) -> bool:
    return all(
        x.dtype == y.dtype and np.array_equal(x.view(f"u{x.itemsize}"), y.view(f"u{y.itemsize}"))
        for x, y in zip(a, b)
    )


def _kinds(plane: Plane) -> Plane:
    """0 for a number, and another value each for NaN, Inf and -Inf."""
    return np.where(np.isnan(plane), 2, np.where(np.isinf(plane), np.sign(plane), 0))


def differences(
    a: Sequence[Plane], b: Sequence[Plane], tolerance: float, *, mixed: bool = False
) -> Differences:
    """`mixed` planes have been through a matrix, which spreads over a pixel a NaN, an Inf, or the rounding
    error of its brightest channel.
    """
    floors: list[np.float32 | Plane] = [_FLOOR] * len(a)
    found = _beyond(a, b, tolerance, floors, mixed=mixed)
    if mixed and found.values is not None:
        brightest = np.fmax.reduce(np.abs(np.array(a[:3], np.float32)))  # a fourth plane is alpha
        floors[:3] = [np.fmax(brightest / 2, _FLOOR)] * 3
        return _beyond(a, b, tolerance, floors, mixed=mixed)
    return found


def _beyond(
    a: Sequence[Plane],
    b: Sequence[Plane],
    tolerance: float,
    floors: Sequence[np.float32 | Plane],
    *,
    mixed: bool,
) -> Differences:
    scores = []
    for x, y, floor in zip(a, b, floors):
        if "u" in (x.dtype.kind, y.dtype.kind):
            x, y = x.astype(np.float64), y.astype(np.float64)
        gap = np.abs(np.subtract(x, y, dtype=np.result_type(x, y, np.float32)))
        scores.append(np.divide(gap, np.maximum(np.abs(x), floor), gap))
    if all(score.max(initial=0) <= tolerance for score in scores):
        return Differences()
    finite = [np.isfinite(x) & np.isfinite(y) for x, y in zip(a, b)]
    nonfinite = None
    if not all(mask.all() for mask in finite):
        if mixed:
            nonfinite = np.isfinite(a).all(axis=0) != np.isfinite(b).all(axis=0)
        else:
            nonfinite = np.logical_or.reduce([_kinds(x) != _kinds(y) for x, y in zip(a, b)])
        scores = [np.where(mask, score, 0) for mask, score in zip(finite, scores)]
    most = np.maximum.reduce(scores)
    place = int(most.argmax())
    plane = int(np.argmax([score.flat[place] for score in scores]))
    return Differences(most > tolerance, nonfinite, most.astype(np.float32), (plane, place))
