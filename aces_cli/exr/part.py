"""One part of a file: its attributes, and the checked structure that they describe."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from aces_cli.errors import AcesError, DamagedFileError
from aces_cli.exr import limits
from aces_cli.exr.attributes import Attribute, Box, parse_channels, split_strings, to_text
from aces_cli.exr.compression import CODECS
from aces_cli.exr.timecode import Timecode
from aces_cli.wording import Phrase

LINE_ORDERS = ("increasing", "decreasing", "random")
LEVEL_MODES = ("one level", "mip", "rip")
# The `type` attribute, by whether a part is tiled and whether it is deep.
TYPE_NAMES = {
    (False, False): "scanlineimage",
    (True, False): "tiledimage",
    (False, True): "deepscanline",
    (True, True): "deeptile",
}
# Required of every header, though readers assume these values for a file that lacks them.
DEFAULTS = {
    "lineOrder": Attribute.of("lineOrder", 0),
    "pixelAspectRatio": Attribute.of("float", 1),
    "screenWindowCenter": Attribute.of("v2f", 0, 0),
    "screenWindowWidth": Attribute.of("float", 1),
}
# The attributes that say how a part's pixels are stored and placed.
STRUCTURE = (
    "channels",
    "compression",
    "dataWindow",
    "displayWindow",
    "lineOrder",
    "tiles",
    "type",
    "name",
    "version",
    "chunkCount",
    "maxSamplesPerPixel",
    "view",
    "multiView",
)
_COORDINATE_LIMIT = 1 << 30  # the library's own


Changes = dict[str, Attribute | None]
"""New attributes by name. None removes one."""


class Tiles(NamedTuple):
    width: int
    height: int
    mode: str
    round_up: bool


class Level(NamedTuple):
    lx: int
    ly: int
    width: int
    height: int
    columns: int
    rows: int
    first_chunk: int


# What a file's alpha has done to its colour.
LIGHT_ALPHA = "light"
"""It multiplied the light, before any curve. This is OpenEXR's way."""
ENCODED_ALPHA = "encoded"
"""It multiplied the encoded values, after the curve."""
STRAIGHT_ALPHA = "straight"
"""Nothing yet."""


class ColourTags(NamedTuple):
    """What formats other than OpenEXR have for stating a space, as the file gives it."""

    cicp: tuple[int, ...] = ()
    """Primaries, transfer, matrix and full range, as numbered by ITU-T H.273."""
    icc: bytes = b""
    srgb: bool = False
    exif: str = ""
    gamma: float | None = None
    """The power that decodes."""
    chromaticities: tuple[float, ...] = ()
    """Red, green, blue and white."""


class Origin(NamedTuple):
    """What a part cannot say of a file that is not OpenEXR, but is presented as one."""

    format: str
    bits: int
    integer: bool
    alpha: str = LIGHT_ALPHA
    video_range: bool = False
    """The file says that black and white are at video levels. The samples are as it stores them."""
    gains: tuple[float, ...] = ()
    """What red, green and blue were multiplied by when they were stored."""
    grey: bool = False
    """It stores one channel, with or without alpha, which is presented as R, G and B."""
    compression: str = "none"
    """Of a TIFF."""
    by_library: bool = False
    """OpenImageIO decodes it."""
    ours: bool = False
    """We wrote it, and its attributes are those of our record."""
    colour: ColourTags = ColourTags()
    partly_stated: str = ""
    """What the file says of its space that does not settle it, to follow "it says only"."""
    likely_space: str = ""
    """Advice for a user who gave no space."""
    frame: tuple[int, int, int, int] | None = None
    """For a crop: its x and y in the whole frame, and that frame's width and height."""
    unapplied: str = ""
    """What the header states that a conversion leaves out."""
    passed_over: str = ""
    """What else the file holds, that is not read."""

    @property
    def straight_alpha(self) -> bool:
        return self.alpha == STRAIGHT_ALPHA

    def __str__(self) -> str:
        return f"{self.bits}-bit {'' if self.integer else 'float '}{self.format}"


