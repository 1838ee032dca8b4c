"""Studio colour spaces and output transforms. The only importer of OpenColorIO."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
import PyOpenColorIO as OCIO
from numpy.typing import NDArray

from aces_cli.colour.matrices import Doubles
from aces_cli.colour.spaces import ACES2065_1, Space, own_space
from aces_cli.errors import UsageError
from aces_cli.text import listed, shortened, suggestion

BUILT_IN = "ocio://studio-config-latest"
_ERRORS = (OCIO.Exception, OCIO.ExceptionMissingFile, RuntimeError, TypeError, UnicodeError)


class ConfigError(UsageError):
    """A config cannot be loaded."""


def _reason(error: Exception) -> str:
    return shortened(" ".join(str(error).split()).rstrip("."), 240)


@cache
def _load(config: str) -> Any:
    try:
        return OCIO.Config.CreateFromFile(config)
    except _ERRORS as error:
        raise ConfigError(
            f"the OCIO config {config} cannot be loaded: {_reason(error)}; correct --ocio-config or $OCIO"
        ) from None


def _search_order(config: str | None) -> list[str]:
    return [config, BUILT_IN] if config and config != BUILT_IN else [BUILT_IN]


def _is_scene_colour(found: Any) -> bool:
    return bool(found.getReferenceSpaceType() == OCIO.REFERENCE_SPACE_SCENE and not found.isData())


def _record(found: Any, config: str) -> Space:
    interop_id = found.getInteropID()
    own = own_space(interop_id) or own_space(found.getName())
    if own:
        return own
    curve = None if found.getEncoding() == "scene-linear" else found.getName()
    return Space(found.getName(), interop_id or None, None, None, curve, tuple(found.getAliases()), config)


def find_space(name: str, config: str | None) -> Space | None:
    """Look a name, alias, role or interop ID up in the studio's config, then in the built-in one."""
    if not name.isprintable():
        return None
    for candidate in _search_order(config):
        loaded = _load(candidate)
        found = loaded.getColorSpace(name) or loaded.findColorSpaceForID(name)
        if found is None:
            continue
        if not _is_scene_colour(found):
            kind = "data" if found.isData() else "display-referred"
            raise UsageError(f"{name!r} is {kind}, not scene-referred colour; see `aces spaces --ocio`")
        return _record(found, candidate)
    return None


def scene_spaces(config: str | None) -> list[Space]:
    """The spaces that the configs add to ours."""
    spaces: dict[str, Space] = {}
    for candidate in _search_order(config):
        for found in filter(_is_scene_colour, _load(candidate).getColorSpaces()):
            spaces.setdefault(found.getName(), _record(found, candidate))
    return [space for space in spaces.values() if space.ocio_config]


@cache
def _interchange(config: str, name: str, to_aces: bool) -> Any:
    """These calls find ACES2065-1 in a config by its role, or failing that by its transforms."""
    try:
        if to_aces:
            processor = OCIO.Config.GetProcessorToBuiltinColorSpace(_load(config), name, ACES2065_1.name)
        else:
            processor = OCIO.Config.GetProcessorFromBuiltinColorSpace(ACES2065_1.name, _load(config), name)
        # The default optimisation approximates log and pow to about four digits.
        return processor.getOptimizedCPUProcessor(OCIO.OPTIMIZATION_LOSSLESS)
    except _ERRORS as error:
        raise UsageError(
            f"the OCIO config {config} cannot convert between {name} and ACES2065-1: {_reason(error)}; "
            "check its LUT files and its aces_interchange role"
        ) from None


class Interchange(NamedTuple):
    """The step between a config's space and ACES2065-1. OpenColorIO computes it in float32."""

    space: Space
    to_aces: bool
    processor: Any

    @classmethod
    def of(cls, space: Space, to_aces: bool) -> "Interchange":
        return cls(space, to_aces, _interchange(space.ocio_config, space.name, to_aces))

    @property
    def linear(self) -> bool:
        return self.space.linear

    def apply(self, rgb: Doubles) -> Doubles:
        pixels = np.ascontiguousarray(rgb.T, np.float32)
        if pixels.size:
            self.processor.applyRGB(pixels)
        return np.ascontiguousarray(pixels.T, np.float64)

    def __str__(self) -> str:
        ends = (self.space.name, ACES2065_1.name)
        return "OpenColorIO " + " to ".join(ends if self.to_aces else ends[::-1])


class View(NamedTuple):
    """An output transform: a display and a view of one config."""

    config: str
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


@cache
def _view_processor(view: View) -> Any:
    config = _load(view.config)
    try:
        aces = OCIO.Config.IdentifyBuiltinColorSpace(config, _load(BUILT_IN), ACES2065_1.name)
        transform = OCIO.DisplayViewTransform(src=aces, display=view.display, view=view.view)
        return config.getProcessor(transform).getDefaultCPUProcessor()
    except _ERRORS as error:
        raise UsageError(
            f"the view {view.view!r} cannot be built: {_reason(error)}; check the config {view.config}"
        ) from None


def find_view(display: str | None = None, view: str | None = None, config: str | None = None) -> View:
    """With no names given, the built-in config's default: the ACES 2 SDR transform for sRGB."""
    problems = []
    for candidate in _search_order(config if display or view else None):
        loaded = _load(candidate)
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
