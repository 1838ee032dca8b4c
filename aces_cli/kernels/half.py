"""Casts between half and float32 by integer arithmetic, several times faster than `astype`.

`widen` and `narrow` give exactly what `astype` gives for finite values.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aces_cli.kernels import scratch

Plane = NDArray[Any]
Singles = NDArray[np.float32]

SCALE = 2.0**112
"""The gap between the two formats' exponent biases."""
OVERFLOW = 65520.0
"""The smallest magnitude that rounds to infinity."""

_HALF_INF = 0x7C00
_NEGATIVE_HALF_INF = 0xFC00
_OVERFLOW_BITS = int(np.float32(OVERFLOW).view(np.uint32))
_SIGN_AND_MAGNITUDE = np.uint32(0x8FFFFFFF)
_DROPPED_BITS = 13
_SMALLEST_NORMAL = 113  # the float32 exponent field of 2**-14
_BOTH_EXPONENTS = np.uint32((1 << 23) + (1 << 10))
_REBIAS = np.uint32((_DROPPED_BITS << 23) + (-(_SMALLEST_NORMAL << 10) & 0xFFFF))
_SMALLEST_NORMAL_HALF = np.uint16(1 << 10)
_HALF_STEP_LESS_SMALLEST = np.uint32((1 << 32) + (1 << _DROPPED_BITS - 1) - (_SMALLEST_NORMAL << 23))
_NORMAL_SPAN = np.uint32((_HALF_INF - (1 << 10)) << _DROPPED_BITS)


def all_finite(plane: Plane) -> bool:
    """For a half plane."""
    top = int(np.maximum.reduce(plane.view(np.uint16), None))
    if top < _HALF_INF:
        return True
    return top < _NEGATIVE_HALF_INF and int(np.maximum.reduce(plane.view(np.int16), None)) < _HALF_INF


def widen(planes: Sequence[Plane], out: Singles) -> None:
    """Put three half planes, divided by SCALE, in `out`. NaN and Inf come out as large numbers."""
    signed, bits = out.view(np.int32), out.view(np.uint32)
    for plane, row in zip(planes, signed.reshape(3, *planes[0].shape)):
        row[...] = plane.view(np.int16)
    np.left_shift(bits, _DROPPED_BITS, bits)
    np.bitwise_and(bits, _SIGN_AND_MAGNITUDE, bits)


def narrow_inexact(values: Singles, planes: Sequence[Plane]) -> bool:
    """As `narrow`, but quicker on pictures, for ties go away from zero.

    That suits the results of float32 arithmetic, in which an exact tie is an accident of rounding.
    """
    pixels = values.shape[1]
    bits = values.view(np.uint32)
    # One comparison finds all that is not a positive, normal half: the subtraction wraps the rest.
    shifted = np.add(bits, _HALF_STEP_LESS_SMALLEST, scratch.buffer("magic", np.uint32, pixels))
    unusual = np.greater_equal(shifted, _NORMAL_SPAN, scratch.buffer("negative", np.bool_, pixels))
    if np.count_nonzero(unusual) > pixels // 8:
        np.bitwise_or(bits, 1, bits)  # an odd value is never a tie
        return narrow(values, planes)
    at = unusual.ravel().nonzero()[0]
    np.right_shift(shifted, _DROPPED_BITS, shifted)
    halves = scratch.buffer("magnitudes", np.uint16, pixels)
    halves[...] = shifted
    if at.size:
        others = (bits.ravel()[at] | 1).view(np.float32)
        if not np.abs(others).max() < OVERFLOW:
            return False
        halves.ravel()[at] = others.astype(np.float16).view(np.uint16) - _SMALLEST_NORMAL_HALF
    for plane, row in zip(planes, halves.reshape(3, *planes[0].shape)):
        np.add(row, _SMALLEST_NORMAL_HALF, plane.view(np.uint16))
    return True


def narrow(values: Singles, planes: Sequence[Plane]) -> bool:
    """Round (3, n) values into three half planes, using `values` up.

    False, with nothing changed, if a value is NaN or would overflow.
    """
    pixels, shape = values.shape[1], (3, *planes[0].shape)
    bits = values.view(np.uint32)
    magic = scratch.buffer("magic", np.uint32, pixels)
    top = int(np.maximum.reduce(bits, None))
    signs = None
    if top >= _OVERFLOW_BITS:
        positive_top = int(np.maximum.reduce(values.view(np.int32), None))
        if max(top & 0x7FFFFFFF, positive_top) >= _OVERFLOW_BITS:
            return False
        signs = scratch.buffer("signs", np.uint16, pixels)
        signs[...] = np.signbit(values, scratch.buffer("negative", np.bool_, pixels)).view(np.uint8)
        np.multiply(signs, 0x8000, signs)
        np.absolute(values, values)

    # Adding a float 2**13 times larger makes the processor round the value to half's precision,
    # ties to even, and leaves its significand in the low bits of the sum. The larger float carries
    # half's exponent in its own low bits, so the sum's low 16 bits are the finished magnitude.
    np.right_shift(bits, 23, magic)
    np.maximum(magic, scratch.constant(_SMALLEST_NORMAL, "u4", pixels), out=magic)
    np.multiply(magic, _BOTH_EXPONENTS, magic)
    np.add(magic, _REBIAS, magic)
    np.add(values, magic.view(np.float32), values)

    if signs is None:
        for plane, row in zip(planes, bits.reshape(shape)):
            plane.view(np.uint16)[...] = row
    else:
        magnitudes = scratch.buffer("magnitudes", np.uint16, pixels)
        magnitudes[...] = bits
        np.bitwise_or(magnitudes, signs, magnitudes)
        for plane, row in zip(planes, magnitudes.reshape(shape)):
            plane.view(np.uint16)[...] = row
    return True


def all_half(planes: Sequence[Plane]) -> bool:
    return planes[0].itemsize == planes[1].itemsize == planes[2].itemsize == 2
