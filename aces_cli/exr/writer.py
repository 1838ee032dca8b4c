"""Writing a file front to back: headers, room for the offset tables, then chunks as they come."""

import sys
from array import array
from collections.abc import Iterable, Sequence
from typing import Any, BinaryIO, NamedTuple

from aces_cli.exr.header import encode_header
from aces_cli.exr.part import Part
from aces_cli.exr.reader import Chunk
from aces_cli.exr.regions import leader_format


class Run(NamedTuple):
    """Chunks with their leaders, ready to append."""

    numbers: Sequence[int]
    lengths: Sequence[int]
    pieces: Sequence[Any]


class Destination(NamedTuple):
    """A part, and its place in the file that is being written."""

    part: Part
    number: int
    multipart: bool

    def frame(self, chunks: Iterable[Chunk]) -> Run:
        """Give chunks their leaders, and put them in the part's line order."""
        if self.part.line_order == "decreasing":
            chunks = sorted(chunks, key=lambda chunk: -chunk.slot.area.y)
        leader = leader_format(self.multipart, bool(self.part.tiles), self.part.deep)
        prefix = (self.number,) if self.multipart else ()
        numbers, lengths, pieces = [], [], []
        for slot, sizes, data in chunks:
            numbers.append(slot.number)
            lengths.append(leader.size + len(data))
            pieces += [leader.pack(*prefix, *slot.address, *sizes), data]
        return Run(numbers, lengths, pieces)


class ExrWriter:
    def __init__(self, stream: BinaryIO, parts: Sequence[Part], multipart: bool) -> None:
        self._stream = stream
        self.destinations = [Destination(part, number, multipart) for number, part in enumerate(parts)]
        self._tables = [array("Q", [0]) * part.chunk_count for part in parts]
        stream.writelines(encode_header(parts, multipart))
        self._tables_start = stream.tell()
        stream.writelines(self._tables)
        self._end = stream.tell()

    def append(self, destination: Destination, run: Run) -> None:
        table = self._tables[destination.number]
        for number, length in zip(run.numbers, run.lengths):
            table[number] = self._end
            self._end += length
        self._stream.writelines(run.pieces)

    def finish(self) -> None:
        self._stream.seek(self._tables_start)
        for table in self._tables:
            if 0 in table:
                raise RuntimeError(f"chunk {table.index(0)} was never written")
            if sys.byteorder == "big":
                table.byteswap()
            self._stream.write(table)
