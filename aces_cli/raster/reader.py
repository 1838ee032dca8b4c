"""A flat picture of another format, read band by band."""

import os
from typing import BinaryIO

from aces_cli.errors import DamagedFileError
from aces_cli.exr.bands import Band
from aces_cli.exr.header import Header
from aces_cli.exr.part import Part
from aces_cli.exr.regions import Region, region_bytes, regions
from aces_cli.raster.dpx import DpxDecoder
from aces_cli.raster.layout import Decoder


class RasterReader:
    def __init__(self, path: str, stream: BinaryIO, kind: str) -> None:
        size = os.fstat(stream.fileno()).st_size
        dpx = DpxDecoder(stream, size) if kind == "DPX" else None
        self._decoder: Decoder
        if dpx and dpx.is_usual:
            self._decoder = dpx
        else:
            from aces_cli.raster.library import LibraryDecoder

            self._decoder = LibraryDecoder(path, stream, size, kind)
        if dpx and (dpx.part.data_window, dpx.names) != (self._decoder.part.data_window, self._decoder.names):
            raise DamagedFileError("the header of this DPX contradicts itself")
        part = (dpx or self._decoder).part
        region_bytes(part)
        self.parts: tuple[Part, ...] = (part,)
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
        """A DPX's size was checked on opening. The other formats show a cut only when decoded."""
        if not isinstance(self._decoder, DpxDecoder):
            for region in regions(self.parts[0]):
                self.band(0, region)

    def close(self) -> None:
        self._decoder.close()
