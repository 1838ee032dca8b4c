"""A finding as one line of text."""

import os
from collections.abc import Callable, Sequence
from functools import partial

from aces_cli.batch.folding import kind_of
from aces_cli.findings import Finding
from aces_cli.sequences.frames import Frame, by_sequence, describe, format_spans, label, numbers_of, spans
from aces_cli.sequences.inputs import STDIO
from aces_cli.system.process import quoted
from aces_cli.text import counted, listed
from aces_cli.wording import Command, Spelling, joined, sentence, spell

_COUNTING_PIXELS = ("outside-ap1", "pixels-differ", "data-differs", "nan-differs")
_MOST_SPANS = 20
_MOST_CHANNELS = 4


def finding_line(finding: Finding, frames: Sequence[Frame]) -> str:
    """The position is that of the first of the frames."""
    details = []
    if finding.count is not None:
        details.append(counted(finding.count, "pixel" if finding.code in _COUNTING_PIXELS else "value"))
    if finding.first:
        frame = f" of frame {frames[0].number}" if len(frames) > 1 and frames[0].digits else ""
        details.append(f"first at x={finding.first[0]} y={finding.first[1]}{frame}")
    figures = f"({', '.join(details)})" if details else ""
    words = sentence(joined(" ", [finding.cause, figures]), finding.remedy)
    return _line(where(frames), finding, spell(words, _spelling(finding, frames)))


def runnable(finding: Finding, frames: Sequence[Frame]) -> str:
    """The message alone, with the commands that it suggests ready to paste."""
    return spell(sentence(finding.cause, finding.remedy), _spelling(finding, frames))


def _spelling(finding: Finding, frames: Sequence[Frame]) -> Spelling:
    return Spelling(
        command=partial(_completed, frames=frames), channels=listed(finding.channels, _MOST_CHANNELS)
    )


def remark_line(place: str, finding: Finding) -> str:
    """For a finding about a sequence or a folder, whose message holds its figures already."""
    return _line(place, finding, finding.message)


def _line(place: str, finding: Finding, message: str) -> str:
    part = f"part {finding.part}: " if finding.part else ""
    return f"{finding.severity}: {place}: {part}{message}"


def where(frames: Sequence[Frame]) -> str:
    return listed([describe(group) for group in by_sequence(frames)], 3)


def _completed(command: Command, frames: Sequence[Frame]) -> str:
    """A suggested command with its input and output, so that it can be pasted."""
    if not frames or frames[0].path == STDIO:
        return command.line()
    own = by_sequence(frames)[0]
    name, ranges = label(own), spans(numbers_of(own))
    files = [quoted(os.path.join(os.curdir, name) if name.startswith("-") else name)]
    if len(own) > 1 and len(ranges) <= _MOST_SPANS:
        files += ["--frames", format_spans(ranges)]
    if command.writes:
        files += ["-o", "fixed/"]
    return command.line(*files)


class Failures:
    """Says each cause once, as it happens, and at the end which other files failed for the same reason."""

    def __init__(self, say: Callable[[str], None], *, each: bool = False) -> None:
        self._say, self._each = say, each
        self._frames: dict[tuple[str, ...], list[Frame]] = {}

    def add(self, frame: Frame, finding: Finding) -> None:
        frames = self._frames.setdefault(kind_of(finding), [])
        if self._each or not frames:
            self._say(finding_line(finding, [frame]))
        frames.append(frame)

    def finish(self) -> None:
        for first, *others in () if self._each else self._frames.values():
            if others:
                self._say(f"error: {where(others)}: failed like {first.path}; --json gives each cause")
