"""Colour tags: what a header says its space is, and what a new header should say.

The order of trust follows the Color Interop Forum's recommendations 03 and 04.
"""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from aces_cli.colour.lookup import find_space, shadowing
from aces_cli.colour.spaces import (
    ACES2065_1,
    CHROMATICITY_TOLERANCE,
    OcioConfig,
    Primaries,
    Space,
    own_space,
    space_with,
)
from aces_cli.errors import AcesError, Failure
from aces_cli.exr.attributes import Attribute
from aces_cli.exr.part import ColourTags, Origin, Part
from aces_cli.findings import WARNING, Finding
from aces_cli.text import shortened
from aces_cli.wording import Command, Flag, Phrase, Words, joined

if TYPE_CHECKING:
    from aces_cli.meaning.embedded import Statement

FLAG, INTEROP_ID, OIIO, CHROMATICITIES = (
    "acesImageContainerFlag",
    "colorInteropID",
    "oiio:ColorSpace",
    "chromaticities",
)
NEUTRAL = "adoptedNeutral"
# These name an OpenColorIO space, and are trusted after the standard tags.
PROGRAM_TAGS = ("arnold/color_space", "unreal/colorSpace/destination")
# Any such attribute of a program describes the pixels, so it is stale after a conversion. A camera's stays.
_NAMES_A_SPACE = (
    r"(?i)((arnold|unreal|redshift|rs|vray\w*|corona|octane|karma|husk|nuke|resolve|davinci\w*|ocio)[/:.](.*[/:.])?)?"
    r"colou?r[ _]?space([/:.].*|_?name)?"
)
# OpenImageIO stamps "linear" or its role on any EXR, whatever the primaries.
_SAYS_NOTHING = ("", "unknown", "data", "raw", "linear", "scene_linear")


class Evidence(NamedTuple):
    tag: str
    value: str
    space: Space | None
    problem: Words | None = None
    """Why a name leads to no space."""
    statement: "Statement | None" = None
    """For a tag of a format other than OpenEXR."""

    def allows(self, space: Space) -> bool:
        if self.statement:
            return self.statement.allows(space)
        if self.space is None:
            return False
        if self.tag != CHROMATICITIES:
            same_id = space.interop_id is not None and self.space.interop_id == space.interop_id
            return same_id or self.space.name == space.name
        if space.primaries:
            return self.space.primaries is not None and self.space.primaries.matches(space.primaries)
        # Only an ID of the form curve_gamut_scene tells us a foreign space's primaries.
        ours, theirs = ((s.interop_id or "").split("_")[1:2] for s in (self.space, space))
        return not (ours and theirs) or ours == theirs

    def __str__(self) -> str:
        if self.tag == FLAG:
            return f"{FLAG} says {ACES2065_1.name}"
        if self.tag == CHROMATICITIES and self.space:
            return f"the chromaticities are those of {self.space.name}"
        if self.statement and self.statement.hdr:
            return f"{self.tag} says that it is for a {self.value} display"
        if self.statement and self.space and self.value not in self.space.name:
            return f"{self.tag} says {self.space.name}"
        return f"{self.tag} says {self.value!r}"


class Tags(NamedTuple):
    evidence: tuple[Evidence, ...]
    """Most trusted first."""

    @property
    def space(self) -> Space | None:
        return self.evidence[0].space if self.evidence else None

    @property
    def dissent(self) -> list[Evidence]:
        """The tags that contradict the most trusted one. An ID that we do not know counts."""
        space = self.space
        others = [e for e in self.evidence[1:] if e.space or e.tag == INTEROP_ID]
        return [e for e in others if space and not e.allows(space)]

    def refusal(self) -> Failure | None:
        """Why the space cannot be taken from these tags, with the remedy."""
        if self.evidence and self.space is None:
            first = self.evidence[0]
            if first.statement:
                return first.statement.refusal
            return Failure(
                joined(": ", [first.tag, first.problem or ""]), Phrase("give the real space with {--from}")
            )
        for other in self.dissent:
            if other.tag == INTEROP_ID:
                return Failure(f"{self.evidence[0]} but {other}", Phrase("say which is right with {--from}"))
        return None


