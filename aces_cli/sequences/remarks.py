"""Findings that are about a sequence or a folder, not one file."""

from collections.abc import Iterable
from typing import NamedTuple

from aces_cli.findings import ERROR, NOTE, Finding
from aces_cli.sequences.frames import absent, format_spans, gaps, numbers_of, spans
from aces_cli.sequences.inputs import Series


class SequenceFinding(NamedTuple):
    finding: Finding
    frames: str
    """The frames concerned, as ranges."""

    def as_json(self, sequence: str) -> dict[str, object]:
        return {**self.finding._asdict(), "sequence": sequence, "frames": self.frames}


Remark = tuple[str, SequenceFinding]
"""A finding that is not about one file, with the sequence or the folder that it is about."""


def remark(label: str, finding: Finding) -> Remark:
    return label, SequenceFinding(finding, "")


def about(code: str, severity: str, template: str, ranges: Iterable[range]) -> SequenceFinding:
    """`template` has FRAMES where the ranges go."""
    ranges = list(ranges)
    count = sum(map(len, ranges))
    words = ("frame " if count == 1 else "frames ") + format_spans(ranges, 50)
    before, _, after = template.rpartition("FRAMES")
    return SequenceFinding(Finding(code, severity, before + words + after, count), format_spans(ranges))


def missing_frames(series: Series, *, find_gaps: bool) -> list[SequenceFinding]:
    ranges = absent(series.frames, series.missing) if find_gaps else spans(series.missing or ())
    template = "missing FRAMES; render or copy what is missing, or correct the range"
    return [about("missing-frames", ERROR, template, ranges)] if ranges else []


def noted_gaps(series: Series) -> list[SequenceFinding]:
    ranges = list(gaps(numbers_of(series.frames))) if series.missing is None else []
    template = "the sequence lacks FRAMES; give --frames to make that an error"
    return [about("gaps", NOTE, template, ranges)] if ranges else []
