"""Writing one RGB or RGBA part as a DPX or a TIFF, which holds its display window."""

from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from aces_cli.exr.bands import Band
from aces_cli.exr.part import Part
from aces_cli.raster.dpx import DpxEncoder
from aces_cli.raster.formats import Encoding

_BLANK_ROWS = 64


class _Encoder(Protocol):
    def write(self, top: int, codes: NDArray[Any]) -> None: ...

    def close(self) -> None: ...


class Rows(NamedTuple):
    top: int
    codes: NDArray[Any]
    clipped: int


class RasterWriter:
    def __init__(self, path: str, part: Part, encoding: Encoding) -> None:
        self._part, self._bits = part, encoding.bits
        self._names = "RGBA"[: len(part.channels)]
        self._written = self.clipped = 0
        self._encoder: _Encoder
        if encoding.format == "dpx":
            self._encoder = DpxEncoder(path, part, encoding.bits)
        else:
            from aces_cli.raster.tiff_strips import TiffEncoder

            self._encoder = TiffEncoder(path, part, encoding)

    def _blank(self, rows: int) -> NDArray[Any]:
        shape = (rows, self._part.display_window.width, len(self._names))
        return np.zeros(shape, np.float32 if self._bits == 32 else np.uint16)

    def encode(self, number: int, band: Band) -> Rows:
        """Safe on any thread."""
        data, display = self._part.data_window, self._part.display_window
        x, y = data.x0 - display.x0, data.y0 + band.region.y - display.y0
        left, right = (min(max(n, 0), display.width) for n in (x, x + data.width))
        top, bottom = (min(max(n, 0), display.height) for n in (y, y + band.region.height))
        codes, clipped = self._blank(bottom - top), 0
        for channel, name in enumerate(self._names if right > left and bottom > top else ""):
            values = band.planes[name][top - y : bottom - y, left - x : right - x]
            if self._bits != 32:
                largest = (1 << self._bits) - 1
                nearest = np.rint(np.multiply(values, largest, dtype=np.float64))
                values = np.fmin(np.fmax(nearest, 0), largest)  # NaN becomes 0
                clipped += int(np.count_nonzero(values != nearest))
            codes[:, left:right, channel] = values
        return Rows(top, codes, clipped)

    def append(self, number: int, rows: Rows) -> None:
        self._pad_to(rows.top)
        self._write(rows.codes)
        self.clipped += rows.clipped

    def _write(self, codes: NDArray[Any]) -> None:
        if len(codes):
            self._encoder.write(self._written, codes)
        self._written += len(codes)

    def _pad_to(self, row: int) -> None:
        while self._written < row:
            self._write(self._blank(min(row - self._written, _BLANK_ROWS)))

    def finish(self) -> None:
        self._pad_to(self._part.display_window.height)

    def close(self) -> None:
        self._encoder.close()
