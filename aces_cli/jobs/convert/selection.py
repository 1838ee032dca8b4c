"""Which parts and layers of a file go into the output."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from aces_cli.errors import AcesError
from aces_cli.exr.part import Part
from aces_cli.findings import NOTE, Finding
from aces_cli.jobs.convert.recipe import Recipe
from aces_cli.meaning.layers import ALPHAS, MAIN_NAMES, Layer, idle_pattern, matches_any
from aces_cli.meaning.picture import main_picture
from aces_cli.settings.convert import ConvertOptions
from aces_cli.text import listed
from aces_cli.wording import Flag, Phrase


class Selection(NamedTuple):
    layers: dict[int, list[Layer]]
    """By the part that they come from."""
    renamed: dict[str, str]
    """For an output of one picture: from each channel's name, once it is RGB, to its name there."""
    findings: list[Finding]
    everything: bool = False
    """No layer is left out or renamed."""

    @property
    def kept(self) -> list[Layer]:
        return [layer for own in self.layers.values() for layer in own]


def select(parts: Sequence[Part], layers: list[list[Layer]], recipe: Recipe) -> Selection:
    options, offered = recipe.options, sum(map(len, layers))
    findings: list[Finding] = []
    if options.layers:
        layers, findings = _matching(parts, layers, options.layers)
    if options.drop_alpha:
        layers = [list(_without_alpha(own)) for own in layers]
        if not any(layers):
            raise AcesError("the file holds nothing but alpha", Phrase("leave {--drop-alpha} out"))
    if options.container or recipe.encoding:
        one = _one_picture(
            parts,
            layers,
            options,
            f"a {recipe.encoding.format.upper()}" if recipe.encoding else "a container",
        )
        return one._replace(findings=findings + one.findings)
    by_part = {index: own for index, own in enumerate(layers) if own}
    return Selection(by_part, {}, findings, everything=sum(map(len, layers)) == offered)


def _matching(
    parts: Sequence[Part], layers: list[list[Layer]], globs: Sequence[str]
) -> tuple[list[list[Layer]], list[Finding]]:
    def names(index: int, layer: Layer) -> set[str]:
        bare = (
            ["rgba"]
            if layer.rgb and not layer.prefix and (index == 0 or layer.own_name in MAIN_NAMES)
            else []
        )
        return {*layer.aliases, *bare, *([parts[index].name or ""] if len(parts) > 1 else [])}

    named = [[(layer, names(index, layer)) for layer in own] for index, own in enumerate(layers)]
    idle = [glob for glob in globs if not any(matches_any(glob, n) for own in named for _, n in own)]
    if len(idle) == len(globs):
        there = listed([layer.name for own in layers for layer in own], 30)
        raise AcesError(Phrase("{--layers} matches no layer"), f"choose from {there}")
    kept = [[layer for layer, n in own if any(matches_any(glob, n) for glob in globs)] for own in named]
    return kept, list(map(idle_pattern, idle))


def _without_alpha(layers: Sequence[Layer]) -> Iterator[Layer]:
    """A data layer's fourth channel is data. A bare A beside named layers is their alpha."""
    for layer in layers:
        if layer.colour:
            yield layer._replace(channels=layer.rgb, alpha=None)
        elif layer.prefix or layer.rgb:
            yield layer
        elif rest := tuple(name for name in layer.channels if name not in ALPHAS):
            yield layer._replace(channels=rest)


def _one_picture(
    parts: Sequence[Part], layers: list[list[Layer]], options: ConvertOptions, holder: str
) -> Selection:
    picture = main_picture(layers)
    if picture is None:
        raise AcesError(f"there is no RGB layer to put in {holder}", Phrase("name one with {--color-layers}"))
    index, main, _ = picture
    part = parts[index]
    if part.deep:
        raise AcesError(f"{holder} cannot hold deep samples", "flatten the image, or write an ordinary EXR")
    if not main.luminance_chroma and any(
        c.sampling != (1, 1) for c in part.channels if c.name in main.channels
    ):
        raise AcesError(f"{holder} cannot hold subsampled RGB", "resample it, or write an ordinary EXR")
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
    data, display = part.data_window, part.display_window
    beyond = data.x0 < display.x0 or data.y0 < display.y0 or data.x1 > display.x1 or data.y1 > display.y1
    if beyond and not options.container:
        extras.append("the overscan")
    findings = picture._replace(rivals=picture.rivals - len(kept) + 1).remarks(Flag("--layers"))
    if extras and not options.drop_extra:
        raise AcesError(
            f"{holder} cannot hold {listed(extras, 100)}",
            Phrase("give {--drop-extra} to keep only {main}", main=main.name),
        )
    if extras:
        findings.append(Finding("dropped", NOTE, f"left out of {holder}: {listed(extras, 100)}"))
    return Selection({index: list(kept.values())}, renamed, findings)
