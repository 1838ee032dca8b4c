"""The delivery rules that one file's name and headers can break."""

import re
import sys
from collections.abc import Iterator, Sequence

from aces_cli.colour.spaces import ACES2065_1
from aces_cli.exr.header import Header
from aces_cli.exr.part import Part
from aces_cli.findings import ERROR, NOTE, WARNING, Finding
from aces_cli.jobs.check.criteria import Criteria
from aces_cli.jobs.check.records import Facts
from aces_cli.meaning import container
from aces_cli.meaning.history import recorded_looks
from aces_cli.meaning.layers import Layer
from aces_cli.meaning.tags import PROGRAM_TAGS, Tags, sets_flag
from aces_cli.text import listed

_STUDIO_CODECS = ("none", "zip", "zips", "piz")


def name_findings(name: str, criteria: Criteria) -> list[Finding]:
    if criteria.profile != "studio" or re.fullmatch(r"[A-Za-z0-9._-]+", name):
        return []
    return [
        Finding("unsafe-name", WARNING, "the name is not just letters, digits, '.', '_' and '-'; rename it")
    ]


def header_findings(
    header: Header, layers: Sequence[Sequence[Layer]], tags: Sequence[Tags], criteria: Criteria
) -> list[Finding]:
    studio = criteria.profile == "studio"
    findings: list[Finding] = []
    for index, part in enumerate(header.parts):
        colour = [layer for layer in layers[index] if layer.colour]
        found = [*_space_findings(tags[index], studio)] if colour else []
        if studio or index > 0:  # the container's own rules cover its one part
            found += _studio_findings(part, colour)
        # Parts mostly share their faults, which are then reported once.
        known = {finding._replace(part=None) for finding in findings}
        findings += [finding._replace(part=index) for finding in found if finding not in known]

    if len({t.space.name for t, part in zip(tags, layers) if t.space and any(x.colour for x in part)}) > 1:
        message = "the parts are tagged with different spaces; convert them with `aces to-aces`"
        findings.append(Finding("tag-conflict", ERROR, message))
    if not studio:
        findings += container.broken_rules(header)
    elif any(map(sets_flag, header.parts)):
        findings += [
            f._replace(code="container", message=f"the container flag is set: {f.message}")
            for f in container.broken_rules(header)
        ]
    display = header.parts[0].display_window
    if criteria.resolution and (display.width, display.height) != criteria.resolution:
        size = "x".join(map(str, criteria.resolution))
        message = (
            f"the display window is {display.width}x{display.height}, not {size}; render it at that size"
        )
        findings.append(Finding("wrong-resolution", ERROR, message))
    return findings


def _space_findings(tags: Tags, studio: bool) -> Iterator[Finding]:
    if not tags.evidence:
        if studio:
            message = "no colour tags; if it is ACES2065-1, tag it with `aces to-aces --from ACES2065-1`"
            yield Finding("untagged", WARNING, message)
        return
    first = tags.evidence[0]
    if tags.space != ACES2065_1:
        yield Finding("wrong-space", ERROR, f"{first}, not ACES2065-1; convert it with `aces to-aces`")
    for other in tags.dissent:
        message = f"{first} but {other}; rewrite it with `aces to-aces --from` and its real space"
        # A program's own tag is often stale beside standard ones that are right.
        yield Finding("tag-conflict", NOTE if other.tag in PROGRAM_TAGS else ERROR, message)


def _studio_findings(part: Part, colour: Sequence[Layer]) -> Iterator[Finding]:
    names = {name for layer in colour for name in layer.rgb}
    wide = [channel.name for channel in part.channels if channel.name in names and channel.type != "half"]
    if wide:
        yield Finding(
            "wrong-type", ERROR, f"{listed(wide)} must be half, not float; rewrite it with `aces to-aces`"
        )
    if part.codec.name not in _STUDIO_CODECS:
        message = (
            f"the compression is {part.codec.name}, not none, zip, zips or piz; "
            "rewrite it with `aces to-aces --compression piz`, from a lossless source"
        )
        yield Finding("wrong-compression", ERROR, message)


def facts_of(parts: Sequence[Part], tags: Sequence[Tags]) -> Facts:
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
        ("compression", per_part(part.codec.name for part in parts)),
        ("colour space", per_part(map(space, tags))),
        ("pixel aspect", per_part(f"{part.pixel_aspect:g}" for part in parts)),
        ("recorded grade", sys.intern("; ".join(recorded_looks(parts)) or "none")),
    )
    return Facts(constants, parts[0].timecode, parts[0].frame_rate)
