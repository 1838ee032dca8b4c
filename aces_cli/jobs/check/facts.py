"""What the frames of a sequence are compared by."""

import sys
from collections.abc import Iterator, Sequence

from aces_cli.exr.part import Part
from aces_cli.jobs.check.records import Facts
from aces_cli.meaning.digests import digests_in
from aces_cli.meaning.history import HISTORY, recorded_looks
from aces_cli.meaning.tags import Tags


def facts_of(parts: Sequence[Part], tags: Sequence[Tags], size: int) -> Facts:
    def per_part(values: Iterator[str]) -> str:
        return sys.intern(" | ".join(dict.fromkeys(values)))

    def channels(part: Part) -> str:
        label = f"{part.name}: " if len(parts) > 1 else ""
        return label + ", ".join(f"{channel.name} {channel.type}" for channel in part.channels)

    def space(found: Tags) -> str:
        return found.space.name if found.space else found.evidence[0].value if found.evidence else "untagged"

    constants = (
        ("display window", per_part(str(part.display_window) for part in parts)),
        ("channel list", per_part(map(channels, parts))),
        ("format", sys.intern(str(parts[0].origin or "OpenEXR"))),
        ("compression", per_part(part.compression for part in parts)),
        ("colour space", per_part(map(space, tags))),
        ("pixel aspect", per_part(f"{part.pixel_aspect:g}" for part in parts)),
        ("recorded grade", sys.intern("; ".join(recorded_looks(parts)) or "none")),
    )
    display = parts[0].display_window
    return Facts(
        constants,
        parts[0].timecode,
        parts[0].frame_rate,
        (display.width, display.height),
        size,
        lineage=_lineage(parts[0]),
    )


def _lineage(part: Part) -> tuple[str, str] | None:
    digests = digests_in(part)
    return (sys.intern(digests.colour), sys.intern(part.text(HISTORY) or "")) if digests else None
