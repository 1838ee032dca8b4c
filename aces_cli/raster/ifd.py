"""TIFF's directories of tags, which Exif uses too."""

import struct
from collections.abc import Callable
from enum import IntEnum
from typing import Any

from aces_cli.errors import DamagedFileError

Read = Callable[[int, int], bytes]
"""From an offset and a size to the bytes there, which are fewer at the end."""

# By TIFF's number for a type. A rational is two of its form.
_FORMS = {1: "B", 2: "B", 3: "H", 4: "I", 5: "II", 6: "b", 7: "B", 8: "h", 9: "i", 10: "ii", 11: "f"}
_FORMS |= {12: "d", 13: "I", 16: "Q", 17: "q", 18: "Q"}
_MOST_ENTRIES = 1 << 16
_LARGEST_VALUE = 1 << 24
_EXIF, _COLOUR_SPACE, _INTEROPERABILITY, _INDEX = 34665, 40961, 40965, 1


class Tag(IntEnum):
    SUBFILE_TYPE = 254
    WIDTH = 256
    HEIGHT = 257
    BITS = 258
    COMPRESSION = 259
    PHOTOMETRIC = 262
    FILL_ORDER = 266
    DESCRIPTION = 270
    STRIP_OFFSETS = 273
    ORIENTATION = 274
    SAMPLES = 277
    ROWS_PER_STRIP = 278
    STRIP_SIZES = 279
    X_RESOLUTION = 282
    Y_RESOLUTION = 283
    PLANAR = 284
    X_POSITION = 286
    Y_POSITION = 287
    RESOLUTION_UNIT = 296
    SOFTWARE = 305
    DATE = 306
    PREDICTOR = 317
    WHITE = 318
    PRIMARIES = 319
    TILE_HEIGHT = 323
    TILE_OFFSETS = 324
    SUB_DIRECTORIES = 330
    EXTRA_SAMPLES = 338
    SAMPLE_FORMAT = 339
    SUBSAMPLING = 530
    BLACK_AND_WHITE = 532
    DEPTH = 32997
    FRAME_WIDTH = 33300
    FRAME_HEIGHT = 33301
    COPYRIGHT = 33432
    ICC = 34675
    DNG_VERSION = 50706


class Directory:
    """A value is read only when it is asked for."""

    def __init__(self, read: Read, offset: int | None = None) -> None:
        """The first directory, unless `offset` gives another."""
        self._read = read
        start = self._exactly(0, 8)
        self.order = "<" if start.startswith(b"II") else ">"
        big = b"+" in start[2:4]
        self._offset = struct.Struct(self.order + ("Q" if big else "I"))
        counter = struct.Struct(self.order + ("Q" if big else "H"))
        entry = struct.Struct(self.order + ("HHQ8s" if big else "HHI4s"))
        if offset is None:
            (offset,) = self._offset.unpack(self._exactly(self._offset.size, self._offset.size))
        (count,) = counter.unpack(self._exactly(offset, counter.size))
        table = self._exactly(offset + counter.size, min(count, _MOST_ENTRIES) * entry.size)
        following = read(offset + counter.size + len(table), self._offset.size)
        self.is_last = not any(following)
        self._entries = {tag: rest for tag, *rest in reversed(list(entry.iter_unpack(table)))}

    def _exactly(self, offset: int, size: int) -> bytes:
        data = self._read(offset, size) if offset < 1 << 62 else b""
        if len(data) < size:
            raise DamagedFileError("the file ends before its directory of tags does")
        return data

    def __contains__(self, tag: int) -> bool:
        return tag in self._entries and self._entries[tag][0] in _FORMS

    def data(self, tag: int) -> bytes:
        """Empty if the tag is absent."""
        if tag not in self:
            return b""
        kind, count, field = self._entries[tag]
        each = struct.calcsize("=" + _FORMS[kind])
        size = each * min(count, _LARGEST_VALUE // each)
        return field[:size] if size <= len(field) else self._exactly(self._offset.unpack(field)[0], size)

    def text(self, tag: int) -> bytes:
        return self.data(tag).partition(b"\0")[0]

    def numbers(self, tag: int) -> tuple[Any, ...]:
        if tag not in self:
            return ()
        values = struct.iter_unpack(self.order + _FORMS[self._entries[tag][0]], self.data(tag))
        return tuple(value[0] if len(value) == 1 else value[0] / (value[1] or 1) for value in values)

    def number(self, tag: int, default: int) -> int:
        first = (*self.numbers(tag), default)[0]
        return first if isinstance(first, int) else default

    def child(self, tag: int) -> "Directory | None":
        offset = self.number(tag, 0)
        return Directory(self._read, offset) if offset > 0 else None


def exif_space(first: Directory) -> str:
    """`sRGB` or `Adobe RGB`, as cameras state them under DCF, or nothing. Broken Exif harms no picture."""
    try:
        exif = first.child(_EXIF)
        if exif is None:
            return ""
        if exif.number(_COLOUR_SPACE, 0) == 1:
            return "sRGB"
        interoperability = exif.child(_INTEROPERABILITY)
        return "Adobe RGB" if interoperability and interoperability.data(_INDEX).startswith(b"R03") else ""
    except DamagedFileError:
        return ""
