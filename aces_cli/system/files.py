"""Naming a file for another process, and reading one from several threads."""

import os
import threading
from typing import Any, BinaryIO

from aces_cli.system.digested import DigestedFile

_seeking = threading.Lock()  # Windows has no pread


def read_at(stream: BinaryIO, offset: int, size: int) -> bytes:
    if hasattr(os, "pread"):
        data = os.pread(stream.fileno(), size, offset)
    else:
        with _seeking:
            stream.seek(offset)
            data = stream.read(size)
    if isinstance(stream, DigestedFile):
        stream.saw(offset, data)
    return data


def read_into_at(stream: BinaryIO, offset: int, buffer: Any) -> int:
    """The number of bytes read."""
    space = memoryview(buffer).cast("B")
    if hasattr(os, "preadv"):
        count = os.preadv(stream.fileno(), [space], offset)
    else:
        with _seeking:
            stream.seek(offset)
            count = stream.readinto(space)  # type: ignore[attr-defined]
    if isinstance(stream, DigestedFile):
        stream.saw(offset, space[:count])
    return count


def absolute(path: str) -> str:
    """Unlike `abspath`, this leaves `..` for the system to follow through symbolic links."""
    return path if os.path.isabs(path) else os.path.join(os.getcwd(), path)
