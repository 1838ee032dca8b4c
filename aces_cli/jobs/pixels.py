"""A colour layer's RGB within a band, whichever way the file stores it."""

from aces_cli.colour.spaces import REC709
from aces_cli.exr.bands import Band, Plane
from aces_cli.exr.regions import row_step
from aces_cli.kernels import chroma
from aces_cli.meaning.layers import Layer
from aces_cli.meaning.tags import primaries_of
from aces_cli.raster.opening import Image


def rgb_planes(reader: Image, index: int, band: Band, layer: Layer) -> list[Plane]:
    if not layer.luminance_chroma:
        return [band.planes[name] for name in layer.rgb]
    part, region = reader.parts[index], band.region
    sampling = {channel.name: channel.sampling for channel in part.channels}
    wider = band
    if part.subsampled:
        # Interpolation reaches into the bands above and below.
        step = row_step(part)
        margin = -(-chroma.REACH * max(sampling[name][1] for name in layer.rgb) // step) * step
        top = max(0, region.y - margin)
        bottom = min(region.level.height, region.y + region.height + margin)
        wider = reader.band(index, region._replace(y=top, height=bottom - top))
    rows = slice(region.y - wider.region.y, region.y - wider.region.y + region.height)

    def full_size(name: str) -> Plane:
        across, down = sampling[name]
        return chroma.upsample(chroma.upsample(wider.planes[name], down, 0)[rows], across, 1)

    # The writer took its luminance weights from the chromaticities, whatever the other tags say.
    primaries = primaries_of(reader.parts, index) or REC709
    luminance, ry, by = map(full_size, layer.rgb)
    return chroma.to_rgb(luminance, ry, by, primaries)


def whole(plane: Plane, band: Band) -> Plane:
    """A subsampled plane at full size."""
    height, width = band.region.height, band.region.width
    if band.counts is not None or plane.shape == (height, width):
        return plane
    return plane.repeat(height // plane.shape[0], axis=0).repeat(width // plane.shape[1], axis=1)
