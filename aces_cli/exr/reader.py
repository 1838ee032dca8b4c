"""An open file: its header, its offset tables, and its chunks, each checked before it is believed."""

import bisect
import itertools
import os
import stat
import sys
from array import array
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from io import BufferedReader
from typing import Any, BinaryIO, NamedTuple, cast

from aces_cli.errors import AcesError, DamagedFileError, os_reason
from aces_cli.exr import limits
from aces_cli.exr.header import read_header
from aces_cli.exr.part import Part
from aces_cli.exr.regions import Region, Slot, leader_format, raw_size, region_bytes, slot_at
from aces_cli.system.digested import DigestedFile
from aces_cli.system.files import read_at, read_into_at
from aces_cli.wording import Figure, Phrase

_LARGEST_LEADER = 24


class Chunk(NamedTuple):
    slot: Slot
    sizes: tuple[int, ...]
    """The data's size; for deep chunks, the count table's and the samples' packed and unpacked sizes."""
    data: bytes | memoryview


class ExrReader:
    """Safe to share between threads once it is open."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self.size = stream.seek(0, os.SEEK_END)
        stream.seek(0)
        self.header = read_header(stream, self.size)
        self.parts = self.header.parts
        self._data_start = self.header.size + 8 * sum(part.chunk_count for part in self.parts)
        if self._data_start > self.size:
            raise DamagedFileError(
                Phrase(
                    "the file ends inside its offset table, at byte {size} of {data_start}",
                    size=self.size,
                    data_start=self._data_start,
                )
            )
        self.offsets = [self._read_table(part) for part in self.parts]
        for index in range(len(self.parts)):
            self._check_table(index)
        self._check_capacity()

    def _read_table(self, part: Part) -> "array[int]":
        table = array("Q", [0]) * part.chunk_count
        self._stream.readinto(memoryview(table).cast("B"))  # type: ignore[attr-defined]
        if sys.byteorder == "big":
            table.byteswap()
        return table

    def _check_table(self, index: int) -> None:
        table = self.offsets[index]
        lowest, highest = min(table), max(table)
        if lowest == 0:
            raise DamagedFileError(
                Phrase(
                    "the file is unfinished: its offset table lacks {absent} of {total} chunks",
                    absent=table.count(0),
                    total=len(table),
                )
            )
        if lowest < self._data_start:
            raise DamagedFileError(
                Phrase("{chunk} starts inside the header", chunk=self.describe(index, table.index(lowest)))
            )
        if highest >= self.size:
            # The last chunk that starts inside the file is where a cut would have fallen.
            highest = max((offset for offset in table if offset < self.size), default=0)
            if highest:
                self.locate(index, slot_at(self.parts[index], table.index(highest)))
            missing = next(n for n, offset in enumerate(table) if offset >= self.size)
            raise DamagedFileError(
                Phrase("the file ends before {chunk}", chunk=self.describe(index, missing))
            )
        self.locate(index, slot_at(self.parts[index], table.index(highest)))

    def _check_capacity(self) -> None:
        least = 0
        for part in self.parts:
            region_bytes(part)
            least += 8 * part.chunk_count
            if part.codec.best_ratio and not part.deep:
                top = part.levels[0]
                least += raw_size(part, Region(top, 0, 0, top.width, top.height)) // part.codec.best_ratio
        if self._data_start + least > self.size:
            raise DamagedFileError(
                Phrase("the header claims more pixels than {size} bytes can hold", size=self.size)
            )

    def check_whole(self) -> None:
        """Raises unless the file holds every chunk that its header promises."""
        for index, part in enumerate(self.parts):
            for number in range(part.chunk_count):
                if not self.fits_exactly(index, slot_at(part, number)):
                    raise DamagedFileError(Phrase("{chunk} leaves a gap", chunk=self.describe(index, number)))

    def describe(self, index: int, number: int) -> Phrase:
        where = Phrase(" in part {index}", index=index) if len(self.parts) > 1 else ""
        total = self.parts[index].chunk_count
        return Phrase("chunk {number} of {total}{where}", number=number + 1, total=total, where=where)

    def read(self, offset: int, size: int) -> bytes:
        with reading():
            data = read_at(self._stream, offset, size)
        expect_bytes(len(data), size)
        return data

    def read_into(self, offset: int, buffer: Any) -> None:
        with reading():
            expect_bytes(read_into_at(self._stream, offset, buffer), buffer.nbytes)

    def locate(
        self, index: int, slot: Slot, at_hand: memoryview | None = None
    ) -> tuple[int, int, tuple[int, ...]]:
        """Check a chunk's leader; return its data's offset and length, and the sizes it states.

        `at_hand` holds the file's bytes from the chunk on, if they have been read already.
        """
        part = self.parts[index]
        leader = leader_format(self.header.multipart, bool(part.tiles), part.deep)
        offset = self.offsets[index][slot.number]
        start = offset + leader.size
        if start > self.size:
            raise DamagedFileError(
                Phrase("the file ends inside {chunk}", chunk=self.describe(index, slot.number))
            )
        fields = leader.unpack_from(
            at_hand if at_hand and len(at_hand) >= leader.size else self.read(offset, leader.size)
        )
        expected = (index, *slot.address) if self.header.multipart else slot.address
        if fields[: len(expected)] != expected:
            raise DamagedFileError(
                Phrase("{chunk} is not where the offset table says", chunk=self.describe(index, slot.number))
            )
        sizes = fields[len(expected) :]
        if not _plausible(part, slot, sizes):
            stated = "/".join(map(str, sizes))
            raise DamagedFileError(
                Phrase(
                    "{chunk} has the impossible size {stated}",
                    chunk=self.describe(index, slot.number),
                    stated=Figure(stated),
                )
            )
        length = sum(sizes[:2])
        if start + length > self.size:
            raise DamagedFileError(
                Phrase("the file ends inside {chunk}", chunk=self.describe(index, slot.number))
            )
        if part.deep:
            limits.enforce("the size in bytes of one deep chunk", max(length, sizes[2]), limits.BAND_BYTES)
        return start, length, sizes

    def chunks(self, index: int, slots: Sequence[Slot]) -> list[Chunk]:
        """Chunks that lie together, as they mostly do, come in one read. ZIPS has thousands of them."""
        part, table = self.parts[index], self.offsets[index]
        offsets = [table[slot.number] for slot in slots]
        first, span = min(offsets), max(offsets) - min(offsets)
        most = 0 if part.deep else len(slots) * (raw_size(part, slots[0].area) + _LARGEST_LEADER)
        together = memoryview(self.read(first, span) if span <= most else b"")
        found = []
        for slot, offset in zip(slots, offsets):
            start, length, sizes = self.locate(index, slot, together[offset - first :])
            data = together[start - first : start - first + length]
            found.append(Chunk(slot, sizes, data if len(data) == length else self.read(start, length)))
        return found

    @cached_property
    def _boundaries(self) -> "array[int]":
        return array("Q", sorted(itertools.chain([self.size], *self.offsets)))

    def fits_exactly(self, index: int, slot: Slot) -> bool:
        """Whether a chunk ends where the next starts, as writers leave it. An overlap is an error."""
        start, length, _ = self.locate(index, slot)
        following = self._boundaries[bisect.bisect_right(self._boundaries, self.offsets[index][slot.number])]
        if start + length > following:
            raise DamagedFileError(
                Phrase("{chunk} runs into the next chunk", chunk=self.describe(index, slot.number))
            )
        return start + length == following


def _plausible(part: Part, slot: Slot, sizes: tuple[int, ...]) -> bool:
    ratio = part.codec.best_ratio
    if part.deep:
        table, packed, raw = sizes
        if not table or raw % part.pixel_size or packed > raw:
            return False
    else:
        packed, raw = sizes[0], raw_size(part, slot.area)
    return (0 < packed <= raw or packed == raw == 0) and (ratio is None or raw <= packed * ratio)


def expect_bytes(got: int, wanted: int) -> None:
    if got != wanted:
        raise DamagedFileError("the file shrank while it was being read")


@contextmanager
def reading() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise AcesError(
            Phrase("cannot be read: {error}", error=os_reason(error)), "check the path and its permissions"
        ) from None


def open_file(path: str) -> BinaryIO:
    with reading():
        if not stat.S_ISREG(os.stat(path).st_mode):  # opening a named pipe would block
            raise AcesError("not a regular file", "to read from a pipe, give - as the input")
        return open(path, "rb")


def open_digested(path: str) -> DigestedFile:
    """As `open_file`, for a file whose digest will be wanted."""
    return DigestedFile(cast(BufferedReader, open_file(path)).detach())
