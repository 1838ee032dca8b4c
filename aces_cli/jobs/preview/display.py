"""From a reduced picture's values to 8-bit codes."""

import numpy as np

from aces_cli.jobs.looks.grading import Display
from aces_cli.jobs.preview.drawing import Picture
from aces_cli.jobs.threads import pipeline
from aces_cli.kernels.half import Singles

BACKGROUND_DEPTH = 65_000.0
"""Renderers give an empty background a huge depth: half's largest, 1e10, or Inf."""
_ROWS = 32


def _codes(values: Singles) -> Picture:
    return np.rint(np.fmin(np.fmax(values, 0), 1) * 255).astype(np.uint8)


def displayed(aces: Singles, display: Display, exposure: float, threads: int) -> tuple[Picture, int]:
    """Also gives the number of values that a LUT clamped."""
    picture = np.empty(aces.shape, np.uint8)
    clamped: list[int] = []

    def show(top: int) -> int:
        rows = np.multiply(aces[top : top + _ROWS], np.float32(2.0**exposure), order="C")
        count = display.show(rows.reshape(-1, 3))
        picture[top : top + _ROWS] = _codes(rows)
        return count

    pipeline(range(0, len(aces), _ROWS), show, clamped.append, threads)
    return picture, sum(clamped)


def over_its_range(values: Singles, exposure: float) -> tuple[Picture, tuple[float, float]]:
    """Data, from black at its least to white at its most. A far background is left out of the range."""
    inside = values[np.abs(values) < BACKGROUND_DEPTH]
    if not inside.size or inside.min() == inside.max():
        inside = values
    low, high = float(inside.min()), float(inside.max())
    if low == high:
        low, high = min(low, 0.0), max(high, 1.0)
    return _codes((values - low) * np.float32(2.0**exposure / (high - low))), (low, high)