class SampleRule(NamedTuple):
    """What the user says of a file's samples. None leaves it to the file."""

    range: str | None = None
    alpha: str | None = None

    @property
    def recorded(self) -> tuple[str, ...]:
        """For a history: the words for whatever changes values."""
        words = ["input-range video"] if self.range == "video" else []
        if self.alpha:
            words.append(f"input-alpha {self.alpha}")
        return tuple(words)


class SourceRule(NamedTuple):
    """How a command finds the space of its input."""

    given: Space | None = None
    assumed: Space | None = None
    """For untagged files. None refuses them."""
    only_assumed: bool = False
    """Refuse a file that is tagged as anything else."""
    ocio_config: OcioConfig | None = None
    stated_by: str = ""
    """Who says that untagged files are in the assumed space, so that it is no guess."""
    samples: SampleRule = SampleRule()


def sets_flag(part: Part) -> bool:
    return FLAG in part.attributes and part.numbers(FLAG, "int") != (0,)


def tagged_data(parts: Sequence[Part], index: int) -> bool:
    return (parts[index].text(INTEROP_ID) or parts[0].text(INTEROP_ID)) == "data"


def primaries_of(parts: Sequence[Part], index: int) -> Primaries | None:
    numbers = parts[index].numbers(CHROMATICITIES, CHROMATICITIES)
    numbers = numbers or parts[0].numbers(CHROMATICITIES, CHROMATICITIES)
    return Primaries.from_numbers(numbers) if numbers else None


def read_tags(parts: Sequence[Part], index: int, ocio_config: OcioConfig | None, *, foreign: int = 3) -> Tags:
    """The first part's tags stand in for those that a later part lacks.

    OpenColorIO is asked about a name that is not ours only among the first `foreign` tags.
    """
    part = parts[index]
    evidence = []
    if sets_flag(part) or sets_flag(parts[0]):
        evidence.append(Evidence(FLAG, "1", ACES2065_1))
    speaks = any(part.text(tag) for tag in (INTEROP_ID, OIIO))
    for tag in (INTEROP_ID, OIIO):
        name = part.text(tag) or (parts[0].text(tag) if tag == INTEROP_ID or not speaks else None)
        in_studios = bool(foreign and ocio_config and not ocio_config.built_in)
        evidence += _named(tag, name, ocio_config, ask_ocio=len(evidence) < foreign or in_studios)
    if primaries := primaries_of(parts, index):
        value = " ".join(f"{number:.5g}" for number in primaries.numbers)
        evidence.append(Evidence(CHROMATICITIES, value, space_with(primaries)))
    for tag in PROGRAM_TAGS:
        name = part.text(tag) or (None if evidence else parts[0].text(tag))
        evidence += _named(tag, name, ocio_config, ask_ocio=len(evidence) < foreign)
    if part.origin and part.origin.colour != ColourTags():
        evidence += _embedded(part.origin)
    return Tags(tuple(_most_specific_first(evidence)))


def _embedded(origin: Origin) -> list[Evidence]:
    from aces_cli.meaning.embedded import statement_of

    found = statement_of(origin)
    return [Evidence(found.tag, found.value, found.space, statement=found)] if found else []


def _named(tag: str, name: str | None, ocio_config: OcioConfig | None, *, ask_ocio: bool) -> list[Evidence]:
    if name is None or name.strip().lower() in _SAYS_NOTHING:
        return []
    space, problem = own_space(name), None
    if space is None and ask_ocio:
        try:
            space = find_space(name[:255], ocio_config)
        except AcesError as error:
            problem = error.failure.cause
    return [Evidence(tag, shortened(name), space, problem)]


