"""LUTs as steps, interpolated tetrahedrally, that count what their domains clamp."""

import math
import os
import tempfile
from collections.abc import Sequence
from typing import Any

import numpy as np
import PyOpenColorIO as OCIO
from numpy.typing import NDArray

from aces_cli.colour.ocio.config import ERRORS, exact, reason
from aces_cli.colour.ocio.steps import processor_of
from aces_cli.colour.steps import Foreign
from aces_cli.errors import UsageError

_ROUNDING = 1e-5  # a value this near a domain's edge is on it


def table_transforms(low: Sequence[float], high: Sequence[float], values: NDArray[np.float32]) -> list[Any]:
    """For (size, 3) values, or (size, size, size, 3) by red, green and blue."""
    gain = 1 / np.subtract(high, low)
    into_domain = OCIO.MatrixTransform(np.diag([*gain, 1]).ravel().tolist(), [*(-gain * low), 0])
    table = OCIO.Lut1DTransform() if values.ndim == 2 else OCIO.Lut3DTransform()
    table.setData(values.ravel())
    table.setInterpolation(OCIO.INTERP_BEST)
    return [table] if (gain == 1).all() and not any(low) else [into_domain, table]


def file_transforms(text: str, kind: str) -> list[Any]:
    """From a copy, since OpenColorIO expands `$NAME` in a path and caches a file by its name."""
    with tempfile.TemporaryDirectory(prefix="aces-") as folder:
        path = os.path.join(folder, f"lut.{kind}")
        with open(path, "w", encoding="utf-8", errors="replace", newline="\n") as copy:
            copy.write(text)
        try:
            return list(
                processor_of(
                    [OCIO.FileTransform(path, interpolation=OCIO.INTERP_BEST)]
                ).createGroupTransform()
            )
        except ERRORS as error:
            cause = str(error).replace(path, "").rpartition(" failed with: ")[2].partition("All formats")[0]
            raise UsageError(
                f"not a sound .{kind} ({reason(ValueError(cause))})", "export it again"
            ) from None


def scale_to_peak(transforms: Sequence[Any], peak: float) -> None:
    """Corrects a .3dl's table, whose bit depth OpenColorIO guesses from its largest value."""
    for table in transforms:
        if isinstance(table, OCIO.Lut3DTransform) and (guessed := float(table.getData().max())) > 0:
            table.setData((table.getData().astype(np.float64) * (peak / guessed)).astype(np.float32))


def _domain(transform: Any) -> tuple[float, float] | None:
    forward = transform.getDirection() == OCIO.TRANSFORM_DIR_FORWARD
    if isinstance(transform, OCIO.RangeTransform) and transform.getStyle() == OCIO.RANGE_CLAMP:
        side = "In" if forward else "Out"
        low, high = (getattr(transform, f"get{end}{side}Value")() for end in ("Min", "Max"))
        return -math.inf if math.isnan(low) else low, math.inf if math.isnan(high) else high
    bounded_1d = isinstance(transform, OCIO.Lut1DTransform) and not transform.getInputHalfDomain()
    return (0.0, 1.0) if forward and (bounded_1d or isinstance(transform, OCIO.Lut3DTransform)) else None


class Lut(Foreign):
    clamps = True

    def __init__(self, transforms: Sequence[Any], name: str) -> None:
        self._name = name
        runs: list[list[Any]] = []
        for transform in transforms:  # each run starts at something with a domain, where its input is seen
            if not runs or _domain(transform):
                runs.append([])
            runs[-1].append(transform)
        try:
            self._runs = [(_domain(run[0]), exact(processor_of(run))) for run in runs]
        except ERRORS as error:
            raise UsageError(f"OpenColorIO cannot use it ({reason(error)})", "export it again") from None

    def apply_packed(self, pixels: NDArray[np.float32]) -> int:
        outside = np.zeros(pixels.shape, bool)
        for domain, processor in self._runs:
            if domain:
                outside |= (pixels < domain[0] - _ROUNDING) | (pixels > domain[1] + _ROUNDING)
            processor.applyRGB(pixels)
        return int(np.count_nonzero(outside))

    def __str__(self) -> str:
        return f"LUT {self._name}"
