"""From the names and paths in settings to the things that they mean, once for a whole run."""

import os

from aces_cli.colour.lookup import find_space
from aces_cli.colour.spaces import OcioConfig, Space
from aces_cli.errors import UsageError
from aces_cli.formats.layerrules import read_layer_rules
from aces_cli.meaning.layers import LayerRules, Patterns
from aces_cli.meaning.tags import SampleRule
from aces_cli.settings.base import Path
from aces_cli.settings.reading import Reading, ReadingSamples
from aces_cli.settings.shared import Batch
from aces_cli.wording import Phrase


def named_config(given: Path | None) -> OcioConfig | None:
    """Absolute, so that a cluster's workers load the same config."""
    path = os.fspath(given or os.environ.get("OCIO") or "")
    if not path:
        return None
    return OcioConfig(path if path.startswith("ocio://") else os.path.abspath(path))


def ocio_config(settings: Reading) -> OcioConfig | None:
    config = named_config(settings.ocio_config)
    if settings.ocio_config and config and not config.built_in and not os.path.exists(config.path):
        raise UsageError(
            f"the OCIO config {os.fspath(settings.ocio_config)} does not exist",
            Phrase("correct {--ocio-config}"),
        )
    if config is None or config.built_in:
        return config
    config = config._replace(run=os.urandom(6).hex())
    if isinstance(settings, Batch) and settings.scheduler:
        from aces_cli.colour.ocio.config import with_context

        return with_context(config)
    return config


def space(name: str | None, config: OcioConfig | None) -> Space | None:
    return None if name is None else find_space(name, config)


def sample_rule(settings: ReadingSamples) -> SampleRule:
    return SampleRule(settings.input_range, settings.input_alpha)


def layer_rules(settings: Reading) -> LayerRules:
    flags = Patterns(tuple(settings.color_layers), tuple(settings.data_layers))
    path = settings.layer_rules or os.environ.get("ACES_LAYER_RULES")
    if not path:
        return LayerRules(flags)
    return LayerRules(flags, Patterns(*read_layer_rules(os.fspath(path))))
