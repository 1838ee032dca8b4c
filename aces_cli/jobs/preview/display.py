"""From a picture's values to its codes."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import PyOpenColorIO as OCIO

from aces_cli.colour.ocio.views import View
from aces_cli.jobs.looks.grading import Display
from aces_cli.jobs.preview.coding import Coding, Picture
from aces_cli.jobs.preview.table import Table
from aces_cli.kernels.half import Singles

BACKGROUND_DEPTH = 65_000.0
"""Renderers give an empty background a huge depth: half's largest, 1e10, or Inf."""
FEWEST_FOR_TABLE = 1280 * 720
"""In a picture of fewer pixels, filling the table would cost more than it saves."""


@lru_cache(maxsize=2)
def _table(view: View) -> Table | None:
    """Only for the ACES transforms' formulas. Other views are quick, or finer than the table can follow."""
    kinds = {type(transform) for transform in view.processor().createGroupTransform()}
    suits = OCIO.FixedFunctionTransform in kinds and OCIO.Lut3DTransform not in kinds
    return Table(view.show) if suits else None


def table_for(display: Display, coding: Coding, pixels: int) -> Table | None:
    """None where every pixel goes through the transform. PQ and HLG are too steep near black for a table."""
    hdr = coding.signal is not None and coding.signal.hdr
    if coding.bits == 8 and not hdr and pixels >= FEWEST_FOR_TABLE and isinstance(display, View):
        return _table(display)
    return None


def displayed(aces: Singles, display: Display, coding: Coding, table: Table | None) -> tuple[Picture, int]:
    """(3, height, width) ACES2065-1 as a picture. Also gives the number of values that a LUT clamped."""
    shape = (*aces.shape[1:], 3)
    if table:
        return table.codes(aces.reshape(3, -1)).reshape(shape), 0
    pixels = np.stack(list(aces), axis=-1).reshape(-1, 3)
    clamped = display.show(pixels)
    return coding.codes(pixels).reshape(shape), clamped


class Extremes(NamedTuple):
    """The least and the greatest of some data."""

    every: tuple[float, ...]
    near: tuple[float, ...]
    """Without a far background. Empty if there is nothing else."""


def extremes_of(values: Singles) -> Extremes:
    near = values[np.abs(values) < BACKGROUND_DEPTH]
    every = float(values.min()), float(values.max())
    return Extremes(every, (float(near.min()), float(near.max())) if near.size else ())


def range_of(found: Sequence[Extremes]) -> tuple[float, float]:
    """The values of a data layer that are shown as black and as white."""
    every = [value for one in found for value in one.every]
    near = [value for one in found for value in one.near]
    for extremes in (near, every):
        if len(set(extremes)) > 1:
            return min(extremes), max(extremes)
    return min(every[0], 0.0), max(every[0], 1.0)
