"""Findings that are about a sequence or a folder, not one file."""

from collections.abc import Sequence
from typing import NamedTuple

from aces_cli.findings import ERROR, NOTE, Finding
from aces_cli.sequences.frames import absent, format_spans, gaps, numbers_of, spans
from aces_cli.sequences.inputs import Series
from aces_cli.wording import Phrase, Words


class SequenceFinding(NamedTuple):
    finding: Finding
    frames: str
    """The frames concerned, as ranges."""

    def as_json(self, sequence: str) -> dict[str, object]:
        return {**self.finding.as_json(), "sequence": sequence, "frames": self.frames}


Remark = tuple[str, SequenceFinding]
"""A finding that is not about one file, with the sequence or the folder that it is about."""


def remark(label: str, finding: Finding) -> Remark:
    return label, SequenceFinding(finding, "")


def frames_named(ranges: Sequence[range]) -> str:
    """Such as `frames 1001-1004,1009`."""
    return ("frame " if sum(map(len, ranges)) == 1 else "frames ") + format_spans(ranges, 50)


def about(
    ranges: Sequence[range], code: str, severity: str, cause: Words, remedy: Words = ""
) -> SequenceFinding:
    """A finding about some frames of a sequence."""
    finding = Finding(code, severity, cause, remedy, count=sum(map(len, ranges)))
    return SequenceFinding(finding, format_spans(ranges))


def missing_frames(series: Series, *, find_gaps: bool) -> list[SequenceFinding]:
    ranges = absent(series.frames, series.missing) if find_gaps else spans(series.missing or ())
    if not ranges:
        return []
    remedy = "render or copy what is missing, or correct the range"
    return [about(ranges, "missing-frames", ERROR, f"missing {frames_named(ranges)}", remedy)]


def noted_gaps(series: Series) -> list[SequenceFinding]:
    ranges = list(gaps(numbers_of(series.frames))) if series.missing is None else []
    if not ranges:
        return []
    remedy = Phrase("give {--frames} to make that an error")
    return [about(ranges, "gaps", NOTE, f"the sequence lacks {frames_named(ranges)}", remedy)]
