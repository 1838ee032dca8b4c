"""Bands: the pixels of one region as numpy planes, read from chunks and turned back into them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aces_cli.errors import DamagedFileError
from aces_cli.exr.attributes import Channel
from aces_cli.exr.compression import NONE, ZIP, ZIPS
from aces_cli.exr.part import Part
from aces_cli.exr.reader import ExrReader
from aces_cli.exr.regions import Region, slots
from aces_cli.exr.writer import Destination, Run
from aces_cli.wording import Phrase

Plane = NDArray[Any]


class Band(NamedTuple):
    region: Region
    planes: dict[str, Plane]
    counts: NDArray[np.int64] | None = None
    """For deep parts, the samples per pixel; each plane is then one row of all the samples."""
    rows: NDArray[np.uint8] | None = None
    """For plain parts, the file's own bytes, a chunk per row; the planes are views of it."""

    def pixel_of(self, channel: Channel, flat_index: int) -> tuple[int, int]:
        """Where a plane's element lies, from the corner of the data window."""
        if self.counts is not None:
            flat_index = int(np.searchsorted(self.counts.cumsum(), flat_index, side="right"))
        row, column = divmod(flat_index, self.region.width // channel.x_sampling)
        return self.region.x + column * channel.x_sampling, self.region.y + row * channel.y_sampling


def is_plain(part: Part) -> bool:
    """Whether the part's chunks are equal, uncompressed rows that numpy can view in place."""
    regular = not (part.tiles or part.deep or part.subsampled) and part.line_order != "decreasing"
    return regular and part.codec == NONE


def _leaders(part: Part, index: int, multipart: bool, region: Region) -> NDArray[np.uint8]:
    leaders = np.empty((region.height, 3), "<i4")
    leaders[:, 0] = index
    leaders[:, 1] = np.arange(region.height) + (part.data_window.y0 + region.y)
    leaders[:, 2] = region.width * part.pixel_size
    return leaders.view(np.uint8)[:, 0 if multipart else 4 :]


def _plain_band(part: Part, region: Region, leader_size: int) -> tuple[Band, NDArray[np.uint8]]:
    row_size = leader_size + region.width * part.pixel_size
    rows = np.empty((region.height, row_size), np.uint8)
    planes, at = {}, leader_size
    for channel in part.channels:
        end = at + region.width * channel.size
        planes[channel.name] = rows[:, at:end].view(channel.dtype)
        at = end
    return Band(region, planes, rows=rows), rows


def _read_plain(reader: ExrReader, index: int, region: Region) -> Band | None:
    """None unless the chunks follow each other in the file, with the leaders that they should have."""
    part = reader.parts[index]
    leaders = _leaders(part, index, reader.header.multipart, region)
    band, rows = _plain_band(part, region, leaders.shape[1])
    offsets = reader.offsets[index][region.y : region.y + region.height].tolist()
    end = offsets[0] + rows.size
    if end > reader.size or offsets != list(range(offsets[0], end, rows.shape[1])):
        return None
    reader.read_into(offsets[0], rows)
    return band if rows[:, : leaders.shape[1]].tobytes() == leaders.tobytes() else None


def read_band(reader: ExrReader, index: int, region: Region) -> Band:
    part = reader.parts[index]
    if is_plain(part) and (band := _read_plain(reader, index, region)):
        return band
    chunks = reader.chunks(index, slots(part, region))
    counts = None
    if part.deep:
        from aces_cli.exr import deep

        counts, planes = deep.decode(part, chunks[0]) or (None, None)
    else:
        from aces_cli.exr import library

        planes = library.decode(part, region, chunks)
    if planes is None:
        which = reader.describe(index, chunks[0].slot.number)
        more = Phrase(" or one of the next {count}", count=len(chunks) - 1) if len(chunks) > 1 else ""
        raise DamagedFileError(
            Phrase(
                "the {codec} data of {which}{more} is damaged", codec=part.codec.name, which=which, more=more
            )
        )
    return Band(region, {channel.name: plane for channel, plane in zip(part.channels, planes)}, counts)


def target_band(
    destination: Destination, source: Band, kept: Mapping[str, Plane], spare: Mapping[str, Plane]
) -> Band:
    """A band to fill and then encode.

    It holds the `kept` planes already. Its other channels reuse the `spare` planes where they can.
    """
    part, region = destination.part, source.region
    given = {**spare, **kept}
    if not is_plain(part):
        planes = {}
        for channel in part.channels:
            plane = given[channel.name]
            planes[channel.name] = (
                plane if plane.dtype == channel.dtype else np.empty_like(plane, channel.dtype)
            )
        return Band(region, planes, source.counts)

    leaders = _leaders(part, destination.number, destination.multipart, region)
    same_layout = [(c.name, c.dtype, True) for c in part.channels] == [
        (name, plane.dtype.str, given.get(name) is plane) for name, plane in source.planes.items()
    ]
    rows = source.rows
    if (
        same_layout
        and rows is not None
        and rows.shape[1] == leaders.shape[1] + region.width * part.pixel_size
    ):
        band = source
    else:
        band, rows = _plain_band(part, region, leaders.shape[1])
        for name, plane in kept.items():
            band.planes[name].view(f"u{plane.itemsize}")[...] = plane.view(f"u{plane.itemsize}")
    rows[:, : leaders.shape[1]] = leaders
    return band


def encode_band(destination: Destination, band: Band, *, fast: bool = False) -> Run:
    part, region = destination.part, band.region
    if band.rows is not None:
        height, length = band.rows.shape
        return Run(range(region.y, region.y + height), [length] * height, [band.rows])
    planes = [band.planes[channel.name] for channel in part.channels]
    if band.counts is not None:
        from aces_cli.exr import deep

        return destination.frame([deep.encode(part, slots(part, region)[0], band.counts, planes)])
    if part.codec.number in (ZIP.number, ZIPS.number) and not part.subsampled:
        from aces_cli.exr import zipchunks

        return destination.frame(zipchunks.encode(part, region, planes, fast))
    from aces_cli.exr import library

    return destination.frame(library.encode(part, region, planes))


def copy_region(reader: ExrReader, index: int, destination: Destination, region: Region) -> Run:
    """The region's chunks as they are. One that leaves a gap may have lost its end, so it is decoded."""
    places = slots(reader.parts[index], region)
    if sum(not reader.fits_exactly(index, slot) for slot in places):
        read_band(reader, index, region)
    return destination.frame(reader.chunks(index, places))
