"""Which layer is the picture itself, and which alpha belongs to a layer."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from aces_cli.exr.part import Part
from aces_cli.findings import NOTE, Finding
from aces_cli.meaning.layers import ALPHAS, MAIN_NAMES, Layer
from aces_cli.wording import Flag, Phrase


class Picture(NamedTuple):
    part: int
    layer: Layer
    rivals: int
    """How many other colour layers it was chosen over."""

    def remarks(self, flag: Flag) -> list[Finding]:
        """`flag` chooses another."""
        if not self.rivals:
            return []
        cause = f"{self.layer.name} is taken as the main picture, out of {self.rivals + 1} colour layers"
        return [Finding("main-picture", NOTE, cause, Phrase("{flag} chooses another", flag=flag))]


def main_picture(layers: Sequence[Sequence[Layer]]) -> Picture | None:
    """Bare RGB, else Blender's composite, else a layer named like a beauty pass, else the first."""
    colour = [(index, layer) for index, part in enumerate(layers) for layer in part if layer.colour]

    def rank(entry: tuple[int, Layer]) -> tuple[bool, ...]:
        layer = entry[1]
        words = re.split(r"[\W_]", layer.name.lower())
        plain = layer.own_name.lower() in MAIN_NAMES or (entry[0] == 0 and not layer.prefix)
        return (
            not plain,
            not MAIN_NAMES.intersection(filter(None, words)),
            bool(layer.prefix),
            words[0] != "composite",
        )

    return Picture(*min(colour, key=rank), len(colour) - 1) if colour else None


def other_passes(layers: Sequence[Sequence[Layer]]) -> list[Layer]:
    """The colour layers that are neither the main picture nor another view of it."""
    main = main_picture(layers)
    if main is None:
        return []
    views = {main.layer.own_name, ""}
    return [
        layer
        for part in layers
        for layer in part
        if layer.colour and layer is not main.layer and layer.own_name not in views
    ]


def alpha_for(layer: Layer, part: Part) -> str | None:
    """The alpha that a layer is premultiplied by: its own, its view's, or the part's."""
    if layer.alpha:
        return layer.alpha
    names = {channel.name for channel in part.channels if channel.type != "uint"}
    path = layer.prefix.split(".")[:-1]
    views = [f"{word}." for word in path if word in part.views]
    parents = [".".join([*path[:n], ""]) for n in range(len(path) - 1, -1, -1)]
    return next((p + a for p in views + parents for a in ALPHAS if p + a in names), None)
