"""Finding the frame number in a name that does not end in one, by comparing it with its neighbours."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from aces_cli.sequences.frames import Frame

_DIGITS = r"(?<![0-9])[0-9]{3,18}(?![0-9])"
# What numbers a version, a shot, a camera's clip or a size.
_NOT_A_FRAME = r"((^|[^A-Za-z])(?i:ver|version|sh|sc|sq|seq|ep|take|tk)[_-]?|[vV]|[A-Z]\d{3}_?C|\dx)$"
_WIDEST_STEP = 4  # shots go up in fives or tens


def _readings(frame: Frame) -> Iterator[Frame]:
    """The frame, with each longer number in its name taken as the frame number."""
    directory, name = os.path.split(frame.path)
    for run in re.finditer(_DIGITS, name):
        prefix, suffix = name[: run.start()], name[run.end() :]
        if not re.search(_NOT_A_FRAME, prefix) and (prefix, suffix) != frame.sequence[1:]:
            yield frame._replace(sequence=(directory, prefix, suffix), digits=run[0])


def _is_dotted(frame: Frame) -> bool:
    _, prefix, suffix = frame.sequence
    return frame.digits is not None and prefix.endswith(".") and suffix.startswith(".")


class _Directory:
    def __init__(self, directory: str) -> None:
        self._numbers: dict[tuple[str, str, str], set[int]] = defaultdict(set)
        with suppress(OSError):
            for name in os.listdir(directory or "."):
                frame = Frame.at(os.path.join(directory, name))
                for reading in (frame, *(() if _is_dotted(frame) else _readings(frame))):
                    self._numbers[reading.key].add(reading.number or 0)
        self._runs = {
            key
            for key, numbers in self._numbers.items()
            if any(b - a <= _WIDEST_STEP for a, b in pairwise(sorted(numbers)))
        }

    def best(self, frame: Frame) -> Frame:
        better = [reading for reading in _readings(frame) if self._beats(reading, frame)]
        return max(better[::-1], key=lambda r: (_is_dotted(r), len(self._numbers[r.key])), default=frame)

    def _beats(self, other: Frame, last: Frame) -> bool:
        """`last` takes the number at the end of the name, if there is one."""
        if last.digits is None:
            return other.key in self._runs
        longer = len(other.digits or "") - len(last.digits)
        labels_a_word = last.sequence[1][-1:].isalpha()  # lgt01
        if _is_dotted(other) and longer > 0 and labels_a_word:
            return True
        alone = len(self._numbers[last.key]) <= 1
        if other.key not in self._runs:
            return False
        if _is_dotted(other):
            return longer > 0 or alone
        return alone and (longer > 1 or (longer >= 0 and labels_a_word))


class Siblings:
    def __init__(self) -> None:
        self._directories: dict[str, _Directory] = {}

    def frame_at(self, path: str, relative: str | None = None) -> Frame:
        """A number between dots is never in doubt, and nor is a name with no other number in it."""
        frame = Frame.at(path, relative)
        if _is_dotted(frame) or not any(_readings(frame)):
            return frame
        directory = frame.sequence[0]
        if directory not in self._directories:
            self._directories[directory] = _Directory(directory)
        return self._directories[directory].best(frame)
