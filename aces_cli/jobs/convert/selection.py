"""Which parts and layers of a file go into the output."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from aces_cli.errors import AcesError
from aces_cli.exr.part import Part
from aces_cli.findings import NOTE, WARNING, Finding
from aces_cli.jobs.convert.recipe import Recipe
from aces_cli.meaning.layers import ALPHAS, MAIN_NAMES, Layer, idle_pattern, matches_any
from aces_cli.meaning.passes import is_whole_picture
from aces_cli.meaning.picture import Picture, alpha_for, main_picture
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
    if recipe.one_picture:
        one = _one_picture(parts, layers, recipe)
        return one._replace(findings=findings + one.findings)
    by_part = {index: own for index, own in enumerate(layers) if own}
    return Selection(by_part, {}, findings, everything=sum(map(len, layers)) == offered)


def _matching(
    parts: Sequence[Part], layers: list[list[Layer]], globs: Sequence[str]
) -> tuple[list[list[Layer]], list[Finding]]:
    def names(index: int, layer: Layer) -> set[str]:
        found = set(layer.aliases)
        if layer.rgb and not layer.prefix and (index == 0 or layer.own_name in MAIN_NAMES):
            found.add("rgba")
        if len(parts) > 1:
            found.add(parts[index].name or "")
        return found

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


def _one_picture(parts: Sequence[Part], layers: list[list[Layer]], recipe: Recipe) -> Selection:
    """For a container, a DPX, a TIFF or --plain."""
    options, holder = recipe.options, _holder(recipe)
    picture = main_picture(layers) or (None if options.container else _data_picture(layers))
    if picture is None:
        raise _no_picture(layers, holder, container=options.container)
    index, main = picture.part, picture.layer
    part = parts[index]
    _check_flat(part, main, holder)
    kept = {"": main}
    if options.container and not options.plain and (left := _left_view(main, layers[index])):
        kept["left."] = left
    findings = picture._replace(rivals=picture.rivals - len(kept) + 1).remarks(Flag("--layers"))
    if not options.layers and _is_only_a_pass(picture):
        cause = f"there is no beauty pass, so the {main.name} pass is written as the picture"
        remedy = Phrase("if that is meant, choose it with {--layers}")
        findings = [Finding("main-picture", WARNING, cause, remedy)]
    taken = {name for layer in kept.values() for name in layer.channels}
    if options.plain and main.colour and not options.drop_alpha:
        if alpha := alpha_for(main, part) or _alpha_of_view_layer(main, part):
            kept[""] = main._replace(channels=(*main.rgb, alpha), alpha=alpha)
            taken.add(alpha)
        elif any(c.name.rpartition(".")[2] in ALPHAS for other in parts for c in other.channels):
            cause = f"layer {main.name} has no alpha in its part, so the output has none"
            findings.append(Finding("no-alpha", NOTE, cause))
    others = [layer for layer in layers[index] if not taken.issuperset(layer.channels)]

    extras = [f"part {other.name}" for other, own in zip(parts, layers) if own and other is not part]
    extras += [f"layer {layer.name}" for layer in others]
    if len(part.levels) > 1 and part.tiles:
        extras.append(f"{len(part.levels) - 1} {part.tiles.mode} levels")
    cropped = bool(recipe.encoding) and _has_overscan(part)
    if cropped:
        extras.append("the overscan")
    if extras and not options.drop_extra and (cropped or not options.plain):
        raise AcesError(
            f"{holder} cannot hold {listed(extras, 100)}",
            Phrase("give {--drop-extra} to keep only {main}", main=main.name),
        )
    if extras:
        findings.append(
            Finding("dropped", NOTE, f"left out of {holder}: {listed(extras, 4 if options.plain else 100)}")
        )
    return Selection({index: list(kept.values())}, _bare_names(kept), findings)


def _holder(recipe: Recipe) -> str:
    if recipe.encoding:
        return f"a {recipe.encoding.format.upper()}"
    return "a container" if recipe.options.container else "a plain EXR"


def _no_picture(layers: Sequence[Sequence[Layer]], holder: str, *, container: bool) -> AcesError:
    names = listed([layer.name for own in layers for layer in own], 4)
    if container:
        return AcesError(
            f"a container holds colour, and there is only data: {names}",
            Phrase("leave {--container} out, or if an RGB layer is colour name it with {--color-layers}"),
        )
    if len(_data_triples(layers)) > 1:
        return AcesError(
            f"{holder} holds one picture, and there are several data layers: {names}",
            Phrase("choose one with {--layers}"),
        )
    return AcesError(
        f"{holder} needs three channels for R, G and B, which {names} cannot give",
        Phrase("write an ordinary EXR, in which {--layers} keeps any layer as it is"),
    )


def _is_only_a_pass(picture: Picture) -> bool:
    """A frame that was rendered again with one pass must not slip in among its neighbours' beauties."""
    layer = picture.layer
    bare = not layer.prefix and (picture.part == 0 or not layer.own_name)
    sure = layer.colour and not layer.doubt and not layer.told
    return sure and not bare and bool(layer.own_name) and not is_whole_picture(layer.own_name)


