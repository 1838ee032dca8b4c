"""Cutting a part into regions of whole chunks, the unit in which images stream."""

import math
import struct
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from aces_cli.exr import limits
from aces_cli.exr.compression import NONE
from aces_cli.exr.part import Level, Part

# A small region is still in cache when the kernels come to it; a larger one spreads the cost of
# setting a codec up.
RAW_REGION_BYTES = 3 << 19
CODED_REGION_BYTES = 13 << 18
# With many layers, regions grow until each layer is worth a call to the kernels.
FEWEST_PIXELS = 1 << 16
_LAYERED_REGION_BYTES = 5 << 20
_MOST_CHUNKS = 4096


class Region(NamedTuple):
    """A rectangle of one level, measured from the corner of the data window."""

    level: Level
    x: int
    y: int
    width: int
    height: int


class Slot(NamedTuple):
    """Where a chunk belongs."""

    number: int
    """Its place in the offset table."""
    address: tuple[int, ...]
    """What its leader says: the first scanline, or the tile and level."""
    area: Region


@cache
def leader_format(multipart: bool, tiled: bool, deep: bool) -> struct.Struct:
    """What precedes a chunk's data: part number, address, sizes."""
    part_number, address, sizes = "i" if multipart else "", "4i" if tiled else "i", "3Q" if deep else "i"
    return struct.Struct(f"<{part_number}{address}{sizes}")


def raw_size(part: Part, area: Region) -> int:
    """The bytes of an area's pixels, uncompressed."""
    if not part.subsampled:
        return area.width * area.height * part.pixel_size
    top, bottom = area.y, area.y + area.height
    return sum(
        c.size * (area.width // c.x_sampling) * (-top // c.y_sampling - -bottom // c.y_sampling)
        for c in part.channels
    )


def slots(part: Part, region: Region) -> list[Slot]:
    """The region's chunks, in the order of the offset table."""
    level = part.levels[0] if len(part.levels) == 1 else region.level
    w, h = part.chunk_width, part.chunk_height
    found = []
    for y in range(region.y, region.y + region.height, h):
        for x in range(region.x, region.x + region.width, w):
            column, row = x // w, y // h
            address = (column, row, level.lx, level.ly) if part.tiles else (part.data_window.y0 + y,)
            area = Region(level, x, y, min(w, level.width - x), min(h, level.height - y))
            found.append(Slot(level.first_chunk + row * level.columns + column, address, area))
    return found


def slot_at(part: Part, number: int) -> Slot:
    level = next(level for level in reversed(part.levels) if level.first_chunk <= number)
    row, column = divmod(number - level.first_chunk, level.columns)
    return slots(part, Region(level, column * part.chunk_width, row * part.chunk_height, 1, 1))[0]


def row_step(*parts: Part) -> int:
    """Regions start on multiples of this row: a chunk's start, and a row that every channel samples."""
    return math.lcm(*(n for p in parts for n in (p.chunk_height, *(c.y_sampling for c in p.channels))))


def _region_size(source: Part, target: Part, level: Level, small: bool = False) -> tuple[int, int]:
    rows = row_step(source, target)
    if source.deep:
        return source.chunk_width, rows
    pixel = max(source.pixel_size, target.pixel_size)
    chunk = pixel * min(target.chunk_width, level.width) * min(rows, level.height)
    budget = RAW_REGION_BYTES if source.codec == target.codec == NONE else CODED_REGION_BYTES
    budget = max(0 if small else budget, min(pixel * FEWEST_PIXELS, _LAYERED_REGION_BYTES))
    chunks = max(1, min(budget // chunk, _MOST_CHUNKS))
    columns = level.columns if target.tiles else 1
    if chunks < columns:
        return chunks * target.chunk_width, rows
    return level.width, rows * (chunks // columns)


def regions(
    source: Part, target: Part | None = None, *, top_level_only: bool = False, small: bool = False
) -> Iterator[Region]:
    """Regions made of whole chunks of both parts, in the order in which the target is stored."""
    target = target or source
    for level in source.levels[: 1 if top_level_only else len(target.levels)]:
        width, height = _region_size(source, target, level, small)
        tops = range(0, level.height, height)
        for y in reversed(tops) if target.line_order == "decreasing" else tops:
            for x in range(0, level.width, width):
                yield Region(level, x, y, min(width, level.width - x), min(height, level.height - y))


def region_bytes(source: Part, target: Part | None = None) -> int:
    """The size of the largest region, which is refused if it is past our limit."""
    target = target or source
    level = source.levels[0]
    width, height = _region_size(source, target, level)
    largest = Region(level, 0, 0, min(width, level.width), min(height, level.height))
    size = max(raw_size(source, largest), raw_size(target, largest))
    limits.enforce("the size in bytes of one row of chunks", size, limits.BAND_BYTES)
    return size
