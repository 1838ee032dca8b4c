"""Text on pictures."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from aces_cli.jobs.preview.coding import PLAIN, Coding, Picture

if TYPE_CHECKING:  # most pictures have no text, and Pillow is slow to import
    from PIL import Image, ImageDraw, ImageFont

Colour = tuple[int, int, int]

BACKGROUND: Colour = (24, 24, 24)
LINE = 24
_MARGIN = 6
_SWATCH = 12
_TEXT: Colour = (230, 230, 230)
_LINE_OF_LABEL = 16
_MOST_LINES = 4


@cache
def _font() -> "ImageFont.FreeTypeFont | ImageFont.ImageFont":
    from PIL import ImageFont

    return ImageFont.load_default(14)


def _blank(width: int, height: int) -> tuple["Image.Image", "ImageDraw.ImageDraw"]:
    from PIL import Image, ImageDraw

    strip = Image.new("RGB", (width, height), BACKGROUND)
    return strip, ImageDraw.Draw(strip)


def _ascii(text: str) -> str:
    """The bundled font has little else."""
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return "".join(c if " " <= c <= "~" else "?" for c in text)


def _fits(text: str, width: int) -> bool:
    return _font().getlength(text) <= width


def _ending(text: str, width: int) -> str:
    while len(text) > 4 and not _fits(text, width):
        text = "..." + text[4:]
    return text


def label_lines(name: str, width: int) -> list[str]:
    """A name on as many lines as it needs, broken between its fields where it can be.

    One that is too long even so loses its middle: the shot is at its start, and the frame at its end.
    """
    width -= 2 * _MARGIN
    lines = [""]
    for field in re.findall(r"[^ ./\\_-]*[ ./\\_-]?", _ascii(name)):
        for piece in [field] if _fits(field, width) else field:
            if lines[-1] and not _fits(lines[-1] + piece, width):
                lines.append("")
            lines[-1] += piece
    last = _MOST_LINES - 1
    return [*lines[:last], _ending("".join(lines[last:]), width)] if len(lines) > _MOST_LINES else lines


def label_height(lines: int) -> int:
    return LINE + (lines - 1) * _LINE_OF_LABEL


def label(lines: Sequence[str], width: int, coding: Coding) -> Picture:
    strip, pen = _blank(width, label_height(len(lines)))
    for number, line in enumerate(lines):
        pen.text((_MARGIN, LINE // 2 + number * _LINE_OF_LABEL), line, _TEXT, _font(), anchor="lm")
    return coding.ink(np.array(strip))


def caption(width: int, entries: Sequence[tuple[Colour | None, str]], coding: Coding = PLAIN) -> Picture:
    """A strip of labels, each with an optional swatch, wrapped to the width."""
    placed = []
    x = y = 0
    for colour, text in entries:
        indent = _MARGIN + (_SWATCH + _MARGIN if colour else 0)
        text = _ending(_ascii(text), width - indent - _MARGIN)
        length = indent + round(_font().getlength(text)) + _MARGIN
        if x and x + length > width:
            x, y = 0, y + LINE
        placed.append((x, y + LINE // 2, indent, colour, text))
        x += length + _MARGIN
    strip, pen = _blank(width, y + LINE)
    for x, middle, indent, colour, text in placed:
        if colour:
            pen.rectangle(
                (x + _MARGIN, middle - _SWATCH // 2, x + _MARGIN + _SWATCH, middle + _SWATCH // 2), colour
            )
        pen.text((x + indent, middle), text, _TEXT, _font(), anchor="lm")
    return coding.ink(np.array(strip))


def padded(
    picture: Picture, width: int, height: int, coding: Coding = PLAIN, *, centre: bool = False
) -> Picture:
    rows, columns = picture.shape[:2]
    out = np.full((max(height, rows), max(width, columns), 3), coding.ink(BACKGROUND))
    y, x = ((out.shape[0] - rows) // 2, (out.shape[1] - columns) // 2) if centre else (0, 0)
    out[y : y + rows, x : x + columns] = picture
    return out
