"""The output of a conversion, whatever its format."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any, Protocol

from aces_cli.exr.bands import Band, encode_band
from aces_cli.exr.writer import ExrWriter, Run
from aces_cli.jobs.convert.plan import Plan
from aces_cli.jobs.convert.recipe import Recipe
from aces_cli.raster.writer import RasterWriter


class Sink(Protocol):
    clipped: int

    def encode(self, number: int, band: Band) -> Any:
        """On any thread. `number` is the part's."""

    def append(self, number: int, encoded: Any, /) -> None:
        """In order."""

    def finish(self) -> None: ...


class _ExrSink:
    clipped = 0

    def __init__(self, writer: ExrWriter, fast: bool) -> None:
        self._writer, self._fast = writer, fast

    def encode(self, number: int, band: Band) -> Run:
        return encode_band(self._writer.destinations[number], band, fast=self._fast)

    def append(self, number: int, run: Run) -> None:
        self._writer.append(self._writer.destinations[number], run)

    def finish(self) -> None:
        self._writer.finish()


@contextmanager
def open_sink(path: str, plan: Plan, recipe: Recipe) -> Iterator[Sink]:
    if recipe.encoding:
        with closing(RasterWriter(path, plan.parts[0].target, recipe.encoding)) as writer:
            yield writer
        return
    with open(path, "r+b") as stream:
        exr = ExrWriter(stream, [part.target for part in plan.parts], plan.multipart)
        yield _ExrSink(exr, bool(recipe.codec and recipe.codec.fast))
