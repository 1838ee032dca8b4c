"""Naming a file for another process, and reading one from several threads."""

import os
import threading
from typing import Any, BinaryIO

_seeking = threading.Lock()  # Windows has no pread


def read_at(stream: BinaryIO, offset: int, size: int) -> bytes:
    if hasattr(os, "pread"):
        return os.pread(stream.fileno(), size, offset)
    with _seeking:
        stream.seek(offset)
        return stream.read(size)


def read_into_at(stream: BinaryIO, offset: int, buffer: Any) -> int:
    """The number of bytes read."""
    if hasattr(os, "preadv"):
        return os.preadv(stream.fileno(), [buffer], offset)
    with _seeking:
        stream.seek(offset)
        return int(stream.readinto(memoryview(buffer).cast("B")))  # type: ignore[attr-defined]


def absolute(path: str) -> str:
    """Unlike `abspath`, this leaves `..` for the system to follow through symbolic links."""
    return path if os.path.isabs(path) else os.path.join(os.getcwd(), path)
