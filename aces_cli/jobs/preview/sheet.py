"""Laying a sequence out on one labelled image."""

import math
from collections.abc import Sequence

import numpy as np

from aces_cli.jobs.preview.drawing import BACKGROUND, LINE, Picture, caption, padded
from aces_cli.jobs.preview.reduce import Size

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


def assemble(cells: Sequence[tuple[str, Picture | None]], width: int) -> Picture:
    """A frame that is missing, or could not be read, keeps its place as an empty outline."""
    pictures = [picture for _, picture in cells if picture is not None]
    columns = _columns(len(cells), width)
    most = cell_size(len(cells), width).width
    cell_width = max([min(most, _NARROWEST_CELL), *(picture.shape[1] for picture in pictures)])
    cell_height = max((picture.shape[0] for picture in pictures), default=LINE)
    across, down = cell_width + _GAP, cell_height + LINE + _GAP
    sheet = np.full((-(-len(cells) // columns) * down, columns * across, 3), BACKGROUND, np.uint8)
    for index, (name, picture) in enumerate(cells):
        row, column = divmod(index, columns)
        cell = sheet[row * down + _GAP // 2 :, column * across + _GAP // 2 :][:, :cell_width]
        if picture is not None:
            cell[:cell_height] = padded(picture, cell_width, cell_height, centre=True)
        else:
            cell[:cell_height] = _EMPTY
            cell[1 : cell_height - 1, 1:-1] = BACKGROUND
        cell[cell_height : cell_height + LINE] = caption(cell_width, [(None, name)])
    return sheet
