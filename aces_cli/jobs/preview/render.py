"""One file as a display-ready picture, reduced in linear light while it streams."""

import os
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aces_cli.colour.looks import Look, stages_of
from aces_cli.colour.ocio.views import View
from aces_cli.colour.pipeline import build_steps
from aces_cli.colour.spaces import ACES2065_1, ACESCG, HALF_MAX
from aces_cli.errors import AcesError
from aces_cli.exr.bands import Band, Plane
from aces_cli.exr.part import Part
from aces_cli.exr.regions import Region, region_bytes, regions
from aces_cli.findings import NOTE, WARNING, Finding
from aces_cli.jobs.outcome import Outcome
from aces_cli.jobs.pixels import rgb_planes
from aces_cli.jobs.preview.drawing import Picture
from aces_cli.jobs.preview.faultmap import FaultMap, Mask, fault_masks
from aces_cli.jobs.preview.flatten import flatten
from aces_cli.jobs.preview.reduce import Reducer, Size, fitted
from aces_cli.jobs.threads import affordable, pipeline
from aces_cli.kernels.kernel import Kernel
from aces_cli.meaning.layers import Layer, LayerRules, classify, guesses
from aces_cli.meaning.picture import alpha_for, main_picture
from aces_cli.meaning.tags import SourceRule, source_space
from aces_cli.raster.opening import open_image
from aces_cli.text import listed, suggestion


class PreviewOptions(NamedTuple):
    source: SourceRule
    view: View
    most: Size
    exposure: float = 0.0
    layer: str | None = None
    looks: tuple[Look, ...] = ()
    findings: tuple[Finding, ...] = ()
    faults: bool = False
    limits: tuple[float, float] = (-HALF_MAX, HALF_MAX)
    layers: LayerRules = LayerRules()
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
    raise AcesError(f"no layer is called {options.layer!r}; {hint or f'choose from {listed(names, 30)}'}")


def _whole(plane: Plane, band: Band) -> Plane:
    """A subsampled plane at full size."""
    height, width = band.region.height, band.region.width
    if band.counts is not None or plane.shape == (height, width):
        return plane
    return plane.repeat(height // plane.shape[0], axis=0).repeat(width // plane.shape[1], axis=1)


def render(path: str, options: PreviewOptions, threads: int, *, pixels: bool = True) -> Rendering:
    """Without `pixels`, only the header is read and the picture is empty."""
    with open_image(path) as reader:
        layers, unmatched = classify(reader.parts, options.layers, os.path.basename(path))
        index, layer = _choose_layer(reader.parts, layers, options)
        part = reader.parts[index]
        if layer.colour:
            space, findings = source_space(reader.parts, index, options.source)
        else:
            space, findings = (
                ACESCG,
                [Finding("no-colour", NOTE, f"layer {layer.name} is data, shown as ACEScg")],
            )
        findings = [*options.findings, *unmatched, *guesses([layer], WARNING), *findings]
        if options.layer is None and (main := main_picture(layers)):
            findings += main.remarks("--layer")
        steps = build_steps(space, ACES2065_1, stages=stages_of(options.looks))
        decisions = (str(layer), "steps: " + "; ".join([*map(str, steps), options.view.view]))
        outcome = Outcome("converted", space.name, options.view.display, tuple(findings), decisions)
        if not pixels:
            return Rendering(np.empty((0, 0, 3), np.uint8), outcome._replace(status="planned"), [], 0)

        # Deep samples are composited in linear light first, and graded after.
        to_aces = Kernel(build_steps(space, ACES2065_1) if part.deep else steps, fix_nonfinite=True)
        deep_grade = Kernel(
            build_steps(ACES2065_1, ACES2065_1, stages=stages_of(options.looks)), fix_nonfinite=True
        )
        to_ap1 = Kernel(build_steps(space, ACESCG)) if layer.colour else None
        size = fitted(part.display_window, part.pixel_aspect, options.most)
        reducer, faults = Reducer(part.display_window, size), FaultMap(part.display_window, size)

        def origin(region: Region) -> tuple[int, int]:
            return part.data_window.x0 + region.x, part.data_window.y0 + region.y

        def produce(region: Region) -> tuple[Band, tuple[Plane, int, int] | None, list[Mask]]:
            band = reader.band(index, region)
            if layer.rgb:
                rgb = [_whole(plane, band) for plane in rgb_planes(reader, index, band, layer)]
            else:
                rgb = [_whole(band.planes[name], band).astype(np.float32) for name in layer.channels[:3]]
                rgb = rgb * 3 if len(rgb) == 1 else [*rgb, np.zeros_like(rgb[0])][:3]
            rgb = [plane.astype(np.float32) if plane.dtype.kind == "u" else plane for plane in rgb]
            alpha = _whole(band.planes[layer.alpha], band) if layer.alpha else None
            masks = fault_masks(rgb, alpha, options.limits, to_ap1) if options.faults else []
            aces = np.empty((3, *rgb[0].shape), np.float32)
            to_aces.run(rgb, list(aces))
            if alpha is not None and layer.colour and part.origin and part.origin.straight_alpha:
                aces *= alpha
            aces.clip(-HALF_MAX, HALF_MAX, out=aces)
            if part.deep:
                aces = flatten(aces, band, alpha_for(layer, part))
                deep_grade.run(list(aces), list(aces))
            return band, reducer.shrunk(aces, *origin(region)), masks

        def consume(result: tuple[Band, tuple[Plane, int, int] | None, list[Mask]]) -> None:
            band, share, masks = result
            if share:
                reducer.add(*share)
            faults.add(band, masks, *origin(band.region))

        pipeline(
            regions(part, top_level_only=True), produce, consume, affordable(threads, 3 * region_bytes(part))
        )

    linear = reducer.picture
    linear *= np.float32(2.0**options.exposure)
    picture = options.view.render(linear)
    return Rendering(
        faults.paint(picture) if options.faults else picture, outcome, faults.counts, faults.hidden
    )
