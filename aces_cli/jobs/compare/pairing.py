"""Which layers of two files answer to each other, and how their headers differ."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from aces_cli.exr.attributes import describe_value
from aces_cli.exr.part import Part
from aces_cli.findings import ERROR, Finding
from aces_cli.meaning.digests import DIGESTS
from aces_cli.meaning.layers import Layer
from aces_cli.raster.layout import ORIENTATION
from aces_cli.text import listed, shortened

_REPORTED_APART = ("dataWindow", "displayWindow", "pixelAspectRatio", "chunkCount")
_NEVER_COMPARED = (DIGESTS,)  # it tells of the source's bytes, which differ between equal pictures


class Placed(NamedTuple):
    part: int
    layer: Layer

    @property
    def channels(self) -> tuple[str, ...]:
        return (*self.layer.rgb_names, *self.layer.channels[3:]) if self.layer.colour else self.layer.channels


def _by_name(parts: Sequence[Part], layers: Sequence[Sequence[Layer]]) -> dict[str, Placed]:
    """The first part's bare triple is `rgba` whatever the part is called."""
    placed = [Placed(index, layer) for index, own in enumerate(layers) for layer in own]
    names = [
        "rgba" if index == 0 and layer.rgb and not layer.prefix else layer.name for index, layer in placed
    ]
    counts, found = Counter(names), {}
    for name, one in zip(names, placed):
        found[
            name if counts[name] == 1 else f"{parts[one.part].name or one.part}: {one.layer.channels[0]}"
        ] = one
    return found


def pair_layers(
    parts: tuple[Sequence[Part], Sequence[Part]],
    layers: tuple[Sequence[Sequence[Layer]], Sequence[Sequence[Layer]]],
) -> tuple[list[tuple[Placed, Placed]], list[Finding]]:
    first, second = map(_by_name, parts, layers)
    pairs, faults = [], []
    for which, own, other in (("first", first, second), ("second", second, first)):
        if alone := [name for name in own if name not in other]:
            faults.append(f"only the {which} has {listed(alone, 30)}")
    for name in filter(second.__contains__, first):
        a, b = first[name], second[name]
        if parts[0][a.part].deep != parts[1][b.part].deep:
            faults.append(f"{name} is deep in one and flat in the other")
            continue
        if a.channels != b.channels:
            faults.append(
                f"{name} has {listed(a.channels)} in the first and {listed(b.channels)} in the second"
            )
        if a.layer.colour != b.layer.colour:
            faults.append(f"{name} is {a.layer.role} in the first and {b.layer.role} in the second")
        pairs.append((a, b))
    return pairs, [Finding("layers-differ", ERROR, fault) for fault in faults]


def _orientation(part: Part) -> int:
    (number,) = part.numbers(ORIENTATION, "int") or (1,)
    return int(number)


def window_findings(index: int, a: Part, b: Part) -> Iterator[Finding]:
    for what, first, second in (
        ("data window", a.data_window, b.data_window),
        ("display window", a.display_window, b.display_window),
        ("pixel aspect", f"{a.pixel_aspect:g}", f"{b.pixel_aspect:g}"),
        ("number of levels", len(a.levels), len(b.levels)),
        ("orientation", *(_orientation(part) if a.origin or b.origin else 1 for part in (a, b))),
    ):
        if first != second:
            yield Finding(
                "window-differs",
                ERROR,
                f"the {what} is {first} in the first and {second} in the second",
                part=index,
            )


def attribute_findings(index: int, a: Part, b: Part) -> Iterator[Finding]:
    for name in dict.fromkeys([*a.attributes, *b.attributes]):
        if name in _REPORTED_APART or name in _NEVER_COMPARED:
            continue
        if a.attributes.get(name) != b.attributes.get(name):
            first, second = (
                shortened(describe_value(part.attributes.get(name), part.frame_rate), 120) for part in (a, b)
            )
            yield Finding(
                "attribute-differs",
                ERROR,
                f"{name} is {first} in the first and {second} in the second",
                part=index,
            )
