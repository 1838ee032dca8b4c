"""The same rows of two parts, whatever their chunks."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from aces_cli.exr.bands import Band, Plane
from aces_cli.exr.part import Level, Part
from aces_cli.exr.regions import CODED_REGION_BYTES, Region, row_step
from aces_cli.jobs.pixels import rgb_planes, whole
from aces_cli.meaning.layers import Layer
from aces_cli.raster.opening import Image

_MOST_ROWS = 512


class Strip(NamedTuple):
    """In the image's coordinates."""

    level: int
    x: int
    y: int
    width: int
    height: int


def strips(a: Part, b: Part) -> Iterator[Strip]:
    """Over what both parts cover, and over their levels too if those are alike."""
    left, top = max(a.data_window.x0, b.data_window.x0), max(a.data_window.y0, b.data_window.y0)
    alike = a.data_window == b.data_window and [x[:4] for x in a.levels] == [x[:4] for x in b.levels]
    sizes = (
        [(level.width, level.height) for level in a.levels]
        if alike
        else [
            (
                min(a.data_window.x1, b.data_window.x1) - left + 1,
                min(a.data_window.y1, b.data_window.y1) - top + 1,
            )
        ]
    )
    step = row_step(a, b) if row_step(a, b) <= _MOST_ROWS else max(row_step(a), row_step(b))
    for level, (width, height) in enumerate(sizes):
        fitting = CODED_REGION_BYTES // 2 // (max(1, width) * max(a.pixel_size, b.pixel_size) * step)
        rows = step * (1 if a.deep else max(1, fitting))
        for y in range(0, height if width > 0 else 0, rows):
            yield Strip(level, left, top + y, width, min(rows, height - y))


class Rows:
    """One part's pixels over a strip. Deep ones are a row of samples, pixel by pixel."""

    def __init__(self, image: Image, index: int, strip: Strip) -> None:
        self._image, self._index = image, index
        part = image.parts[index]
        level, step = part.levels[strip.level], row_step(part)
        x, y = strip.x - part.data_window.x0, strip.y - part.data_window.y0
        top, bottom = y - y % step, min(level.height, math.ceil((y + strip.height) / step) * step)
        self._at = slice(y - top, y - top + strip.height), slice(x, x + strip.width)
        self.counts = None
        if part.deep:
            self._band = self._deep_band(part, level, top, bottom)
            self.counts = self._band.counts
        else:
            self._band = image.band(index, Region(level, 0, top, level.width, bottom - top))

    def _deep_band(self, part: Part, level: Level, top: int, bottom: int) -> Band:
        """Deep chunks are read one by one, and their samples put in reading order."""
        counts = np.zeros((bottom - top, level.width), np.int64)
        bands, owners = [], []
        pixel = np.arange(counts.size).reshape(counts.shape)
        for y in range(top, bottom, part.chunk_height):
            for x in range(0, level.width, part.chunk_width):
                width, height = min(part.chunk_width, level.width - x), min(part.chunk_height, bottom - y)
                bands.append(self._image.band(self._index, Region(level, x, y, width, height)))
                area = np.s_[y - top : y - top + height, x : x + width]
                counts[area] = np.asarray(bands[-1].counts)
                owners.append(pixel[area].repeat(counts[area].ravel()))
        owner = np.concatenate(owners)
        order = np.argsort(owner, kind="stable")
        order = order[np.isin(owner[order], pixel[self._at])]
        planes = {
            name: np.concatenate([band.planes[name] for band in bands], axis=1)[:, order]
            for name in bands[0].planes
        }
        return Band(bands[0].region, planes, counts[self._at])

    def _cut(self, plane: Plane) -> Plane:
        return plane if self.counts is not None else whole(plane, self._band)[self._at]

    def rgb(self, layer: Layer) -> list[Plane]:
        return list(map(self._cut, rgb_planes(self._image, self._index, self._band, layer)))

    def planes(self, names: Sequence[str]) -> list[Plane]:
        return [self._cut(self._band.planes[name]) for name in names]
