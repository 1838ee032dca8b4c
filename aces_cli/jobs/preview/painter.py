"""Streaming one layer into a picture: graded, scaled in linear light, and shown, a strip at a time."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from aces_cli.colour.looks import stages_of
from aces_cli.colour.ocio.displays import screen_of
from aces_cli.colour.ocio.views import View
from aces_cli.colour.pipeline import build_steps
from aces_cli.colour.spaces import ACES2065_1, ACESCG, HALF_MAX, Space
from aces_cli.colour.steps import Step
from aces_cli.exr.bands import Band, Plane
from aces_cli.exr.regions import Region, region_bytes, regions
from aces_cli.jobs.pixels import rgb_planes, whole
from aces_cli.jobs.preview.canvas import Canvas, Strip
from aces_cli.jobs.preview.coding import Picture
from aces_cli.jobs.preview.display import (
    BACKGROUND_DEPTH,
    Extremes,
    displayed,
    extremes_of,
    range_of,
    table_for,
)
from aces_cli.jobs.preview.faultmap import FaultMap, Mask, fault_masks
from aces_cli.jobs.preview.flatten import flatten
from aces_cli.jobs.preview.layout import Size, is_on_its_side, lay_out
from aces_cli.jobs.preview.options import PreviewOptions
from aces_cli.jobs.preview.reduce import Piece, reduced
from aces_cli.jobs.samples import Route, RouteKernel, route_for
from aces_cli.jobs.threads import affordable, pipeline
from aces_cli.kernels.kernel import Kernel
from aces_cli.meaning.layers import Layer
from aces_cli.meaning.picture import alpha_for
from aces_cli.raster.layout import ORIENTATION
from aces_cli.raster.opening import Image

_MOST_KEPT_PIXELS = 1 << 22
_MOST_THREADS = 8
"""For showing strips, each of which takes a few megabytes."""


class _Share(NamedTuple):
    """What one band adds to the picture."""

    band: Band
    piece: Piece | None
    masks: list[Mask]
    clamped: int


def _space_to_show(source: Space, options: PreviewOptions) -> Space:
    """A view takes ACES2065-1, but Raw shows the file's own values, if the looks leave a way back."""
    if not (isinstance(options.view, View) and screen_of(options.view).data):
        return ACES2065_1
    writable = (source.primaries or source.ocio_config) and not source.transfer
    return source if writable or not options.looks else ACES2065_1


