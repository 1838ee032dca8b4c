"""Running steps over image planes.

Pixels go through quick arithmetic, natively or in numpy. The few that hold NaN or Inf, or that
overflow, are then redone in float64, so a fault never changes its neighbours.
"""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from aces_cli.colour.steps import Foreign, Step
from aces_cli.kernels import choice
from aces_cli.kernels.faults import Repair, Tally
from aces_cli.kernels.half import Plane
from aces_cli.kernels.numpy_path import NumpyPath
from aces_cli.kernels.tuned import tune


class _Path(Protocol):
    def run(self, source: Sequence[Plane], target: Sequence[Plane], alpha: Plane | None) -> Tally: ...


def _paths_for(repair: Repair) -> tuple[_Path, _Path]:
    """For colour alone, and for colour that is divided by alpha.

    The choice follows from the steps and never from a clock, since the paths may differ in the last bit.
    """
    kernels = choice.chosen()
    if kernels.build is not None:
        from aces_cli.kernels import native

        if native.can_run(repair.steps):
            extension = native.NativePath(repair, kernels.build)
            if kernels.build == choice.PORTABLE and not kernels.forced and _quick_in_numpy(repair.steps):
                return NumpyPath(repair), extension
            return extension, extension
    in_numpy = NumpyPath(repair)
    return in_numpy, in_numpy


def _quick_in_numpy(steps: Sequence[Step]) -> bool:
    """numpy picks its vector instructions at run time, so its float32 forms are up to three
    times as quick as the portable build. In float64, which alpha and other chains need, it gains nothing.
    """
    return not any(isinstance(step, Foreign) for step in steps) and tune(steps, from_half=True) is not None


class Kernel:
    """Safe to share between threads."""

    def __init__(self, steps: Sequence[Step], *, fix_nonfinite: bool = False) -> None:
        self._path, self._path_with_alpha = _paths_for(Repair(steps, fix_nonfinite))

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
            if alpha is None:
                return self._path.run(list(map(safe, source)), target, None)
            return self._path_with_alpha.run(list(map(safe, source)), target, safe(alpha))
