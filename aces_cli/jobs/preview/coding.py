"""Pictures as integer codes, and what those codes mean."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aces_cli.colour.signals import Signal

Picture = NDArray[np.unsignedinteger[Any]]
"""(height, width, 3), of 8 or 16 bits."""


class Coding(NamedTuple):
    bits: int = 8
    signal: Signal | None = None
    """None leaves the picture untagged."""

    @property
    def dtype(self) -> type[np.unsignedinteger[Any]]:
        return np.uint8 if self.bits == 8 else np.uint16

    @property
    def largest(self) -> int:
        return (1 << self.bits) - 1

    def codes(self, values: NDArray[np.float32]) -> Picture:
        """The nearest codes to display values. NaN is black."""
        return np.rint(np.fmin(np.fmax(values, 0), 1) * self.largest).astype(self.dtype)

    def ink(self, colours: ArrayLike) -> Picture:
        """The codes for 8-bit graphics, which must not glare on an HDR display."""
        white = self.signal.graphics_white if self.signal else 1.0
        return np.rint(np.multiply(colours, white * self.largest / 255)).astype(self.dtype)


PLAIN = Coding()
