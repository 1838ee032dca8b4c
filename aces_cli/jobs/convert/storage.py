"""The codec in which a part is written, and whether its chunks can be copied."""

from collections.abc import Sequence
from typing import NamedTuple

from aces_cli.errors import AcesError
from aces_cli.exr.attributes import Channel
from aces_cli.exr.compression import ALWAYS_LOSSY, CODECS, NONE, ZIP, ZIPS, Codec
from aces_cli.exr.part import Part
from aces_cli.findings import NOTE, WARNING, Finding
from aces_cli.jobs.convert.channels import Channels
from aces_cli.jobs.convert.recipe import Recipe
from aces_cli.meaning.layers import Layer
from aces_cli.raster.formats import Encoding
from aces_cli.wording import Phrase


class Storage(NamedTuple):
    codec: Codec
    copy: bool
    """The chunks are already right."""
    lossy: bool
    """The codec changes some values."""
    damaged_data: tuple[str, ...]
    """The channels among those that are not colour."""
    findings: list[Finding]


def choose_storage(
    part: Part, layers: Sequence[Layer], channels: Channels, recipe: Recipe, *, renamed: bool, coloured: bool
) -> Storage:
    """`coloured` is whether any part of the file has colour."""
    if recipe.encoding:
        findings = [] if coloured else _rounding(part, recipe.encoding)
        return Storage(ZIP, False, False, (), findings)
    same_chunks = channels.as_in(part) and not (channels.work or renamed or part.origin)
    header_only = same_chunks and (not coloured or recipe.edits.changes_header)
    asked, findings = recipe.codec, []
    if recipe.options.textures and not coloured and asked and damaged(asked, channels.listing):
        cause = f"{asked.name} is lossy, so it is not applied to data maps"
        asked, findings = None, [Finding("lossy", NOTE, cause)]
    # A codec goes by the channels' names in the output, which for one picture are R, G and B.
    listing = channels.listing
    if renamed:
        listing = [channel._replace(name=suffix) for channel, suffix in zip(listing, "RGBA")]
    codec = NONE if recipe.options.container else _codec_for(part, listing, asked, not header_only)
    copy = same_chunks and codec.number == part.codec.number
    hurt = [] if copy else damaged(codec, listing)
    colour = {name for layer in layers if layer.colour for name in ("RGB" if renamed else layer.rgb_names)}
    return Storage(codec, copy, bool(hurt), tuple(name for name in hurt if name not in colour), findings)


def loss_findings(storages: Sequence[Storage]) -> list[Finding]:
    """One warning for all the parts of a file."""
    lossy = [storage for storage in storages if storage.lossy]
    if not lossy:
        return []
    codec, remedy = lossy[0].codec.name, "zip and piz keep every bit"
    data = tuple(dict.fromkeys(name for storage in lossy for name in storage.damaged_data))
    if not data:
        return [Finding("lossy", WARNING, f"{codec} is lossy", remedy)]
    cause = Phrase("{codec} is lossy, and damages the data channels {channels}", codec=codec)
    return [Finding("lossy", WARNING, cause, remedy, channels=data)]


def _rounding(part: Part, encoding: Encoding) -> list[Finding]:
    """For data that goes into a DPX or a TIFF of integers too short for it."""
    origin = part.origin
    if encoding.bits == 32 or (origin and origin.integer and origin.bits <= encoding.bits):
        return []
    cause = f"the data has finer steps than a {encoding} holds, so it is rounded"
    return [Finding("lossy", WARNING, cause, "an EXR or a float TIFF keeps every value")]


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


def damaged(codec: Codec, channels: Sequence[Channel]) -> list[str]:
    """The channels of a part whose values the codec may change."""
    floats = [(c.name, c.name.rpartition(".")[2]) for c in channels if c.type != "uint"]
    if codec.name in ("dwaa", "dwab"):
        return [name for name, suffix in floats if suffix in ("R", "G", "B", "Y", "RY", "BY")]
    if codec.name == "lj2k":  # it picks one RGB triple, by a rule that it does not publish
        return [name for name, suffix in floats if suffix.lower() in ("r", "g", "b", "red", "green", "blue")]
    kind = {"b44": "half", "b44a": "half", "pxr24": "float"}.get(codec.name)
    return [channel.name for channel in channels if channel.type == kind]
