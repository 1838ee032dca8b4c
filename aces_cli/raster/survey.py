"""What we learn from a file's own header before OpenImageIO decodes it."""

from collections.abc import Mapping
from typing import NamedTuple

from aces_cli.exr.attributes import Attribute
from aces_cli.exr.part import Origin

SRGB_HINT = "for a texture or a photograph, srgb_texture"
LINEAR_HINT = "most are lin_rec709"


class Survey(NamedTuple):
    origin: Origin
    width: int
    height: int
    rows_at_once: int = 1
    """The codec decodes this many rows together, from a row that is a multiple of it."""
    attributes: Mapping[str, Attribute] = {}
    """These outrank the library's. In a file of ours they are all that there is."""
    white_is_zero: bool = False
    holds_all: bool = False
    """The codec keeps the whole picture in memory, though it hands it over in rows."""


def likely_space(bits: int, integer: bool) -> str:
    if not integer:
        return LINEAR_HINT
    return f"{SRGB_HINT}, or else a camera log" if bits > 8 else SRGB_HINT
