"""What a profile can say of one file."""

import os
from typing import NamedTuple

from aces_cli.colour.spaces import OcioConfig
from aces_cli.meaning.container import broken_rules
from aces_cli.meaning.layers import LayerRules, classify
from aces_cli.meaning.tags import read_tags
from aces_cli.raster.opening import open_image


class Traits(NamedTuple):
    spaces: tuple[str | None, ...]
    """Of the colour parts. None is one that is untagged, or that only its chromaticities name."""
    types: tuple[str, ...]
    codecs: tuple[str, ...]
    display: tuple[int, int]
    pixel_aspect: float
    channels: tuple[str, ...]
    overscan: bool
    attributes: frozenset[str]
    frame_rate: float | None
    container: bool
    format: str
    bits: int | None
    """None for an EXR."""


class TraitsJob(NamedTuple):
    path: str
    layers: LayerRules
    ocio_config: OcioConfig | None

    def run(self, threads: int) -> Traits:
        with open_image(self.path) as reader:
            parts, first = reader.parts, reader.parts[0]
        layers, _ = classify(parts, self.layers, os.path.basename(self.path))
        colour = [{name for layer in own if layer.colour for name in layer.rgb} for own in layers]
        spaces = (
            read_tags(parts, index, self.ocio_config).space for index, names in enumerate(colour) if names
        )
        return Traits(
            tuple(
                space.name if space and (space.interop_id or space.ocio_config) else None for space in spaces
            ),
            tuple(c.type for part, names in zip(parts, colour) for c in part.channels if c.name in names),
            tuple(part.compression for part in parts),
            (first.display_window.width, first.display_window.height),
            first.pixel_aspect,
            tuple(sorted({name for part in parts for name in part.stored_names})),
            any(part.data_window != part.display_window for part in parts),
            frozenset(name for name in first.attributes if first.text(name) != ""),
            first.frame_rate,
            not (first.origin or broken_rules(reader.header)),
            first.origin.format.lower() if first.origin else "exr",
            first.origin.bits if first.origin else None,
        )
