"""The ASC CDL as ACEScct Appendix A applies it: unclamped, with no power on negative values."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from aces_cli.colour.matrices import Doubles
from aces_cli.errors import UsageError

Triple = tuple[float, float, float]

LUMA = np.array([0.2126, 0.7152, 0.0722])


class Cdl(NamedTuple):
    slope: Triple = (1.0, 1.0, 1.0)
    offset: Triple = (0.0, 0.0, 0.0)
    power: Triple = (1.0, 1.0, 1.0)
    saturation: float = 1.0

    @classmethod
    def of(cls, slope: ArrayLike, offset: ArrayLike, power: ArrayLike, saturation: float) -> "Cdl":
        """From a caller's numbers. One number stands for all three channels."""
        try:
            triples = [np.broadcast_to(np.array(n, np.float64), 3).tolist() for n in (slope, offset, power)]
            return cls(tuple(triples[0]), tuple(triples[1]), tuple(triples[2]), float(saturation)).checked()
        except (TypeError, ValueError):
            raise UsageError(
                "these are not a CDL's values", "give one or three numbers each, and one for the saturation"
            ) from None

    @property
    def linear(self) -> bool:
        return False

    def checked(self) -> "Cdl":
        if not all(map(math.isfinite, (*self.slope, *self.offset, *self.power, self.saturation))):
            raise UsageError(f"a value is not finite in '{self}'", "give plain numbers")
        if min(self.slope) < 0:
            raise UsageError(f"the slope {min(self.slope):g} is negative", "a CDL's slope is 0 or more")
        if min(self.power) <= 0:
            raise UsageError(f"the power is {min(self.power):g}", "a CDL's power is above 0")
        if self.saturation < 0:
            raise UsageError(f"the saturation {self.saturation:g} is negative", "a CDL's is 0 or more")
        return self

    def apply(self, rgb: Doubles) -> Doubles:
        rgb = rgb * np.array(self.slope)[:, None] + np.array(self.offset)[:, None]
        for component, power in zip(rgb, self.power):
            if power != 1:
                np.power(component, power, out=component, where=component > 0)
        if self.saturation == 1:
            return rgb
        luma = LUMA @ rgb
        return luma + self.saturation * (rgb - luma)

    def __str__(self) -> str:
        slope, offset, power = (" ".join(map(repr, triple)) for triple in self[:3])
        return f"ASC CDL slope {slope} offset {offset} power {power} saturation {self.saturation!r}"
