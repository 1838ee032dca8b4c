"""The ACES 1.3 Reference Gamut Compression, on linear AP1."""

import numpy as np

from aces_cli.colour.matrices import Doubles

# For R, G and B: the distance from the achromatic axis that lands on the gamut's edge, and the
# distance inside which nothing moves.
_LIMIT = np.array([1.147, 1.264, 1.312])
_THRESHOLD = np.array([0.815, 0.803, 0.880])
_POWER = 1.2
_SPAN = _LIMIT - _THRESHOLD
_SCALE = _SPAN / (((1 - _THRESHOLD) / _SPAN) ** -_POWER - 1) ** (1 / _POWER)


class GamutCompression:
    linear = False

    def apply(self, rgb: Doubles) -> Doubles:
        achromatic = rgb.max(axis=0)
        size = np.abs(achromatic)
        result = rgb.copy()
        for component, threshold, scale in zip(result, _THRESHOLD, _SCALE):
            distance = (achromatic - component) / size
            far = (distance >= threshold) & (size != 0)
            n = (distance[far] - threshold) / scale
            compressed = threshold + scale * n / (1 + n**_POWER) ** (1 / _POWER)
            component[far] = achromatic[far] - compressed * size[far]
        # The formula gives every component the distance 0 when the largest is 0.
        result[:, size == 0] = 0.0
        return result

    def __str__(self) -> str:
        return "ACES 1.3 Reference Gamut Compression"
