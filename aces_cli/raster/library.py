"""OpenImageIO as a decoder. The only importer of it."""

import os
import threading
from typing import Any

import numpy as np
import OpenImageIO as OIIO
from numpy.typing import NDArray

from aces_cli.errors import AcesError, DamagedFileError
from aces_cli.exr import limits
from aces_cli.exr.attributes import Attribute, to_bytes
from aces_cli.exr.part import LIGHT_ALPHA
from aces_cli.raster.formats import format_named
from aces_cli.raster.layout import (
    ORIENTATION,
    channel_names,
    enforce_size,
    flat_part,
)
from aces_cli.raster.survey import Survey, usual_attributes
from aces_cli.text import shortened
from aces_cli.wording import Phrase

_INTEGERS = {"uint8": 8, "uint16": 16, "uint": 32}
_MOST_SKIPPED = 8
_MEMORY_LIMIT = "limits:imagesize_MB"
_opening = threading.Lock()


def _utf8(path: str) -> str:
    if any("\ud800" <= character <= "\udfff" for character in path):
        raise AcesError("OpenImageIO cannot open a path that is not UTF-8", "rename it")
    return path


def _complaint(source: Any) -> str:
    return shortened(" ".join(source.geterror().split()), 160) or "no reason given"


def _open(path: str, kind: str) -> Any:
    """The library refuses a picture larger than the machine's memory. We stream, and have our own limit."""
    hints = OIIO.ImageSpec()
    hints["oiio:UnassociatedAlpha"] = 1  # or it would premultiply the encoded values
    with _opening:
        theirs = OIIO.get_int_attribute(_MEMORY_LIMIT)
        OIIO.attribute(_MEMORY_LIMIT, 0)
        try:
            opened = OIIO.ImageInput.open(_utf8(path), hints)
        finally:
            OIIO.attribute(_MEMORY_LIMIT, theirs)
    if opened is not None:
        return opened
    # The reason is that of the reader for the suffix, which may be of another format.
    reason = _complaint(OIIO).replace(path, os.path.basename(path))
    if format_named(path) == {"Radiance": "hdr"}.get(kind, kind.lower()):
        raise DamagedFileError(f"this {kind} cannot be read ({reason})")
    raise DamagedFileError(f"this {kind} cannot be read")


def _base_picture(path: str) -> NDArray[Any]:
    """OpenImageIO applies a JPEG's gain map unasked, and its tags then no longer describe the pixels."""
    from PIL.JpegImagePlugin import JpegImageFile

    try:
        with JpegImageFile(path) as picture:
            return np.asarray(picture if picture.mode == "RGB" else picture.convert("RGB"))
    except (OSError, SyntaxError) as error:
        raise DamagedFileError(f"this JPEG cannot be read ({error})") from None


