"""The codecs of OpenEXR, and what the container needs to know of each."""

from typing import NamedTuple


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
    """Deflate at the lowest level."""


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
    Codec("dwaa", 8, 32, 128 * 1032),
    Codec("dwab", 9, 256, 128 * 1032),
    Codec("htj2k256", 10, 256),
    Codec("htj2k32", 11, 32),
    Codec("lj2k", 12, 256),
    Codec("zstd", 13, 1, deep=True),
)
CHOICES = {codec.name: codec for codec in CODECS} | {
    f"{codec.name}:fast": codec._replace(fast=True) for codec in (ZIP, ZIPS)
}
ALWAYS_LOSSY = ("b44", "b44a", "dwaa", "dwab", "lj2k")
