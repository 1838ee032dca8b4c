"""Marking faulty pixels so that even one survives the reduction."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aces_cli.exr.attributes import Box
from aces_cli.exr.bands import Band, Plane
from aces_cli.jobs.check.scan import outside_ap1
from aces_cli.jobs.preview.drawing import Colour, Picture, caption, padded
from aces_cli.jobs.preview.reduce import Size, cells
from aces_cli.kernels.kernel import Kernel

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
_NARROWEST_LEGEND = 200


def fault_masks(
    rgb: Sequence[Plane], alpha: Plane | None, limits: tuple[float, float], to_ap1: Kernel | None
) -> list[Mask]:
    """A mask for each of KINDS."""
    values = np.array([*rgb, *([] if alpha is None else [alpha])], np.float32)
    beyond = (values[:3] < np.float64(limits[0])) | (values[:3] > np.float64(limits[1]))
    return [
        *map(np.logical_or.reduce, (np.isnan(values), np.isinf(values), beyond & np.isfinite(values[:3]))),
        outside_ap1(to_ap1, rgb) if to_ap1 else np.zeros(rgb[0].shape, bool),
    ]


def _grown(mask: Mask, radius: int) -> Mask:
    height, width = mask.shape
    wide = np.pad(mask, radius)
    rows = np.logical_or.reduce([wide[i : i + height] for i in range(2 * radius + 1)])
    return np.asarray(np.logical_or.reduce([rows[:, i : i + width] for i in range(2 * radius + 1)]))


class FaultMap:
    def __init__(self, window: Box, size: Size, marked: Collection[str]) -> None:
        self._window, self._size, self._marked = window, size, marked
        self._marks = np.zeros((len(KINDS), size.height, size.width), bool)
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
            self._marks[kind, rows, cells(columns[shown], window.width, self._size.width)] = True

    def paint(self, picture: Picture) -> Picture:
        """Rare faults get a dot and a frame. The exact pixels go on last, so that none is covered."""
        grey = (picture.mean(axis=2, dtype=np.float32) * _DIM).astype(np.uint8)
        out = np.repeat(grey[..., None], 3, axis=2)
        dot = 2 + self._size.width // 1200
        layers = list(zip(KINDS, self._marks))[::-1]
        for kind, marks in layers:
            if 0 < np.count_nonzero(marks) <= _FEW:
                out[_grown(marks, dot) | (_grown(marks, 4 * dot + 2) & ~_grown(marks, 4 * dot))] = kind.colour
            elif kind is not KINDS[-1] and marks.any():
                out[_grown(marks, 1)] = kind.colour
        for kind, marks in layers:
            out[marks] = kind.colour
        return out


def with_legend(
    picture: Picture, counts: Sequence[int], hidden: int, marked: Collection[str] = CODES
) -> Picture:
    """The legend goes below, so the picture keeps its coordinates."""
    entries: list[tuple[Colour | None, str]] = [
        (k.colour, f"{k.name}: {n} px") for k, n in zip(KINDS, counts) if k.code in marked
    ]
    if hidden:
        entries.append((None, f"{hidden} outside the display window"))
    picture = padded(picture, _NARROWEST_LEGEND, 0)
    return np.concatenate([picture, caption(picture.shape[1], entries)])
