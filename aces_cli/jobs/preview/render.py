"""One file as a display-ready picture, reduced in linear light while it streams."""

import os
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aces_cli.colour.looks import Look, stages_of
from aces_cli.colour.pipeline import build_steps
from aces_cli.colour.spaces import ACES2065_1, ACESCG, HALF_MAX, Space
from aces_cli.errors import AcesError
from aces_cli.exr.bands import Band, Plane
from aces_cli.exr.part import Part
from aces_cli.exr.regions import Region, region_bytes, regions
from aces_cli.findings import NOTE, WARNING, Finding
from aces_cli.jobs.looks.grading import LUT_CLAMPED, Display
from aces_cli.jobs.outcome import Outcome
from aces_cli.jobs.pixels import rgb_planes, whole
from aces_cli.jobs.preview.display import BACKGROUND_DEPTH, displayed, over_its_range
from aces_cli.jobs.preview.drawing import Picture
from aces_cli.jobs.preview.faultmap import CODES, FaultMap, Mask, fault_masks
from aces_cli.jobs.preview.flatten import flatten
from aces_cli.jobs.preview.reduce import Reducer, Size, fitted
from aces_cli.jobs.threads import affordable, pipeline
from aces_cli.kernels.half import Singles
from aces_cli.kernels.kernel import Kernel
from aces_cli.meaning.layers import Layer, LayerRules, classify, guesses
from aces_cli.meaning.picture import alpha_for, main_picture
from aces_cli.meaning.tags import SourceRule, source_space
from aces_cli.raster.opening import Image, open_image
from aces_cli.text import listed, suggestion
from aces_cli.wording import Flag


class PreviewOptions(NamedTuple):
    source: SourceRule
    view: Display
    most: Size
    exposure: float = 0.0
    layer: str | None = None
    looks: tuple[Look, ...] = ()
    findings: tuple[Finding, ...] = ()
    faults: bool = False
    limits: tuple[float, float] = (-HALF_MAX, HALF_MAX)
    layers: LayerRules = LayerRules()
    marked: tuple[str, ...] = CODES
    """The faults that a fault map shows."""
    holding: tuple[int, str] | None = None
    """A part and a channel: show the layer that holds it."""


class Rendering(NamedTuple):
    picture: Picture
    outcome: Outcome
    fault_counts: list[int]
    hidden_faults: int


def _choose_layer(
    parts: Sequence[Part], layers: list[list[Layer]], options: PreviewOptions
) -> tuple[int, Layer]:
    every = [(index, layer) for index, part in enumerate(layers) for layer in part]
    if options.holding:
        part, channel = options.holding
        for index, layer in every:
            if index == part and channel in (*layer.channels, *layer.rgb_names):
                return index, layer
    if options.layer is None:
        return (main_picture(layers) or every[0])[:2]
    wanted = options.layer.casefold()
    for index, layer in [entry for entry in every if entry[1].name == options.layer] + every:
        name = layer.name.casefold()
        part_name = (parts[index].name or "").casefold()
        if wanted in (name, name.rpartition(".")[2], part_name, f"{part_name}.{name}"):
            return index, layer
    names = [layer.name for _, layer in every]
    hint = suggestion(options.layer, names)
    raise AcesError(f"no layer is called {options.layer!r}", hint or f"choose from {listed(names, 30)}")


class _Share(NamedTuple):
    """What one band adds to the picture."""

    band: Band
    reduced: tuple[Plane, int, int] | None
    masks: list[Mask]
    clamped: int


