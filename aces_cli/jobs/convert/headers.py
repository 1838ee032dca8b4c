"""The changes to a part's header that follow from which parts and channels are kept."""

from collections.abc import Sequence

from aces_cli.exr.attributes import Attribute
from aces_cli.exr.part import DEFAULTS, STRUCTURE, Part
from aces_cli.meaning.history import GAMUT_RECORD, GRADE_RECORD
from aces_cli.meaning.layers import Layer
from aces_cli.meaning.tags import is_colour_tag

Changes = dict[str, Attribute | None]

DESCRIBES_PIXELS = (
    "preview",
    "headerChecksum",
    "imageChecksum",
    "originalImageFlag",
    "oiio:SHA-1",
    "oiio:AverageColor",
)
_OF_ONE_PART = frozenset(
    (*STRUCTURE, *DESCRIBES_PIXELS, "envmap", "deepImageState", GRADE_RECORD, GAMUT_RECORD)
)
_MULTIPART_ONLY = ("name", "type", "chunkCount", "version", "tiles")


def inheriting(part: Part, first: Part) -> Part:
    """A later part that comes first now. The first part's metadata covered the whole file."""
    return part.changed(
        {
            name: attribute
            for name, attribute in first.attributes.items()
            if not (name in part.attributes or name in _OF_ONE_PART or is_colour_tag(name))
        }
    )


def stale_manifests(part: Part, kept: Sequence[Layer]) -> Changes:
    """The Cryptomatte attributes whose layers are not among those kept."""
    names = {name for layer in kept for name in layer.aliases}
    return {
        key: None
        for key in part.attributes
        if key.startswith("cryptomatte/") and part.text(key.rpartition("/")[0] + "/name") not in names
    }


def one_scanline_part(part: Part, views: int, *, top_down: bool) -> Part:
    changes: Changes = dict.fromkeys(_MULTIPART_ONLY)
    if views == 1:
        changes["multiView"] = None
    if top_down or part.line_order == "random":
        changes["lineOrder"] = DEFAULTS["lineOrder"]
    return part.changed(changes, untile=True)
