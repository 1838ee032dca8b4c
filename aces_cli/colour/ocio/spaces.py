"""A config's colour spaces as our records."""

from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np
import PyOpenColorIO as OCIO

from aces_cli.colour.ocio.config import ERRORS, exact, interchange, load, search_order
from aces_cli.colour.pipeline import build_steps
from aces_cli.colour.spaces import ACES2065_1, STUDIO, OcioConfig, Space, own_space
from aces_cli.colour.steps import evaluate
from aces_cli.errors import UsageError

# Relative to a colour's largest component. Version 1 configs round matrices to six digits, and sample
# curves into tables, so we use our kernel only for a close match but warn only of a clear difference.
_SAME, _ALIKE = 5e-5, 2e-3


def _is_scene_colour(found: Any) -> bool:
    return bool(found.getReferenceSpaceType() == OCIO.REFERENCE_SPACE_SCENE and not found.isData())


def _distance(config: OcioConfig, name: str, ours: Space) -> float:
    """How far the config's space is from ours, over shadows, highlights and each primary."""
    hues = np.concatenate([np.eye(3) * 0.9 + 0.1, np.ones((1, 3))])
    aces = np.concatenate([hues * level for level in (0.004, 0.18, 1.0, 16.0)]).T
    to_ours, to_aces = build_steps(ACES2065_1, ours), build_steps(ours, ACES2065_1)
    values = evaluate(to_ours, aces)
    theirs = np.ascontiguousarray(values.T, np.float32)
    exact(interchange(config, name, True)).applyRGB(theirs)
    expected = evaluate(to_aces, values)
    distance = (np.abs(theirs.T - expected) / np.abs(expected).max(axis=0)).max()
    return float(np.nan_to_num(distance, nan=np.inf))


def _is_linear(config: OcioConfig, found: Any) -> bool:
    if encoding := found.getEncoding():
        return bool(encoding == "scene-linear")
    try:  # version 1 configs set no encoding
        return bool(load(config).isColorSpaceLinear(found.getName(), OCIO.REFERENCE_SPACE_SCENE))
    except ERRORS:  # a missing LUT, which is reported when the space is used
        return False


def _record(found: Any, config: OcioConfig) -> Space:
    """Several spaces may share an ID, so one is ours only if its transform is."""
    name, interop_id = found.getName(), found.getInteropID()
    own = own_space(interop_id) or own_space(name)
    with suppress(UsageError):
        if own and (config.built_in or _distance(config, name, own) < _SAME):
            return own
    curve = None if _is_linear(config, found) else name
    return Space(name, interop_id or None, None, None, curve, tuple(found.getAliases()), config)


def _derived_id(config: OcioConfig, name: str) -> str | None:
    """That of the same space in the built-in config, or else one that is local to this config."""
    with suppress(*ERRORS):
        if twin := OCIO.Config.LocateBuiltinColorSpace(load(config), name, load(STUDIO)):
            return str(load(STUDIO).getColorSpace(twin).getInteropID()) or None
    with suppress(*ERRORS):
        return str(load(config).generateLocalIDForColorSpace(name))
    return None


@lru_cache(maxsize=256)
def find_in(config: OcioConfig, name: str) -> Space | None:
    """By name, alias, role or interop ID."""
    if not name.isprintable():
        return None
    found = load(config).getColorSpace(name) or load(config).findColorSpaceForID(name)
    if found is None:
        return None
    if not _is_scene_colour(found):
        kind = "data" if found.isData() else "display-referred"
        raise UsageError(f"{name!r} is {kind}, not scene-referred colour", "see `aces spaces --ocio`")
    space = _record(found, config)
    if space.ocio_config and not space.interop_id:
        return space._replace(interop_id=_derived_id(config, space.name))
    return space


def find_space(name: str, config: OcioConfig | None) -> Space | None:
    """In the studio's config, then in the built-in one."""
    return next((space for candidate in search_order(config) if (space := find_in(candidate, name))), None)


@lru_cache(maxsize=64)
def hidden_by(name: str, ours: Space, config: OcioConfig) -> str | None:
    """The config's space of that name, if it is not the same as ours. A broken config hides nothing."""
    with suppress(UsageError):
        found = load(config).getColorSpace(name)
        if found and (not _is_scene_colour(found) or _distance(config, found.getName(), ours) > _ALIKE):
            return str(found.getName())
    return None


def scene_spaces(config: OcioConfig | None) -> list[Space]:
    """The spaces that the configs add to ours."""
    spaces: dict[str, Space] = {}
    for candidate in search_order(config):
        for found in filter(_is_scene_colour, load(candidate).getColorSpaces()):
            spaces.setdefault(found.getName(), _record(found, candidate))
    return [space for space in spaces.values() if space.ocio_config]
