"""A flat picture as a part, and the record in which our DPX and TIFF files keep a part's attributes."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, Protocol

from numpy.typing import NDArray

from aces_cli.exr import limits
from aces_cli.exr.attributes import Attribute, Channel, channel_list, is_well_formed, to_bytes, to_text
from aces_cli.exr.compression import ZIP
from aces_cli.exr.part import DEFAULTS, STRUCTURE, Origin, Part

SOFTWARE = "aces-cli"
"""A record is believed only beside this creator, since other programs copy it onto other pixels."""
ORIENTATION = "Orientation"
"""As in Exif and OpenImageIO: 1 is upright."""

_RECORD_VERSION = 1
_LARGEST_RECORDED = 1 << 16


class Decoder(Protocol):
    part: Part
    names: list[str]

    def rows(self, top: int, count: int) -> list[NDArray[Any]]:
        """A plane for each of the file's channels, with integers scaled to 0 to 1."""

    def close(self) -> None: ...


def channel_names(count: int, alpha: int | None) -> list[str]:
    """For the file's own channels. One that is alone, or beside alpha, is grey."""
    names = ["Y"] if count < 3 else ["R", "G", "B"]
    return names + ["A" if number == alpha else f"channel{number}" for number in range(len(names), count)]


def flat_part(
    width: int,
    height: int,
    names: Sequence[str],
    attributes: Mapping[str, Attribute],
    origin: Origin | None = None,
) -> Part:
    limits.enforce("the width", width, limits.SIDE)
    limits.enforce("the height", height, limits.SIDE)
    limits.enforce("the number of channels", len(names), limits.CHANNELS)
    window = Attribute.of("box2i", 0, 0, width - 1, height - 1)
    pixel_type = "half" if origin and not origin.integer and origin.bits == 16 else "float"
    structure = {
        "channels": channel_list(
            Channel(c, pixel_type) for name in names for c in ("RGB" if name == "Y" else [name])
        ),
        "compression": Attribute.of("compression", ZIP.number),
        "dataWindow": window,
        "displayWindow": window,
    }
    return Part({**DEFAULTS, **attributes, **structure}, tiled=False, deep=False, origin=origin)


def _recorded(part: Part) -> dict[str, Attribute]:
    return {
        name: attribute
        for name, attribute in part.attributes.items()
        if name not in STRUCTURE
        and len(attribute.data) <= _LARGEST_RECORDED
        and DEFAULTS.get(name) != attribute
    }


def as_read_back(part: Part) -> Part:
    """What a part comes back as, once it is a DPX or a TIFF."""
    window = part.display_window
    return flat_part(
        window.width, window.height, [channel.name for channel in part.channels], _recorded(part)
    )


def record_of(part: Part) -> str:
    attributes = {
        name: [kind, to_text(data) if kind == "string" else data.hex()]
        for name, (kind, data) in _recorded(part).items()
    }
    return json.dumps({"aces": _RECORD_VERSION, "attributes": attributes}, separators=(",", ":"))


def attributes_in(record: str | bytes) -> dict[str, Attribute]:
    """Nothing, unless it is a sound record of a version that we know."""
    try:
        fields = json.loads(record)
        attributes = {
            name: Attribute(str(kind), to_bytes(value) if kind == "string" else bytes.fromhex(value))
            for name, (kind, value) in fields["attributes"].items()
            if fields["aces"] == _RECORD_VERSION and name not in STRUCTURE
        }
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return {}
    words = [word for name, attribute in attributes.items() for word in (name, attribute.type)]
    sound = all(0 < len(word) < 64 and word.isprintable() for word in words)
    return attributes if sound and all(map(is_well_formed, attributes.values())) else {}
