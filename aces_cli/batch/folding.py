"""Findings that repeat from frame to frame, or from channel to channel, as one."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from aces_cli.findings import ERROR, Finding
from aces_cli.sequences.frames import Frame
from aces_cli.text import listed
from aces_cli.wording import Spelling, joined, spell

_WITHOUT_FIGURES = Spelling(figures=False)


class Folded(NamedTuple):
    """One fault, and every frame that has it."""

    finding: Finding
    """As the first frame has it, with the counts summed and the channels gathered over all."""
    frames: list[Frame]


def kind_of(finding: Finding) -> tuple[str, ...]:
    """Equal for findings that differ only in their part, their channels and their figures."""
    cause, remedy = (spell(words, _WITHOUT_FIGURES) for words in (finding.cause, finding.remedy))
    return finding.code, finding.severity, cause, remedy


def fold(entries: Iterable[tuple[Frame, Finding]]) -> list[Folded]:
    """Errors first."""
    groups: dict[tuple[str, ...], list[tuple[Frame, Finding]]] = {}
    for frame, finding in entries:
        groups.setdefault(kind_of(finding), []).append((frame, finding))
    return sorted(map(_joined, groups.values()), key=lambda group: group.finding.severity != ERROR)


def _joined(group: list[tuple[Frame, Finding]]) -> Folded:
    findings = [finding for _, finding in group]
    counts = [finding.count for finding in findings if finding.count is not None]
    channels = dict.fromkeys(name for finding in findings for name in finding.channels)
    whole = replace(findings[0], count=sum(counts) if counts else None, channels=tuple(channels))
    parts = sorted({finding.part or 0 for finding in findings})
    if len(parts) > 1:
        where = f"parts {listed(list(map(str, parts)), 4)}"
        whole = replace(whole, part=None, cause=joined(": ", [where, whole.cause]))
    return Folded(whole, list(dict.fromkeys(frame for frame, _ in group)))
