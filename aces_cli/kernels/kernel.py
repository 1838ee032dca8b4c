"""Running steps over image planes.

Pixels go through quick arithmetic, natively or in numpy. The few that hold NaN or Inf, or that
overflow, are then redone in float64, so a fault never changes its neighbours.
"""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from aces_cli.colour.steps import Step
from aces_cli.kernels import choice
from aces_cli.kernels.faults import Repair, Tally
from aces_cli.kernels.half import Plane
from aces_cli.kernels.numpy_path import NumpyPath


class _Path(Protocol):
    def run(self, source: Sequence[Plane], target: Sequence[Plane], alpha: Plane | None) -> Tally: ...


def _path_for(repair: Repair) -> _Path:
    if (build := choice.chosen().build) is not None:
        from aces_cli.kernels import native

        if native.can_run(repair.steps):
            return native.NativePath(repair, build)
    return NumpyPath(repair)


class Kernel:
    """Safe to share between threads."""

    def __init__(self, steps: Sequence[Step], *, fix_nonfinite: bool = False) -> None:
        self._path = _path_for(Repair(steps, fix_nonfinite))

    def run(self, source: Sequence[Plane], target: Sequence[Plane], alpha: Plane | None = None) -> Tally:
        """Convert three 2D half or float planes into three others, or into themselves.

        With `alpha`, colour is divided by it before the steps and multiplied by it after.
        """
        if not source[0].size:
            return Tally()

        def safe(plane: Plane) -> Plane:
            """One that a target partly overlaps would be overwritten before it was read."""
            overlapped = any(plane is not out and np.shares_memory(plane, out) for out in target)
            return plane.copy() if overlapped else plane

        with np.errstate(all="ignore"):
            return self._path.run(list(map(safe, source)), target, None if alpha is None else safe(alpha))
