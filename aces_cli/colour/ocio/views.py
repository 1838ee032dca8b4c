"""Output transforms."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import PyOpenColorIO as OCIO
from numpy.typing import NDArray

from aces_cli.colour.ocio.config import ERRORS, aces_name, load, reason, search_order
from aces_cli.colour.spaces import OcioConfig
from aces_cli.errors import UsageError
from aces_cli.text import listed, suggestion


class View(NamedTuple):
    """An output transform: a display and a view of one config."""

    config: OcioConfig
    display: str
    view: str

    def render(self, aces: NDArray[np.float32]) -> NDArray[np.uint8]:
        """(height, width, 3) ACES2065-1 to 8-bit display codes."""
        processor = _view_processor(self)
        codes = np.empty(aces.shape, np.uint8)
        for row, out in zip(aces, codes):
            pixels = np.array(row, np.float32, order="C")
            processor.applyRGB(pixels)
            out[:] = np.rint(np.nan_to_num(pixels).clip(0, 1) * 255)
        return codes


@lru_cache(maxsize=8)
def _view_processor(view: View) -> Any:
    config = load(view.config)
    try:
        aces = aces_name(config)
        transform = OCIO.DisplayViewTransform(src=aces, display=view.display, view=view.view)
        return config.getProcessor(transform).getDefaultCPUProcessor()
    except ERRORS as error:
        raise UsageError(
            f"the view {view.view!r} cannot be built: {reason(error)}; check the config {view.config.path}"
        ) from None


def find_view(display: str | None = None, view: str | None = None, config: OcioConfig | None = None) -> View:
    """With no names given, the built-in config's default: the ACES 2 SDR transform for sRGB."""
    problems = []
    for candidate in search_order(config if display or view else None):
        loaded = load(candidate)
        try:
            screen = _choose("display", display, loaded.getDefaultDisplay(), list(loaded.getDisplays()))
            name = _choose("view", view, loaded.getDefaultView(screen), list(loaded.getViews(screen)))
        except UsageError as error:
            problems.append(error)
            continue
        found = View(candidate, screen, name)
        _view_processor(found)
        return found
    raise problems[0]


def _choose(kind: str, wanted: str | None, default: str, names: list[str]) -> str:
    for name in names:
        if (wanted or default).casefold() in (name.casefold(), name.casefold().removesuffix(" - display")):
            return name
    hint = suggestion(wanted or "", names) or f"choose from {listed(names)}"
    raise UsageError(f"unknown {kind} {wanted or default!r}; {hint}")
