"""Writing patches of known ACES values as a container image."""

import math

import numpy as np

from aces_cli.colour.matrices import Doubles
from aces_cli.colour.spaces import ACES2065_1
from aces_cli.exr.attributes import Attribute, Channel, channel_list
from aces_cli.exr.bands import Band, encode_band, target_band
from aces_cli.exr.part import Part
from aces_cli.exr.regions import regions
from aces_cli.exr.writer import ExrWriter
from aces_cli.jobs.target import Target
from aces_cli.meaning import container
from aces_cli.meaning.tags import new_tags

PATCH = 128
_COLUMNS = 6


def write_chart(patches: Doubles, target: Target) -> None:
    """Squares in reading order, six to a row unless there are very many. Spare squares are black."""
    columns = min(len(patches), max(_COLUMNS, math.isqrt(len(patches))))
    rows = -(-len(patches) // columns)
    squares = np.zeros((rows, columns, 3), np.float16)
    squares.reshape(-1, 3)[: len(patches)] = patches

    attributes = {
        "channels": channel_list(Channel(name, "half") for name in "RGB"),
        "compression": Attribute.of("compression", 0),
        "dataWindow": Attribute.of("box2i", 0, 0, columns * PATCH - 1, rows * PATCH - 1),
    }
    part = Part(attributes, tiled=False, deep=False)
    part = part.changed(new_tags(part, ACES2065_1, chromaticities=True))
    part = container.fit(part)
    with target.open() as stream:
        writer = ExrWriter(stream, [part], multipart=False)
        (destination,) = writer.destinations
        for region in regions(part):
            pixels = squares[np.arange(region.y, region.y + region.height) // PATCH].repeat(PATCH, axis=1)
            planes = {name: pixels[..., i] for i, name in enumerate("RGB")}
            band = target_band(destination, Band(region, planes), planes, {})
            writer.append(destination, encode_band(destination, band))
        writer.finish()