class LibraryDecoder:
    """Most of these codecs only go forward, so rows that a slower thread will want are kept for it."""

    def __init__(self, path: str, survey: Survey) -> None:
        self._path, self._survey, origin = path, survey, survey.origin._replace(by_library=True)
        enforce_size(survey.width, survey.height)
        self._input = _open(path, origin.format)
        self._lock = threading.Lock()
        self._next_row = 0
        self._waiting: list[tuple[int, NDArray[Any]]] = []
        spec = self._spec = OIIO.ImageSpec(self._input.spec())
        self._applies_gain_map = origin.format == "JPEG" and str(spec.format) != "uint8"
        if self._applies_gain_map:
            spec.set_format("uint8")
            spec.nchannels, spec.alpha_channel = 3, -1
        stored = str(spec.format)
        self._type = stored if stored in (*_INTEGERS, "half") else "float"
        self.names = channel_names(spec.nchannels, spec.alpha_channel)
        if "A" not in self.names:
            origin = origin._replace(alpha=LIGHT_ALPHA)
        attributes = survey.attributes
        if origin.format != "TIFF":  # whose tags we have read ourselves
            attributes = {**self._attributes(), **attributes}
        self.part = flat_part(spec.width, spec.height, self.names, attributes, origin)
        held = spec.height if survey.holds_all else max(1, survey.rows_at_once, spec.tile_height)
        what = f"the size in bytes of the {held} rows that this {origin.format} stores as one piece"
        limits.enforce(what, held * spec.scanline_bytes(), limits.BAND_BYTES)

    def _attributes(self) -> dict[str, Attribute]:
        spec = self._spec
        comments, owner = (
            to_bytes(spec.get_string_attribute(name)) for name in ("ImageDescription", "Copyright")
        )
        aspect, orientation = (
            spec.get_float_attribute("PixelAspectRatio", 1),
            spec.get_int_attribute(ORIENTATION, 1),
        )
        return usual_attributes(comments, owner, aspect, orientation)

    def rows(self, top: int, count: int) -> list[NDArray[Any]]:
        with self._lock:
            pixels = self._take(top, top + count)
        planes = [pixels[..., channel] for channel in range(pixels.shape[-1])]
        if self._type in _INTEGERS:
            return [self._scaled(plane, name) for plane, name in zip(planes, self.names)]
        return list(map(np.ascontiguousarray, planes))

    def _scaled(self, codes: NDArray[Any], name: str) -> NDArray[Any]:
        """The library spreads a narrow code over its type, which is not quite a scaling."""
        width = _INTEGERS[self._type]
        bits = min(width, self._survey.origin.bits)
        if bits < width:
            codes = codes >> width - bits
        largest = (1 << bits) - 1
        # For WhiteIsZero it inverts samples of up to 8 bits, alpha among them, and no others.
        if self._survey.white_is_zero and (name == "Y") != (width == 8):
            codes = largest - codes
        if bits > 24:
            return (codes / largest).astype(np.float32)
        return np.divide(codes, np.float32(largest), dtype=np.float32)

    def _take(self, top: int, bottom: int) -> NDArray[Any]:
        if bottom > self._next_row and top - self._next_row <= _MOST_SKIPPED * (bottom - top):
            start, pixels = self._decode(self._next_row, bottom)
            self._waiting.append((start, pixels))
            self._next_row = start + len(pixels)
        pieces, rest = [], []
        for start, pixels in self._waiting:
            first, last = (min(max(row - start, 0), len(pixels)) for row in (top, bottom))
            pieces.append(pixels[first:last])
            rest += [(start, pixels[:first]), (start + last, pixels[last:])]
        self._waiting = sorted((piece for piece in rest if len(piece[1])), key=lambda piece: piece[0])
        if sum(map(len, pieces)) == bottom - top:
            return np.concatenate(pieces)
        start, pixels = self._decode(top, bottom)  # far ahead, or wanted a second time
        return pixels[top - start : bottom - start]

    def _decode(self, top: int, bottom: int) -> tuple[int, NDArray[Any]]:
        """At least those rows, and the first of them."""
        if self._applies_gain_map:
            return 0, _base_picture(self._path)
        spec = self._spec
        step = spec.tile_height or max(1, self._survey.rows_at_once)
        top, bottom = top - top % step, min(spec.height, bottom + -bottom % step)
        rows, channels = (spec.y + top, spec.y + bottom), (0, spec.nchannels)
        if spec.tile_height:
            columns = spec.x, spec.x + spec.width
            pixels = self._input.read_tiles(0, 0, *columns, *rows, 0, 1, *channels, self._type)
        else:
            pixels = self._input.read_scanlines(0, 0, *rows, 0, *channels, self._type)
        if pixels is None or self._input.has_error:
            raise DamagedFileError(
                Phrase(
                    "rows {top} to {bottom} of this {kind} are damaged ({reason})",
                    top=top + 1,
                    bottom=bottom,
                    kind=self._survey.origin.format,
                    reason=_complaint(self._input),
                )
            )
        return top, pixels.reshape(bottom - top, spec.width, spec.nchannels)

    def close(self) -> None:
        self._input.close()
