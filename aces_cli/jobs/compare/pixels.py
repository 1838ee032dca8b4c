"""One pass over two parts, gathering how each pair of layers differs."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from aces_cli.exr.attributes import Box
from aces_cli.exr.bands import Plane
from aces_cli.exr.regions import region_bytes
from aces_cli.jobs.compare.measure import Differences, Mask, Worst, differences, same_bits
from aces_cli.jobs.compare.pairing import Placed
from aces_cli.jobs.compare.strips import Rows, Strip, strips
from aces_cli.jobs.samples import Route, RouteKernel
from aces_cli.jobs.threads import affordable, pipeline
from aces_cli.kernels.half import Singles
from aces_cli.raster.opening import Image


class Tally(NamedTuple):
    pixels: int
    first: tuple[int, int]
    worst: Worst | None

    def plus(self, later: "Tally") -> "Tally":
        return Tally(
            self.pixels + later.pixels, self.first, max(filter(None, [self.worst, later.worst]), default=None)
        )


class _Found(NamedTuple):
    code: str
    layer: str
    mask: Mask
    worst: Worst | None = None
    scores: Singles | None = None


class Heat:
    """The largest score in each cell of a reduced display window."""

    def __init__(self, window: Box, width: int, height: int) -> None:
        self._window, self.cells = window, np.zeros((height, width), np.float32)

    def add(self, strip: Strip, found: _Found) -> None:
        window, (height, width) = self._window, self.cells.shape
        y, x = found.mask.nonzero()
        scores = np.ones(len(y), np.float32) if found.scores is None else found.scores[y, x]
        rows = ((y + strip.y - window.y0) * height // window.height).clip(0, height - 1)
        np.maximum.at(
            self.cells, (rows, ((x + strip.x - window.x0) * width // window.width).clip(0, width - 1)), scores
        )


class PartComparison:
    def __init__(
        self,
        images: tuple[Image, Image],
        pairs: Sequence[tuple[Placed, Placed]],
        routes: tuple[Route, Route],
        tolerance: float,
        heat: Heat | None,
    ) -> None:
        """The pairs all come from the same two parts. The routes take each file's colour into one space."""
        self._images, self._pairs, self._tolerance, self._heat = images, pairs, tolerance, heat
        self._kernels = list(map(RouteKernel, routes))
        self._same_space = routes[0].described() == routes[1].described()
        self._mixed = any(route.steps for route in routes)
        self.tallies: dict[tuple[str, str], Tally] = {}
        """By code and layer."""
        self.pixels = self.differing = 0

    def run(self, threads: int) -> None:
        a, b = (image.parts[placed.part] for image, placed in zip(self._images, self._pairs[0]))
        pipeline(
            strips(a, b), self._produce, self._consume, affordable(threads, region_bytes(a) + region_bytes(b))
        )

    def _produce(self, strip: Strip) -> tuple[Strip, list[_Found]]:
        first, second = (
            Rows(image, placed.part, strip) for image, placed in zip(self._images, self._pairs[0])
        )
        if first.counts is not None and (first.counts != second.counts).any():
            return strip, [_Found("data-differs", "the sample counts", first.counts != second.counts)]
        return strip, [found for a, b in self._pairs for found in self._layer(strip, a, b, first, second)]

    def _layer(self, strip: Strip, a: Placed, b: Placed, first: Rows, second: Rows) -> Iterator[_Found]:
        name = a.layer.name
        if not (a.layer.colour and b.layer.colour):
            names = [channel for channel in a.layer.channels if channel in b.layer.channels]
            x, y = first.planes(names), second.planes(names)
            if not same_bits(x, y):
                yield from _placed("data-differs", name, names, x, y, differences(x, y, 0), strip, first)
            return
        x, y = first.rgb(a.layer), second.rgb(b.layer)
        alphas = [
            rows.planes([layer.alpha])[0] if layer.alpha else None
            for rows, layer in ((first, a.layer), (second, b.layer))
        ]
        alpha_x, alpha_y = ([], []) if alphas[0] is None or alphas[1] is None else ([alphas[0]], [alphas[1]])
        if self._same_space and same_bits(x + alpha_x, y + alpha_y):
            return
        x, y = (_converted(*given) for given in zip(self._kernels, (x, y), alphas))
        if not same_bits(alpha_x, alpha_y):
            x, y = x + alpha_x, y + alpha_y
        found = differences(x, y, self._tolerance, mixed=self._mixed)
        yield from _placed("pixels-differ", name, a.channels, x, y, found, strip, first)

    def _consume(self, product: tuple[Strip, list[_Found]]) -> None:
        strip, findings = product
        self.pixels += strip.width * strip.height
        if findings:
            self.differing += int(np.count_nonzero(np.logical_or.reduce([found.mask for found in findings])))
        for found in findings:
            y, x = divmod(int(found.mask.argmax()), strip.width)
            tally = Tally(int(np.count_nonzero(found.mask)), (strip.x + x, strip.y + y), found.worst)
            earlier = self.tallies.get((found.code, found.layer))
            self.tallies[found.code, found.layer] = earlier.plus(tally) if earlier else tally
            if self._heat and strip.level == 0:
                self._heat.add(strip, found)


def _converted(kernel: RouteKernel, rgb: list[Plane], alpha: Plane | None) -> list[Plane]:
    out = list(np.empty((3, *rgb[0].shape), np.float32))
    kernel.run(rgb, out, alpha)
    return out


def _placed(
    code: str,
    layer: str,
    names: Sequence[str],
    a: list[Plane],
    b: list[Plane],
    found: Differences,
    strip: Strip,
    rows: Rows,
) -> Iterator[_Found]:
    """Differences by pixel, which for deep parts are by sample until now."""
    if found.values is None or found.scores is None or found.worst is None:
        return
    owners = None if rows.counts is None else np.arange(rows.counts.size).repeat(rows.counts.ravel())

    def by_pixel(mask: Mask) -> Mask:
        if owners is None:
            return mask
        return np.bincount(owners[mask[0]], minlength=strip.width * strip.height).reshape(-1, strip.width) > 0

    if found.nonfinite is not None and found.nonfinite.any():
        yield _Found("nan-differs", layer, by_pixel(found.nonfinite))
    if found.values.any():
        plane, place = found.worst
        y, x = divmod(place if owners is None else int(owners[place]), strip.width)
        values = float(a[plane].flat[place]), float(b[plane].flat[place])
        worst = Worst(float(found.scores.flat[place]), strip.x + x, strip.y + y, names[plane], *values)
        yield _Found(code, layer, by_pixel(found.values), worst, found.scores if owners is None else None)
