"""Text on pictures, and pictures as PNG or JPEG bytes."""

import unicodedata
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont, PngImagePlugin

Picture = NDArray[np.uint8]
Colour = tuple[int, int, int]

BACKGROUND: Colour = (24, 24, 24)
LINE = 24
_MARGIN = 6
_SWATCH = 12


@cache
def _font() -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(14)


def _drawable(text: str, width: int) -> str:
    """The bundled font has little beyond ASCII. A long name keeps its end, where the frame number is."""
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    text = "".join(c if " " <= c <= "~" else "?" for c in text)
    while len(text) > 4 and _font().getlength(text) > width:
        text = "..." + text[4:]
    return text


def caption(width: int, entries: Sequence[tuple[Colour | None, str]]) -> Picture:
    """A strip of labels, each with an optional swatch, wrapped to the width."""
    placed = []
    x = y = 0
    for colour, text in entries:
        indent = _MARGIN + (_SWATCH + _MARGIN if colour else 0)
        text = _drawable(text, width - indent - _MARGIN)
        length = indent + round(_font().getlength(text)) + _MARGIN
        if x and x + length > width:
            x, y = 0, y + LINE
        placed.append((x, y + LINE // 2, indent, colour, text))
        x += length + _MARGIN
    strip = Image.new("RGB", (width, y + LINE), BACKGROUND)
    pen = ImageDraw.Draw(strip)
    for x, middle, indent, colour, text in placed:
        if colour:
            pen.rectangle(
                (x + _MARGIN, middle - _SWATCH // 2, x + _MARGIN + _SWATCH, middle + _SWATCH // 2), colour
            )
        pen.text((x + indent, middle), text, (230, 230, 230), _font(), anchor="lm")
    return np.array(strip)


def padded(picture: Picture, width: int, height: int, *, centre: bool = False) -> Picture:
    rows, columns = picture.shape[:2]
    out = np.full((max(height, rows), max(width, columns), 3), BACKGROUND, np.uint8)
    y, x = ((out.shape[0] - rows) // 2, (out.shape[1] - columns) // 2) if centre else (0, 0)
    out[y : y + rows, x : x + columns] = picture
    return out


def encode(picture: Picture, suffix: str, record: str = "") -> bytes:
    """`record` says how it was made, and is kept as a comment."""
    import imageio.v3 as iio

    if suffix == ".png":
        text = PngImagePlugin.PngInfo()
        text.add_text("comment", record)
        return iio.imwrite(
            "<bytes>", picture, plugin="pillow", extension=suffix, compress_level=3, pnginfo=text
        )
    # Full-resolution chroma, or a fault's colour would be smeared away.
    return iio.imwrite(
        "<bytes>", picture, plugin="pillow", extension=".jpg", quality=92, subsampling=0, comment=record
    )
