"""A curve as a table over every half, which is exact for half input."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from aces_cli.colour.steps import Foreign, Step
from aces_cli.kernels.half import Singles


def leading_table(steps: Sequence[Step]) -> Singles | None:
    """The first step as a table, if it is a config's curve and treats the three channels alike."""
    return _table(steps[0]) if steps and isinstance(steps[0], Foreign) and steps[0].per_channel else None


@lru_cache(maxsize=8)
def _table(step: Foreign) -> Singles | None:
    with np.errstate(all="ignore"):
        halves = np.arange(1 << 16, dtype=np.uint16).view(np.float16).astype(np.float64)
        first, *others = step.apply(np.tile(halves, (1 if step.log else 3, 1))).astype(np.float32)
    if not all(np.array_equal(first, other, equal_nan=True) for other in others):
        return None
    return np.where(np.isfinite(halves), first, np.float32("nan"))  # so that NaN and Inf stay faults
