"""The Academy's own looks that OpenColorIO has built in."""

from functools import cache
from typing import NamedTuple

import PyOpenColorIO as OCIO

from aces_cli.colour.ocio.steps import Transforms
from aces_cli.colour.pipeline import Stage
from aces_cli.colour.spaces import ACES2065_1


class BuiltinLook(NamedTuple):
    style: str
    """OpenColorIO's name for it."""

    def stage(self) -> Stage:
        return Stage(ACES2065_1, _step(self))

    def __str__(self) -> str:
        return self.style


@cache
def _step(look: BuiltinLook) -> Transforms:
    return Transforms([OCIO.BuiltinTransform(look.style)], str(look), linear=False, built_in=True)
