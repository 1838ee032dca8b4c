"""The public functions that work on numbers."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aces_cli.colour import matrices
from aces_cli.colour.lookup import find_space, shadowing
from aces_cli.colour.pipeline import build_steps
from aces_cli.colour.spaces import Primaries, Space
from aces_cli.colour.steps import evaluate
from aces_cli.errors import UsageError
from aces_cli.jobs import resolve
from aces_cli.kernels.kernel import Kernel
from aces_cli.settings.convert import Adaptation


def _space(name: str) -> Space:
    config = resolve.named_config(None)
    for finding in shadowing(name, config):
        warnings.warn(finding.message, stacklevel=3)
    return find_space(name, config)


def transform(
    rgb: ArrayLike, from_space: str, to_space: str, *, cat: Adaptation = "bradford"
) -> NDArray[np.floating[Any]]:
    """Convert an array whose last axis is R, G, B, into a new one.

    Half and float32 arrays go through the kernels that files do, and come back as float32. Anything
    else is computed and returned in float64.
    """
    steps = build_steps(_space(from_space), _space(to_space), cat)
    pixels = np.asarray(rgb)
    if pixels.shape[-1:] != (3,) or pixels.dtype.kind not in "fiu":
        raise UsageError(
            f"the array is {pixels.dtype} of shape {pixels.shape}", "give numbers, shaped (..., 3)"
        )
    planar = pixels.reshape(-1, 3).T
    if pixels.dtype not in (np.float16, np.float32):
        return np.ascontiguousarray(evaluate(steps, planar.astype(np.float64)).T).reshape(pixels.shape)
    result = np.empty(pixels.shape, np.float32)
    Kernel(steps).run(list(planar[:, None]), list(result.reshape(-1, 3).T[:, None]))
    return result


def npm(
    space: str | None = None,
    *,
    primaries: Sequence[Sequence[float]] | None = None,
    white: Sequence[float] | None = None,
) -> NDArray[np.float64]:
    """The RGB to XYZ matrix (SMPTE RP 177) of a named space, or of three (x, y) primaries and a white.

    With no arguments it is that of ACES2065-1.
    """
    if primaries is None and white is None:
        return matrices.space_npm(_space(space or "ACES2065-1"))
    points = [*(() if primaries is None else primaries), () if white is None else white]
    if space or [np.size(point) for point in points] != [2] * 4:
        raise UsageError("give either a space, or three (x, y) primaries and an (x, y) white")
    return matrices.npm(Primaries.from_numbers(tuple(float(n) for point in points for n in point)))
