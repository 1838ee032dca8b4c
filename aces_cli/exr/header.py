"""Reading and writing the bytes at the start of a file: magic number, version and part headers."""

import struct
from collections.abc import Sequence
from typing import BinaryIO, NamedTuple

from aces_cli.errors import AcesError, DamagedFileError
from aces_cli.exr import limits
from aces_cli.exr.attributes import MAX_NAME, Attribute, is_well_formed, to_bytes, to_text
from aces_cli.exr.part import TYPE_NAMES, Part
from aces_cli.text import shortened
from aces_cli.wording import Phrase

MAGIC = b"\x76\x2f\x31\x01"
TILED, LONG_NAMES, DEEP, MULTIPART = 0x200, 0x400, 0x800, 0x1000
GIT_LFS = "a Git LFS pointer"
_SHORT_NAME = 31
_STORAGE = {name.encode(): layout for layout, name in TYPE_NAMES.items()}
_SIGNATURES = {
    b"\x89PNG": "PNG",
    b"\xff\xd8\xff": "JPEG",
    **dict.fromkeys([b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"], "TIFF"),
    **dict.fromkeys([b"SDPX", b"XPDS"], "DPX"),
    **dict.fromkeys([b"#?RADIANCE", b"#?RGBE"], "Radiance"),
    **dict.fromkeys([b"\x80\x2a\x5f\xd7", b"\xd7\x5f\x2a\x80"], "Cineon"),
    **dict.fromkeys([b"GIF87a", b"GIF89a"], "GIF"),
    **dict.fromkeys([b"\0\0\0\x0cjP  ", b"\xff\x4f\xff\x51"], "JPEG 2000"),
    **dict.fromkeys([b"\0\0\0\x0cJXL ", b"\xff\x0a"], "JPEG XL"),
    **dict.fromkeys([b"P5\n", b"P6\n", b"P5 ", b"P6 "], "PPM"),
    **dict.fromkeys([b"PF\n", b"Pf\n"], "PFM"),
    b"8BPS": "Photoshop",
    b"DDS ": "DDS",
    b"version https://git-lfs": GIT_LFS,
}


def other_format(start: bytes) -> str | None:
    """What a file's first 32 bytes show it to be, if that is something else."""
    if start[8:12] == b"WEBP":
        return "WebP"
    if start[4:8] == b"ftyp":
        return "HEIF, AVIF or a movie"
    return next((name for mark, name in _SIGNATURES.items() if start.startswith(mark)), None)


class Header(NamedTuple):
    parts: tuple[Part, ...]
    version: int
    size: int

    @property
    def multipart(self) -> bool:
        return bool(self.version & MULTIPART)


def read_header(stream: BinaryIO, file_size: int) -> Header:
    """Leaves the stream at the first offset table."""
    version = _read_version(stream)
    source = _AttributeSource(stream, file_size)
    parts: list[Part] = []
    channels = levels = chunks = 0
    while attributes := source.next_part():
        parts.append(_part(attributes, version))
        for window in (parts[-1].data_window, parts[-1].display_window):
            limits.enforce("the width", window.width, limits.SIDE)
            limits.enforce("the height", window.height, limits.SIDE)
        channels += len(parts[-1].channels)
        levels += len(parts[-1].levels)
        chunks += parts[-1].chunk_count
        limits.enforce("the number of parts", len(parts), limits.PARTS)
        limits.enforce("the number of channels", channels, limits.CHANNELS)
        limits.enforce("the number of levels", levels, limits.LEVELS)
        limits.enforce("the number of chunks", chunks, limits.CHUNKS)
        if not version & MULTIPART:
            break
    if not parts:
        raise DamagedFileError("the header is empty")
    return Header(tuple(parts), version, stream.tell())


def _read_version(stream: BinaryIO) -> int:
    start = stream.read(8)
    if not start:
        raise DamagedFileError("the file is empty")
    if not MAGIC.startswith(start[:4]):
        other = other_format(start + stream.read(24))
        kind = f" but {other}" if other else ""
        raise AcesError(Phrase("not an OpenEXR file{kind}", kind=kind), "give an EXR image")
    if len(start) < 8:
        raise DamagedFileError("the file ends inside its header")
    version = int.from_bytes(start[4:], "little")
    if version & ~(TILED | LONG_NAMES | DEEP | MULTIPART) != 2:
        raise AcesError(
            Phrase("the version field {version:#x} is not one that we know", version=version),
            "if the file is not damaged, save it as OpenEXR 2 or upgrade aces-cli",
        )
    if version & TILED and version & (DEEP | MULTIPART):
        raise DamagedFileError(
            Phrase("the flags of the version field {version:#x} contradict each other", version=version)
        )
    return version


def _part(attributes: dict[str, Attribute], version: int) -> Part:
    if not version & (DEEP | MULTIPART):
        return Part(attributes, tiled=bool(version & TILED), deep=False)
    kind = attributes.get("type", Attribute.string("")).data[:80]
    if kind not in _STORAGE:
        raise DamagedFileError(Phrase("a part has the unknown type {kind!r}", kind=to_text(kind)))
    tiled, deep = _STORAGE[kind]
    part = Part(attributes, tiled=tiled, deep=deep)
    (stated,) = part.numbers("chunkCount", "int") or (part.chunk_count,)
    if stated != part.chunk_count:
        raise DamagedFileError(
            Phrase(
                "a part states {stated} chunks where its size makes {chunk_count}",
                stated=stated,
                chunk_count=part.chunk_count,
            )
        )
    if version & MULTIPART and part.name is None:
        raise DamagedFileError("a part of a multi-part file has no name")
    return part


class _AttributeSource:
    def __init__(self, stream: BinaryIO, file_size: int) -> None:
        self._stream = stream
        self._file_size = file_size
        self._count = 0

    def next_part(self) -> dict[str, Attribute]:
        attributes = {}
        while name := self._name():
            kind = self._name()
            size = int.from_bytes(self._stream.read(4), "little")
            end = self._stream.tell() + size
            if end >= self._file_size:
                raise DamagedFileError(
                    Phrase("the file ends inside its header, in the attribute {name}", name=shortened(name))
                )
            self._count += 1
            limits.enforce("the number of attributes", self._count, limits.ATTRIBUTES)
            limits.enforce("the header's size in bytes", end, limits.HEADER_BYTES)
            attribute = attributes[name] = Attribute(kind, self._stream.read(size))
            if not kind or not is_well_formed(attribute):
                raise DamagedFileError(
                    Phrase(
                        "the attribute {name} is not a valid {kind!r}",
                        name=shortened(name),
                        kind=shortened(kind),
                    )
                )
        return attributes

    def _name(self) -> str:
        start = self._stream.tell()
        data = self._stream.read(MAX_NAME + 1)
        end = data.find(b"\0")
        if end < 0:
            short = len(data) <= MAX_NAME
            raise DamagedFileError(
                "the file ends inside its header" if short else f"the name at byte {start} has no end"
            )
        self._stream.seek(start + end + 1)
        return to_text(data[:end])


def encode_header(parts: Sequence[Part], multipart: bool) -> list[bytes]:
    """The header as pieces to write in turn, so that a large attribute is not copied."""
    pieces = []
    longest = 0
    for part in parts:
        attributes = dict(part.attributes)
        if multipart or part.deep or "chunkCount" in attributes:
            attributes["chunkCount"] = Attribute.of("int", part.chunk_count)
        for name, (kind, data) in attributes.items():
            words = to_bytes(name), to_bytes(kind)
            longest = max(longest, *map(len, words))
            pieces += [b"%s\0%s\0%s" % (*words, struct.pack("<i", len(data))), data]
        longest = max(longest, *(len(to_bytes(channel.name)) for channel in part.channels))
        pieces.append(b"\0")
    version = 2 | (LONG_NAMES if longest > _SHORT_NAME else 0) | (DEEP if any(p.deep for p in parts) else 0)
    if multipart:
        version |= MULTIPART
        pieces.append(b"\0")
    elif parts[0].tiles and not parts[0].deep:
        version |= TILED
    return [MAGIC + struct.pack("<I", version), *pieces]