class _Painter:
    """One layer, reduced. Colour becomes ACES2065-1, and data keeps its values."""

    def __init__(
        self, reader: Image, index: int, layer: Layer, space: Space | None, options: PreviewOptions
    ) -> None:
        self._reader, self._index, self._layer, self._options = reader, index, layer, options
        self._part = part = reader.parts[index]
        stages = stages_of(options.looks) if space else []
        # Deep samples are composited in linear light first, and graded after.
        self.steps = build_steps(space, ACES2065_1, stages=[] if part.deep else stages) if space else []
        self._deep_steps = build_steps(ACES2065_1, ACES2065_1, stages=stages) if part.deep else []
        measurable = (
            space
            and (space.primaries or space.ocio_config)
            and options.faults
            and "outside-ap1" in options.marked
        )
        self._to_ap1 = Kernel(build_steps(space, ACESCG)) if space and measurable else None
        self._size = fitted(part.display_window, part.pixel_aspect, options.most)
        self.faults = FaultMap(
            part.display_window, self._size if options.faults else Size(0, 0), options.marked
        )
        self.clamped = 0

    def paint(self, threads: int) -> Singles:
        self._reducer = Reducer(self._part.display_window, self._size)
        self._to_aces, self._deep_grade = (
            Kernel(s, fix_nonfinite=True) for s in (self.steps, self._deep_steps)
        )
        threads = affordable(threads, 3 * region_bytes(self._part))
        pipeline(regions(self._part, top_level_only=True), self._produce, self._consume, threads)
        return self._reducer.picture

    def _origin(self, region: Region) -> tuple[int, int]:
        return self._part.data_window.x0 + region.x, self._part.data_window.y0 + region.y

    def _planes(self, band: Band) -> list[Plane]:
        layer = self._layer
        if layer.rgb:
            rgb = [whole(plane, band) for plane in rgb_planes(self._reader, self._index, band, layer)]
        else:
            rgb = [whole(band.planes[name], band).astype(np.float32) for name in layer.channels[:3]]
            rgb = rgb * 3 if len(rgb) == 1 else [*rgb, np.zeros_like(rgb[0])][:3]
        return [plane.astype(np.float32) if plane.dtype.kind == "u" else plane for plane in rgb]

    def _produce(self, region: Region) -> _Share:
        part, layer, options = self._part, self._layer, self._options
        band = self._reader.band(self._index, region)
        rgb = self._planes(band)
        alpha = whole(band.planes[layer.alpha], band) if layer.alpha else None
        limits = options.limits if layer.colour else (-np.inf, np.inf)
        masks = fault_masks(rgb, alpha, limits, self._to_ap1) if options.faults else []
        aces = np.empty((3, *rgb[0].shape), np.float32)
        clamped = self._to_aces.run(rgb, list(aces)).clamped
        if alpha is not None and layer.colour and part.origin and part.origin.straight_alpha:
            aces *= alpha
        limit = HALF_MAX if layer.colour else BACKGROUND_DEPTH * 10
        aces.clip(-limit, limit, out=aces)
        if part.deep:
            aces = flatten(aces, band, alpha_for(layer, part) if layer.colour else None)
            clamped += self._deep_grade.run(list(aces), list(aces)).clamped
        return _Share(
            band, self._reducer.shrunk(aces, *self._origin(region), nearest=not layer.colour), masks, clamped
        )

    def _consume(self, share: _Share) -> None:
        if share.reduced:
            self._reducer.add(*share.reduced)
        self.faults.add(share.band, share.masks, *self._origin(share.band.region))
        self.clamped += share.clamped


def render(path: str, options: PreviewOptions, threads: int, *, pixels: bool = True) -> Rendering:
    """Without `pixels`, only the header is read and the picture is empty."""
    with open_image(path) as reader:
        layers, unmatched = classify(reader.parts, options.layers, os.path.basename(path))
        index, layer = _choose_layer(reader.parts, layers, options)
        space, findings = source_space(reader.parts, index, options.source) if layer.colour else (None, [])
        findings = [*options.findings, *unmatched, *guesses([layer], WARNING), *findings]
        if options.layer is None and (main := main_picture(layers)):
            findings += main.remarks(Flag("--layer"))
        painter = _Painter(reader, index, layer, space, options)
        words = (
            [*map(str, painter.steps), *map(str, options.looks), options.view.view]
            if space
            else ["its own range"]
        )
        decisions = (str(layer), f"steps: {'; '.join(dict.fromkeys(words))}")
        outcome = Outcome(
            "planned", space.name if space else "data", options.view.display, tuple(findings), decisions
        )
        if not pixels:
            return Rendering(np.empty((0, 0, 3), np.uint8), outcome, [], 0)
        values = painter.paint(threads)
    if space:
        picture, clamped = displayed(values, options.view, options.exposure, threads)
        if clamped + painter.clamped:
            findings.append(Finding("lut-clamped", WARNING, *LUT_CLAMPED, count=clamped + painter.clamped))
    else:
        picture, (low, high) = over_its_range(values, options.exposure)
        findings.append(
            Finding("no-colour", NOTE, f"layer {layer.name} is data, shown from {low:.4g} to {high:.4g}")
        )
    faults = painter.faults
    outcome = outcome._replace(status="converted", findings=tuple(findings))
    return Rendering(
        faults.paint(picture) if options.faults else picture, outcome, faults.counts, faults.hidden
    )
