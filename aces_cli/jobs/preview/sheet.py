"""Laying a sequence out on one labelled image."""

import math
from collections.abc import Sequence

import numpy as np

from aces_cli.jobs.preview.coding import Coding, Picture
from aces_cli.jobs.preview.drawing import BACKGROUND, LINE, label, label_height, label_lines, padded
from aces_cli.jobs.preview.layout import Size

MOST_FRAMES = 600
_NARROWEST_CELL = 160
_GAP = 4
_EMPTY = (200, 60, 50)


def chosen(count: int) -> list[int]:
    """The positions of the frames to show: all, or an even spread from the first to the last."""
    return np.linspace(0, count - 1, min(count, MOST_FRAMES)).round().astype(int).tolist()


def _columns(count: int, width: int) -> int:
    return max(1, min(math.ceil(math.sqrt(count)), width // _NARROWEST_CELL))


def cell_size(count: int, width: int) -> Size:
    side = max(1, width // _columns(count, width) - _GAP)
    return Size(side, side)


def assemble(cells: Sequence[tuple[str, Picture | None]], width: int, coding: Coding) -> Picture:
    """A frame that is missing, or could not be read, keeps its place as an empty outline."""
    pictures = [picture for _, picture in cells if picture is not None]
    columns = _columns(len(cells), width)
    most = cell_size(len(cells), width).width
    cell_width = max([min(most, _NARROWEST_CELL), *(picture.shape[1] for picture in pictures)])
    cell_height = max((picture.shape[0] for picture in pictures), default=LINE)
    labels = [label_lines(name, cell_width) for name, _ in cells]
    across, down = cell_width + _GAP, cell_height + label_height(max(map(len, labels))) + _GAP
    sheet = np.full((math.ceil(len(cells) / columns) * down, columns * across, 3), coding.ink(BACKGROUND))
    for index, ((_, picture), lines) in enumerate(zip(cells, labels)):
        row, column = divmod(index, columns)
        cell = sheet[row * down + _GAP // 2 :, column * across + _GAP // 2 :][:, :cell_width]
        if picture is not None:
            cell[:cell_height] = padded(picture, cell_width, cell_height, coding, centre=True)
        else:
            cell[:cell_height] = coding.ink(_EMPTY)
            cell[1 : cell_height - 1, 1:-1] = coding.ink(BACKGROUND)
        cell[cell_height : cell_height + label_height(len(lines))] = label(lines, cell_width, coding)
    return sheet