def _alpha_of_view_layer(layer: Layer, part: Part) -> str | None:
    """Blender keeps the alpha of `fg.DiffCol` in `fg.Combined`."""
    name = f"{layer.prefix[:-1].rpartition('.')[0]}.Combined.A"
    return name if any(channel.name == name for channel in part.channels) else None


def _data_picture(layers: Sequence[Sequence[Layer]]) -> Picture | None:
    """A data map, or the data layer that --layers chose, if it is the only one that could be RGB."""
    triples = _data_triples(layers)
    return triples[0] if len(triples) == 1 else None


def _data_triples(layers: Sequence[Sequence[Layer]]) -> list[Picture]:
    shaped = ((index, _vector_as_rgb(layer)) for index, own in enumerate(layers) for layer in own)
    return [
        Picture(index, layer, 0)
        for index, layer in shaped
        if layer.rgb and not (layer.cryptomatte or layer.luminance_chroma)
    ]


def _vector_as_rgb(layer: Layer) -> Layer:
    """X, Y, Z and W take the places of R, G, B and A."""
    for suffixes in ("XYZ", "XYZW", "xyz", "xyzw"):
        names = tuple(layer.prefix + suffix for suffix in suffixes)
        if set(names) == set(layer.channels):
            return layer._replace(channels=names, rgb=names[:3], alpha=names[3] if len(names) > 3 else None)
    return layer


def _check_flat(part: Part, main: Layer, holder: str) -> None:
    channels = [channel for channel in part.channels if channel.name in main.channels]
    if part.deep:
        raise AcesError(
            f"{holder} cannot hold deep samples", "flatten the image first, or keep it a deep EXR"
        )
    if not main.luminance_chroma and any(channel.sampling != (1, 1) for channel in channels):
        raise AcesError(f"{holder} cannot hold subsampled RGB", "resample it, or write an ordinary EXR")
    if any(channel.type == "uint" for channel in channels):
        raise AcesError(f"{holder} cannot hold the integers of layer {main.name}", "write an ordinary EXR")


def _left_view(main: Layer, layers: Sequence[Layer]) -> Layer | None:
    """A stereo container has the left eye's channels beside the bare ones."""
    for layer in layers:
        if layer.colour and layer.prefix == "left." and not main.prefix:
            return layer if bool(layer.alpha) == bool(main.alpha) else None
    return None


def _has_overscan(part: Part) -> bool:
    data, display = part.data_window, part.display_window
    return data.x0 < display.x0 or data.y0 < display.y0 or data.x1 > display.x1 or data.y1 > display.y1


def _bare_names(by_prefix: Mapping[str, Layer]) -> dict[str, str]:
    renamed: dict[str, str] = {}
    for prefix, layer in by_prefix.items():
        renamed |= {name: prefix + suffix for name, suffix in zip(layer.rgb_names, "RGB")}
        if layer.alpha:
            renamed[layer.alpha] = prefix + "A"
    return renamed