def _most_specific_first(evidence: list[Evidence]) -> list[Evidence]:
    """Several spaces of a config may share an ID. The name beside it then says which is meant."""
    if [found.tag for found in evidence[:2]] == [INTEROP_ID, OIIO]:
        by_id, by_name = evidence[:2]
        if by_name.space and by_name.space.ocio_config and by_name.space.interop_id == by_id.value:
            return [by_name, by_id._replace(space=by_name.space), *evidence[2:]]
    return evidence


def source_space(parts: Sequence[Part], index: int, rule: SourceRule) -> tuple[Space, list[Finding]]:
    """The space to read a part in, and whatever leaves that in doubt."""
    tags = read_tags(parts, index, rule.ocio_config, foreign=3 if rule.given else 1)
    if rule.given:
        space, findings = rule.given, _overruled(tags, rule.given)
    elif tags.evidence:
        space, findings = _tagged_space(tags, rule)
    else:
        space, findings = _assumed_space(parts[0], rule)
    return space, [*findings, *_other_neutral(parts, index, space), *unread_range(parts[index], rule.samples)]


def unread_range(part: Part, rule: SampleRule) -> list[Finding]:
    """Headers are too often wrong about the range for it to be applied unasked."""
    if not (part.origin and part.origin.video_range) or rule.range:
        return []
    cause = f"this {part.origin.format} says that it is in video range, but is read as full range"
    remedy = Phrase("give {--input-range video} to make black 0 and white 1, or {--input-range full}")
    return [Finding("video-range", WARNING, cause, remedy)]


def unread_images(part: Part) -> list[Finding]:
    if not (part.origin and part.origin.passed_over):
        return []
    cause = f"this {part.origin.format} has {part.origin.passed_over}, and only its first picture is read"
    remedy = Phrase("save what else you need as files, or give {--ignore} unread-images")
    return [Finding("unread-images", WARNING, cause, remedy)]


def _other_neutral(parts: Sequence[Part], index: int, space: Space) -> list[Finding]:
    neutral = parts[index].numbers(NEUTRAL, "v2f") or parts[0].numbers(NEUTRAL, "v2f")
    white = space.white or (space.primaries.white if space.primaries else None)
    if not (neutral and white) or all(abs(a - b) <= CHROMATICITY_TOLERANCE for a, b in zip(neutral, white)):
        return []
    cause = (
        f"{NEUTRAL} is {neutral[0]:.4f} {neutral[1]:.4f}, but the white of {space.name} is used, "
        "so no cast is removed"
    )
    remedy = Phrase("balance the picture first, or accept it with {--ignore} adopted-neutral")
    return [Finding("adopted-neutral", WARNING, cause, remedy)]


def _may_be(tags: Tags, space: Space) -> bool:
    """ACES chromaticities on a file mean that its input transform has been applied."""
    return space.primaries is not None or tags.space is None or tags.space.white != ACES2065_1.white


def _hint(part: Part) -> str:
    """What else in an untagged header points to a space."""
    for name in part.attributes:
        if is_colour_tag(name) and (value := part.text(name) or "").lower() not in _SAYS_NOTHING:
            return f" ({name} says {shortened(value)!r})"
    stamps = {"Scene", "RenderTime"} <= part.attributes.keys() or "BlenderMultiChannel" in part.attributes
    if stamps or (part.text("Software") or "").startswith("Blender"):
        return " (Blender wrote it, so it is probably lin_rec709)"
    return ""


def _overruled(tags: Tags, given: Space) -> list[Finding]:
    others = [found for found in tags.evidence if not found.allows(given)]
    if not others:
        return []
    said = " and ".join(map(str, others))
    flag = Flag("--from-display" if given.is_coded else "--from")
    cause = Phrase(
        "read as {given} because of {flag}, although {said}", given=given.name, flag=flag, said=said
    )
    return [Finding("tag-conflict", WARNING, cause)]


