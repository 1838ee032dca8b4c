"""The header of each output part."""

from collections.abc import Sequence

from aces_cli.colour.looks import Look
from aces_cli.colour.spaces import Space
from aces_cli.exr.attributes import Attribute, channel_list
from aces_cli.exr.compression import Codec
from aces_cli.exr.header import Header
from aces_cli.exr.part import DEFAULTS, STRUCTURE, Changes, Part
from aces_cli.findings import passes
from aces_cli.jobs.convert.channels import Channels
from aces_cli.jobs.convert.recipe import Recipe
from aces_cli.jobs.convert.selection import Selection
from aces_cli.jobs.convert.spaces import Spaces
from aces_cli.meaning import container, history
from aces_cli.meaning.history import GAMUT_RECORD, GRADE_RECORD
from aces_cli.meaning.layers import Layer
from aces_cli.meaning.tags import FLAG, INTEROP_ID, is_colour_tag, new_tags, tagged_data, without_tags

DESCRIBES_PIXELS = (
    "preview",
    "headerChecksum",
    "imageChecksum",
    "originalImageFlag",
    "oiio:SHA-1",
    "oiio:AverageColor",
    "oiio:ConstantColor",
)
_OF_ONE_PART = frozenset(
    (*STRUCTURE, *DESCRIBES_PIXELS, "envmap", "deepImageState", GRADE_RECORD, GAMUT_RECORD)
)
_MULTIPART_ONLY = ("name", "type", "chunkCount", "version", "tiles")


def part_header(
    part: Part, changes: Changes, channels: Channels, selection: Selection, codec: Codec, recipe: Recipe
) -> Part:
    """`changes` are those to what the header says of the colour, and the user's own."""
    layout: Changes = {}
    if selection.renamed or not channels.as_in(part):
        layout["channels"] = channel_list(
            channel._replace(name=selection.renamed.get(channel.name, channel.name))
            for channel in channels.listing
        )
    if not selection.everything:
        layout |= _stale_manifests(part, selection.kept)
    output = part.changed(layout | changes | {"compression": Attribute.of("compression", codec.number)})
    if selection.renamed:
        output = _one_scanline_part(output, views=len(selection.kept), top_down=bool(recipe.encoding))
    return container.fit(output) if recipe.options.container else output


def colour_tags(
    parts: Sequence[Part], index: int, part: Part, selection: Selection, target: Space
) -> Changes:
    """OpenEXR wants a data part to have no chromaticities, and no part to differ from the first's."""
    leader = min(selection.layers)

    def is_data(number: int) -> bool:
        colourless = not any(layer.colour for layer in selection.layers[number])
        return colourless and (number != leader or tagged_data(parts, number))

    shared = not is_data(leader) or not target.interop_id
    if not is_data(index):
        return new_tags(part, target, chromaticities=shared)
    changes = (
        new_tags(part, target, chromaticities=True) if index == leader and shared else without_tags(part)
    )
    return changes | {INTEROP_ID: Attribute.string("data")}


def data_tags(part: Part, selection: Selection, recipe: Recipe) -> Changes:
    """For a file with no colour. An EXR that is only passed along keeps its header as it is."""
    if part.origin or recipe.options.textures or selection.renamed:
        return without_tags(part) | {INTEROP_ID: Attribute.string("data")}
    return {}


def history_entry(
    first: Part, selection: Selection, spaces: Spaces, looks: Sequence[Look], recipe: Recipe
) -> history.Entry:
    """This run's line, with those of the user's words about layers that the file does not hold already."""
    recorded = history.recorded_roles(first)
    told = [layer for layer in selection.kept if layer.asked and (layer.rgb or layer.name in recorded)]
    roles = {layer.name: layer.colour for layer in told if recorded.get(layer.name) != layer.colour}
    return history.Entry(
        spaces.source.name if spaces.source else "",
        spaces.target.name if spaces.target else "",
        tuple(map(str, looks)),
        recipe.recorded_options if spaces.source else (),
        tuple(name for name, colour in roles.items() if colour),
        tuple(name for name, colour in roles.items() if not colour),
    )


def flagged_if_conforming(part: Part, source: Header) -> Part:
    """A container stays one for as long as it keeps the rules."""
    flagged = part.changed({FLAG: Attribute.of("int", 1)})
    return flagged if passes(container.broken_rules(source._replace(parts=(flagged,)))) else part


def without_stale_checksum(part: Part, source: Part) -> Part:
    if part.attributes == source.attributes or "headerChecksum" not in part.attributes:
        return part
    return part.changed({"headerChecksum": None})


def inheriting(part: Part, first: Part) -> Part:
    """A later part that comes first now. The first part's metadata covered the whole file."""
    return part.changed(
        {
            name: attribute
            for name, attribute in first.attributes.items()
            if not (name in part.attributes or name in _OF_ONE_PART or is_colour_tag(name))
        }
    )


def _stale_manifests(part: Part, kept: Sequence[Layer]) -> Changes:
    """The Cryptomatte attributes whose layers are not among those kept."""
    names = {name for layer in kept for name in layer.aliases}
    return {
        key: None
        for key in part.attributes
        if key.startswith("cryptomatte/") and part.text(key.rpartition("/")[0] + "/name") not in names
    }


def _one_scanline_part(part: Part, views: int, *, top_down: bool) -> Part:
    changes: Changes = dict.fromkeys(_MULTIPART_ONLY)
    if views == 1:
        changes["multiView"] = None
    if top_down or part.line_order == "random":
        changes["lineOrder"] = DEFAULTS["lineOrder"]
    return part.changed(changes, untile=True)
