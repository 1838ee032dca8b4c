"""What a JPEG's segments say before its pixels begin."""

import struct
from collections.abc import Iterator
from typing import BinaryIO

from aces_cli.errors import DamagedFileError
from aces_cli.exr.part import ColourTags, Origin
from aces_cli.raster.ifd import Directory, exif_space
from aces_cli.raster.layout import last_mark, unsupported
from aces_cli.raster.survey import SRGB_HINT, Survey
from aces_cli.system.files import read_at

_APP1, _APP2, _COMMENT = 0xE1, 0xE2, 0xFE
_BASELINE, _EXTENDED, _PROGRESSIVE = 0xC0, 0xC1, 0xC2
_OTHER_FRAMES = {
    0xC3: "lossless coding",
    **dict.fromkeys([0xC5, 0xC6, 0xC7], "hierarchical coding"),
    **dict.fromkeys([0xC9, 0xCA, 0xCB, 0xCD, 0xCE, 0xCF], "arithmetic coding"),
    0xF7: "JPEG-LS coding",
}
_EXIF_MARK, _ICC_MARK = b"Exif\0\0", b"ICC_PROFILE\0"
_GAIN_MAP_MARKS = (b"hdr-gain-map", b"urn:iso:std:iso:ts:21496")
_END, _START_OF_SCAN = b"\xff\xd9", b"\xff\xda"
_FRAME = struct.Struct(">BHHB")


def survey_jpeg(stream: BinaryIO, size: int) -> Survey:
    frame, exif, profile = b"", b"", {}
    progressive = gain_map = video_range = False
    for marker, data in _segments(stream):
        if marker in _OTHER_FRAMES:
            raise unsupported("JPEG", _OTHER_FRAMES[marker], "as a baseline JPEG or a TIFF")
        if marker in (_BASELINE, _EXTENDED, _PROGRESSIVE):
            frame, progressive = data, marker == _PROGRESSIVE
        elif marker == _APP1 and data.startswith(_EXIF_MARK):
            exif = exif or data.removeprefix(_EXIF_MARK)
        elif marker == _APP2 and data.startswith(_ICC_MARK):
            piece = data.removeprefix(_ICC_MARK)  # its number, how many there are, and its bytes
            profile[piece[:1]] = piece[2:]
        elif marker in (_APP1, _APP2) and any(mark in data for mark in _GAIN_MAP_MARKS):
            gain_map = True
        elif marker == _COMMENT and data.startswith(b"CS=ITU601"):  # how ffmpeg says so
            video_range = True
    # libjpeg would fill what is missing with grey. Cameras may put more after the end mark.
    if len(frame) < _FRAME.size or last_mark(stream, size, [_END, _START_OF_SCAN]) != _END:
        raise DamagedFileError("this JPEG is cut short")
    bits, height, width, components = _FRAME.unpack_from(frame)
    if components not in (1, 3):
        raise unsupported("JPEG", "CMYK" if components == 4 else f"{components} components", "as RGB")
    if bits != 8:
        raise unsupported("JPEG", f"{bits}-bit samples", "as a 16-bit TIFF")
    colour = ColourTags(icc=b"".join(profile[number] for number in sorted(profile)), exif=_exif_space(exif))
    extra = "an HDR gain map" if gain_map else ""
    origin = Origin(
        "JPEG",
        bits,
        integer=True,
        video_range=video_range,
        colour=colour,
        likely_space=SRGB_HINT,
        passed_over=extra,
    )
    return Survey(origin, width, height, holds_all=progressive or gain_map)


def _segments(stream: BinaryIO) -> Iterator[tuple[int, bytes]]:
    """Up to the first scan. Like libjpeg, this passes over stray bytes between segments."""
    at = 2
    while len(leader := read_at(stream, at, 4)) == 4 and leader[:2] != _START_OF_SCAN:
        if leader[0] != 0xFF or leader[1] in (0, 0xFF):
            ahead = read_at(stream, at + 1, 1 << 16)
            at += 1 + (ahead.index(0xFF) if 0xFF in ahead else len(ahead))
            continue
        length = max(2, int.from_bytes(leader[2:]))
        yield leader[1], read_at(stream, at + 4, length - 2)
        at += 2 + length


def _exif_space(exif: bytes) -> str:
    try:
        return exif_space(Directory(lambda offset, size: exif[offset : offset + size]))
    except DamagedFileError:
        return ""
