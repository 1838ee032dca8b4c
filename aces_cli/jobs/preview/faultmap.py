"""Marking faulty pixels so that even one survives the reduction."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aces_cli.exr.attributes import Box
from aces_cli.exr.bands import Band, Plane
from aces_cli.jobs.check.scan import outside_ap1
from aces_cli.jobs.preview.canvas import nearest_pixels
from aces_cli.jobs.preview.coding import PLAIN, Coding, Picture
from aces_cli.jobs.preview.drawing import Colour, caption, padded
from aces_cli.jobs.preview.layout import Layout
from aces_cli.jobs.preview.reduce import cells
from aces_cli.jobs.samples import RouteKernel

Mask = NDArray[np.bool_]


class Kind(NamedTuple):
    code: str
    name: str
    colour: Colour


# Most serious first.
KINDS = (
    Kind("nan", "NaN", (255, 0, 255)),
    Kind("inf", "Inf", (255, 255, 0)),
    Kind("out-of-range", "out of range", (255, 64, 0)),
    Kind("outside-ap1", "outside AP1", (0, 200, 255)),
)
CODES = tuple(kind.code for kind in KINDS)
_DIM = 0.35
_FEW = 400
NARROWEST_LEGEND = 200


def fault_masks(
    rgb: Sequence[Plane], alpha: Plane | None, limits: tuple[float, float], to_ap1: RouteKernel | None
) -> list[Mask]:
    """A mask for each of KINDS."""
    values = np.array([*rgb, *([] if alpha is None else [alpha])], np.float32)
    beyond = (values[:3] < np.float64(limits[0])) | (values[:3] > np.float64(limits[1]))
    return [
        *map(np.logical_or.reduce, (np.isnan(values), np.isinf(values), beyond & np.isfinite(values[:3]))),
        outside_ap1(to_ap1, rgb, alpha) if to_ap1 else np.zeros(rgb[0].shape, bool),
    ]


def _grown(mask: Mask, radius: int) -> Mask:
    grown = mask.copy()
    for along in (grown, grown.T):
        before = along.copy(order="K")
        for distance in range(1, radius + 1):
            along[distance:] |= before[:-distance]
            along[:-distance] |= before[distance:]
    return grown


class FaultMap:
    def __init__(self, window: Box, layout: Layout, marked: Collection[str]) -> None:
        self._window, self._layout, self._marked = window, layout, marked
        self._size = size = layout.reduced
        self._marks = np.zeros((size.height, size.width), np.uint8)  # a bit for each of KINDS
        self.counts = [0] * len(KINDS)
        self.hidden = 0

    def add(self, band: Band, masks: Sequence[Mask], x: int, y: int) -> None:
        window = self._window
        for kind, mask in enumerate(masks):
            if CODES[kind] not in self._marked:
                continue
            found = np.flatnonzero(mask)
            if band.counts is not None:
                found = np.unique(np.searchsorted(band.counts.cumsum(), found, side="right"))
            rows, columns = np.divmod(found, band.region.width)
            rows, columns = rows + (y - window.y0), columns + (x - window.x0)
            shown = (rows >= 0) & (rows < window.height) & (columns >= 0) & (columns < window.width)
            self.counts[kind] += found.size
            self.hidden += found.size - int(shown.sum())
            rows = cells(rows[shown], window.height, self._size.height)
            self._marks[rows, cells(columns[shown], window.width, self._size.width)] |= 1 << kind

    def _in_frame(self, bit: int) -> Mask:
        across, down = self._layout
        framed = np.zeros((down.frame, across.frame), bool)
        rows, columns = (nearest_pixels(axis, axis.visible) for axis in (down, across))
        framed[down.in_frame(down.visible), across.in_frame(across.visible)] = (self._marks & bit)[rows][
            :, columns
        ]
        return framed

    def paint(self, picture: Picture, coding: Coding) -> None:
        """Rare faults get a dot and a frame. The exact pixels go on last, so that none is covered."""
        for row in picture:
            row[:] = row.mean(axis=1, dtype=np.float32, keepdims=True) * _DIM
        dot = 2 + picture.shape[1] // 1200
        found = [(kind, 1 << place) for place, kind in enumerate(KINDS) if self.counts[place]]
        for kind, bit in reversed(found):
            count = np.count_nonzero(self._marks & bit)
            if count <= _FEW:
                framed = self._in_frame(bit)
                ring = _grown(framed, 4 * dot + 2)
                ring ^= _grown(framed, 4 * dot)
                ring |= _grown(framed, dot)
                _colour(picture, ring, coding.ink(kind.colour))
            elif kind is not KINDS[-1]:
                _colour(picture, _grown(self._in_frame(bit), 1), coding.ink(kind.colour))
        for kind, bit in reversed(found):
            _colour(picture, self._in_frame(bit), coding.ink(kind.colour))


def _colour(picture: Picture, mask: Mask, ink: Picture) -> None:
    np.copyto(picture, ink, where=mask[..., None])


def _legend(
    width: int, counts: Sequence[int], hidden: int, marked: Collection[str], coding: Coding
) -> Picture:
    entries: list[tuple[Colour | None, str]] = [
        (kind.colour, f"{kind.name}: {count} px") for kind, count in zip(KINDS, counts) if kind.code in marked
    ]
    if hidden:
        entries.append((None, f"{hidden} outside the display window"))
    return caption(width, entries, coding)


def room_for_legend(width: int) -> int:
    """The height of the longest legend."""
    many = 10**9
    return len(_legend(width, [many] * len(KINDS), many, CODES, PLAIN))


def with_legend(
    picture: Picture,
    counts: Sequence[int],
    hidden: int,
    marked: Collection[str] = CODES,
    coding: Coding = PLAIN,
    *,
    room: int = 0,
) -> Picture:
    """The legend goes below, so the picture keeps its coordinates. It is at least `room` high."""
    if picture.shape[1] < NARROWEST_LEGEND:
        picture = padded(picture, NARROWEST_LEGEND, 0, coding)
    legend = _legend(picture.shape[1], counts, hidden, marked, coding)
    return np.concatenate([picture, padded(legend, 0, room, coding)])
