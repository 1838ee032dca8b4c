"""The step between a config's space and ACES2065-1."""

from typing import Any, NamedTuple

import numpy as np

from aces_cli.colour.matrices import Doubles
from aces_cli.colour.ocio.config import exact, interchange
from aces_cli.colour.spaces import ACES2065_1, Space


class Interchange(NamedTuple):
    """The step between a config's space and ACES2065-1. OpenColorIO computes it in float32."""

    space: Space
    to_aces: bool
    processor: Any

    @classmethod
    def of(cls, space: Space, to_aces: bool) -> "Interchange":
        assert space.ocio_config
        return cls(space, to_aces, exact(interchange(space.ocio_config, space.name, to_aces)))

    @property
    def linear(self) -> bool:
        return self.space.linear

    def apply(self, rgb: Doubles) -> Doubles:
        pixels = np.ascontiguousarray(rgb.T, np.float32)
        if pixels.size:
            self.processor.applyRGB(pixels)
        return np.ascontiguousarray(pixels.T, np.float64)

    def __str__(self) -> str:
        ends = (self.space.name, ACES2065_1.name)
        return "OpenColorIO " + " to ".join(ends if self.to_aces else ends[::-1])
