"""Which space each part is in, and which it goes to."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from aces_cli.colour.spaces import ACES2065_1, Space
from aces_cli.errors import AcesError
from aces_cli.exr.part import Part
from aces_cli.findings import NOTE, Finding
from aces_cli.jobs.convert.recipe import Recipe, check_range
from aces_cli.jobs.samples import doubtful_alpha
from aces_cli.meaning.layers import Layer
from aces_cli.meaning.tags import source_space, unread_images
from aces_cli.wording import Phrase


class Spaces(NamedTuple):
    sources: dict[int, Space]
    """By part, for those that have colour."""
    target: Space | None
    """None if there is no colour to convert."""
    findings: list[Finding]

    @property
    def source(self) -> Space | None:
        return next(iter(self.sources.values()), None)


def choose_spaces(parts: Sequence[Part], layers: Mapping[int, Sequence[Layer]], recipe: Recipe) -> Spaces:
    sources: dict[int, Space] = {}
    findings: list[Finding] = []
    for index, own in layers.items():
        if any(layer.colour for layer in own):
            sources[index], remarks = source_space(parts, index, recipe.source)
            findings += remarks
    target = (recipe.target or next(iter(sources.values()))) if sources else None
    if recipe.options.container and target != ACES2065_1:
        raise AcesError("a container holds ACES2065-1 only", Phrase("add {--to} ACES2065-1"))
    if recipe.encoding and target:
        check_range(recipe.encoding, target, recipe.options)
    return Spaces(sources, target, findings)


def origin_findings(first: Part, recipe: Recipe) -> list[Finding]:
    """What a DPX, a TIFF or the like holds that is not acted on."""
    if first.origin is None:
        return []
    findings = unread_images(first)
    if not recipe.options.unpremultiply:
        findings += doubtful_alpha(first, recipe.source.samples)
    if first.origin.unapplied:
        findings.append(Finding("dropped", NOTE, f"left out of the output: {first.origin.unapplied}"))
    if (turned := first.numbers("Orientation", "int")) and not recipe.encoding:
        cause = f"orientation {turned[0]} is kept as an attribute"
        findings.append(Finding("orientation", NOTE, cause, "the pixels are not turned"))
    return findings
