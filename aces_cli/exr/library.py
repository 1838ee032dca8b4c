"""The OpenEXR library as a codec. The only importer of it.

Its Python module reads and writes whole images, so a run of chunks is presented to it as a small
single-part, single-level file in memory whose data window starts at the origin.
"""

import io
import struct
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import OpenEXR
from numpy.typing import NDArray

from aces_cli.errors import AcesError
from aces_cli.exr.attributes import Attribute, channel_list, to_bytes
from aces_cli.exr.header import encode_header, read_header
from aces_cli.exr.part import DEFAULTS, TYPE_NAMES, Part
from aces_cli.exr.reader import Chunk
from aces_cli.exr.regions import Region, leader_format, raw_size, slots
from aces_cli.wording import Phrase

Plane = NDArray[Any]

# From the start of a DWA chunk: the bytes that it deflates and run-length codes, and its 8x8 blocks.
_DWA_COUNTS = struct.Struct("<8xQ40xQ8xQ")
_FAILURES = (RuntimeError, ValueError, IndexError, TypeError, OpenEXR.error)


class _Hush:
    """Stands in for `sys.stdout` while a thread is inside the library, which prints its errors there."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._threads: set[int] = set()
        self._stdout: Any = None

    def write(self, text: str) -> int:
        return len(text) if threading.get_ident() in self._threads else int(self._stdout.write(text))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stdout, name)

    @contextmanager
    def this_thread(self) -> Iterator[None]:
        with self._lock:
            if sys.stdout is not None and not self._threads:
                self._stdout, sys.stdout = sys.stdout, self
            self._threads.add(threading.get_ident())
        try:
            yield
        finally:
            with self._lock:
                self._threads.discard(threading.get_ident())
                if not self._threads and id(sys.stdout) == id(self):
                    sys.stdout = self._stdout


_hush = _Hush()


def known_chromaticities(interop_id: str) -> tuple[float, ...] | None:
    numbers: tuple[float, ...] | None = OpenEXR.colorInteropIDToChromaticities(interop_id)
    return numbers


def _names(part: Part) -> list[str]:
    """The module needs UTF-8. Latin-1 keeps what codecs read in a name: its order and its suffix."""
    names = [channel.name for channel in part.channels]
    if all(name.isprintable() for name in names):
        return names
    return [to_bytes(name).decode("latin-1") for name in names]


def _tile_size(part: Part, region: Region) -> tuple[int, int]:
    """The library allocates for a whole tile, however little of it the image fills."""
    return min(part.chunk_width, region.width), min(part.chunk_height, region.height)


def _miniature(part: Part, region: Region) -> Part:
    window = Attribute.of("box2i", 0, 0, region.width - 1, region.height - 1)
    attributes = {
        "channels": channel_list(c._replace(name=name) for c, name in zip(part.channels, _names(part))),
        "compression": part.attributes["compression"],
        "dataWindow": window,
        "displayWindow": window,
        **DEFAULTS,
        "type": Attribute.string(TYPE_NAMES[bool(part.tiles), part.deep]),
    }
    if part.tiles:
        attributes["tiles"] = Attribute.of("tiledesc", *_tile_size(part, region), 0)
    if part.deep:
        attributes |= {"name": Attribute.string("deep"), "version": Attribute.of("int", 1)}
    return Part(attributes, tiled=bool(part.tiles), deep=part.deep)


def _falls_short(part: Part, chunk: Chunk) -> bool:
    """Damage that a codec would overlook, or find only after filling memory."""
    needed = raw_size(part, chunk.slot.area)
    if part.deep or len(chunk.data) >= needed:
        return False
    if "j2k" in part.codec.name:  # it decodes whatever it is given, so look for the codestream's end
        return chunk.data[-2:] != b"\xff\xd9"
    if "dwa" in part.codec.name and len(chunk.data) >= _DWA_COUNTS.size:
        deflated, run_length, blocks = _DWA_COUNTS.unpack_from(chunk.data)
        return bool(deflated + run_length + blocks * 8 * 8 * 4 < needed)
    return False


def decode(part: Part, region: Region, chunks: Sequence[Chunk]) -> list[Plane] | None:
    """A plane per channel, or None if the data is damaged. Deep planes hold an array per pixel."""
    if any(_falls_short(part, chunk) for chunk in chunks):
        return None
    small = _miniature(part, region)
    leader = leader_format(False, bool(part.tiles), part.deep)
    pieces = encode_header([small], multipart=False)
    end = sum(map(len, pieces)) + 8 * len(chunks)
    offsets, body = [], []
    for slot, chunk in zip(slots(small, region._replace(x=0, y=0)), chunks):
        offsets.append(end.to_bytes(8, "little"))
        body += [leader.pack(*slot.address, *chunk.sizes), chunk.data]
        end += leader.size + len(chunk.data)
    stream = io.BytesIO(b"".join(pieces + offsets + body))
    try:
        with _hush.this_thread():
            image = OpenEXR.File(stream, separate_channels=True, num_threads=0)
        # A part that failed to decode is left out without an exception.
        return [image.parts[0].channels[channel.name].pixels for channel in small.channels]
    except _FAILURES:
        return None


def _tight(plane: Plane, region: Region) -> Plane:
    """The module ignores strides, and wants a subsampled plane packed into a full-sized array."""
    if plane.shape == (region.height, region.width):
        return np.require(plane, requirements=["C", "A"])
    full = np.zeros((region.height, region.width), plane.dtype)
    full.reshape(-1)[: plane.size] = plane.ravel()
    return full


def encode(part: Part, region: Region, planes: Sequence[Plane]) -> list[Chunk]:
    header: dict[str, Any] = {
        "compression": OpenEXR.Compression(part.codec.number),
        "type": getattr(OpenEXR, TYPE_NAMES[bool(part.tiles), part.deep]),
    }
    if part.tiles:
        header["tiles"] = tiles = OpenEXR.TileDescription()
        tiles.xSize, tiles.ySize = _tile_size(part, region)
    if level := part.numbers("dwaCompressionLevel", "float"):
        header["dwaCompressionLevel"] = level[0]
    stream = io.BytesIO()
    try:
        channels = {
            name: OpenEXR.Channel(name, _tight(plane, region), *channel.sampling, bool(channel.p_linear))
            for name, channel, plane in zip(_names(part), part.channels, planes)
        }
        OpenEXR.File(header, channels, num_threads=0).write(stream)
    except _FAILURES as error:
        raise AcesError(
            Phrase(
                "OpenEXR cannot compress this image with {codec} ({error})",
                codec=part.codec.name,
                error=error,
            ),
            Phrase("choose another {--compression}"),
        ) from None

    size = stream.seek(0, io.SEEK_END)
    stream.seek(0)
    read_header(stream, size)
    written = stream.getbuffer()
    leader = leader_format(False, bool(part.tiles), part.deep)
    chunks = []
    for slot in slots(part, region):
        offset = int.from_bytes(stream.read(8), "little")
        sizes = leader.unpack_from(written, offset)[len(slot.address) :]
        start = offset + leader.size
        chunks.append(Chunk(slot, sizes, written[start : start + sum(sizes[:2])]))
    return chunks
