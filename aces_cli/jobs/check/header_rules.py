"""The delivery rules that one file's headers can break. Each is a function of a `Subject`, in `RULES`."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from aces_cli.colour.spaces import ACES2065_1, Space
from aces_cli.exr.header import Header
from aces_cli.exr.part import Part
from aces_cli.findings import ERROR, NOTE, WARNING, Finding
from aces_cli.formats.profile import Profile
from aces_cli.jobs.check.advice import conversion, rewrite
from aces_cli.meaning import container
from aces_cli.meaning.layers import Layer
from aces_cli.meaning.picture import main_picture
from aces_cli.meaning.tags import PROGRAM_TAGS, Tags, sets_flag, unsettled
from aces_cli.system.process import quoted
from aces_cli.text import either, listed, shortened
from aces_cli.wording import Flag, Phrase, Words, joined


class Subject(NamedTuple):
    header: Header
    layers: Sequence[Sequence[Layer]]
    tags: Sequence[Tags]
    profile: Profile
    spaces: Sequence[Space]

    def coloured(self) -> Iterator[tuple[int, Tags]]:
        return (
            (i, tags) for i, tags in enumerate(self.tags) if any(layer.colour for layer in self.layers[i])
        )

    def stored(self) -> Iterator[tuple[int, Part]]:
        """The parts whose type and codec the profile judges. A container's own rules cover its first."""
        return ((i, part) for i, part in enumerate(self.header.parts) if i or not self.profile.container)

    def advice(self, *flags: Flag) -> Words:
        tags = next((tags for _, tags in self.coloured()), self.tags[0])
        if self.profile.format != "exr" and not (self.spaces or tags.space):  # integers cannot hold ACES
            keeping = Phrase("convert it with its real space as both {--from} and {--to}")
            return joined(", and ", [keeping, joined(" ", [*flags, *self.format_flags()])])
        target = self.spaces[0] if self.spaces else tags.space or ACES2065_1
        return rewrite(tags, target, *flags, *self.format_flags())

    def format_flags(self) -> list[Flag]:
        """Those that make a conversion write the profile's format and depth."""
        if self.profile.format == "exr":
            return []
        flags, origin = [Flag("--format", self.profile.format)], self.header.parts[0].origin
        allowed = self.profile.bits or (10, 12, 16, 32)
        bits = origin.bits if origin and origin.bits in allowed else max(self.profile.bits, default=16)
        return [*flags, Flag("--type", "float") if bits == 32 else Flag("--bits", str(bits))]


def name_findings(name: str, profile: Profile) -> list[Finding]:
    if not profile.plain or re.fullmatch(r"[A-Za-z0-9._-]+", name):
        return []
    return [
        Finding("unsafe-name", WARNING, "the name is not just letters, digits, '.', '_' and '-'", "rename it")
    ]


def _is_among(tags: Tags, spaces: Sequence[Space]) -> bool:
    if tags.evidence[0].statement:
        return any(map(tags.evidence[0].allows, spaces))
    return bool(tags.space and tags.space.name in [space.name for space in spaces])


def _format(subject: Subject) -> Iterator[Finding]:
    profile, origin = subject.profile, subject.header.parts[0].origin
    found = origin.format if origin else "EXR"
    if found.lower() != profile.format:
        cause = f"its content is {found}, not {profile.format.upper()}"
        yield Finding("wrong-format", ERROR, cause, subject.advice())
    elif (
        origin and profile.bits and (origin.bits not in profile.bits or origin.integer == (origin.bits == 32))
    ):
        wanted = either(["32-bit float" if bits == 32 else f"{bits}-bit" for bits in profile.bits])
        enough = origin.integer and origin.bits > max(profile.bits) >= 10
        remedy = subject.advice() if enough else "make it again at that depth, from the source"
        yield Finding("wrong-bits", ERROR, f"it is a {origin}, not {wanted}", remedy)


def _space(subject: Subject) -> Iterator[Finding]:
    allowed = [space.name for space in subject.spaces]
    for index, tags in subject.coloured():
        origin = subject.header.parts[index].origin
        if not tags.evidence and allowed and origin:  # these formats have no tag for most spaces
            cause = f"{unsettled(origin)}, so it cannot be held to {either(allowed)}"
            yield Finding("untagged", NOTE, cause, part=index)
        elif not tags.evidence and allowed and not subject.profile.container:
            command = conversion(
                subject.spaces[0], Flag("--from", quoted(allowed[0])), *subject.format_flags()
            )
            remedy = Phrase("if it is {space}, tag it with {command}", space=allowed[0], command=command)
            yield Finding("untagged", WARNING, "no colour tags", remedy, part=index)
        if tags.evidence and allowed and not _is_among(tags, subject.spaces):
            cause = f"{tags.evidence[0]}, not {either(allowed)}"
            yield Finding("wrong-space", ERROR, cause, subject.advice(), part=index)
        for other in tags.dissent:
            # A program's own tag is often stale beside standard ones that are right.
            severity = NOTE if other.tag in PROGRAM_TAGS else ERROR
            remedy = Phrase("convert it with its real space as {--from}")
            yield Finding("tag-conflict", severity, f"{tags.evidence[0]} but {other}", remedy, part=index)
    if len({tags.space.name for _, tags in subject.coloured() if tags.space}) > 1:
        yield Finding("tag-conflict", ERROR, "the parts are tagged with different spaces", subject.advice())


