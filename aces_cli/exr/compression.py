"""The codecs of OpenEXR, and what the container needs to know of each."""

from typing import NamedTuple

from aces_cli.errors import UsageError


class Codec(NamedTuple):
    name: str
    number: int
    """The value of the `compression` attribute."""
    rows: int
    """Scanlines per chunk."""
    best_ratio: int | None = None
    """No data shrinks further than this, where the format sets such a bound."""
    deep: bool = False
    fast: bool = False
    """Deflate with ISA-L instead of the library."""


NONE = Codec("none", 0, 1, 1, deep=True)
ZIPS = Codec("zips", 2, 1, 1032, deep=True)
ZIP = Codec("zip", 3, 16, 1032)
CODECS = (
    NONE,
    Codec("rle", 1, 1, 64, deep=True),
    ZIPS,
    ZIP,
    Codec("piz", 4, 32, 1032),
    Codec("pxr24", 5, 16, 1376),
    Codec("b44", 6, 32, 3),
    Codec("b44a", 7, 32, 11),
    Codec("dwaa", 8, 32),
    Codec("dwab", 9, 256),
    Codec("htj2k256", 10, 256),
    Codec("htj2k32", 11, 32),
    Codec("lj2k", 12, 256),
    Codec("zstd", 13, 1, deep=True),
)
CHOICES = {codec.name: codec for codec in CODECS} | {
    f"{codec.name}:fast": codec._replace(fast=True) for codec in (ZIP, ZIPS)
}
ALWAYS_LOSSY = ("b44", "b44a", "dwaa", "dwab", "lj2k")


def find_codec(name: str) -> Codec:
    try:
        return CHOICES[name.lower()]
    except KeyError:
        raise UsageError(f"unknown compression {name!r}; choose from {', '.join(CHOICES)}") from None


def damages(codec: Codec, channel: str, pixel_type: str) -> bool:
    """Whether the codec changes the values of such a channel."""
    if pixel_type == "uint":
        return False
    if codec.name in ("dwaa", "dwab"):
        suffix = channel.rpartition(".")[2]
        return suffix.upper() in ("R", "G", "B", "Y", "RY", "BY", "RED", "GREEN", "BLUE", "GRN", "BLU")
    if codec.name in ("b44", "b44a"):
        return pixel_type == "half"
    if codec.name == "pxr24":
        return pixel_type == "float"
    return codec.name == "lj2k"
