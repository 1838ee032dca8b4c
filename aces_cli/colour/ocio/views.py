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

    def show(self, aces: NDArray[np.float32]) -> int:
        """(n, 3) ACES2065-1 to display values, in place. Returns how many a LUT clamped: none."""
        _renderer(self).applyRGB(aces)
        return 0

    def processor(self, *, inverse: bool = False) -> Any:
        config = load(self.config)
        try:
            transform = OCIO.DisplayViewTransform(src=aces_name(config), display=self.display, view=self.view)
            return config.getProcessor(
                transform, OCIO.TRANSFORM_DIR_INVERSE if inverse else OCIO.TRANSFORM_DIR_FORWARD
            )
        except ERRORS as error:
            raise UsageError(
                f"the view {self.view!r} cannot be built: {reason(error)}",
                f"check the config {self.config.path}",
            ) from None


@lru_cache(maxsize=8)
def _renderer(view: View) -> Any:
    return view.processor().getDefaultCPUProcessor()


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
        _renderer(found)
        return found
    raise problems[0]


def _choose(kind: str, wanted: str | None, default: str, names: list[str]) -> str:
    for name in names:
        if (wanted or default).casefold() in (name.casefold(), name.casefold().removesuffix(" - display")):
            return name
    hint = suggestion(wanted or "", names) or f"choose from {listed(names)}"
    raise UsageError(f"unknown {kind} {wanted or default!r}", hint)
