"""Describing one file from its headers."""

import os
from typing import Any, NamedTuple

from aces_cli.colour.spaces import OcioConfig
from aces_cli.exr.attributes import describe_value, plain_value
from aces_cli.exr.part import STRUCTURE, Part
from aces_cli.meaning.history import Entry, entries
from aces_cli.meaning.layers import Layer, LayerRules, classify
from aces_cli.meaning.tags import Tags, read_tags
from aces_cli.raster.opening import open_image


class Description(NamedTuple):
    """Plain data, shaped as `aces info --json` prints it."""

    timecode: str | None
    frames_per_second: float | None
    parts: list[dict[str, Any]]
    history: list[Entry]

    def likeness(self) -> str:
        """Equal for frames that differ only as a shot's frames do: in timecode and data window."""
        moving = ("width", "height", "data_window", "attributes")
        return repr(
            (
                self.history,
                [[value for key, value in part.items() if key not in moving] for part in self.parts],
            )
        )

    def windows_only(self) -> list[dict[str, Any]]:
        return [{"data_window": part["data_window"]} for part in self.parts]


class DescribeJob(NamedTuple):
    path: str
    layers: LayerRules
    ocio_config: OcioConfig | None
    attributes: bool = False

    def run(self, threads: int) -> Description:
        with open_image(self.path) as reader:
            parts = reader.parts
        layers, _ = classify(parts, self.layers, os.path.basename(self.path))
        timecode = parts[0].timecode
        described = [
            _part(part, layers[i], read_tags(parts, i, self.ocio_config)) for i, part in enumerate(parts)
        ]
        for part, entry in zip(parts, described if self.attributes else ()):
            rate = part.frame_rate or parts[0].frame_rate
            entry["attributes"] = {
                name: {
                    "type": found.type,
                    "value": plain_value(found, rate),
                    "text": describe_value(found, rate),
                }
                for name, found in part.attributes.items()
                if not (part.origin and name in STRUCTURE)
            }
        return Description(
            str(timecode) if timecode else None,
            parts[0].frame_rate,
            described,
            entries(parts[0]),
        )


def _samples(part: Part) -> dict[str, Any] | None:
    """What a file that is not OpenEXR states of them."""
    if part.origin is None:
        return None
    has_alpha = any(channel.name == "A" for channel in part.channels)
    return {
        "alpha": part.origin.alpha if has_alpha else None,
        "range": "video" if part.origin.video_range else "full",
        "grey": part.origin.grey,
    }


def _part(part: Part, layers: list[Layer], tags: Tags) -> dict[str, Any]:
    types = {channel.name: channel.type for channel in part.channels}
    tiles = part.tiles
    refusal = tags.refusal()
    conflicts = [f"{tags.evidence[0]} but {other}" for other in tags.dissent]
    return {
        "name": part.name,
        "storage": part.storage,
        "width": part.data_window.width,
        "height": part.data_window.height,
        "data_window": list(part.data_window),
        "display_window": list(part.display_window),
        "pixel_aspect": part.pixel_aspect,
        "format": str(part.origin or "OpenEXR"),
        "compression": None if part.origin else part.codec.name,
        "samples": _samples(part),
        "tiles": tiles and {"size": tiles[:2], "mode": tiles.mode, "levels": len(part.levels)},
        "space": tags.space.name if tags.space and not refusal else None,
        "evidence": [
            {"tag": e.tag, "value": e.value, "space": e.space and e.space.name} for e in tags.evidence
        ],
        "problems": [str(refusal)] if refusal else conflicts,
        "layers": [
            {
                "name": layer.name,
                "role": layer.role,
                "reason": layer.reason,
                "guessed": layer.doubt is not None,
                "channels": [{"name": name, "type": types[name]} for name in layer.channels],
            }
            for layer in layers
        ],
    }