class Painter:
    """Colour goes through its looks and its view. Data, which has no `space`, is shown over its range."""

    def __init__(
        self, reader: Image, index: int, layer: Layer, space: Space | None, options: PreviewOptions
    ) -> None:
        self._reader, self._index, self._layer, self._options = reader, index, layer, options
        self._space = space
        self._part = part = reader.parts[index]
        stages = stages_of(options.looks) if space else []
        # Deep samples are composited in linear light first, and graded after.
        self.route = Route([])
        self.deep_steps: list[Step] = []
        if space:
            shown, samples = _space_to_show(space, options), options.source.samples
            if part.deep:
                self.route = route_for(part, space, ACES2065_1, samples)
                self.deep_steps = build_steps(ACES2065_1, shown, stages=stages)
            else:
                self.route = route_for(part, space, shown, samples, stages=stages)
        (self.orientation,) = (options.upright and part.numbers(ORIENTATION, "int")) or (1,)
        size = options.size
        if is_on_its_side(self.orientation):
            size = Size(size.height, size.width)
        self._layout = lay_out(part.display_window, part.pixel_aspect, size, options.fit)
        self.faults = FaultMap(part.display_window, self._layout, options.marked) if options.faults else None
        self.clamped = 0
        self.data_range = (0.0, 1.0)

    def paint(self, threads: int) -> Picture:
        options = self._options
        self._to_aces = RouteKernel(self.route, fix_nonfinite=True)
        self._deep_grade = Kernel(self.deep_steps, fix_nonfinite=True)
        self._to_ap1 = self._gamut_kernel()
        self._background = self._graded_emptiness()
        across, down = self._layout
        pixels = len(across.visible) * len(down.visible)
        self._table = None if options.exact else table_for(options.view, options.coding, pixels)
        self._picture = np.zeros((down.frame, across.frame, 3), options.coding.dtype)

        if self._space:
            self._stream(self._show, threads, self.faults)
        else:
            self._paint_data(threads)
        return self._picture

    def _paint_data(self, threads: int) -> None:
        """Its range has to be known first. A large picture is read twice for that, and a small one kept."""
        keep = self._layout.reduced.width * self._layout.reduced.height <= _MOST_KEPT_PIXELS
        found: list[Extremes] = []

        def measure(strip: Strip) -> int:
            found.append(extremes_of(self._canvas.values(strip)))
            if not keep:
                strip.pieces.clear()
            return 0

        self._stream(measure, threads, self.faults)
        self.data_range = range_of(found)
        if keep:
            pipeline(self._canvas.strips, self._show, self._count, min(threads, _MOST_THREADS))
        else:
            self._stream(self._show, threads, None)

    def _stream(self, use: Callable[[Strip], int], threads: int, faults: FaultMap | None) -> None:
        """Read every band, and `use` each strip of the picture as soon as it is whole."""
        part = self._part
        band_threads = affordable(threads, 3 * region_bytes(part))
        self._canvas = canvas = Canvas(self._layout, nearest=not self._space)
        for region in regions(part, top_level_only=True):
            canvas.expect(self._rows(region))
        empty = canvas.empty_strips()

        def produce(region: Region) -> _Share:
            clamped = sum(map(use, canvas.finished()))  # first, which frees their memory
            share = self._share(region, with_masks=faults is not None)
            return share._replace(clamped=share.clamped + clamped)

        def consume(share: _Share) -> None:
            canvas.add(self._rows(share.band.region), share.piece)
            if faults:
                faults.add(share.band, share.masks, *self._origin(share.band.region))
            self._count(share.clamped)

        pipeline(regions(part, top_level_only=True), produce, consume, band_threads)
        pipeline([*empty, *canvas.finished()], use, self._count, min(threads, _MOST_THREADS))

    def _graded_emptiness(self) -> Plane | None:
        """(3, 1, 1): what the looks make of the zeros outside the data window, if that can matter.

        Bands are scaled as differences from it, so that it is left wherever they do not reach.
        """
        data, shown = self._part.data_window, self._part.display_window
        covered = data.x0 <= shown.x0 and data.y0 <= shown.y0 and data.x1 >= shown.x1 and data.y1 >= shown.y1
        if covered or not (self._space and self._options.looks):
            return None
        zeros, graded = np.zeros((2, 3, 1, 1), np.float32)
        self._to_aces.run(list(zeros), list(graded), zeros[0] if self._layer.alpha else None)
        self._deep_grade.run(list(graded), list(graded))
        return graded

    def _gamut_kernel(self) -> RouteKernel | None:
        """To AP1, if colours outside it are to be marked and the source's gamut is known."""
        space, wanted = self._space, self.faults and "outside-ap1" in self._options.marked
        if wanted and space and (space.primaries or space.ocio_config):
            return RouteKernel(route_for(self._part, space, ACESCG, self._options.source.samples))
        return None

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

    def _rows(self, region: Region) -> range:
        """Counted from the top of the display window."""
        top = self._origin(region)[1] - self._part.display_window.y0
        return range(top, top + region.height)

    def _share(self, region: Region, *, with_masks: bool) -> _Share:
        part, layer, options = self._part, self._layer, self._options
        band = self._reader.band(self._index, region)
        rgb = self._planes(band)
        alpha = whole(band.planes[layer.alpha], band) if layer.alpha else None
        limits = options.limits if layer.colour else (-np.inf, np.inf)
        masks = fault_masks(rgb, alpha, limits, self._to_ap1) if with_masks else []
        aces = np.empty((3, *rgb[0].shape), np.float32)
        clamped = self._to_aces.run(rgb, list(aces), alpha).clamped
        limit = HALF_MAX if layer.colour else BACKGROUND_DEPTH * 10
        aces.clip(-limit, limit, out=aces)
        if part.deep:
            aces = flatten(aces, band, alpha_for(layer, part) if layer.colour else None)
            clamped += self._deep_grade.run(list(aces), list(aces)).clamped
        if self._background is not None:
            aces -= self._background
        piece = reduced(
            aces, *self._origin(region), part.display_window, self._layout.reduced, nearest=not layer.colour
        )
        return _Share(band, piece, masks, clamped)

    def _count(self, clamped: int) -> None:
        self.clamped += clamped

    def _show(self, strip: Strip) -> int:
        """Returns the number of values that a LUT clamped."""
        options, values = self._options, self._canvas.values(strip)
        strip.pieces.clear()
        gain = 2.0**options.exposure
        if self._space:
            if self._background is not None:
                values += self._background
            values *= np.float32(gain)
            codes, clamped = displayed(values, options.view, options.coding, self._table)
        else:
            low, high = self.data_range
            levels = (np.moveaxis(values, 0, -1) - low) * np.float32(gain / (high - low))
            codes, clamped = options.coding.codes(levels), 0
        self._picture[self._canvas.place(strip)] = codes
        return clamped
