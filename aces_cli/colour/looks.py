"""Looks: what changes a picture on purpose. Each is small enough to send with every job."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from aces_cli.colour.cdl import Cdl
from aces_cli.colour.gamut import GamutCompression
from aces_cli.colour.pipeline import Stage
from aces_cli.colour.spaces import ACESCCT, ACESCG, Space


class Look(Protocol):
    def stage(self) -> Stage: ...

    def __str__(self) -> str:
        """As the history records it."""


class GamutLook(NamedTuple):
    space: Space = ACESCG

    def stage(self) -> Stage:
        return Stage(self.space, GamutCompression())

    def __str__(self) -> str:
        return str(GamutCompression())


class CdlLook(NamedTuple):
    cdl: Cdl
    space: Space = ACESCCT

    def stage(self) -> Stage:
        return Stage(self.space, self.cdl)

    def __str__(self) -> str:
        return f"{self.cdl} in {self.space.name}"


def stages_of(looks: Sequence[Look]) -> list[Stage]:
    return [look.stage() for look in looks]
