"""Hashing one file, in pieces."""

import os
from typing import NamedTuple

from aces_cli.exr.reader import open_file, reading
from aces_cli.formats.checksums import hasher, spelt
from aces_cli.formats.mhl import Hashed
from aces_cli.system import stopping

_PIECE = 1 << 20


class HashJob(NamedTuple):
    path: str
    algorithms: tuple[str, ...]

    def run(self, threads: int) -> Hashed:
        running = {name: hasher(name) for name in self.algorithms}
        with open_file(self.path) as stream, reading():
            while piece := stream.read(_PIECE):
                stopping.check()
                for one in running.values():
                    one.update(piece)
            status = os.fstat(stream.fileno())
        return Hashed(
            status.st_size,
            status.st_mtime,
            {name: spelt(name, one.digest()) for name, one in running.items()},
        )
