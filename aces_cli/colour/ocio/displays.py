"""What kind of display a view leads to. Its transform decides, since a config may call it anything."""

import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
import PyOpenColorIO as OCIO
from numpy.typing import NDArray

from aces_cli.colour.ocio.config import ERRORS, exact, load, search_order
from aces_cli.colour.ocio.views import View
from aces_cli.colour.signals import SIGNALS, Signal
from aces_cli.colour.spaces import STUDIO, OcioConfig

# CIE XYZ of two greys and three colours, all inside Rec.709.
_PROBES = ((0.005, 0.005, 0.005), (0.7, 0.74, 0.8), (0.3, 0.2, 0.1), (0.2, 0.3, 0.12), (0.15, 0.12, 0.45))
_SAME = 5e-4
_HDR_NAME = re.compile(r"(?<![a-z])(pq|hlg)(?![a-z])|st[ ._-]?2084|(rec|bt)[ ._-]?2100", re.IGNORECASE)


class Screen(NamedTuple):
    signal: Signal | None = None
    """None if it is no signal that we can tag."""
    hdr: bool = False
    data: bool = False
    """The view passes values through, as Raw does."""
    extended: bool = False
    """The view gives values above 1, which no integer picture holds."""


def _probed(processor: Any) -> NDArray[np.float32]:
    values = np.array(_PROBES, np.float32)
    exact(processor).applyRGB(values)
    return values


@cache
def _expected(signal: Signal) -> NDArray[np.float32]:
    transform = OCIO.BuiltinTransform(f"DISPLAY - CIE-XYZ-D65_to_{signal.builtin}")
    return _probed(OCIO.Config.CreateRaw().getProcessor(transform))


def _signal_of(config: Any, space: Any) -> Signal | None:
    if space.getReferenceSpaceType() != OCIO.REFERENCE_SPACE_DISPLAY:
        return None
    try:
        if config.hasRole("cie_xyz_d65_interchange"):
            found = _probed(config.getProcessor("cie_xyz_d65_interchange", space.getName()))
        else:
            found = _probed(config.getProcessor(space.getTransform(OCIO.COLORSPACE_DIR_FROM_REFERENCE)))
    except ERRORS:
        return None
    return next((signal for signal in SIGNALS if np.abs(found - _expected(signal)).max() < _SAME), None)


def _passes_white(view: View) -> bool:
    highlight = np.full((1, 3), 100, np.float32)
    view.show(highlight)
    return bool(highlight.max() > 1.01)


@lru_cache(maxsize=64)
def screen_of(view: View) -> Screen:
    config = load(view.config)
    name = config.getDisplayViewColorSpaceName(view.display, view.view)
    space = config.getColorSpace(view.display if name == OCIO.OCIO_VIEW_USE_DISPLAY_NAME else name)
    if space is None:
        return Screen()
    if space.isData():
        return Screen(data=True)
    if signal := _signal_of(config, space):
        return Screen(signal, signal.hdr, extended=space.getEncoding() == "edr-video" and _passes_white(view))
    # Older configs bake the display into each view, and only their names tell.
    named_hdr = _HDR_NAME.search(f"{view.display} {view.view} {space.getName()}")
    return Screen(hdr=space.getEncoding().startswith("hdr-") or bool(named_hdr))


def catalogue(config: OcioConfig | None) -> list[dict[str, Any]]:
    """The displays, in the order in which a name is looked up, as `aces views --json` lists them."""
    entries = []
    for candidate in search_order(config):
        loaded = load(candidate)
        for display in loaded.getDisplays():
            default = loaded.getDefaultView(display)
            screen = screen_of(View(candidate, display, default))
            entries.append(
                {
                    "name": display,
                    "config": candidate.path,
                    "default": candidate == STUDIO and display == loaded.getDefaultDisplay(),
                    "hdr": screen.hdr,
                    "tagged_as": screen.signal.name if screen.signal else None,
                    "default_view": default,
                    "views": list(loaded.getViews(display)),
                }
            )
    return entries
