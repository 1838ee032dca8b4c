"""Which layer of a file a preview shows."""

from collections.abc import Sequence

from aces_cli.errors import AcesError
from aces_cli.exr.part import Part
from aces_cli.findings import WARNING, Finding
from aces_cli.jobs.preview.options import PreviewOptions
from aces_cli.meaning.layers import Layer
from aces_cli.meaning.picture import main_picture
from aces_cli.meaning.tags import tagged_data
from aces_cli.text import listed, suggestion
from aces_cli.wording import Phrase

Entry = tuple[int, Layer]
"""A layer, with the index of its part."""


def choose_layer(
    parts: Sequence[Part], layers: list[list[Layer]], options: PreviewOptions
) -> tuple[int, Layer, list[Finding]]:
    every = [(index, layer) for index, part in enumerate(layers) for layer in part]
    if options.holding:
        part, channel = options.holding
        for index, layer in every:
            if index == part and channel in (*layer.channels, *layer.rgb_names):
                return index, layer, []
    if options.layer is None:
        return *(main_picture(layers) or _luminance(parts, every) or every[0])[:2], []
    matches = _called(options.layer, parts, every)
    if not matches:
        names = [_full_name(entry, parts, every) for entry in every]
        hint = suggestion(options.layer, names) or f"choose from {listed(names, 30)}"
        raise AcesError(f"no layer is called {options.layer!r}", hint)
    if len(matches) == 1:
        return *matches[0], []
    first, *others = (_full_name(entry, parts, every) for entry in matches)
    cause = f"{options.layer!r} is taken to mean {first}, but it also fits {listed(others)}"
    return *matches[0], [Finding("guessed-layer", WARNING, cause, Phrase("give {--layer} a name in full"))]


def _called(name: str, parts: Sequence[Part], every: list[Entry]) -> list[Entry]:
    """The layers that a name fits best. A part's name, or a view's, means its first layer or its picture."""
    wanted = name.casefold()
    if wanted == "y" and (grey := _luminance(parts, every)):
        return [grey]

    def part_name(index: int) -> str:
        return (parts[index].name or "").casefold()

    def is_that_views_picture(index: int, layer: Layer) -> bool:
        views = [parts[index].text("view") or "", *parts[index].views[:1]]
        return layer.colour and not layer.prefix and wanted in map(str.casefold, views)

    ways = (
        [(index, layer) for index, layer in every if layer.name == name],
        [(index, layer) for index, layer in every if layer.name.casefold() == wanted],
        [(index, layer) for index, layer in every if f"{part_name(index)}.{layer.name.casefold()}" == wanted],
        [(index, layer) for index, layer in every if part_name(index) == wanted][:1],
        [entry for entry in every if is_that_views_picture(*entry)][:1],
        [(index, layer) for index, layer in every if layer.name.casefold().rpartition(".")[2] == wanted],
    )
    return next(filter(None, ways), [])


def _full_name(entry: Entry, parts: Sequence[Part], every: list[Entry]) -> str:
    """With its part's name, if another part has a layer of that name."""
    index, layer = entry
    shared = any(other.name == layer.name and at != index for at, other in every)
    return f"{parts[index].name}.{layer.name}" if shared else layer.name


def _luminance(parts: Sequence[Part], layers: list[Entry]) -> Entry | None:
    """A Y channel without X or chroma beside it is how OpenEXR stores a grey picture."""
    for index, layer in layers:
        others = set(layer.channels) - {"Y", "A", "Z"}
        if "Y" in layer.channels and not others and layer.told is not False and not tagged_data(parts, index):
            alpha = "A" if "A" in layer.channels else None
            grey = layer._replace(name="Y", channels=("Y",), rgb=("Y", "Y", "Y"), alpha=alpha)
            return index, grey._replace(colour=True, reason="it is luminance", doubt=None)
    return None