class Part:
    """Treat it as immutable: `changed` makes another."""

    def __init__(
        self, attributes: Mapping[str, Attribute], *, tiled: bool, deep: bool, origin: Origin | None = None
    ) -> None:
        self.origin = origin
        self.attributes = attributes
        self.deep = deep
        self.channels = parse_channels(self._required("channels", "chlist").data)
        self.pixel_size = sum(channel.size for channel in self.channels)
        self.subsampled = any(channel.sampling != (1, 1) for channel in self.channels)
        self.data_window = self._window("dataWindow")
        has_display = "displayWindow" in attributes
        self.display_window = self._window("displayWindow") if has_display else self.data_window

        (number,) = self._required("compression", "compression").numbers
        if number >= len(CODECS):
            raise AcesError(
                Phrase("compression method {number} is not one that we know", number=number),
                "if the file is not damaged, save it with ZIP or upgrade aces-cli",
            )
        self.codec = CODECS[number]
        if deep and not self.codec.deep:
            raise DamagedFileError(
                Phrase("a deep part cannot be compressed with {codec}", codec=self.codec.name)
            )

        (order,) = self._required("lineOrder", "lineOrder").numbers if "lineOrder" in attributes else (0,)
        if order >= len(LINE_ORDERS):
            raise DamagedFileError(Phrase("the line order {order} does not exist", order=order))
        self.line_order = LINE_ORDERS[order]

        self.tiles = self._tiles() if tiled else None
        self._check_sampling()
        self.chunk_width = self.tiles.width if self.tiles else self.data_window.width
        self.chunk_height = self.tiles.height if self.tiles else self.codec.rows
        self.levels = self._levels()
        last = self.levels[-1]
        self.chunk_count = last.first_chunk + last.columns * last.rows

    def changed(self, changes: Mapping[str, Attribute | None], *, untile: bool = False) -> "Part":
        """A copy with attributes set, or removed where the value is None."""
        merged = {name: value for name, value in {**self.attributes, **changes}.items() if value is not None}
        return Part(merged, tiled=bool(self.tiles) and not untile, deep=self.deep)

    def numbers(self, name: str, kind: str) -> tuple[Any, ...] | None:
        attribute = self.attributes.get(name)
        return attribute.numbers if attribute and attribute.type == kind else None

    def text(self, name: str) -> str | None:
        attribute = self.attributes.get(name)
        return to_text(attribute.data).rstrip("\0") if attribute and attribute.type == "string" else None

    @property
    def name(self) -> str | None:
        return self.text("name")

    @property
    def views(self) -> list[str]:
        attribute = self.attributes.get("multiView")
        is_list = attribute and attribute.type == "stringvector"
        return (split_strings(attribute.data, 1000) or []) if attribute and is_list else []

    @property
    def pixel_aspect(self) -> float:
        (ratio,) = self.numbers("pixelAspectRatio", "float") or (1.0,)
        return float(ratio) if 1e-6 <= ratio <= 1e6 else 1.0

    @property
    def timecode(self) -> Timecode | None:
        numbers = self.numbers("timeCode", "timecode")
        return Timecode.unpacked(numbers[0], self.frame_rate) if numbers else None

    @property
    def frame_rate(self) -> float | None:
        numerator, denominator = self.numbers("framesPerSecond", "rational") or (0, 0)
        return numerator / denominator if numerator > 0 and denominator else None

    @property
    def stored_names(self) -> set[str]:
        """Those of the channels that the file itself has. A grey picture has Y."""
        names = {channel.name for channel in self.channels}
        return (names - set("RGB")) | {"Y"} if self.origin and self.origin.grey else names

    @property
    def compression(self) -> str:
        """The name of the file's own codec."""
        return self.origin.compression if self.origin else self.codec.name

    @property
    def storage(self) -> str:
        return ("deep " if self.deep else "") + ("tiled" if self.tiles else "scanline")

    def _required(self, name: str, kind: str) -> Attribute:
        attribute = self.attributes.get(name)
        if attribute is None or attribute.type != kind:
            raise DamagedFileError(
                Phrase("the header has no {name} attribute of type {kind}", name=name, kind=kind)
            )
        return attribute

    def _window(self, name: str) -> Box:
        box = Box(*self._required(name, "box2i").numbers)
        if box.width < 1 or box.height < 1:
            raise DamagedFileError(Phrase("the {name} {box} is empty", name=name, box=tuple(box)))
        if max(map(abs, box)) >= _COORDINATE_LIMIT:
            raise DamagedFileError(
                Phrase("the {name} {box} lies outside OpenEXR's coordinates", name=name, box=tuple(box))
            )
        return box

    def _tiles(self) -> Tiles:
        width, height, packed = self._required("tiles", "tiledesc").numbers
        rounding, mode = divmod(packed, 16)
        if not (width and height) or mode >= len(LEVEL_MODES) or rounding > 1:
            raise DamagedFileError(
                Phrase(
                    "tiles of {width}x{height} in mode {packed} do not exist",
                    width=width,
                    height=height,
                    packed=packed,
                )
            )
        limits.enforce("the tile size", max(width, height), limits.SIDE)
        return Tiles(width, height, LEVEL_MODES[mode], bool(rounding))

    def _check_sampling(self) -> None:
        window = self.data_window
        for channel in self.channels:
            x, y = channel.sampling
            fits = not (window.x0 % x or window.width % x or window.y0 % y or window.height % y)
            if not fits or ((x, y) != (1, 1) and (self.tiles or self.deep)):
                raise DamagedFileError(
                    Phrase(
                        "channel {channel} has the sampling {x}x{y}, which does not fit a {storage} image of "
                        "{window}",
                        channel=channel.name,
                        x=x,
                        y=y,
                        storage=self.storage,
                        window=window,
                    )
                )

    def _levels(self) -> tuple[Level, ...]:
        """In the order of the offset table."""
        width, height = self.data_window.width, self.data_window.height
        mode, up = (self.tiles.mode, self.tiles.round_up) if self.tiles else (LEVEL_MODES[0], False)

        def count(size: int) -> int:
            return (size - 1).bit_length() + 1 if up else size.bit_length()

        def shrunk(size: int, level: int) -> int:
            return max(1, -(-size >> level) if up else size >> level)

        if mode == "rip":
            numbers = [(lx, ly) for ly in range(count(height)) for lx in range(count(width))]
        else:
            numbers = [(n, n) for n in range(count(max(width, height)) if mode == "mip" else 1)]
        levels, first = [], 0
        for lx, ly in numbers:
            w, h = shrunk(width, lx), shrunk(height, ly)
            level = Level(lx, ly, w, h, -(-w // self.chunk_width), -(-h // self.chunk_height), first)
            levels.append(level)
            first += level.columns * level.rows
        return tuple(levels)
