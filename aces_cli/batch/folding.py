"""Findings that repeat from frame to frame, or from channel to channel, as one."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from aces_cli.findings import ERROR, Finding
from aces_cli.sequences.frames import Frame
from aces_cli.text import listed

_WITH_FIGURES = (
    "failed",
    "unreadable",
    "outside-ap1",
    "pixels-differ",
    "data-differs",
    "nan-differs",
)
"""The codes whose messages hold a file's own figures."""


class Folded(NamedTuple):
    """One fault, and every frame that has it."""

    finding: Finding
    """As the first frame has it, with the count summed over all."""
    frames: list[Frame]


def _around_channels(finding: Finding) -> tuple[str, str, str]:
    """The message before the channels that it names, those, and the rest."""
    where = r"^(.+?)(?= must be )" if finding.code == "wrong-type" else r"(?<= in )(.+?)(?=; )"
    match = re.search(where, finding.message) if finding.channel or finding.code == "wrong-type" else None
    if match is None:
        return finding.message, "", ""
    return finding.message[: match.start()], match[0], finding.message[match.end() :]


def cause_of(finding: Finding, *paths: str) -> tuple[str, ...]:
    """Equal for findings that differ only in their part, their channels, their figures and these paths."""
    message = "".join(_around_channels(finding)[::2])
    for path in paths:
        message = message.replace(path, "")
    if finding.code in _WITH_FIGURES:
        message = re.sub(r"(?<![\w.])[+-]?\d[\d.e+-]*", "", message.partition(", worst at")[0])
    return finding.code, finding.severity, message


def fold(entries: Iterable[tuple[Frame, Finding]]) -> list[Folded]:
    """Errors first."""
    groups: dict[tuple[str, ...], list[tuple[Frame, Finding]]] = {}
    for frame, finding in entries:
        groups.setdefault(cause_of(finding), []).append((frame, finding))
    return sorted(map(_joined, groups.values()), key=lambda group: group.finding.severity != ERROR)


def _joined(group: list[tuple[Frame, Finding]]) -> Folded:
    findings = [finding for _, finding in group]
    first, counts = findings[0], [finding.count for finding in findings if finding.count is not None]
    channels = dict.fromkeys(name for x in findings for name in _around_channels(x)[1].split(", "))
    before, _, after = _around_channels(first)
    message = before + listed(list(channels), 4) + after
    if len(parts := sorted({finding.part or 0 for finding in findings})) > 1:
        first, message = first._replace(part=None), f"parts {listed(list(map(str, parts)), 4)}: {message}"
    return Folded(
        first._replace(message=message, count=sum(counts) if counts else None),
        list(dict.fromkeys(frame for frame, _ in group)),
    )
