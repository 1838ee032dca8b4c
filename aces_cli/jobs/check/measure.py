"""The range of one channel's values, and its faults, gathered band by band."""

import math
import struct
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aces_cli.exr.bands import Plane

Place = tuple[int, int, int, int]
"""Level y, level x, then y and x from the corner of the data window: tuples sort in reading order."""

_SIGN = 0x8000


class Faults(NamedTuple):
    total: int
    first: Place

    def plus(self, other: "Faults | None") -> "Faults":
        return Faults(self.total + other.total, min(self.first, other.first)) if other else self


class Measure(NamedTuple):
    low: float
    high: float
    """Of the finite values; low is above high when there are none."""
    faults: dict[str, Faults]

    def plus(self, other: "Measure") -> "Measure":
        added = {code: found.plus(self.faults.get(code)) for code, found in other.faults.items()}
        return Measure(min(self.low, other.low), max(self.high, other.high), {**self.faults, **added})


NOTHING = Measure(math.inf, -math.inf, {})


def _half(bits: int) -> float:
    return float(struct.unpack("<e", struct.pack("<H", bits))[0])


def _extremes(plane: Plane) -> tuple[float, float]:
    """One of the two is NaN or Inf if any value is. Half's bits sort like its magnitudes."""
    if plane.itemsize != 2:
        return float(plane.min()), float(plane.max())
    bits = plane.view(np.uint16)
    top = int(np.maximum.reduce(bits, None))
    if top < _SIGN:
        return _half(int(np.minimum.reduce(bits, None))), _half(top)
    positive = int(np.maximum.reduce(plane.view(np.int16), None))
    return _half(top), _half(positive if positive >= 0 else int(np.minimum.reduce(bits, None)))


def faults_in(mask: NDArray[np.bool_], locate: Callable[[int], Place]) -> Faults | None:
    total = int(np.count_nonzero(mask))
    return Faults(total, locate(int(mask.argmax()))) if total else None


def measure(plane: Plane, limits: tuple[float, float] | None, locate: Callable[[int], Place]) -> Measure:
    if not plane.size:
        return NOTHING
    least, most = limits or (-math.inf, math.inf)
    low, high = _extremes(plane)
    if math.isfinite(low) and math.isfinite(high) and least <= low and high <= most:
        return Measure(low, high, {})
    values = plane.astype(np.float64)
    finite = np.isfinite(values)
    masks = {
        "nan": np.isnan(values),
        "inf": np.isinf(values),
        "out-of-range": finite & ((values < least) | (values > most)),
    }
    good = values[finite]
    return Measure(
        float(good.min(initial=math.inf)),
        float(good.max(initial=-math.inf)),
        {code: found for code, mask in masks.items() if (found := faults_in(mask, locate))},
    )
