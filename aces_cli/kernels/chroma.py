"""RGB from OpenEXR's luminance/chroma channels: Y, RY = (R - Y) / Y and BY = (B - Y) / Y."""

import numpy as np

from aces_cli.colour.matrices import npm
from aces_cli.colour.spaces import Primaries
from aces_cli.kernels.half import Plane, Singles

REACH = 3
"""How many chroma samples on each side contribute to a pixel."""


def upsample(samples: Plane, factor: int, axis: int) -> Singles:
    """Lanczos interpolation along one axis. Sample i sits on pixel i * factor; edges repeat."""
    values = np.moveaxis(samples.astype(np.float32), axis, 0)
    count = len(values)
    out = np.repeat(values, factor, axis=0)
    padded = np.pad(values, ((REACH - 1, REACH), (0, 0)), mode="edge")
    for phase in range(1, factor):
        distances = np.arange(1 - REACH, REACH + 1) - phase / factor
        weights = np.sinc(distances) * np.sinc(distances / REACH)
        weights = (weights / weights.sum()).astype(np.float32)
        out[phase::factor] = sum(w * padded[i : i + count] for i, w in enumerate(weights))
    return np.ascontiguousarray(np.moveaxis(out, 0, axis))


def to_rgb(luminance: Plane, ry: Singles, by: Singles, primaries: Primaries) -> list[Plane]:
    red_weight, green_weight, blue_weight = npm(primaries)[1].tolist()
    y = luminance.astype(np.float32)
    # Green is written as a multiple of Y too, so that a grey pixel stays exactly grey.
    gy = -(red_weight * ry + blue_weight * by) / green_weight
    return [y * (1 + chroma) for chroma in (ry, gy, by)]
