"""A finding as one line of text."""

from collections.abc import Sequence

from aces_cli.batch.frames import Frame, by_sequence, describe
from aces_cli.findings import Finding
from aces_cli.text import counted, listed


def finding_line(where: str, finding: Finding, first_in: Frame | None = None) -> str:
    """`first_in` names the frame that the position belongs to, when `where` is several."""
    details = []
    if finding.count is not None:
        details.append(counted(finding.count, "pixel" if finding.code == "outside-ap1" else "value"))
    if finding.first:
        frame = f" of frame {first_in.number}" if first_in else ""
        details.append(f"first at x={finding.first[0]} y={finding.first[1]}{frame}")
    cause, mark, remedy = finding.message.partition("; ")
    part = f"part {finding.part}: " if finding.part else ""
    figures = f" ({', '.join(details)})" if details else ""
    return f"{finding.severity}: {where}: {part}{cause}{figures}{mark}{remedy}"


def where(frames: Sequence[Frame]) -> str:
    return listed([describe(group) for group in by_sequence(frames)], 3)
