"""The codec in which a part is written, and whether its chunks can be copied."""

from collections.abc import Sequence
from typing import NamedTuple

from aces_cli.errors import AcesError
from aces_cli.exr.attributes import Channel
from aces_cli.exr.compression import ALWAYS_LOSSY, CODECS, ZIP, ZIPS, Codec
from aces_cli.exr.part import Part
from aces_cli.findings import WARNING, Finding
from aces_cli.jobs.convert.channels import Channels
from aces_cli.jobs.convert.recipe import Recipe
from aces_cli.meaning.layers import Layer
from aces_cli.text import listed


class Storage(NamedTuple):
    codec: Codec
    copy: bool
    """The chunks are already right."""
    losses: list[Finding]


def choose_storage(
    part: Part, layers: Sequence[Layer], channels: Channels, recipe: Recipe, *, renamed: bool, coloured: bool
) -> Storage:
    """`coloured` is whether any part of the file has colour."""
    same_chunks = channels.as_in(part) and not (channels.work or renamed or part.origin)
    header_only = same_chunks and (not coloured or recipe.edits.changes_header)
    codec = ZIP if recipe.encoding else _codec_for(part, channels.listing, recipe.codec, not header_only)
    copy = same_chunks and codec.number == part.codec.number
    return Storage(codec, copy, [] if copy or renamed else _losses(codec, channels.listing, layers))


def _codec_for(part: Part, channels: Sequence[Channel], asked: Codec | None, rewritten: bool) -> Codec:
    """A lossy codec is kept only where its chunks can be copied."""
    if asked is None:
        lossy = part.codec.name in ALWAYS_LOSSY or damaged(part.codec, channels)
        return ZIP if lossy and rewritten else part.codec
    if not part.deep or asked.deep:
        return asked
    if asked.number == ZIP.number:
        return ZIPS  # the same method, at the one scanline per chunk that deep parts need
    allowed = ", ".join(codec.name for codec in CODECS if codec.deep)
    raise AcesError(f"deep data cannot be compressed with {asked.name}", f"choose from {allowed}")


def _losses(codec: Codec, channels: Sequence[Channel], layers: Sequence[Layer]) -> list[Finding]:
    hurt = damaged(codec, channels)
    if not hurt:
        return []
    colour = {name for layer in layers if layer.colour for name in layer.rgb_names}
    data = listed([name for name in hurt if name not in colour], 100)
    detail = f", and damages the data channels {data}" if data else ""
    return [Finding("lossy", WARNING, f"{codec.name} is lossy{detail}", "zip and piz keep every bit")]


def damaged(codec: Codec, channels: Sequence[Channel]) -> list[str]:
    """The channels of a part whose values the codec may change."""
    floats = [(c.name, c.name.rpartition(".")[2]) for c in channels if c.type != "uint"]
    if codec.name in ("dwaa", "dwab"):
        return [name for name, suffix in floats if suffix in ("R", "G", "B", "Y", "RY", "BY")]
    if codec.name == "lj2k":  # it picks one RGB triple, by a rule that it does not publish
        return [name for name, suffix in floats if suffix.lower() in ("r", "g", "b", "red", "green", "blue")]
    kind = {"b44": "half", "b44a": "half", "pxr24": "float"}.get(codec.name)
    return [channel.name for channel in channels if channel.type == kind]
