"""An open OpenEXR file whose pixels can be read."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from aces_cli.exr.reader import ExrReader, open_file, reading
from aces_cli.exr.regions import Region

if TYPE_CHECKING:
    from aces_cli.exr.bands import Band


class ExrImage(ExrReader):
    def band(self, index: int, region: Region) -> "Band":
        from aces_cli.exr.bands import read_band  # which needs numpy, as a header does not

        return read_band(self, index, region)


@contextmanager
def open_exr(path: str) -> Iterator[ExrImage]:
    with open_file(path) as stream:
        with reading():
            image = ExrImage(stream)
        yield image
