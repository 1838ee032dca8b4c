"""What a PNG's chunks say before its pixels begin."""

import struct
import zlib
from typing import BinaryIO

from aces_cli.errors import DamagedFileError
from aces_cli.exr.part import STRAIGHT_ALPHA, ColourTags, Origin
from aces_cli.raster.layout import last_mark, unsupported
from aces_cli.raster.survey import Survey, likely_space
from aces_cli.system.files import read_at

_WANTED = (b"IHDR", b"CgBI", b"acTL", b"cICP", b"iCCP", b"sRGB", b"gAMA", b"cHRM")
_LARGEST_CHUNK = 1 << 24
_PALETTE = 3
_UNSPECIFIED = 2  # in cICP
_UNIT = 100_000  # of gAMA and cHRM


def survey_png(stream: BinaryIO, size: int) -> Survey:
    chunks = _leading_chunks(stream)
    if b"CgBI" in chunks:
        raise unsupported("PNG", "Apple's CgBI layout", "as a standard PNG")
    if len(chunks.get(b"IHDR", b"")) != 13 or not last_mark(stream, size, [b"IEND"]):
        raise DamagedFileError("this PNG is cut short")
    width, height, bits, kind, _, _, interlaced = struct.unpack(">IIBBBBB", chunks[b"IHDR"])
    bits = 8 if kind == _PALETTE else bits
    colour = _colour_tags(chunks)
    origin = Origin(
        "PNG",
        bits,
        integer=True,
        alpha=STRAIGHT_ALPHA,
        video_range=colour.cicp[3:] == (0,),
        colour=colour,
        partly_stated=_half_of_cicp(colour.cicp),
        likely_space=likely_space(8, integer=True),
        passed_over="more frames" if int.from_bytes(chunks.get(b"acTL", b"")[:4]) > 1 else "",
    )
    return Survey(origin, width, height, holds_all=bool(interlaced))


def _half_of_cicp(cicp: tuple[int, ...]) -> str:
    stated = [
        f"{name} {number}" for name, number in zip(("primaries", "transfer"), cicp) if number != _UNSPECIFIED
    ]
    return f"cICP {stated[0]}" if len(stated) == 1 else ""


def _leading_chunks(stream: BinaryIO) -> dict[bytes, bytes]:
    chunks: dict[bytes, bytes] = {}
    at = 8
    while len(leader := read_at(stream, at, 8)) == 8 and leader[4:].isalpha() and leader[4:] != b"IDAT":
        length, name = struct.unpack(">I4s", leader)
        if name in _WANTED and name not in chunks and length <= _LARGEST_CHUNK:
            data = read_at(stream, at + 8, length + 4)
            if data[length:] != zlib.crc32(name + data[:length]).to_bytes(4):
                raise DamagedFileError(f"the {name.decode()} chunk of this PNG is cut or fails its checksum")
            chunks[name] = data[:length]
        at += length + 12
    return chunks


def _colour_tags(chunks: dict[bytes, bytes]) -> ColourTags:
    def numbers(name: bytes, form: str) -> tuple[int, ...]:
        data = chunks.get(name, b"")
        return struct.unpack(form, data) if len(data) == struct.calcsize(form) else ()

    (exponent,) = numbers(b"gAMA", ">I") or (0,)
    white_first = tuple(number / _UNIT for number in numbers(b"cHRM", ">8I"))
    return ColourTags(
        cicp=numbers(b"cICP", "4B"),
        icc=_profile(chunks[b"iCCP"]) if b"iCCP" in chunks else b"",
        srgb=b"sRGB" in chunks,
        gamma=_UNIT / exponent if exponent else None,
        chromaticities=white_first[2:] + white_first[:2],
    )


def _profile(chunk: bytes) -> bytes:
    """One that does not inflate is passed on as it is, to be reported as a profile that cannot be read."""
    deflated = chunk.partition(b"\0")[2][1:]
    try:
        return zlib.decompressobj().decompress(deflated, _LARGEST_CHUNK)
    except zlib.error:
        return chunk
