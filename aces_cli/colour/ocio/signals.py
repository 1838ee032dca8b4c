"""Which signal a config's display takes. Its transform decides, since a config may call it anything."""

from functools import cache
from typing import Any

import numpy as np
import PyOpenColorIO as OCIO
from numpy.typing import NDArray

from aces_cli.colour.ocio.config import ERRORS, exact
from aces_cli.colour.signals import SIGNALS, Signal

# CIE XYZ of two greys and three colours, all inside Rec.709.
_PROBES = ((0.005, 0.005, 0.005), (0.7, 0.74, 0.8), (0.3, 0.2, 0.1), (0.2, 0.3, 0.12), (0.15, 0.12, 0.45))
_SAME = 5e-4


def display_space(config: Any, display: str, view: str) -> Any:
    """The colour space that a view ends in, or None."""
    name = config.getDisplayViewColorSpaceName(display, view)
    return config.getColorSpace(display if name == OCIO.OCIO_VIEW_USE_DISPLAY_NAME else name)


def _probed(processor: Any) -> NDArray[np.float32]:
    values = np.array(_PROBES, np.float32)
    exact(processor).applyRGB(values)
    return values


@cache
def _expected(signal: Signal) -> NDArray[np.float32]:
    transform = OCIO.BuiltinTransform(f"DISPLAY - CIE-XYZ-D65_to_{signal.builtin}")
    return _probed(OCIO.Config.CreateRaw().getProcessor(transform))


def signal_of(config: Any, space: Any) -> Signal | None:
    if space is None or space.getReferenceSpaceType() != OCIO.REFERENCE_SPACE_DISPLAY:
        return None
    try:
        if config.hasRole("cie_xyz_d65_interchange"):
            found = _probed(config.getProcessor("cie_xyz_d65_interchange", space.getName()))
        else:
            found = _probed(config.getProcessor(space.getTransform(OCIO.COLORSPACE_DIR_FROM_REFERENCE)))
    except ERRORS:
        return None
    return next((signal for signal in SIGNALS if np.abs(found - _expected(signal)).max() < _SAME), None)
