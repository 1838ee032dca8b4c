"""A finding as one line of text."""

import os
import re
from collections.abc import Callable, Sequence

from aces_cli.batch.folding import cause_of
from aces_cli.findings import Finding
from aces_cli.sequences.frames import Frame, by_sequence, describe, format_spans, label, numbers_of, spans
from aces_cli.sequences.inputs import STDIO
from aces_cli.system.process import quoted
from aces_cli.text import counted, listed

_COUNTING_PIXELS = ("outside-ap1", "pixels-differ", "data-differs", "nan-differs")
_MOST_SPANS = 20


def finding_line(finding: Finding, frames: Sequence[Frame]) -> str:
    """The position is that of the first of the frames."""
    details = []
    if finding.count is not None:
        details.append(counted(finding.count, "pixel" if finding.code in _COUNTING_PIXELS else "value"))
    if finding.first:
        frame = f" of frame {frames[0].number}" if len(frames) > 1 and frames[0].digits else ""
        details.append(f"first at x={finding.first[0]} y={finding.first[1]}{frame}")
    cause, mark, remedy = runnable(finding.message, frames).partition("; ")
    figures = f" ({', '.join(details)})" if details else ""
    return remark_line(where(frames), finding._replace(message=f"{cause}{figures}{mark}{remedy}"))


def remark_line(place: str, finding: Finding) -> str:
    """For a finding about a sequence or a folder, whose message holds its figures already."""
    part = f"part {finding.part}: " if finding.part else ""
    return f"{finding.severity}: {place}: {part}{finding.message}"


def where(frames: Sequence[Frame]) -> str:
    return listed([describe(group) for group in by_sequence(frames)], 3)


def runnable(message: str, frames: Sequence[Frame]) -> str:
    """Give each command that a message suggests its input and output, so that it can be pasted."""
    if "`aces " not in message or not frames or frames[0].path == STDIO:
        return message
    own = by_sequence(frames)[0]
    name, ranges = label(own), spans(numbers_of(own))
    given = quoted(os.path.join(os.curdir, name) if name.startswith("-") else name)
    if len(own) > 1 and len(ranges) <= _MOST_SPANS:
        given += f" --frames {format_spans(ranges)}"

    def whole(command: re.Match[str]) -> str:
        output = " -o fixed/" if command[1] in ("to-aces", "convert") else ""
        return f"`aces {command[1]} {given}{output}{command[2]}`"

    return re.sub(r"`aces (to-aces|convert|info|validate-range)\b([^`]*)`", whole, message)


class Failures:
    """Says each cause once, as it happens, and at the end which other files it felled."""

    def __init__(self, say: Callable[[str], None], *, each: bool = False) -> None:
        self._say, self._each = say, each
        self._frames: dict[tuple[str, ...], list[Frame]] = {}

    def add(self, frame: Frame, finding: Finding, output: str = "") -> None:
        frames = self._frames.setdefault(cause_of(finding, output, frame.path), [])
        if self._each or not frames:
            self._say(finding_line(finding, [frame]))
        frames.append(frame)

    def finish(self) -> None:
        for first, *others in () if self._each else self._frames.values():
            if others:
                self._say(f"error: {where(others)}: failed like {first.path}; --json gives each cause")
