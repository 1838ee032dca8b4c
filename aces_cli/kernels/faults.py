"""The rules for NaN, Inf and overflow. Both paths hand such pixels here, to be redone in float64."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aces_cli.colour.matrices import Doubles
from aces_cli.colour.spaces import HALF_MAX
from aces_cli.colour.steps import Step, evaluate
from aces_cli.kernels.half import Plane

Mask = NDArray[np.bool_]


class Tally(NamedTuple):
    nonfinite: int = 0
    """NaN and Inf values in the input."""
    saturated: int = 0
    """Finite values whose result was too large for the output type."""
    undefined: int = 0
    """Finite values whose result was NaN."""
    clamped: int = 0
    """Values outside the domain of a LUT."""

    def plus(self, other: "Tally") -> "Tally":
        return Tally(*(a + b for a, b in zip(self, other)))


def divisor(alpha: Plane) -> Doubles:
    values = alpha.astype(np.float64).ravel()
    return np.where(np.isfinite(values) & (values != 0), values, 1.0)


class Repair(NamedTuple):
    steps: Sequence[Step]
    fix: bool

    def redo(
        self, source: Sequence[Plane], target: Sequence[Plane], alpha: Plane | None, faulty: Mask
    ) -> tuple[Doubles, Tally]:
        """The marked pixels' results, rounded to the target's types. Nothing is written."""
        largest = np.array([[np.finfo(plane.dtype).max] for plane in target], np.float64)
        given = np.array([plane[faulty] for plane in source], np.float64)
        nonfinite = int(np.count_nonzero(~np.isfinite(given)))
        if self.fix:
            given = np.nan_to_num(given, nan=0.0, posinf=HALF_MAX, neginf=-HALF_MAX)
        coverage = 1.0 if alpha is None else divisor(alpha[faulty])
        result = evaluate(self.steps, given / coverage) * coverage
        # With no steps, one channel's NaN does not reach the others.
        valid = np.isfinite(given).all(axis=0) if self.steps else np.isfinite(given)
        rounded = np.array([row.astype(plane.dtype) for row, plane in zip(result, target)], np.float64)
        too_large = np.isinf(rounded) & (valid | np.isfinite(result))
        undefined = np.isnan(rounded) & valid
        rounded = np.where(too_large, np.copysign(largest, rounded), rounded)
        if self.fix:
            rounded[undefined] = 0.0
        return rounded, Tally(nonfinite, int(too_large.sum()), int(undefined.sum()))
