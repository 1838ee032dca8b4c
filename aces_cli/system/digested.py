"""A file that works out a digest of its bytes from the reads that are made of it anyway."""

import io
import os
import threading
from typing import Any

import xxhash

from aces_cli.system import stopping

BLOCK = 1 << 17
_MOST_UNFINISHED = 32


class _Block:
    """One that has been read in part."""

    def __init__(self, size: int) -> None:
        self.data = bytearray(size)
        self._pieces: list[tuple[int, int]] = []

    def add(self, start: int, piece: memoryview) -> bool:
        """Whether it is now whole."""
        self.data[start : start + len(piece)] = piece
        merged: list[tuple[int, int]] = []
        for first, end in sorted([*self._pieces, (start, start + len(piece))]):
            if merged and first <= merged[-1][1]:
                first, earlier_end = merged.pop()
                end = max(end, earlier_end)
            merged.append((first, end))
        self._pieces = merged
        return merged == [(0, len(self.data))]


class DigestedFile(io.BufferedReader):
    """The digest is the XXH3-128 of the XXH3-128 of each block in turn. Unlike a hash of the whole file, it
    can be gathered in any order, from any thread.
    """

    def __init__(self, raw: io.RawIOBase) -> None:
        super().__init__(raw)
        self._size = os.fstat(self.fileno()).st_size
        self._hashes: list[bytes | None] = [None] * -(-self._size // BLOCK)
        self._unfinished: dict[int, _Block] = {}
        self._lock = threading.Lock()

    def saw(self, offset: int, buffer: Any) -> None:
        """These bytes were read from that offset."""
        data = memoryview(buffer).cast("B")[: max(0, self._size - offset)]
        while data:
            number, start = divmod(offset, BLOCK)
            size = min(BLOCK, self._size - number * BLOCK)
            piece, data = data[: size - start], data[size - start :]
            offset += len(piece)
            if self._hashes[number] is not None:
                continue
            if len(piece) == size:
                self._hashes[number] = xxhash.xxh3_128_digest(piece)
            else:
                self._saw_part(number, size, start, piece)

    def _saw_part(self, number: int, size: int, start: int, piece: memoryview) -> None:
        with self._lock:
            if number not in self._unfinished:
                if len(self._unfinished) == _MOST_UNFINISHED:  # the oldest is read again at the end
                    del self._unfinished[next(iter(self._unfinished))]
                self._unfinished[number] = _Block(size)
            if self._unfinished[number].add(start, piece):
                self._hashes[number] = xxhash.xxh3_128_digest(self._unfinished.pop(number).data)

    def digest(self) -> str:
        """Reads whatever has not been seen. No other thread may be reading."""
        whole = xxhash.xxh3_128()
        for number, known in enumerate(self._hashes):
            if known is None:
                stopping.check()
                self.seek(number * BLOCK)
                known = self._hashes[number] = xxhash.xxh3_128_digest(self.read(BLOCK))
            whole.update(known)
        return whole.hexdigest()
