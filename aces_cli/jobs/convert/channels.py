"""Which channels a part's output has, of what type, and which of them are computed."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from aces_cli.colour.spaces import ACES2065_1, Space
from aces_cli.colour.steps import Step
from aces_cli.errors import AcesError
from aces_cli.exr.attributes import Channel
from aces_cli.exr.part import Part
from aces_cli.findings import NOTE, WARNING, Finding
from aces_cli.jobs.convert.recipe import Recipe
from aces_cli.jobs.convert.steps import Transform
from aces_cli.meaning.layers import Layer
from aces_cli.meaning.picture import alpha_for
from aces_cli.wording import Phrase

_BITS_IN_HALF = 10


class LayerWork(NamedTuple):
    """A layer whose colour goes through the kernels."""

    layer: Layer
    outputs: tuple[str, ...]
    divide_by: str | None


class Channels(NamedTuple):
    listing: list[Channel]
    """Under their names in the source."""
    work: list[LayerWork]
    kept: dict[str, str]
    """From the name of each output channel that is not computed to its name in the source."""
    findings: list[Finding]

    def as_in(self, part: Part) -> bool:
        return set(self.listing) == set(part.channels)


def choose_channels(
    part: Part,
    layers: Sequence[Layer],
    renamed: Mapping[str, str],
    spaces: tuple[Space, Space] | None,
    transform: Transform,
    recipe: Recipe,
) -> Channels:
    """`spaces` are the part's source and target, if it has colour."""
    options = recipe.options
    by_name = {channel.name: channel for channel in part.channels}
    pixel_type = "float" if recipe.encoding else options.pixel_type
    match_alpha = options.match_alpha or bool(renamed) or bool(part.origin and part.origin.integer)
    listing: list[Channel] = []
    work: list[LayerWork] = []
    kept: dict[str, str] = {}
    findings: list[Finding] = []
    for layer in layers:
        copied = [by_name[name] for name in layer.channels]
        if layer.colour and spaces:
            old_rgb, alphas = copied[:3], copied[3:]
            new_rgb = _colour_channels(layer, old_rgb, *spaces, pixel_type)
            if match_alpha:
                alphas = [alpha._replace(type=new_rgb[0].type) for alpha in alphas]
            findings += _mixed_alpha(alphas, new_rgb[0].type)
            if transform.changes_values or new_rgb != old_rgb or part.origin or options.nonfinite != "keep":
                divisor, remarks = (
                    _divisor(layer, part, transform.steps) if options.unpremultiply else (None, [])
                )
                work.append(LayerWork(layer, tuple(renamed.get(c.name, c.name) for c in new_rgb), divisor))
                findings += remarks
                listing += new_rgb
                copied = alphas
            else:
                copied = old_rgb + alphas
        else:
            if layer.told and layer.asked and recipe.layers.flags.colour:
                cause = Phrase(
                    "{--color-layers} matches {channels}, but that is not converted, since {reason}",
                    reason=layer.reason,
                )
                findings.append(Finding("layer-pattern", WARNING, cause, channels=(layer.name,)))
            if pixel_type == "half" and _fits_in_half(part):
                copied = [channel._replace(type="half") for channel in copied]
        listing += copied
        kept |= {renamed.get(channel.name, channel.name): channel.name for channel in copied}
    return Channels(listing, work, kept, findings)


def _fits_in_half(part: Part) -> bool:
    """Whether each of the file's integer codes has a half of its own, from which it comes back."""
    return bool(part.origin and part.origin.integer and part.origin.bits <= _BITS_IN_HALF)


def _colour_channels(
    layer: Layer, old: list[Channel], source: Space, target: Space, pixel_type: str | None
) -> list[Channel]:
    if layer.luminance_chroma:
        if old[0].sampling != (1, 1):
            raise AcesError(f"the luminance of layer {layer.name} is subsampled", "save the image as RGB")
        old = [Channel(name, old[0].type) for name in layer.rgb_names]
    if len({channel.sampling for channel in old}) > 1:
        raise AcesError(
            f"the R, G and B of layer {layer.name} are stored at different resolutions",
            Phrase("resample them, or keep the layer as it is with {--data-layers}"),
        )
    if pixel_type is None and not target.linear:
        pixel_type = "float"
    elif pixel_type is None and (target == ACES2065_1 or not source.linear):
        pixel_type = "half"
    return [channel._replace(type=pixel_type or channel.type) for channel in old]


def _mixed_alpha(alphas: Sequence[Channel], colour_type: str) -> list[Finding]:
    return [
        Finding(
            "mixed-alpha",
            WARNING,
            f"the colour is {colour_type} but its alpha is {alpha.type}, a mix that some programs refuse",
            Phrase("{--match-alpha} gives alpha the colour's type"),
        )
        for alpha in alphas
        if alpha.type != colour_type
    ]


def _divisor(layer: Layer, part: Part, steps: Sequence[Step]) -> tuple[str | None, list[Finding]]:
    """The alpha to unpremultiply by, where that makes a difference."""
    if (part.origin and part.origin.straight_alpha) or all(step.linear for step in steps):
        return None, []
    alpha = alpha_for(layer, part)
    if alpha is None:
        cause = Phrase("there is no alpha beside {channels}, so {--unpremultiply} has no effect there")
        return None, [Finding("no-alpha", NOTE, cause, channels=(layer.name,))]
    if len({c.sampling for c in part.channels if c.name in (alpha, layer.rgb[0])}) > 1:
        raise AcesError(
            f"the alpha {alpha} is stored at another resolution than layer {layer.name}",
            Phrase("leave {--unpremultiply} out"),
        )
    return alpha, []
