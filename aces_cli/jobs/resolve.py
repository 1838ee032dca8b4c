"""From the names and paths in settings to the things that they mean, once for a whole run."""

import os
from typing import TYPE_CHECKING

from aces_cli.colour.lookup import find_space
from aces_cli.colour.spaces import Space
from aces_cli.errors import UsageError
from aces_cli.meaning.layers import LayerRules
from aces_cli.settings.base import Path
from aces_cli.settings.shared import Looks, Reading

if TYPE_CHECKING:
    from aces_cli.colour.cdl import Cdl


def ocio_config(given: Path | None) -> str | None:
    """Absolute, so that a cluster's workers load the same config."""
    config = os.fspath(given or os.environ.get("OCIO") or "") or None
    return config if config is None or config.startswith("ocio://") else os.path.abspath(config)


def space(name: str | None, config: str | None) -> Space | None:
    return None if name is None else find_space(name, config)


def layer_rules(settings: Reading) -> LayerRules:
    return LayerRules(tuple(settings.color_layers), tuple(settings.data_layers))


def grade(settings: Looks) -> "Cdl | None":
    if settings.cdl is None:
        if settings.cdl_id is not None:
            raise UsageError("--cdl-id needs --cdl; give the file that holds the correction")
        if settings.grade is None:
            return None
        from aces_cli.colour.cdl import Cdl

        given = settings.grade
        return Cdl.of(given.slope, given.offset, given.power, given.saturation)
    if settings.grade is not None:
        raise UsageError("the grade comes from --cdl or from numbers, not both; keep one")
    from aces_cli.formats.cdlfile import read_cdl

    return read_cdl(os.fspath(settings.cdl), settings.cdl_id)
