"""Loading configs, and finding ACES2065-1 in them."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import lru_cache
from typing import Any

import PyOpenColorIO as OCIO

from aces_cli.colour.spaces import ACES2065_1, STUDIO, OcioConfig
from aces_cli.errors import UsageError
from aces_cli.system import process
from aces_cli.system.paths import narrow_paths_as_utf8
from aces_cli.text import shortened
from aces_cli.wording import Phrase

ERRORS = (OCIO.Exception, OCIO.ExceptionMissingFile, RuntimeError, TypeError, UnicodeError)
_ACTIVE_LISTS = ("OCIO_ACTIVE_DISPLAYS", "OCIO_ACTIVE_VIEWS", "OCIO_INACTIVE_COLORSPACES")
_VARIABLE = re.compile(r"[$%]\{?(\w+)")


class ConfigError(UsageError):
    """A config cannot be loaded."""


def reason(error: Exception) -> str:
    return shortened(" ".join(str(error).split()).rstrip("."), 240)


@contextmanager
def _without_active_lists() -> Iterator[None]:
    """A studio sets these variables for its own config, but OpenColorIO applies them to each that it loads.

    In a built-in config they would hide the ACES views, and could leave Raw as the default.
    """
    hidden = {name: os.environ.pop(name) for name in _ACTIVE_LISTS if name in os.environ}
    try:
        yield
    finally:
        os.environ.update(hidden)


@lru_cache(maxsize=8)
def load(config: OcioConfig) -> Any:
    if not config.built_in:
        OCIO.ClearAllCaches()
    try:
        with (
            nullcontext() if config.path.isascii() else narrow_paths_as_utf8(),
            _without_active_lists() if config.built_in else nullcontext(),
        ):
            loaded = OCIO.Config.CreateFromFile(config.path)
    except ERRORS as error:
        raise ConfigError(
            f"the OCIO config {config.path} cannot be loaded: {reason(error)}",
            Phrase("correct {--ocio-config} or $OCIO"),
        ) from None
    context = loaded.getCurrentContext()
    if config.context is None:
        # On Windows `set shot=` sets $SHOT, but OpenColorIO would find it only in capitals.
        for name in loaded.getEnvironmentVarNames():
            if name in os.environ and process.WINDOWS:
                context[name] = os.environ[name]
    else:
        context.clearStringVars()
        for name, value in config.context:
            context[name] = value
    return loaded


def with_context(config: OcioConfig) -> OcioConfig:
    """The config with this process's values of the variables that it uses, and of no others."""
    try:
        loaded = load(config)
        used = {*_VARIABLE.findall(loaded.serialize()), *loaded.getEnvironmentVarNames()}
    except (ConfigError, *ERRORS):  # said again if a space is ever looked up in it
        return config
    context = loaded.getCurrentContext()
    names = sorted(used.intersection(name for name, _ in context.getStringVars()))
    return config._replace(context=tuple((name, context.resolveStringVar(context[name])) for name in names))


def search_order(config: OcioConfig | None) -> list[OcioConfig]:
    return [config, STUDIO] if config and config != STUDIO else [STUDIO]


def aces_name(loaded: Any) -> str:
    """What a config calls ACES2065-1, active or not."""
    if loaded.hasRole("aces_interchange"):
        return "aces_interchange"
    return str(OCIO.Config.IdentifyBuiltinColorSpace(loaded, load(STUDIO), ACES2065_1.name))


@lru_cache(maxsize=64)
def interchange(config: OcioConfig, name: str, to_aces: bool) -> Any:
    """The processor between a space and ACES2065-1, which is found by its role or else by its transforms."""
    try:
        if config == STUDIO:  # the general calls would parse it a second time
            ends = (name, ACES2065_1.name)
            return load(config).getProcessor(*(ends if to_aces else ends[::-1]))
        if to_aces:
            return OCIO.Config.GetProcessorToBuiltinColorSpace(load(config), name, ACES2065_1.name)
        return OCIO.Config.GetProcessorFromBuiltinColorSpace(ACES2065_1.name, load(config), name)
    except ERRORS as error:
        raise UsageError(
            f"the OCIO config {config.path} cannot convert between {name} and ACES2065-1: {reason(error)}",
            "check its LUT files and its aces_interchange role",
        ) from None


def exact(processor: Any) -> Any:
    """The default optimisation approximates log and pow to about four digits."""
    return processor.getOptimizedCPUProcessor(OCIO.OPTIMIZATION_LOSSLESS)
