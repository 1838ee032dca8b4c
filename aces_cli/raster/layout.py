"""A flat picture as a part, and the record in which our DPX and TIFF files keep a part's attributes."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, BinaryIO, NamedTuple, Protocol

from numpy.typing import NDArray

from aces_cli.errors import AcesError
from aces_cli.exr import limits
from aces_cli.exr.attributes import Attribute, Channel, channel_list, is_well_formed, to_bytes, to_text
from aces_cli.exr.compression import ZIP
from aces_cli.exr.part import DEFAULTS, ENCODED_ALPHA, LIGHT_ALPHA, STRUCTURE, Origin, Part
from aces_cli.system.files import read_at

SOFTWARE = "aces-cli"
"""A record is believed only beside this creator, since other programs copy it onto other pixels."""
ORIENTATION = "Orientation"
"""As in Exif and OpenImageIO: 1 is upright."""
SAVED_AGAIN = "that aces wrote it before another program saved it again"
"""All that a record which we do not believe still says of the space."""
MOST_PIXELS = 1 << 32

_RECORD_VERSION = 1
_LARGEST_RECORDED = 1 << 16


class Decoder(Protocol):
    part: Part
    names: list[str]

    def rows(self, top: int, count: int) -> list[NDArray[Any]]:
        """A plane for each of the file's channels, with integers scaled to 0 to 1."""

    def close(self) -> None: ...


def unsupported(kind: str, what: str, how: str) -> AcesError:
    """For a sound file in a layout that we lack. `how` follows "save it"."""
    return AcesError(f"this {kind} has {what}, which aces does not read", f"save it {how}")


def readable(text: bytes) -> str:
    """Text that is not UTF-8 is taken as Windows' Western encoding, which extends Latin-1."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("cp1252", "replace")


def last_mark(stream: BinaryIO, size: int, marks: Sequence[bytes]) -> bytes | None:
    """Whichever of the marks comes last in the file."""
    piece = 1 << 20
    for end in range(size, 0, -piece):
        data = read_at(stream, max(0, end - piece), min(end, piece) + max(map(len, marks)))
        last = max(marks, key=data.rfind)
        if last in data:
            return last
    return None


def enforce_size(width: int, height: int) -> None:
    limits.enforce("the width", width, limits.SIDE)
    limits.enforce("the height", height, limits.SIDE)
    limits.enforce("the number of pixels", width * height, MOST_PIXELS)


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
    enforce_size(width, height)
    limits.enforce("the number of channels", len(names), limits.CHANNELS)
    x, y, frame_width, frame_height = (origin and origin.frame) or (0, 0, width, height)
    pixel_type = "half" if origin and not origin.integer and origin.bits == 16 else "float"
    structure = {
        "channels": channel_list(
            Channel(c, pixel_type) for name in names for c in ("RGB" if name == "Y" else [name])
        ),
        "compression": Attribute.of("compression", ZIP.number),
        "dataWindow": Attribute.of("box2i", x, y, x + width - 1, y + height - 1),
        "displayWindow": Attribute.of("box2i", 0, 0, frame_width - 1, frame_height - 1),
    }
    origin = origin and origin._replace(grey="Y" in names)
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


def record_of(part: Part, alpha: str = LIGHT_ALPHA) -> str:
    """A record with no word on alpha has OpenEXR's, as in every file of release 0.2.0."""
    attributes = {
        name: [kind, to_text(data) if kind == "string" else data.hex()]
        for name, (kind, data) in _recorded(part).items()
    }
    fields: dict[str, object] = {"aces": _RECORD_VERSION, "attributes": attributes}
    if alpha != LIGHT_ALPHA and any(channel.name == "A" for channel in part.channels):
        fields["alpha"] = alpha
    return json.dumps(fields, separators=(",", ":"))


class Record(NamedTuple):
    attributes: dict[str, Attribute]
    alpha: str = LIGHT_ALPHA


def read_record(record: str | bytes) -> Record:
    """No attributes, unless it is a sound record of a version that we know."""
    try:
        fields = json.loads(record)
        attributes = {
            name: Attribute(str(kind), to_bytes(value) if kind == "string" else bytes.fromhex(value))
            for name, (kind, value) in fields["attributes"].items()
            if fields["aces"] == _RECORD_VERSION and name not in STRUCTURE
        }
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return Record({})
    words = [word for name, attribute in attributes.items() for word in (name, attribute.type)]
    sound = all(0 < len(word) < 64 and word.isprintable() for word in words)
    if not (sound and all(map(is_well_formed, attributes.values()))):
        return Record({})
    return Record(attributes, ENCODED_ALPHA if fields.get("alpha") == ENCODED_ALPHA else LIGHT_ALPHA)
