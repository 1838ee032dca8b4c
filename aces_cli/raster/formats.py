"""The image formats by name and suffix. A file's content, not its suffix, decides how it is read."""

import os
from typing import NamedTuple

SUFFIXES = {
    "exr": (".exr", ".sxr"),
    "dpx": (".dpx",),
    "tiff": (".tif", ".tiff"),
    "png": (".png",),
    "jpeg": (".jpg", ".jpeg"),
    "hdr": (".hdr",),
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

    def __str__(self) -> str:
        return f"{self.bits}-bit {'float ' * (self.bits == 32)}{self.format.upper()}"


def format_named(path: str) -> str | None:
    return _BY_SUFFIX.get(os.path.splitext(path)[1].lower())
