"""TIFF as plain strips of RGB or RGBA, which is how masters are stored and all that we write.

OpenImageIO takes over 30 MB to load, a third of our limit for a 4K frame, and none of this needs its codecs.
"""

import struct
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, BinaryIO

import deflate
import numpy as np
from numpy.typing import NDArray

from aces_cli.errors import DamagedFileError
from aces_cli.exr.part import LIGHT_ALPHA, Part
from aces_cli.exr.reader import expect_bytes, reading
from aces_cli.raster.formats import Encoding
from aces_cli.raster.ifd import Tag
from aces_cli.raster.layout import ORIENTATION, SOFTWARE, flat_part, record_of
from aces_cli.raster.survey import Strips, Survey
from aces_cli.system.files import read_into_at

_STRIP_BYTES = 1 << 18
_CLASSIC_BYTES = 0xF000_0000  # what 32-bit offsets reach, less room for tags and for deflate's worst case
_LEVEL = 4
_TEXT, _SHORT, _LONG, _RATIONAL, _LONG8 = 2, 3, 4, 5, 16
_FORMS = {_TEXT: "B", _SHORT: "H", _LONG: "I", _RATIONAL: "I", _LONG8: "Q"}

_Entries = Mapping[Tag, tuple[int, Sequence[int]]]
"""Each tag's type and numbers."""


class StripDecoder:
    def __init__(self, stream: BinaryIO, size: int, survey: Survey, strips: Strips) -> None:
        self._stream, self._strips, self._width = stream, strips, survey.width
        self.names = strips.names
        origin = survey.origin if "A" in self.names else survey.origin._replace(alpha=LIGHT_ALPHA)
        if not survey.width:
            raise DamagedFileError("this TIFF states no width")
        self.part = flat_part(survey.width, survey.height, self.names, survey.attributes, origin)
        self._row_bytes = survey.width * len(self.names) * origin.bits // 8
        for top, offset in zip(range(0, survey.height, strips.rows), strips.offsets):
            if offset + min(strips.rows, survey.height - top) * self._row_bytes > size:
                raise DamagedFileError("this TIFF is cut short")

    def rows(self, top: int, count: int) -> list[NDArray[Any]]:
        raw = np.empty((count, self._row_bytes), np.uint8)
        done = 0
        while done < count:
            strip, row = divmod(top + done, self._strips.rows)
            piece = raw[done : done + self._strips.rows - row]
            offset = self._strips.offsets[strip] + row * self._row_bytes
            with reading():
                expect_bytes(read_into_at(self._stream, offset, piece), piece.size)
            done += len(piece)
        planes = np.moveaxis(raw.view(self._strips.dtype).reshape(count, self._width, -1), 2, 0)
        if planes.dtype.kind == "f":
            return [np.ascontiguousarray(plane, plane.dtype.newbyteorder("=")) for plane in planes]
        largest = np.float32(np.iinfo(planes.dtype).max)
        return [np.divide(plane, largest, dtype=np.float32) for plane in planes]

    def close(self) -> None:
        """The stream is the caller's."""


