"""Telling log code values from linear light by their distribution.

Log encodings lift black to about 0.07, keep highlights under 1, put the median near 0.4 and leave
colours pale. A linear picture seldom does all of that at once.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from aces_cli.exr.bands import Plane

_SAMPLES = 10_000


def stride_for(pixels: int) -> int:
    return max(1, int((pixels / _SAMPLES) ** 0.5))


def sample(planes: Sequence[Plane], x: int, y: int, stride: int) -> NDArray[np.float32]:
    """The band's pixels that lie on a grid over the whole image, as (3, n)."""
    at = np.s_[-y % stride :: stride, -x % stride :: stride]
    return np.array([plane[at].ravel() for plane in planes], np.float32)


def looks_like_log(samples: NDArray[np.float32]) -> bool:
    # Exact zeros are blanking, not picture.
    samples = samples[:, np.isfinite(samples).all(axis=0)]
    samples = samples[:, samples.any(axis=0)]
    if samples.shape[1] < 256:
        return False
    brightest, dimmest = samples.max(axis=0), samples.min(axis=0)
    floor, low, median, high, ceiling = np.percentile(brightest, [0.2, 2, 50, 98, 99.8])
    if not (floor >= 0.06 and ceiling <= 1.05 and median <= 0.6 and high - low >= 0.1 and low <= 0.4):
        return False
    # Pale, but not the exact grey of a test ramp.
    return bool(0 < np.median((brightest - dimmest) / brightest.clip(0.06)) < 0.3)
