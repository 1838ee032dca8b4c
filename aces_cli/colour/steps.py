"""The steps that conversions are made of. Each maps planar (3, n) float64 RGB to a new array."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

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


class Foreign(ABC):
    """A step that OpenColorIO runs, in float32."""

    linear = False
    per_channel = False
    """Each output channel depends on its own input alone."""
    clamps = False
    """It has a domain, and counts the values outside it."""
    log: curves.CameraLog | None = None
    """The same step as a formula of ours, if it is one; `encode` then gives its direction."""
    encode = False

    @abstractmethod
    def apply_packed(self, pixels: NDArray[np.float32]) -> int:
        """In place, on contiguous (n, 3) pixels. Returns how many values it clamped."""

    def identity(self) -> str:
        """Words that change whenever the step's results would."""
        return str(self)

    def apply(self, rgb: Doubles) -> Doubles:
        if self.log:
            return self.log.encode(rgb) if self.encode else self.log.decode(rgb)
        pixels = np.array(rgb.T, np.float32, order="C")
        if pixels.size:
            self.apply_packed(pixels)
        return np.ascontiguousarray(pixels.T, np.float64)


def evaluate(steps: Sequence[Step], rgb: Doubles) -> Doubles:
    with np.errstate(all="ignore"):
        for step in steps:
            rgb = step.apply(rgb)
    return rgb
