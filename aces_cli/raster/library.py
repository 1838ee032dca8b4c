"""OpenImageIO as a codec. The only importer of it."""

import os
import threading
from typing import Any, BinaryIO

import numpy as np
import OpenImageIO as OIIO
from numpy.typing import NDArray

from aces_cli.errors import AcesError, DamagedFileError
from aces_cli.exr import limits
from aces_cli.exr.attributes import Attribute
from aces_cli.exr.part import Origin, Part
from aces_cli.exr.reader import reading
from aces_cli.raster.formats import Encoding, format_named
from aces_cli.raster.layout import ORIENTATION, SOFTWARE, attributes_in, channel_names, flat_part, record_of
from aces_cli.system.files import read_at
from aces_cli.text import shortened
from aces_cli.wording import Phrase

_SRGB = "for a texture or a photograph, srgb_texture"
_NOT_RGB = {
    5: "CMYK",
    8: "CIELAB",
    9: "ICCLAB",
    10: "ITULAB",
    32803: "a colour filter array",
    32844: "LogL",
    32845: "LogLuv",
}
_UNKNOWN_DATE = "    :  :     :  :  "  # Exif's form; the library would stamp the time of day
_INTEGERS = {"uint8": 8, "uint16": 16}
_MOST_SKIPPED = 8
_ENDINGS = {"JPEG": b"\xff\xd9", "PNG": b"IEND"}
_CARRIED = {"Copyright": "owner", "ImageDescription": "comments"}


def _utf8(path: str) -> str:
    if any("\ud800" <= character <= "\udfff" for character in path):
        raise AcesError("OpenImageIO cannot open a path that is not UTF-8", "rename it")
    return path


def _complaint(source: Any) -> str:
    return shortened(" ".join(source.geterror().split()), 160) or "no reason given"


class LibraryDecoder:
    """Most of these codecs only go forward, so rows that a slower thread will want are kept for it."""

    def __init__(self, path: str, stream: BinaryIO, size: int, kind: str) -> None:
        hints = OIIO.ImageSpec()
        hints["oiio:UnassociatedAlpha"] = 1  # or it would premultiply the encoded values
        self._input: Any = OIIO.ImageInput.open(_utf8(path), hints)
        if self._input is None:
            reason = _complaint(OIIO).replace(path, os.path.basename(path))  # by the reader of its suffix
            by_its_own = format_named(path) == {"Radiance": "hdr"}.get(kind, kind.lower())
            raise DamagedFileError(f"this {kind} cannot be read" + f" ({reason})" * by_its_own)
        self._kind, self._lock = kind, threading.Lock()
        self._next_row = 0
        self._waiting: list[tuple[int, NDArray[Any]]] = []
        spec = self._spec = OIIO.ImageSpec(self._input.spec())
        self._check(stream, size)
        stored = str(spec.format)
        self._type = stored if stored in (*_INTEGERS, "half") else "float"
        self._bits = spec.get_int_attribute("oiio:BitsPerSample", 8 * spec.format.size())
        self.names = channel_names(spec.nchannels, spec.alpha_channel)
        integer = "int" in stored
        origin = Origin(
            kind,
            self._bits if integer else 16 if stored == "half" else 32,
            integer,
            "A" in self.names and (kind == "PNG" or bool(spec.get_int_attribute("oiio:UnassociatedAlpha"))),
            (_SRGB + ", or else a camera log" * (self._bits > 8)) if integer else "most are lin_rec709",
            "more pages or levels"
            if self._input.seek_subimage(1, 0) or self._input.seek_subimage(0, 1)
            else "",
        )
        self._input.geterror()
        self.part = flat_part(spec.width, spec.height, self.names, self._attributes(), origin)
        step = max(1, spec.tile_height) * spec.width * spec.nchannels * 4
        limits.enforce("the size in bytes of one row of tiles", step, limits.BAND_BYTES)

    def _check(self, stream: BinaryIO, size: int) -> None:
        spec = self._spec
        model = _NOT_RGB.get(spec.get_int_attribute("tiff:PhotometricInterpretation"))
        if spec.get_string_attribute("jpeg:ColorSpace") in ("CMYK", "YCbCrK"):
            model = "CMYK"
        if model or spec.depth > 1:
            raise AcesError(
                Phrase(
                    "this {kind} is {model}, not an RGB picture", kind=self._kind, model=model or "a volume"
                ),
                "save it as RGB",
            )
        if self._kind in _ENDINGS and not _ends_whole(stream, size, self._kind):
            raise DamagedFileError(Phrase("this {kind} is cut short", kind=self._kind))

    def _attributes(self) -> dict[str, Attribute]:
        spec = self._spec
        texts = {new: spec.get_string_attribute(old) for old, new in _CARRIED.items()}
        if recorded := attributes_in(texts["comments"]):
            if spec.get_string_attribute("Software") == SOFTWARE:
                return recorded
            del texts["comments"]
        attributes = {name: Attribute.string(text) for name, text in texts.items() if text}
        attributes["pixelAspectRatio"] = Attribute.of(
            "float", spec.get_float_attribute("PixelAspectRatio", 1) or 1
        )
        if (orientation := spec.get_int_attribute(ORIENTATION, 1)) in range(2, 9):
            attributes[ORIENTATION] = Attribute.of("int", orientation)
        return attributes

    def rows(self, top: int, count: int) -> list[NDArray[Any]]:
        with self._lock:
            pixels = self._take(top, top + count)
        planes = [pixels[..., channel] for channel in range(pixels.shape[-1])]
        if self._type not in _INTEGERS:
            return list(map(np.ascontiguousarray, planes))
        # The library spreads a narrow code over its type, which is not quite a scaling.
        spare = max(0, _INTEGERS[self._type] - self._bits) if self._bits > 8 else 0
        largest = np.float32((1 << _INTEGERS[self._type] - spare) - 1)
        return [np.divide(plane >> spare if spare else plane, largest, dtype=np.float32) for plane in planes]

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
        spec = self._spec
        if spec.tile_height:
            top, bottom = top - top % spec.tile_height, min(spec.height, bottom + -bottom % spec.tile_height)
            area = (spec.x, spec.x + spec.width, spec.y + top, spec.y + bottom, 0, 1)
            pixels = self._input.read_tiles(0, 0, *area, 0, spec.nchannels, self._type)
        else:
            pixels = self._input.read_scanlines(
                0, 0, spec.y + top, spec.y + bottom, 0, 0, spec.nchannels, self._type
            )
        if pixels is None or self._input.has_error:
            raise DamagedFileError(
                Phrase(
                    "rows {top} to {bottom} of this {kind} are damaged ({input})",
                    top=top + 1,
                    bottom=bottom,
                    kind=self._kind,
                    input=_complaint(self._input),
                )
            )
        return top, pixels.reshape(bottom - top, spec.width, spec.nchannels)

    def close(self) -> None:
        self._input.close()


