"""Colour tags: what a header says its space is, and what a new header should say.

The order of trust follows the Color Interop Forum's recommendations 03 and 04.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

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
from aces_cli.exr.part import Part
from aces_cli.findings import WARNING, Finding
from aces_cli.text import shortened
from aces_cli.wording import Command, Phrase, Words, joined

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

    def allows(self, space: Space) -> bool:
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
            return Failure(
                joined(": ", [first.tag, first.problem or ""]), Phrase("give the real space with {--from}")
            )
        for other in self.dissent:
            if other.tag == INTEROP_ID:
                return Failure(f"{self.evidence[0]} but {other}", Phrase("say which is right with {--from}"))
        return None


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
    return Tags(tuple(_most_specific_first(evidence)))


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
    space, findings = _source_space(parts, index, rule)
    neutral = parts[index].numbers(NEUTRAL, "v2f") or parts[0].numbers(NEUTRAL, "v2f")
    white = space.white or (space.primaries.white if space.primaries else None)
    if neutral and white and not all(abs(a - b) <= CHROMATICITY_TOLERANCE for a, b in zip(neutral, white)):
        findings.append(
            Finding(
                "adopted-neutral",
                WARNING,
                f"{NEUTRAL} is {neutral[0]:.4f} {neutral[1]:.4f}, but the white of {space.name} is used, "
                "so no cast is removed",
                Phrase("balance the picture first, or accept it with {--ignore} adopted-neutral"),
            )
        )
    return space, findings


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


def _source_space(parts: Sequence[Part], index: int, rule: SourceRule) -> tuple[Space, list[Finding]]:
    ask_ocio = rule.given is None or rule.given.ocio_config is not None
    tags = read_tags(parts, index, rule.ocio_config, foreign=int(ask_ocio))
    if rule.given:
        others = [e for e in tags.evidence if not e.allows(rule.given)]
        said = " and ".join(map(str, others))
        return rule.given, [
            Finding(
                "tag-conflict",
                WARNING,
                Phrase(
                    "read as {given} because of {--from}, although {said}", given=rule.given.name, said=said
                ),
            )
        ] if others else []
    if refusal := tags.refusal():
        raise AcesError(*refusal)
    space = tags.space
    if space is None:
        origin = parts[0].origin
        if origin and not rule.only_assumed:  # these are seldom ACES, so nothing is assumed
            raise AcesError(
                f"a {origin.format} does not say its space",
                Phrase("give it with {--from} ({likely_space})", likely_space=origin.likely_space),
            )
        if rule.assumed is None:
            raise AcesError(
                "the file has no colour tags",
                Phrase("give its space with {--from}{hint}", hint=_hint(parts[0])),
            )
        return rule.assumed, [] if rule.stated_by else [
            Finding(
                "untagged",
                WARNING,
                f"no colour tags, so read as {rule.assumed.name}",
                Phrase("if that is wrong, give {--from}{hint}", hint=_hint(parts[0])),
            )
        ]
    if rule.assumed and rule.only_assumed:
        if rule.stated_by and not (tags.evidence[0].allows(rule.assumed) and _may_be(tags, rule.assumed)):
            raise AcesError(
                f"{tags.evidence[0]}, but {rule.stated_by} says {rule.assumed.name}",
                Phrase("mark it as applied in the AMF, or give the real space with {--from}"),
            )
        if not tags.evidence[0].allows(rule.assumed):
            raise AcesError(
                f"{tags.evidence[0]}, not {rule.assumed.name}",
                Phrase(
                    "use {command}, or {--from} {assumed} if the tag is stale",
                    command=Command("to-aces", writes=True),
                    assumed=rule.assumed.name,
                ),
            )
        space = rule.assumed
    first = tags.evidence[0]
    hidden = shadowing(first.value, rule.ocio_config) if first.tag in (OIIO, *PROGRAM_TAGS) else []
    return space, hidden + [
        Finding(
            "tag-conflict",
            WARNING,
            f"read as {space.name}, although {other}",
            Phrase("{--from} overrides the tags"),
        )
        for other in tags.dissent
    ]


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
