"""Header attributes: kept as their raw bytes, and decoded only when we need a value."""

import struct
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

from aces_cli.errors import AcesError, DamagedFileError
from aces_cli.exr import limits
from aces_cli.exr.compression import CODECS
from aces_cli.exr.timecode import Timecode
from aces_cli.wording import Phrase

PIXEL_TYPES = ("uint", "half", "float")
MAX_NAME = 255

FORMATS = {
    "box2f": "<4f",
    "box2i": "<4i",
    "chromaticities": "<8f",
    "compression": "<B",
    "deepImageState": "<B",
    "double": "<d",
    "envmap": "<B",
    "float": "<f",
    "int": "<i",
    "keycode": "<7i",
    "lineOrder": "<B",
    "m33d": "<9d",
    "m33f": "<9f",
    "m44d": "<16d",
    "m44f": "<16f",
    "rational": "<iI",
    "tiledesc": "<IIB",
    "timecode": "<II",
    "v2d": "<2d",
    "v2f": "<2f",
    "v2i": "<2i",
    "v3d": "<3d",
    "v3f": "<3f",
    "v3i": "<3i",
}
FIXED_SIZES = {kind: struct.calcsize(layout) for kind, layout in FORMATS.items()}
_CHANNEL = struct.Struct("<iB3xii")


def to_text(data: bytes) -> str:
    """Reversible, whether or not the bytes are UTF-8."""
    return data.decode("utf-8", "surrogateescape")


def to_bytes(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


class Attribute(NamedTuple):
    type: str
    data: bytes

    @classmethod
    def of(cls, kind: str, *numbers: float) -> "Attribute":
        return cls(kind, struct.pack(FORMATS[kind], *numbers))

    @classmethod
    def string(cls, text: str) -> "Attribute":
        return cls("string", to_bytes(text))

    @property
    def numbers(self) -> tuple[Any, ...]:
        return struct.unpack(FORMATS[self.type], self.data)


class Box(NamedTuple):
    """Both corners are inside the box."""

    x0: int
    y0: int
    x1: int
    y1: int

    @property
    def width(self) -> int:
        return self.x1 - self.x0 + 1

    @property
    def height(self) -> int:
        return self.y1 - self.y0 + 1

    def __str__(self) -> str:
        origin = f"{self.x0:+}{self.y0:+}" if self.x0 or self.y0 else ""
        return f"{self.width}x{self.height}{origin}"


class Channel(NamedTuple):
    name: str
    type: str
    p_linear: int = 0
    x_sampling: int = 1
    y_sampling: int = 1

    @property
    def size(self) -> int:
        return 2 if self.type == "half" else 4

    @property
    def dtype(self) -> str:
        return {"uint": "<u4", "half": "<f2", "float": "<f4"}[self.type]

    @property
    def sampling(self) -> tuple[int, int]:
        return self.x_sampling, self.y_sampling


def _in_file_order(channels: Iterable[Channel]) -> tuple[Channel, ...]:
    return tuple(sorted(channels, key=lambda channel: to_bytes(channel.name)))


def parse_channels(data: bytes) -> tuple[Channel, ...]:
    channels: dict[str, Channel] = {}
    at = 0
    while data[at : at + 1] != b"\0":
        end = data.find(b"\0", at, at + MAX_NAME + 1)
        if end < 0 or end + 1 + _CHANNEL.size > len(data):
            raise DamagedFileError(
                Phrase("the channel list breaks off after {channels} channels", channels=len(channels))
            )
        name = to_text(data[at:end])
        number, p_linear, x_sampling, y_sampling = _CHANNEL.unpack_from(data, end + 1)
        if not 0 <= number < len(PIXEL_TYPES):
            raise DamagedFileError(
                Phrase("channel {name} has the unknown pixel type {number}", name=name, number=number)
            )
        if min(x_sampling, y_sampling) < 1:
            raise DamagedFileError(
                Phrase(
                    "channel {name} has the sampling {x_sampling}x{y_sampling}",
                    name=name,
                    x_sampling=x_sampling,
                    y_sampling=y_sampling,
                )
            )
        if name in channels:
            raise DamagedFileError(Phrase("channel {name} is listed twice", name=name))
        channels[name] = Channel(name, PIXEL_TYPES[number], p_linear, x_sampling, y_sampling)
        limits.enforce("the number of channels", len(channels), limits.CHANNELS)
        at = end + 1 + _CHANNEL.size
    if not channels:
        raise DamagedFileError("the channel list is empty")
    return _in_file_order(channels.values())


def channel_list(channels: Iterable[Channel]) -> Attribute:
    entries = (
        to_bytes(c.name) + b"\0" + _CHANNEL.pack(PIXEL_TYPES.index(c.type), c.p_linear, *c.sampling)
        for c in _in_file_order(channels)
    )
    return Attribute("chlist", b"".join(entries) + b"\0")


def split_strings(data: bytes, most: int) -> list[str] | None:
    """The first `most` entries of a `stringvector`, or None if their lengths do not add up."""
    strings: list[str] = []
    at = 0
    while at < len(data) and len(strings) < most:
        size = int.from_bytes(data[at : at + 4], "little")
        at += 4 + size
        if at > len(data):
            return None
        strings.append(to_text(data[at - size : at]))
    return strings


def is_well_formed(attribute: Attribute) -> bool:
    """Whether a reader that knows the type could decode it. Unknown types always pass."""
    kind, data = attribute
    if kind == "stringvector":
        return split_strings(data, 4) is not None  # only the first few, to bound the time
    if kind == "floatvector":
        return len(data) % 4 == 0
    if kind == "preview":
        width, height = (int.from_bytes(data[at : at + 4], "little") for at in (0, 4))
        return len(data) == 8 + 4 * width * height
    return len(data) == FIXED_SIZES.get(kind, len(data))


def describe_value(attribute: Attribute | None, frame_rate: float | None = None) -> str:
    """For people. Text is quoted."""
    if attribute is None:
        return "absent"
    value = plain_value(attribute, frame_rate)
    if value is None:
        return f"{len(attribute.data)} bytes"
    if attribute.type == "string":
        return repr(value)
    items = value if isinstance(value, list) else [value]
    gap = {"chlist": ", ", "stringvector": ", ", "rational": "/"}.get(attribute.type, " ")
    return gap.join(f"{item:.7g}" if isinstance(item, float) else str(item) for item in items)


def plain_value(attribute: Attribute, frame_rate: float | None = None) -> Any:
    """A string, a number or a list of them; None for a type that is neither.

    A timecode is read at the header's `frame_rate`.
    """
    kind, data = attribute
    if kind == "string":
        return to_text(data).rstrip("\0")
    if kind == "stringvector":
        return split_strings(data, 1000)
    if kind == "floatvector":
        return list(struct.unpack(f"<{len(data) // 4}f", data))
    if kind == "chlist":
        with suppress(AcesError):
            return [f"{channel.name} {channel.type}" for channel in parse_channels(data)]
    if kind not in FORMATS:
        return None
    numbers = attribute.numbers
    if kind == "compression" and numbers[0] < len(CODECS):
        return CODECS[numbers[0]].name
    if kind == "timecode":
        return str(Timecode.unpacked(numbers[0], frame_rate))
    return numbers[0] if len(numbers) == 1 else list(numbers)