def _ends_whole(stream: BinaryIO, size: int, kind: str) -> bool:
    """libjpeg fills what is missing with grey. Cameras may put more after the end mark."""
    piece = 1 << 20
    for end in range(size, 0, -piece):
        with reading():
            data = read_at(stream, max(0, end - piece), min(end, piece) + 4)
        mark, scan = data.rfind(_ENDINGS[kind]), data.rfind(b"\xff\xda") if kind == "JPEG" else -1
        if mark != scan:
            return mark > scan
    return False


class TiffEncoder:
    def __init__(self, path: str, part: Part, encoding: Encoding) -> None:
        self._bits = encoding.bits
        window = part.display_window
        spec = OIIO.ImageSpec(
            window.width, window.height, len(part.channels), "float" if self._bits == 32 else "uint16"
        )
        for name, value in {
            "oiio:BitsPerSample": self._bits,
            "compression": "zip" if encoding.deflate else "none",
            "tiff:zipquality": 4,
            "Software": SOFTWARE,
            "DateTime": _UNKNOWN_DATE,
            "ImageDescription": record_of(part),
            "PixelAspectRatio": part.pixel_aspect,
            ORIENTATION: (part.numbers(ORIENTATION, "int") or (1,))[0],
        }.items():
            spec[name] = value
        output: Any = OIIO.ImageOutput.create("tiff")
        self._output = output
        self._expect(output.open(_utf8(path), spec))

    def _expect(self, success: bool) -> None:
        if not success:
            raise OSError(_complaint(self._output))

    def write(self, top: int, codes: NDArray[Any]) -> None:
        if self._bits < 16:  # the library narrows from 16 bits, so each code is spread over them
            codes = codes << 16 - self._bits | codes >> 2 * self._bits - 16
        self._expect(self._output.write_scanlines(top, top + len(codes), 0, codes))

    def close(self) -> None:
        self._expect(self._output.close())
