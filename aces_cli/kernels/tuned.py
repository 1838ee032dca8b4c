"""Float32 forms of the commonest steps, for the chains in which they keep our accuracy bound.

Each takes a (3, n) block and a spare one, and returns whichever of the two holds its result.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from aces_cli.colour import curves
from aces_cli.colour.matrices import product
from aces_cli.colour.spaces import HALF_MAX
from aces_cli.colour.steps import ClampNegative, Curve, Foreign, Matrix, Step
from aces_cli.kernels import half, scratch
from aces_cli.kernels.half import Singles

Tuned = Callable[[Singles, Singles], Singles]

# Errors relative to a pixel's largest component. A matrix row rounds its coefficients and three
# sums; the tests hold the decoder to its figure.
ERROR_BOUND = 1e-6
MATRIX_ERROR = 4 * 2.0**-24
DECODE_ERROR = 6e-7

_f32 = np.float32
_NEPERS_PER_CODE = curves.STOPS * math.log(2)
_CENTRE = 4.5  # stops; keeps the argument of exp inside +/-8, where float32 rounds it finely
_TOE_OFFSET = _f32(curves.TOE_OFFSET)
_TOE_OFFSET_REST = _f32(curves.TOE_OFFSET - float(_TOE_OFFSET))
_TOE_GAIN = _f32(2**_CENTRE / curves.LINEAR_BREAK / curves.TOE_SLOPE)


def tune(steps: Sequence[Step], from_half: bool) -> list[Tuned] | None:
    """The chain in float32, or None if it needs float64. `from_half` undoes `half.widen`'s scale."""
    chain: list[Tuned] = []
    error = 0.0
    scale = half.SCALE if from_half else 1.0
    if from_half and not (steps and isinstance(steps[0], Matrix)):
        chain.append(_unscale)
        scale = 1.0
    for index, step in enumerate(steps):
        if isinstance(step, Matrix):
            error = (error + MATRIX_ERROR) * float(np.abs(step.values).sum(axis=1).max())
            if error > ERROR_BOUND:
                return None
            chain.append(partial(_matrix, (step.values * scale).astype(_f32)))
            scale = 1.0
        elif isinstance(step, ClampNegative):
            chain.append(_clamp)
        elif step == Curve("ACEScct", encode=False) and index == 0:
            error = DECODE_ERROR
            chain.append(_decode_acescct)
        elif step == Curve("ACEScct", encode=True) and index == len(steps) - 1:
            chain.append(_encode_acescct)
        elif isinstance(step, Foreign) and not step.clamps:
            chain.append(partial(_foreign, step))
        else:
            return None
    return chain


def _unscale(rgb: Singles, spare: Singles) -> Singles:
    return np.multiply(rgb, _f32(half.SCALE), rgb)


def _matrix(matrix: Singles, rgb: Singles, spare: Singles) -> Singles:
    return product(matrix, rgb, spare)


def _foreign(step: Foreign, rgb: Singles, spare: Singles) -> Singles:
    packed = spare.reshape(-1, 3)
    for channel, row in enumerate(rgb):
        packed[:, channel] = row
    step.apply_packed(packed)
    for channel, row in enumerate(rgb):
        row[...] = packed[:, channel]
    return rgb


def _clamp(rgb: Singles, spare: Singles) -> Singles:
    return np.maximum(rgb, scratch.constant(0.0, "f4", rgb.shape[1]), out=rgb)


def _encode_acescct(rgb: Singles, toe: Singles) -> Singles:
    """The toe is the log's tangent and lies above it, so `minimum` picks the segment."""
    np.multiply(rgb, _f32(curves.TOE_SLOPE), toe)
    np.add(toe, curves.BLACK, toe)
    np.maximum(rgb, scratch.constant(curves.LINEAR_BREAK, "f4", rgb.shape[1]), out=rgb)
    np.log(rgb, rgb)
    np.multiply(rgb, _f32(1 / _NEPERS_PER_CODE), rgb)
    np.add(rgb, _f32(curves.STOP_OFFSET / curves.STOPS), rgb)
    return np.minimum(rgb, toe, out=rgb)


def _decode_acescct(rgb: Singles, toe: Singles) -> Singles:
    """The product of the two segments, each held constant on the other's side of the break."""
    pixels = rgb.shape[1]
    limit = scratch.constant(curves.CCT_BREAK, "f4", pixels)
    np.minimum(rgb, limit, out=toe)
    np.maximum(rgb, limit, out=rgb)
    np.subtract(toe, _TOE_OFFSET, toe)
    np.subtract(toe, _TOE_OFFSET_REST, toe)  # near black, the offset's own rounding would dominate
    np.multiply(toe, _TOE_GAIN, toe)
    exponent = scratch.buffer("exponent", np.float64, pixels)
    exponent[...] = rgb
    np.multiply(exponent, _NEPERS_PER_CODE, exponent)
    np.subtract(exponent, (curves.STOP_OFFSET + _CENTRE) * math.log(2), exponent)
    rgb[...] = exponent
    np.exp(rgb, rgb)
    np.multiply(rgb, toe, rgb)
    return np.minimum(rgb, scratch.constant(HALF_MAX, "f4", pixels), out=rgb)
