"""Opening an image of any format, by its content."""

from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from typing import TYPE_CHECKING, BinaryIO, Protocol

from aces_cli.errors import AcesError
from aces_cli.exr.header import GIT_LFS, Header, other_format
from aces_cli.exr.image import ExrImage
from aces_cli.exr.part import Part
from aces_cli.exr.reader import open_file, reading
from aces_cli.exr.regions import Region

if TYPE_CHECKING:
    from aces_cli.exr.bands import Band

_READ = ("DPX", "TIFF", "PNG", "JPEG", "Radiance")


class Image(Protocol):
    """Safe to share between threads."""

    header: Header
    parts: tuple[Part, ...]

    def band(self, index: int, region: Region) -> "Band": ...

    def check_whole(self) -> None: ...


@contextmanager
def open_image(path: str, opened: BinaryIO | None = None) -> Iterator[Image]:
    """`opened` is the same file, if the caller has it open already."""
    with nullcontext(opened) if opened else open_file(path) as stream:
        with reading():
            kind = other_format(stream.read(32))
            if kind not in (None, *_READ, GIT_LFS):
                raise AcesError(
                    f"this file is {kind}, a format that aces does not read", "save it as EXR, DPX or TIFF"
                )
            exr = None if kind in _READ else ExrImage(stream)
        if exr:
            yield exr
            return
        from aces_cli.raster.reader import RasterReader

        with closing(RasterReader(path, stream, str(kind))) as reader:
            yield reader
