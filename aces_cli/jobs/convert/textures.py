"""The space of a colour map under --textures: by its tags, else by its name, else by its type."""

from collections.abc import Sequence
from typing import NamedTuple

from aces_cli.colour.lookup import find_space
from aces_cli.colour.spaces import REC709, Primaries, Space
from aces_cli.exr.part import Origin, Part
from aces_cli.findings import WARNING, Finding
from aces_cli.jobs.convert.recipe import Recipe
from aces_cli.jobs.convert.selection import Selection
from aces_cli.meaning import maps
from aces_cli.meaning.tags import SourceRule, read_tags, unsettled
from aces_cli.wording import Flag, Phrase

_FOR_INTEGERS, _FOR_FLOATS = "srgb_texture", "lin_rec709"
# In ITU-T H.273: Rec.709 or unspecified, and sRGB or unspecified.
_USUAL_PRIMARIES, _USUAL_TRANSFERS = (1, 2), (13, 2)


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
    if origin and (partly := _partly_stated(origin)):
        cause = f"{partly}, so it is read as {assumed.name}"
        findings.append(Finding("untagged", WARNING, cause, Phrase("if that is wrong, give {--from}")))
    if said == maps.UNCLEAR:
        cause = f"its name hints at a colour space but does not settle it, so it is read as {assumed.name}"
        findings.append(Finding("untagged", WARNING, cause, Phrase("if that is wrong, give {--from}")))
    if named is None:
        evidence = f"it holds {'integers' if integer else 'floats'} and no tag gives its space"
        return TextureSource(own_rule, evidence, findings)
    if said == _FOR_INTEGERS and not integer:
        cause = "its name says sRGB, so that curve is undone, although most float maps are linear"
        findings.append(
            Finding("untagged", WARNING, cause, Phrase("if it is linear, give {--from lin_rec709}"))
        )
    return TextureSource(own_rule, "its name says so", findings)


def _partly_stated(origin: Origin) -> str | None:
    """What a file says that is too little for a space, but speaks against the usual one."""
    tags = origin.colour
    if tags.cicp and (tags.cicp[0] not in _USUAL_PRIMARIES or tags.cicp[1] not in _USUAL_TRANSFERS):
        return f"its cICP tag ({' '.join(map(str, tags.cicp))}) gives only half of an unusual space"
    other_primaries = tags.chromaticities and not REC709.matches(Primaries.from_numbers(tags.chromaticities))
    return unsettled(origin) if other_primaries or origin.partly_stated else None


def grey_findings(selection: Selection, file_name: str, recipe: Recipe) -> list[Finding]:
    """Only RGB is converted, and a grey EXR has one channel where a grey PNG is read as three."""
    layers = selection.kept
    if not recipe.options.textures or any(layer.rgb or layer.told is not None for layer in layers):
        return []
    if maps.read_name(file_name).kind is not maps.Kind.COLOUR:
        return []
    cause = "it is named like a colour map, but has no R, G and B channels, so its values are kept as data"
    return [
        Finding("guessed-layer", WARNING, cause, "save it as RGB, unless it and the target are both linear")
    ]


def _space_called(name: str | None) -> Space | None:
    if name is None or name in (maps.RAW, maps.UNCLEAR):
        return None
    return find_space(_FOR_FLOATS if name == maps.LINEAR else name)
