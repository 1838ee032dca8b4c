"""What an input with wildcards would have matched, for files that a manifest lists and the disk lacks."""

import os
import re
from collections.abc import Iterator, Sequence
from fnmatch import fnmatch
from pathlib import PurePath
from typing import NamedTuple

from aces_cli.formats import mhl
from aces_cli.sequences.frames import Pattern, parse_pattern
from aces_cli.sequences.inputs import fixed_root
from aces_cli.system.paths import Disk, folded, is_within


class Wildcard(NamedTuple):
    start: str
    """The folder before the first wildcard, as it was typed."""
    root: str
    """Its real path."""
    names: tuple[str, ...]
    frames: Pattern | None
    """Where the last name is a frame pattern. `names` are then the folders above it."""

    @classmethod
    def typed_as(cls, text: str, disk: Disk) -> "Wildcard | None":
        """None for a path, a plain frame pattern, or a pattern with a range."""
        frames = parse_pattern(text)
        wild = frames.directory if frames else text
        root = fixed_root(wild)
        if root == wild or os.path.lexists(wild) or (frames and frames.frames is not None):
            return None
        return cls(root or os.curdir, disk.real(root), PurePath(wild).relative_to(root).parts, frames)

    def matches(self, real: str) -> bool:
        if not is_within(real, self.root):
            return False
        path = PurePath(real).relative_to(self.root).parts
        if self.frames is None:  # a folder that matches is taken with its files
            return _matches(path, self.names) or _matches(path[:-1], self.names)
        before, after = (re.escape(folded(text)) for text in (self.frames.prefix, self.frames.suffix))
        return _matches(path[:-1], self.names) and bool(
            re.fullmatch(rf"{before}-?\d+{after}", folded(path[-1]))
        )

    def reaches_into(self, real: str) -> bool:
        """Whether anything in this folder could match."""
        if not is_within(real, self.root):
            return False
        path = PurePath(real).relative_to(self.root).parts
        return any(_matches(path, self.names[:count]) for count in range(len(self.names) + 1))

    def sealed_folders(self) -> Iterator[str]:
        """Those within its reach that have a history, whether or not it matched anything in them."""
        for folder, subfolders, _ in os.walk(self.root):
            if mhl.FOLDER in subfolders:
                yield folder
            subfolders[:] = [name for name in subfolders if self.reaches_into(os.path.join(folder, name))]


def _matches(path: Sequence[str], names: Sequence[str]) -> bool:
    if not names:
        return not path
    if names[0] == "**":
        return any(_matches(path[skipped:], names[1:]) for skipped in range(len(path) + 1))
    return bool(path) and fnmatch(path[0], names[0]) and _matches(path[1:], names[1:])
