"""Output transforms, forwards and backwards."""

from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import PyOpenColorIO as OCIO
from numpy.typing import NDArray

from aces_cli.colour.ocio.config import ERRORS, aces_name, exact, load, reason, search_order
from aces_cli.colour.ocio.identity import transforms_digest
from aces_cli.colour.ocio.signals import display_space, signal_of
from aces_cli.colour.ocio.steps import Transforms
from aces_cli.colour.pipeline import Stage
from aces_cli.colour.signals import finished_space
from aces_cli.colour.spaces import ACES2065_1, STUDIO, OcioConfig, Space
from aces_cli.errors import UsageError
from aces_cli.findings import WARNING, Finding
from aces_cli.text import listed, suggestion
from aces_cli.wording import Phrase

# In OpenColorIO 2.6, ACES 2 turns about two highlights in a million black: those whose lightness lands just
# on the display's limit. Such a pixel is shown again, a little brighter.
_HIGHLIGHT, _BLACK, _NUDGE = 16.0, 1e-5, 1 + 2.0**-10
UNDONE = "inverse of "
"""How a history's words for an `InverseView` start."""


class View(NamedTuple):
    """An output transform: a display and a view of one config."""

    config: OcioConfig
    display: str
    view: str

    def show(self, aces: NDArray[np.float32]) -> int:
        """(n, 3) ACES2065-1 to display values, in place. Returns how many a LUT clamped: none."""
        renderer = _renderer(self)
        given = aces.copy() if aces.max(initial=0) > _HIGHLIGHT else None
        renderer.applyRGB(aces)
        if given is not None:
            black = np.flatnonzero(aces[:, 1] < _BLACK)
            lost = black[(aces[black] < _BLACK).all(axis=1) & (given[black] > _HIGHLIGHT).any(axis=1)]
            if lost.size:
                again = given[lost] * np.float32(_NUDGE)
                renderer.applyRGB(again)
                aces[lost] = again
        return 0

    def processor(self, *, inverse: bool = False) -> Any:
        config = load(self.config)
        try:
            aces = aces_name(config)
        except ERRORS:
            raise UsageError(
                f"the config {self.config.path} does not say which of its spaces is ACES2065-1",
                "name that space in its aces_interchange role, adding the space if there is none",
            ) from None
        try:
            transform = OCIO.DisplayViewTransform(src=aces, display=self.display, view=self.view)
            return config.getProcessor(
                transform, OCIO.TRANSFORM_DIR_INVERSE if inverse else OCIO.TRANSFORM_DIR_FORWARD
            )
        except ERRORS as error:
            raise UsageError(
                f"the view {self.view!r} cannot be {'inverted' if inverse else 'built'}: {reason(error)}",
                f"check the config {self.config.path}",
            ) from None


@lru_cache(maxsize=8)
def _renderer(view: View) -> Any:
    return exact(view.processor())


@lru_cache(maxsize=8)
def view_identity(view: View) -> str:
    """Changes when a studio's config, a LUT in it or a variable does. A built-in view is known by name."""
    if view.config.built_in:
        return f"{view.view} on {view.display}"
    return transforms_digest(view.processor().createGroupTransform())


class InverseView(NamedTuple):
    """Display-referred pictures come into ACES through an output transform run backwards."""

    view: View

    @property
    def space(self) -> Space:
        config, (_, display, view) = load(self.view.config), self.view
        return finished_space(f"{view} on {display}", signal_of(config, display_space(config, display, view)))

    def stage(self) -> Stage:
        return Stage(self.space, _inverse_step(self), ACES2065_1)

    def __str__(self) -> str:
        return f"{UNDONE}{self.view.view} on {self.view.display}"


@lru_cache(maxsize=4)
def _inverse_step(look: InverseView) -> Transforms:
    transforms = list(look.view.processor(inverse=True).createGroupTransform())
    return Transforms(transforms, str(look), linear=False, built_in=look.view.config.built_in)


