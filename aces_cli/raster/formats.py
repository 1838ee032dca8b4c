"""The image formats by name and suffix. A file's content, not its suffix, decides how it is read."""

import os
from typing import NamedTuple

from aces_cli.exr.part import ENCODED_ALPHA, LIGHT_ALPHA

SUFFIXES = {
    "exr": (".exr", ".sxr"),
    "dpx": (".dpx",),
    "tiff": (".tif", ".tiff"),
    "png": (".png",),
    "jpeg": (".jpg", ".jpeg", ".jpe", ".jfif"),
    "hdr": (".hdr", ".rgbe"),
}
WRITTEN = ("exr", "dpx", "tiff")
WRITTEN_SUFFIXES = tuple(suffix for name in WRITTEN for suffix in SUFFIXES[name])
_BY_SUFFIX = {suffix: name for name, suffixes in SUFFIXES.items() for suffix in suffixes}


class Encoding(NamedTuple):
    """How a DPX or a TIFF is written."""

    format: str
    bits: int
    """32 is float."""
    deflate: bool = False

    @property
    def alpha(self) -> str:
        """What other programs expect the alpha of such a file to have multiplied."""
        return ENCODED_ALPHA if self.format == "tiff" and self.bits != 32 else LIGHT_ALPHA

    def __str__(self) -> str:
        kind = "float " if self.bits == 32 else ""
        return f"{self.bits}-bit {kind}{self.format.upper()}"


def video_codes(bits: int) -> tuple[int, int]:
    """Black and white in video range (ITU-R BT.709, item 4.6; BT.2100, Table 9)."""
    extra = max(0, bits - 8)
    return 16 << extra, 235 << extra


def format_named(path: str) -> str | None:
    return _BY_SUFFIX.get(os.path.splitext(path)[1].lower())