def _types(subject: Subject) -> Iterator[Finding]:
    types = subject.profile.type if subject.profile.format == "exr" else ()
    for index, part in subject.stored():
        colour = {name for layer in subject.layers[index] if layer.colour for name in layer.rgb}
        if types and (wrong := [c for c in part.channels if c.name in colour and c.type not in types]):
            yield Finding(
                "wrong-type",
                ERROR,
                Phrase("{channels} must be {wanted}, not {found}", wanted=types[0], found=wrong[0].type),
                subject.advice(Flag("--type", types[0]), Flag("--match-alpha")),
                part=index,
                channels=tuple(channel.name for channel in wrong),
            )


def _compression(subject: Subject) -> Iterator[Finding]:
    codecs = subject.profile.codecs
    for index, part in subject.stored():
        if codecs and part.compression not in codecs:
            deep = any(other.deep for other in subject.header.parts)
            best = next((name for name in ("zips" if deep else "piz", "zip") if name in codecs), codecs[0])
            advice: Words = f"save it with {best}"
            if subject.profile.format == "exr" or best in ("none", "zip"):  # we write no other TIFF
                advice = subject.advice(Flag("--compression", best))
            cause = f"the compression is {part.compression}, not {either(codecs)}"
            remedy = Phrase("{advice}, from a lossless source", advice=advice)
            yield Finding("wrong-compression", ERROR, cause, remedy, part=index)


def _container(subject: Subject) -> Iterator[Finding]:
    if not (subject.profile.container or any(map(sets_flag, subject.header.parts))):
        return
    flags = [Flag("--container")]
    if sum(map(len, subject.layers)) > 1 or len(subject.header.parts[0].levels) > 1:
        flags.append(Flag("--drop-extra"))
    remedy = subject._replace(spaces=[ACES2065_1]).advice(*flags)
    for found in container.broken_rules(subject.header):
        if subject.profile.container:
            yield replace(found, remedy=remedy)
        else:
            cause = Phrase("the container flag is set: {cause}", cause=found.cause)
            yield replace(found, code="container", cause=cause, remedy=remedy)


def _geometry(subject: Subject) -> Iterator[Finding]:
    profile, first = subject.profile, subject.header.parts[0]
    width, height = first.display_window.width, first.display_window.height
    least = profile.min_resolution or (0, 0)
    wanted = None
    if profile.resolution and (width, height) not in profile.resolution:
        wanted = either([f"{w}x{h}" for w, h in profile.resolution])
    elif width < least[0] or height < least[1]:
        wanted = f"at least {least[0]}x{least[1]}"
    if wanted:
        yield Finding(
            "wrong-resolution",
            ERROR,
            f"the display window is {width}x{height}, not {wanted}",
            "render it at that size",
        )
    if profile.pixel_aspect and abs(first.pixel_aspect / profile.pixel_aspect - 1) > 1e-3:
        yield Finding(
            "wrong-pixel-aspect",
            ERROR,
            f"the pixel aspect is {first.pixel_aspect:g}, not {profile.pixel_aspect:g}",
            Phrase("render it so, or correct it with {--set}"),
        )
    for index, part in enumerate(subject.header.parts):
        if not profile.overscan and part.data_window != part.display_window:
            yield Finding(
                "overscan",
                ERROR,
                "the data window is not the display window",
                "crop or pad it to that",
                part=index,
            )


def _channels(subject: Subject) -> Iterator[Finding]:
    names = {name for part in subject.header.parts for name in part.stored_names}
    if (allowed := subject.profile.channels) and names not in allowed:
        nearest = min(allowed, key=lambda one: len(one ^ names))
        faults = [
            f"{word} {listed(sorted(some))}"
            for word, some in (("lacks", nearest - names), ("adds", names - nearest))
            if some
        ]
        cause = f"of the channels allowed, it {' and '.join(faults)}"
        yield Finding("wrong-channels", ERROR, cause, _channel_advice(subject, allowed))


def _channel_advice(subject: Subject, allowed: Sequence[frozenset[str]]) -> Words:
    """A conversion can leave all but the main picture out, and its alpha too."""
    main = main_picture(subject.layers)
    if main and frozenset("RGBA" if main.layer.alpha else "RGB") in allowed:
        return subject.advice(Flag("--plain"))
    if main and frozenset("RGB") in allowed:
        return subject.advice(Flag("--plain"), Flag("--drop-alpha"))
    return Phrase("render those, or choose among them with {--layers}")


def _metadata(subject: Subject) -> Iterator[Finding]:
    profile, first = subject.profile, subject.header.parts[0]
    if absent := [
        shortened(name)
        for name in profile.attributes
        if name not in first.attributes or first.text(name) == ""
    ]:
        yield Finding(
            "missing-attribute",
            ERROR,
            f"the header lacks {listed(absent)}",
            Phrase("add that in a conversion, with {--set}, {--fps} or {--timecode}"),
        )
    if profile.fps and first.frame_rate is None:
        yield Finding(
            "unstated-fps",
            NOTE,
            f"it states no frame rate to hold to {float(profile.fps):.5g}",
            Phrase("{--fps} sets one"),
        )
    if profile.fps and first.frame_rate and abs(first.frame_rate - profile.fps) > 0.005:
        yield Finding(
            "wrong-fps",
            ERROR,
            f"the frame rate is {first.frame_rate:.5g}, not {float(profile.fps):.5g}",
            Phrase("render it so, or correct it with {--fps}"),
        )


RULES: tuple[Callable[[Subject], Iterator[Finding]], ...] = (
    _format,
    _space,
    _types,
    _compression,
    _container,
    _geometry,
    _channels,
    _metadata,
)


def header_findings(subject: Subject) -> list[Finding]:
    """Parts mostly share their faults, which are then reported once."""
    findings: dict[Finding, Finding] = {}
    for rule in RULES:
        for finding in rule(subject):
            findings.setdefault(replace(finding, part=None), finding)
    return list(findings.values())
