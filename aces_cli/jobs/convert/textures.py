"""The space of a colour map under --textures: by its tags, else by its name, else by its type."""

from collections.abc import Sequence
from typing import NamedTuple

from aces_cli.colour.lookup import find_space
from aces_cli.colour.spaces import Space
from aces_cli.exr.part import Part
from aces_cli.findings import WARNING, Finding
from aces_cli.jobs.convert.recipe import Recipe
from aces_cli.jobs.convert.selection import Selection
from aces_cli.meaning import maps
from aces_cli.meaning.tags import SourceRule, read_tags
from aces_cli.wording import Flag, Phrase

_FOR_INTEGERS, _FOR_FLOATS = "srgb_texture", "lin_rec709"


class TextureSource(NamedTuple):
    rule: SourceRule
    evidence: str
    findings: list[Finding]


def texture_source(
    parts: Sequence[Part], selection: Selection, file_name: str, recipe: Recipe
) -> TextureSource | None:
    """None unless the file is a colour map."""
    coloured = [index for index, own in selection.layers.items() if any(layer.colour for layer in own)]
    if not (recipe.options.textures and coloured):
        return None
    rule = recipe.source
    if rule.given or rule.only_assumed or rule.stated_by:
        return TextureSource(rule, "the command says so", [])
    said = maps.read_name(file_name).space
    named = _space_called(said)
    origin = parts[0].origin
    integer = bool(origin and origin.integer)
    assumed = named or find_space(_FOR_INTEGERS if integer else _FOR_FLOATS)
    own_rule = rule._replace(assumed=assumed, stated_by=str(Flag("--textures")))
    tags = read_tags(parts, coloured[0], rule.ocio_config)
    findings = []
    if tags.space:
        agrees = tags.space.linear if said == maps.LINEAR else not named or tags.evidence[0].allows(named)
        if not agrees:
            words = said if said == maps.LINEAR else assumed.name
            cause = f"it is read as {tags.space.name} by its tags, although its name says {words}"
            findings.append(Finding("tag-conflict", WARNING, cause, Phrase("{--from} overrides both")))
        return TextureSource(own_rule, str(tags.evidence[0]), findings)
    if named is None:
        evidence = f"it holds {'integers' if integer else 'floats'} and no tag gives its space"
        return TextureSource(own_rule, evidence, [])
    if said == _FOR_INTEGERS and not integer:
        cause = "its name says sRGB, so that curve is undone, although most float maps are linear"
        findings.append(
            Finding("untagged", WARNING, cause, Phrase("if it is linear, give {--from lin_rec709}"))
        )
    return TextureSource(own_rule, "its name says so", findings)


def _space_called(name: str | None) -> Space | None:
    if name is None or name == maps.RAW:
        return None
    return find_space(_FOR_FLOATS if name == maps.LINEAR else name)
