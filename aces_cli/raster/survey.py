"""What we learn from a file's own header before its pixels are decoded."""

from collections.abc import Mapping
from typing import NamedTuple

from aces_cli.exr.attributes import Attribute
from aces_cli.exr.part import Origin
from aces_cli.raster.layout import ORIENTATION, read_record, readable

SRGB_HINT = "for a texture or a photograph, srgb_texture"
LINEAR_HINT = "most are lin_rec709"


class Strips(NamedTuple):
    """Where a TIFF keeps pixels that need no decoding: whole rows of interleaved samples."""

    offsets: tuple[int, ...]
    rows: int
    """In each strip but the last."""
    dtype: str
    names: list[str]


class Survey(NamedTuple):
    origin: Origin
    width: int
    height: int
    rows_at_once: int = 1
    """The codec decodes this many rows together, from a row that is a multiple of it."""
    attributes: Mapping[str, Attribute] = {}
    """These outrank the library's."""
    white_is_zero: bool = False
    holds_all: bool = False
    """The codec keeps the whole picture in memory, though it hands it over in rows."""
    strips: Strips | None = None


def likely_space(bits: int, integer: bool) -> str:
    if not integer:
        return LINEAR_HINT
    return f"{SRGB_HINT}, or else a camera log" if bits > 8 else SRGB_HINT


def usual_attributes(comments: bytes, owner: bytes, aspect: float, orientation: int) -> dict[str, Attribute]:
    texts = {"comments": readable(comments), "owner": readable(owner)}
    if read_record(comments).attributes:  # another program copied it onto other pixels
        del texts["comments"]
    attributes = {name: Attribute.string(text) for name, text in texts.items() if text}
    attributes["pixelAspectRatio"] = Attribute.of("float", aspect if 1e-6 <= aspect <= 1e6 else 1)
    if orientation in range(2, 9):
        attributes[ORIENTATION] = Attribute.of("int", orientation)
    return attributes
