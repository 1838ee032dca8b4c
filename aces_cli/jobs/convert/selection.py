"""Which parts and layers of a file go into the output."""

from collections.abc import Sequence
from typing import NamedTuple

from aces_cli.errors import AcesError
from aces_cli.exr.part import Part
from aces_cli.findings import NOTE, Finding
from aces_cli.meaning.layers import Layer
from aces_cli.meaning.picture import main_picture
from aces_cli.settings.convert import ConvertOptions
from aces_cli.text import listed


class Selection(NamedTuple):
    layers: dict[int, list[Layer]]
    """By the part that they come from."""
    renamed: dict[str, str]
    """For an output of one picture: from each channel's name, once it is RGB, to its name there."""
    findings: list[Finding]


def select(parts: Sequence[Part], layers: list[list[Layer]], options: ConvertOptions) -> Selection:
    if options.container:
        return _one_picture(parts, layers, options)
    return Selection(dict(enumerate(layers)), {}, [])


def _one_picture(parts: Sequence[Part], layers: list[list[Layer]], options: ConvertOptions) -> Selection:
    holder = "a container"
    picture = main_picture(layers)
    if picture is None:
        raise AcesError(f"there is no RGB layer to put in {holder}; name one with --color-layers")
    index, main, _ = picture
    part = parts[index]
    if part.deep:
        raise AcesError(f"{holder} cannot hold deep samples; flatten the image, or write an ordinary EXR")
    if not main.luminance_chroma and any(
        c.sampling != (1, 1) for c in part.channels if c.name in main.channels
    ):
        raise AcesError(f"{holder} cannot hold subsampled RGB; resample it, or write an ordinary EXR")
    kept = {"": main}
    for layer in layers[index]:
        twin = layer.colour and layer.prefix == "left." and bool(layer.alpha) == bool(main.alpha)
        if twin and not main.prefix and options.container:
            kept["left."] = layer
    renamed: dict[str, str] = {}
    for prefix, layer in kept.items():
        own = (*layer.rgb_names, *filter(None, [layer.alpha]))
        renamed.update(zip(own, (prefix + suffix for suffix in "RGBA")))
    extras = [f"part {other.name}" for other, own in zip(parts, layers) if own and other is not part]
    extras += [f"layer {layer.name}" for layer in layers[index] if layer not in kept.values()]
    if len(part.levels) > 1 and part.tiles:
        extras.append(f"{len(part.levels) - 1} {part.tiles.mode} levels")
    findings = picture._replace(rivals=picture.rivals - len(kept) + 1).remarks("--layers")
    if extras and not options.drop_extra:
        raise AcesError(
            f"{holder} cannot hold {listed(extras, 100)}; give --drop-extra to keep only {main.name}"
        )
    if extras:
        findings.append(Finding("dropped", NOTE, f"left out of {holder}: {listed(extras, 100)}"))
    return Selection({index: list(kept.values())}, renamed, findings)
