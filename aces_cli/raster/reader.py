"""A flat picture of another format, read band by band."""

import os
from typing import BinaryIO

from aces_cli.exr.bands import Band
from aces_cli.exr.header import Header
from aces_cli.exr.part import Part
from aces_cli.exr.reader import reading
from aces_cli.exr.regions import Region, region_bytes, regions
from aces_cli.raster.dpx import DpxDecoder
from aces_cli.raster.jpeg import survey_jpeg
from aces_cli.raster.layout import Decoder
from aces_cli.raster.png import survey_png
from aces_cli.raster.radiance import survey_radiance
from aces_cli.raster.tiff import survey_tiff
from aces_cli.raster.tiff_strips import StripDecoder

_SURVEYS = {"TIFF": survey_tiff, "PNG": survey_png, "JPEG": survey_jpeg, "Radiance": survey_radiance}


def _decoder(path: str, stream: BinaryIO, kind: str) -> Decoder:
    size = os.fstat(stream.fileno()).st_size
    if kind == "DPX":
        return DpxDecoder(stream, size)
    with reading():
        survey = _SURVEYS[kind](stream, size)
    if survey.strips:
        return StripDecoder(stream, size, survey, survey.strips)
    from aces_cli.raster.library import LibraryDecoder

    return LibraryDecoder(path, survey)


class RasterReader:
    """Its samples have the darkest code at 0 and the brightest at 1.

    What they mean beyond that is in the part's `origin`, and `jobs.samples` acts on it.
    """

    def __init__(self, path: str, stream: BinaryIO, kind: str) -> None:
        self._decoder = _decoder(path, stream, kind)
        region_bytes(self._decoder.part)
        self.parts: tuple[Part, ...] = (self._decoder.part,)
        self.header = Header(self.parts, 2, 0)

    def band(self, index: int, region: Region) -> Band:
        rows = self._decoder.rows(region.y, region.height)
        planes = {
            name: plane[:, region.x : region.x + region.width]
            for name, plane in zip(self._decoder.names, rows)
        }
        if (grey := planes.pop("Y", None)) is not None:
            planes |= {"R": grey, "G": grey.copy(), "B": grey.copy()}
        return Band(region, {channel.name: planes[channel.name] for channel in self.parts[0].channels})

    def check_whole(self) -> None:
        """The size of plain pixels was checked on opening. Coded ones show a cut only when decoded."""
        if not isinstance(self._decoder, DpxDecoder | StripDecoder):
            for region in regions(self.parts[0]):
                self.band(0, region)

    def close(self) -> None:
        self._decoder.close()
