"""The steps that conversions are made of. Each maps planar (3, n) float64 RGB to a new array."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from aces_cli.colour import curves
from aces_cli.colour.matrices import Doubles, product


class Step(Protocol):
    @property
    def linear(self) -> bool:
        """Whether the step may be applied to premultiplied colour, and so to deep samples."""

    def apply(self, rgb: Doubles) -> Doubles: ...

    def __str__(self) -> str: ...


class Matrix(NamedTuple):
    values: Doubles
    source: str
    target: str
    linear: bool = True

    def apply(self, rgb: Doubles) -> Doubles:
        return product(self.values, rgb, np.empty(rgb.shape))

    def __str__(self) -> str:
        return f"matrix {self.source} to {self.target}"


class Curve(NamedTuple):
    name: str
    encode: bool
    linear: bool = False

    def apply(self, rgb: Doubles) -> Doubles:
        return (curves.ENCODERS if self.encode else curves.DECODERS)[self.name](rgb)

    def __str__(self) -> str:
        return f"{'encode' if self.encode else 'decode'} {self.name}"


class ClampNegative:
    linear = True  # it commutes with scaling by alpha

    def apply(self, rgb: Doubles) -> Doubles:
        return np.maximum(rgb, 0.0)

    def __str__(self) -> str:
        return "clamp negative values"


def evaluate(steps: Sequence[Step], rgb: Doubles) -> Doubles:
    with np.errstate(all="ignore"):
        for step in steps:
            rgb = step.apply(rgb)
    return rgb
