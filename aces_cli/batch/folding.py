"""Findings that repeat from frame to frame, as one."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from aces_cli.batch.frames import Frame
from aces_cli.findings import ERROR, Finding


class Folded(NamedTuple):
    """One fault, and every frame that has it."""

    finding: Finding
    """As the first frame has it, with the count summed over all."""
    frames: list[Frame]


def fold(entries: Iterable[tuple[Frame, Finding]]) -> list[Folded]:
    """Errors first. Messages that differ only in a file's own figures count as the same."""
    groups: dict[tuple[object, ...], Folded] = {}
    for frame, finding in entries:
        message = finding.message
        if finding.code in ("unreadable", "outside-ap1"):
            message = re.sub(r"(?<![\w.])\d[\d.e+-]*", "", message)
        key = (finding.code, finding.severity, finding.part, finding.channel, message)
        first, frames = groups.get(key) or (finding._replace(count=None), [])
        frames.append(frame)
        if finding.count is not None:
            first = first._replace(count=(first.count or 0) + finding.count)
        groups[key] = Folded(first, frames)
    return sorted(groups.values(), key=lambda group: group.finding.severity != ERROR)