def inverse_view(display: str, view: str | None, config: OcioConfig | None) -> InverseView:
    """The way back from a picture that was finished for this display."""
    found = find_view(display, view, config)
    if found.processor(inverse=True).isNoOp():
        raise UsageError(
            f"the view {found.view!r} leaves values as they are, so there is nothing to undo",
            Phrase("choose another with {--from-view}, or give the file's space with {--from}"),
        )
    return InverseView(found)


def find_view(display: str | None = None, view: str | None = None, config: OcioConfig | None = None) -> View:
    """With no names given, the built-in config's default: the ACES 2 SDR transform for sRGB."""
    problems = []
    for candidate in search_order(config if display or view else None):
        try:
            found = _view_in(candidate, display, view)
        except _UnknownName as error:
            problems.append(error)
            continue
        _renderer(found)
        return found
    raise problems[0]


def default_view(config: OcioConfig) -> View | None:
    """What a viewer with this config shows at first. None if it cannot be loaded, or has no views."""
    try:
        return _view_in(config, None, None)
    except UsageError:
        return None


def passed_over(config: OcioConfig | None, view: View) -> list[Finding]:
    """A warning if a name that the user gave was not in their config, and was found in the built-in one."""
    if config is None or view.config == config:
        return []
    cause = (
        f"{config.path} has no such display or view, so the built-in {view.view} on {view.display} is used"
    )
    return [Finding("unused-config", WARNING, cause, "`aces views` lists the config's own names")]


def varied(own: View, display: str | None, view: str | None, config: OcioConfig | None) -> View:
    """`own` with another display, another view or both. What is not named is kept, where that can be."""
    if config and config != STUDIO:
        with suppress(_UnknownName):
            return _view_in(config, display or (own.display if _has(config, own.display) else None), view)
    names = [(display or own.display, view or own.view), (display or own.display, view)]
    for candidate in (own.config, STUDIO):
        for pair in names:
            with suppress(_UnknownName):
                return _view_in(candidate, *pair)
    with suppress(_UnknownName):
        return _view_in(own.config, display, view)
    return find_view(display, view, config)


def _has(config: OcioConfig, display: str) -> bool:
    return _named(display, list(load(config).getDisplays())) is not None


class _UnknownName(UsageError):
    """One config lacks a display or a view, which the next may have."""


def _view_in(config: OcioConfig, display: str | None, view: str | None) -> View:
    loaded = load(config)
    displays = list(loaded.getDisplays())
    display = display or loaded.getDefaultDisplay()
    screen = _named(display, displays)
    if screen is None:
        raise _UnknownName(f"unknown display {display!r}", _hint(display, displays))
    views = list(loaded.getViews(screen))
    view = view or loaded.getDefaultView(screen)
    if name := _named(view, views):
        return View(config, screen, name)
    owners = [other for other in displays if _named(view, list(loaded.getViews(other)))]
    remedy = f"give one of the displays that have it: {listed(owners)}" if owners else _hint(view, views)
    raise _UnknownName(f"unknown view {view!r} for {screen}", remedy)


def short_name(name: str) -> str:
    """A display can be given without the suffix that the ACES configs put on each."""
    return name.removesuffix(" - Display")


def _named(wanted: str, names: list[str]) -> str | None:
    for name in names:
        if wanted.casefold() in (name.casefold(), name.casefold().removesuffix(" - display")):
            return name
    return None


def _hint(wanted: str, names: list[str]) -> str:
    choices = [short_name(name) for name in names]
    return f"{suggestion(wanted, choices) or f'choose from {listed(choices)}'} (`aces views` lists them all)"


def completions(
    incomplete: str, config: OcioConfig | None, *, of_views: bool, display: str | None
) -> list[str]:
    """For the shell: the displays, or the views of `display`, that start so."""
    names: list[str] = []
    for candidate in search_order(config):
        try:
            loaded = load(candidate)
        except UsageError:
            continue
        displays = list(loaded.getDisplays())
        if not of_views:
            names += map(short_name, displays)
        elif screen := _named(display or loaded.getDefaultDisplay(), displays):
            names += loaded.getViews(screen)
    return [name for name in dict.fromkeys(names) if name.casefold().startswith(incomplete.casefold())]
