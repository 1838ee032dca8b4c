"""What kind of display a view leads to."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from aces_cli.colour.ocio.config import load, search_order
from aces_cli.colour.ocio.signals import display_space, signal_of
from aces_cli.colour.ocio.views import View
from aces_cli.colour.signals import Signal
from aces_cli.colour.spaces import STUDIO, OcioConfig

_HDR_NAME = re.compile(r"(?<![a-z])(pq|hlg)(?![a-z])|st[ ._-]?2084|(rec|bt)[ ._-]?2100", re.IGNORECASE)


class Screen(NamedTuple):
    signal: Signal | None = None
    """None if it is no signal that we can tag."""
    hdr: bool = False
    data: bool = False
    """The view passes values through, as Raw does."""
    extended: bool = False
    """The view gives values above 1, which no integer picture holds."""


def _passes_white(view: View) -> bool:
    highlight = np.full((1, 3), 100, np.float32)
    view.show(highlight)
    return bool(highlight.max() > 1.01)


@lru_cache(maxsize=64)
def screen_of(view: View) -> Screen:
    config = load(view.config)
    space = display_space(config, view.display, view.view)
    if space is None:
        return Screen()
    if space.isData():
        return Screen(data=True)
    if signal := signal_of(config, space):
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
