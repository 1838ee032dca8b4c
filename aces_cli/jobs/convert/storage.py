"""The types and the codec in which a part is written."""

from collections.abc import Sequence

from aces_cli.colour.spaces import ACES2065_1, Space
from aces_cli.errors import AcesError
from aces_cli.exr.attributes import Channel
from aces_cli.exr.compression import ALWAYS_LOSSY, CODECS, ZIP, ZIPS, Codec, damaged
from aces_cli.exr.part import Part
from aces_cli.findings import WARNING, Finding
from aces_cli.meaning.layers import Layer
from aces_cli.text import listed


def colour_channels(
    layer: Layer, old: list[Channel], source: Space, target: Space, pixel_type: str | None
) -> list[Channel]:
    if layer.luminance_chroma:
        if old[0].sampling != (1, 1):
            raise AcesError(f"the luminance of layer {layer.name} is subsampled; save the image as RGB")
        old = [Channel(name, old[0].type) for name in layer.rgb_names]
    if len({channel.sampling for channel in old}) > 1:
        raise AcesError(
            f"the channels of layer {layer.name} differ in sampling; resample them, or give --data-layers"
        )
    if pixel_type is None and not target.linear:
        pixel_type = "float"
    elif pixel_type is None and (target == ACES2065_1 or not source.linear):
        pixel_type = "half"
    return [channel._replace(type=pixel_type or channel.type) for channel in old]


def codec_for(part: Part, channels: Sequence[Channel], asked: Codec | None, rewritten: bool) -> Codec:
    """A lossy codec is kept only where its chunks can be copied."""
    if asked is None:
        lossy = part.codec.name in ALWAYS_LOSSY or damaged(part.codec, channels)
        return ZIP if lossy and rewritten else part.codec
    if not part.deep or asked.deep:
        return asked
    if asked.number == ZIP.number:
        return ZIPS  # the same method, at the one scanline per chunk that deep parts need
    allowed = ", ".join(codec.name for codec in CODECS if codec.deep)
    raise AcesError(f"deep data cannot be compressed with {asked.name}; choose from {allowed}")


def losses(codec: Codec, channels: Sequence[Channel], layers: Sequence[Layer]) -> list[Finding]:
    hurt = damaged(codec, channels)
    colour = {name for layer in layers if layer.colour for name in layer.rgb_names}
    data = listed([name for name in hurt if name not in colour], 100)
    detail = f", and damages the data channels {data}" if data else ""
    return [Finding("lossy", WARNING, f"{codec.name} is lossy{detail}; zip and piz keep every bit")] * bool(
        hurt
    )
