"""The ACES 1.3 Reference Gamut Compression, on linear AP1."""

import numpy as np

from aces_cli.colour.matrices import Doubles

# For R, G and B: the distance from the achromatic axis that lands on the gamut's edge, and the
# distance inside which nothing moves.
_LIMIT = np.array([1.147, 1.264, 1.312])
THRESHOLD = np.array([0.815, 0.803, 0.880])
POWER = 1.2
_SPAN = _LIMIT - THRESHOLD
SCALE = _SPAN / (((1 - THRESHOLD) / _SPAN) ** -POWER - 1) ** (1 / POWER)


def _compressed(rgb: Doubles, achromatic: Doubles) -> Doubles:
    size = np.abs(achromatic)
    for component, threshold, scale in zip(rgb, THRESHOLD, SCALE):
        distance = (achromatic - component) / size
        far = (distance >= threshold) & (size != 0)
        n = (distance[far] - threshold) / scale
        compressed = threshold + scale * n / (1 + n**POWER) ** (1 / POWER)
        component[far] = achromatic[far] - compressed * size[far]
    # The formula gives every component the distance 0 when the largest is 0.
    rgb[:, size == 0] = 0.0
    return rgb


class GamutCompression:
    linear = False

    def apply(self, rgb: Doubles) -> Doubles:
        achromatic = np.maximum(np.maximum(rgb[0], rgb[1]), rgb[2])
        least = np.minimum(np.minimum(rgb[0], rgb[1]), rgb[2])
        # Few pixels are far enough from grey to move, so only those are worked on.
        moving = np.flatnonzero(achromatic - least >= THRESHOLD.min() * np.abs(achromatic))
        result = rgb.copy()
        result[:, moving] = _compressed(rgb[:, moving], achromatic[moving])
        return result

    def __str__(self) -> str:
        return "ACES 1.3 Reference Gamut Compression"