class TiffEncoder:
    """Little-endian. The tags come first, and are written again once the strips' places are known."""

    def __init__(self, path: str, part: Part, encoding: Encoding) -> None:
        self._part, self._encoding = part, encoding
        window = part.display_window
        row_bytes = -(-window.width * len(part.channels) * encoding.bits // 8)
        self._rows = min(window.height, max(1, _STRIP_BYTES // row_bytes))
        self._big = row_bytes * window.height > _CLASSIC_BYTES
        self._count = -(-window.height // self._rows)
        self._offsets: list[int] = []
        self._sizes: list[int] = []
        self._waiting = bytearray()
        self._strip_bytes = self._rows * row_bytes
        # Deflate gains from differences between neighbours. TIFF defines those for whole bytes only.
        self._predictor = {16: 2, 32: 3}.get(encoding.bits, 1) if encoding.deflate else 1
        self._stream = open(path, "r+b")  # noqa: SIM115
        self._stream.write(self._header())

    def write(self, top: int, codes: NDArray[Any]) -> None:
        """(rows, width, channels), in order from the top."""
        self._waiting += np.ascontiguousarray(self._stored(codes)).data.cast("B")
        is_last = top + len(codes) == self._part.display_window.height
        while len(self._waiting) >= self._strip_bytes or (is_last and self._waiting):
            strip = self._waiting[: self._strip_bytes]
            del self._waiting[: self._strip_bytes]
            self._offsets.append(self._stream.tell())
            self._sizes.append(
                self._stream.write(deflate.zlib_compress(strip, _LEVEL) if self._encoding.deflate else strip)
            )
        if is_last:
            self._stream.seek(0)
            self._stream.write(self._header())

    def _stored(self, codes: NDArray[Any]) -> NDArray[Any]:
        rows, _, channels = codes.shape
        if self._encoding.bits < 16:
            return _packed(codes.reshape(rows, -1), self._encoding.bits)
        if self._predictor == 3:  # the highest bytes of a row's floats come first, then the next highest
            by_byte = codes.astype(">f4").view(np.uint8).reshape(rows, -1, 4)
            codes = by_byte.transpose(0, 2, 1).reshape(rows, -1, channels)
        if self._predictor > 1:
            codes = np.diff(codes, axis=1, prepend=codes.dtype.type(0))
        return codes.astype(codes.dtype.newbyteorder("<"), copy=False)

    def _header(self) -> bytes:
        part, encoding, channels = self._part, self._encoding, len(self._part.channels)
        unknown = [0] * (self._count - len(self._offsets))
        place = _LONG8 if self._big else _LONG
        (orientation,) = part.numbers(ORIENTATION, "int") or (1,)
        # Only the ratio of the two resolutions has a meaning.
        down, across = Fraction(part.pixel_aspect).limit_denominator(10_000).as_integer_ratio()
        entries: dict[Tag, tuple[int, Sequence[int]]] = {
            Tag.WIDTH: (_LONG, [part.display_window.width]),
            Tag.HEIGHT: (_LONG, [part.display_window.height]),
            Tag.BITS: (_SHORT, [encoding.bits] * channels),
            Tag.COMPRESSION: (_SHORT, [8 if encoding.deflate else 1]),
            Tag.PHOTOMETRIC: (_SHORT, [2]),
            Tag.DESCRIPTION: (_TEXT, record_of(part, encoding.alpha).encode() + b"\0"),
            Tag.STRIP_OFFSETS: (place, self._offsets + unknown),
            Tag.ORIENTATION: (_SHORT, [orientation if orientation in range(1, 9) else 1]),
            Tag.SAMPLES: (_SHORT, [channels]),
            Tag.ROWS_PER_STRIP: (_LONG, [self._rows]),
            Tag.STRIP_SIZES: (place, self._sizes + unknown),
            Tag.X_RESOLUTION: (_RATIONAL, [72, 1]),
            Tag.Y_RESOLUTION: (_RATIONAL, [min(72 * down, 0xFFFFFFFF), across]),
            Tag.PLANAR: (_SHORT, [1]),
            Tag.RESOLUTION_UNIT: (_SHORT, [2]),
            Tag.SOFTWARE: (_TEXT, SOFTWARE.encode() + b"\0"),
            Tag.SAMPLE_FORMAT: (_SHORT, [3 if encoding.bits == 32 else 1] * channels),
        }
        if self._predictor > 1:
            entries[Tag.PREDICTOR] = _SHORT, [self._predictor]
        if channels == 4:  # the fourth channel of a data map multiplies nothing
            entries[Tag.EXTRA_SAMPLES] = _SHORT, [2 if part.text("colorInteropID") == "data" else 1]
        return _file_start(entries, big=self._big)

    def close(self) -> None:
        self._stream.close()


def _packed(samples: NDArray[Any], bits: int) -> NDArray[np.uint8]:
    """10 or 12 bits each, end to end from the highest bit. Four samples fill whole bytes."""
    rows, count = samples.shape
    fours = np.pad(samples, ((0, 0), (0, -count % 4))).reshape(rows, -1, 4).astype(np.uint64)
    words = np.bitwise_or.reduce([fours[..., n] << np.uint64(64 - bits * (n + 1)) for n in range(4)])
    by_byte = words.astype(">u8").view(np.uint8).reshape(rows, -1, 8)
    return by_byte[..., : bits // 2].reshape(rows, -1)[:, : -(-count * bits // 8)]


def _file_start(entries: _Entries, *, big: bool) -> bytes:
    """The signature, one directory, and the values that are too long to lie within it."""
    signature = b"II+\0\x08\0\0\0" + struct.pack("<Q", 16) if big else b"II*\0" + struct.pack("<I", 8)
    offset, entry = (struct.Struct(form) for form in (("<Q", "<HHQ8s") if big else ("<I", "<HHI4s")))
    directory = signature + struct.pack("<Q" if big else "<H", len(entries))
    values_start = len(directory) + len(entries) * entry.size + offset.size
    values = b""
    for tag, (kind, numbers) in sorted(entries.items()):
        data = struct.pack(f"<{len(numbers)}{_FORMS[kind]}", *numbers)
        if len(data) > offset.size:
            data, values = offset.pack(values_start + len(values)), values + data + bytes(len(data) % 2)
        directory += entry.pack(tag, kind, len(numbers) // 2 if kind == _RATIONAL else len(numbers), data)
    whole = directory + offset.pack(0) + values
    return whole + bytes(-len(whole) % 8)