def _assumed_space(first: Part, rule: SourceRule) -> tuple[Space, list[Finding]]:
    """Files of other formats are seldom ACES, so a command's habit does not cover them."""
    if rule.assumed and rule.stated_by:
        return rule.assumed, []
    if first.origin and not rule.only_assumed:
        raise AcesError(
            unsettled(first.origin), Phrase("give it with {--from} ({hint})", hint=first.origin.likely_space)
        )
    if rule.assumed is None:
        raise AcesError(
            "the file has no colour tags", Phrase("give its space with {--from}{hint}", hint=_hint(first))
        )
    remedy = Phrase("if that is wrong, give {--from}{hint}", hint=_hint(first))
    return rule.assumed, [
        Finding("untagged", WARNING, f"no colour tags, so read as {rule.assumed.name}", remedy)
    ]


def unsettled(origin: Origin) -> str:
    """Why a file of another format has no space."""
    kind = "Radiance file" if origin.format == "Radiance" else origin.format
    said = origin.partly_stated
    if origin.colour.chromaticities:
        gamut = space_with(Primaries.from_numbers(origin.colour.chromaticities)).name
        said = f"that its primaries are those of {gamut}"
    if said:
        return f"this {kind} says only {said}, which does not settle its space"
    return f"this {kind} does not say its space"


def _tagged_space(tags: Tags, rule: SourceRule) -> tuple[Space, list[Finding]]:
    first = tags.evidence[0]
    if first.statement and rule.assumed and rule.stated_by and first.allows(rule.assumed):
        return rule.assumed, []
    if refusal := tags.refusal():
        raise AcesError(*refusal)
    assert first.space
    space = first.space
    if rule.assumed and rule.only_assumed:
        _check_assumed(tags, rule.assumed, rule.stated_by)
        space = rule.assumed
    findings = shadowing(first.value, rule.ocio_config) if first.tag in (OIIO, *PROGRAM_TAGS) else []
    if first.statement and first.statement.guess:
        findings.append(Finding("untagged", WARNING, *first.statement.guess))
    remedy = Phrase("{--from} overrides the tags")
    for other in tags.dissent:
        findings.append(Finding("tag-conflict", WARNING, f"read as {space.name}, although {other}", remedy))
    return space, findings


def _check_assumed(tags: Tags, assumed: Space, stated_by: str) -> None:
    first = tags.evidence[0]
    if stated_by and not (first.allows(assumed) and _may_be(tags, assumed)):
        raise AcesError(
            f"{first}, but {stated_by} says {assumed.name}",
            Phrase("mark it as applied in the AMF, or give the real space with {--from}"),
        )
    if not first.allows(assumed):
        remedy = Phrase(
            "use {command}, or {--from} {assumed} if the tag is stale",
            command=Command("to-aces", writes=True),
            assumed=assumed.name,
        )
        raise AcesError(f"{first}, not {assumed.name}", remedy)


def is_colour_tag(name: str) -> bool:
    standard = (FLAG, INTEROP_ID, OIIO, CHROMATICITIES, NEUTRAL, "colorInteropId")
    return name in standard or ("pace" in name.lower() and bool(re.fullmatch(_NAMES_A_SPACE, name)))


def without_tags(part: Part) -> dict[str, Attribute | None]:
    return dict.fromkeys(filter(is_colour_tag, part.attributes))


def new_tags(part: Part, space: Space, *, chromaticities: bool) -> dict[str, Attribute | None]:
    """The changes that remove a part's old colour tags and give it those of a space."""
    changes = without_tags(part)
    if space.interop_id or space.ocio_config:
        changes[INTEROP_ID] = Attribute.string(space.interop_id or "unknown")
    if space.ocio_config and not (space.interop_id and space.ocio_config.built_in):
        changes[OIIO] = Attribute.string(space.name)
    numbers = _chromaticities(space) if chromaticities and space.linear else None
    if numbers:
        changes[CHROMATICITIES] = Attribute.of(CHROMATICITIES, *numbers)
    return changes


def _chromaticities(space: Space) -> tuple[float, ...] | None:
    if space.primaries:
        return space.primaries.numbers
    from aces_cli.exr.library import known_chromaticities

    return known_chromaticities(space.interop_id or "")
