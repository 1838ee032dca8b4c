"""Where a job's output goes."""

import os
from contextlib import AbstractContextManager
from typing import BinaryIO, NamedTuple

from aces_cli.system.atomic import atomic_write


class Target(NamedTuple):
    path: str
    """Absolute, so that any machine with the same storage can write it."""
    shown: str
    """As the user gave it."""
    replace: bool = False
    keep_if_complete: bool = False
    token: str = ""

    @classmethod
    def at(cls, path: str, *, replace: bool) -> "Target":
        return cls(absolute(path), path, replace)

    def open(self) -> AbstractContextManager[BinaryIO]:
        return atomic_write(self.path, replace=self.replace, token=self.token, shown=self.shown)


def absolute(path: str) -> str:
    """Unlike `abspath`, this leaves `..` for the system to follow through symbolic links."""
    return path if os.path.isabs(path) else os.path.join(os.getcwd(), path)
