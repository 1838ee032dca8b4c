"""Matrices derived from chromaticities, in float64."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from aces_cli.colour.spaces import ADAPTATIONS, XY, Primaries, Space
from aces_cli.errors import UsageError

Doubles = NDArray[np.float64]

# XYZ to cone-like responses: Lam's Bradford transform, and CAT02 of CIE 159.
_CONES = {
    "bradford": ((0.8951, 0.2664, -0.1614), (-0.7502, 1.7135, 0.0367), (0.0389, -0.0685, 1.0296)),
    "cat02": ((0.7328, 0.4296, -0.1624), (-0.7036, 1.6975, 0.0061), (0.0030, 0.0136, 0.9834)),
}
# Twice a triangle's area. Chromaticities in a file are float32, so a flat one can measure 1e-7.
_FLAT = 1e-6


_BLAS_PIXELS = 28672  # its threshold is 262,144 multiplications


def product(matrix: NDArray[Any], rgb: NDArray[Any], out: NDArray[Any]) -> NDArray[Any]:
    """`matrix @ rgb`, in pieces so small that OpenBLAS does not start threads of its own for them."""
    for start in range(0, rgb.shape[1], _BLAS_PIXELS):
        np.matmul(matrix, rgb[:, start : start + _BLAS_PIXELS], out[:, start : start + _BLAS_PIXELS])
    return out


def white_xyz(white: XY) -> Doubles:
    x, y = white
    if not y > 0:
        raise UsageError(f"the white point's y is {y:g}", "give a white whose y is above 0")
    return np.array([x / y, 1.0, (1 - x - y) / y])


def npm(primaries: Primaries) -> Doubles:
    """The normalised primary matrix, RGB to XYZ (SMPTE RP 177, 3.3)."""
    if not all(abs(n) < 1000 for n in primaries.numbers):
        raise UsageError("a chromaticity is not a usable number", "give CIE x and y, such as 0.64 0.33")
    p = np.array([(x, y, 1 - x - y) for x, y in primaries[:3]]).T
    if abs(np.linalg.det(p)) < _FLAT:
        raise UsageError("the primaries are collinear, so they span no gamut", "give a triangle's corners")
    c = np.linalg.solve(p, white_xyz(primaries.white))
    if np.abs(c).min() < _FLAT:
        raise UsageError("the white is collinear with two primaries", "give a white inside their triangle")
    return p * c


def adaptation(source_white: Doubles, target_white: Doubles, cat: str) -> Doubles:
    """The von Kries transform that takes one white's XYZ to the other's."""
    if cat not in ADAPTATIONS:
        raise UsageError(f"unknown chromatic adaptation {cat!r}", f"choose from {', '.join(ADAPTATIONS)}")
    if cat == "none" or np.array_equal(source_white, target_white):
        return np.eye(3)
    cones = np.array(_CONES[cat])
    gains = (cones @ target_white) / (cones @ source_white)
    return np.asarray(np.linalg.solve(cones, gains[:, None] * cones), np.float64)


def space_npm(space: Space) -> Doubles:
    if space.primaries is None:
        raise UsageError(f"OpenColorIO does not give the primaries of {space.name}", "give them as numbers")
    return npm(space.primaries)


def rgb_to_rgb(source: Space, target: Space, cat: str) -> Doubles:
    """Linear RGB in one space's primaries to the other's (SMPTE RP 177, section 4)."""
    to_xyz = space_npm(source)
    if source.white and target.white:
        to_xyz = adaptation(white_xyz(source.white), white_xyz(target.white), cat) @ to_xyz
    return np.asarray(np.linalg.solve(space_npm(target), to_xyz), np.float64)
