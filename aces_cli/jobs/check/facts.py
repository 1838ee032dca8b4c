"""What the frames of a sequence are compared by."""

import sys
from collections.abc import Iterator, Sequence

from aces_cli.exr.part import Part
from aces_cli.jobs.check.records import Facts
from aces_cli.meaning.digests import digests_in
from aces_cli.meaning.history import HISTORY, recorded_looks
from aces_cli.meaning.tags import Tags


def _format(part: Part) -> str:
    """With whatever else makes one frame of a DPX or a TIFF look unlike the next."""
    if part.origin is None:
        return "OpenEXR"
    words = [str(part.origin)]
    if part.origin.grey:
        words.append("grey")
    if part.origin.video_range:
        words.append("video range")
    if "A" in part.stored_names:
        words.append(f"{part.origin.alpha} alpha")
    if turned := part.numbers("Orientation", "int"):
        words.append(f"orientation {turned[0]}")
    return ", ".join(words)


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
        ("format", sys.intern(_format(parts[0]))),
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
