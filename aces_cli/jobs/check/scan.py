"""One pass over a part's pixels, gathering everything that the checks need."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aces_cli.exr.attributes import Channel
from aces_cli.exr.bands import Band, Plane
from aces_cli.exr.regions import Region, region_bytes, regions
from aces_cli.jobs.check.measure import NOTHING, Faults, Measure, Place, faults_in, measure
from aces_cli.jobs.heuristics import Sampler, Samples
from aces_cli.jobs.pixels import rgb_planes
from aces_cli.jobs.samples import Route, RouteKernel
from aces_cli.jobs.threads import affordable, pipeline
from aces_cli.kernels.kernel import Kernel
from aces_cli.meaning.layers import Layer
from aces_cli.raster.opening import Image


class _BandSummary(NamedTuple):
    band: Band
    measures: dict[str, Measure]
    outside: dict[Layer, tuple[int, Faults | None]]
    samples: Samples


def channel_roles(layers: Sequence[Layer]) -> dict[str, str]:
    """`colour`, `alpha`, `data` or `cryptomatte` for each channel."""
    roles: dict[str, str] = {}
    for layer in layers:
        role = "colour" if layer.colour or layer.told else "cryptomatte" if layer.cryptomatte else "data"
        roles |= dict.fromkeys(layer.channels, role)
        if layer.colour and layer.alpha:
            roles[layer.alpha] = "alpha"
        if layer.colour and layer.luminance_chroma:
            roles |= dict.fromkeys(layer.rgb_names, "colour")
    return roles


def outside_ap1(
    to_ap1: Kernel | RouteKernel, rgb: Sequence[Plane], alpha: Plane | None = None
) -> NDArray[np.bool_]:
    """The finite pixels that have a negative AP1 component."""
    ap1 = np.empty((3, *rgb[0].shape), np.float32)
    to_ap1.run(rgb, list(ap1), alpha)
    return np.asarray((ap1.min(axis=0) < 0) & np.isfinite(ap1).all(axis=0))


class PartScan:
    def __init__(
        self,
        reader: Image,
        index: int,
        layers: Sequence[Layer],
        limits: tuple[float, float],
        *,
        to_ap1: Route | None = None,
        alpha_limits: tuple[float, float] | None = None,
        fingerprint: bool = False,
    ) -> None:
        self._reader, self._index, self._limits = reader, index, limits
        self._alpha_limits = alpha_limits
        self._part = part = reader.parts[index]
        self._colour = [layer for layer in layers if layer.colour]
        self._to_ap1 = RouteKernel(to_ap1) if to_ap1 else None
        self.sampler = Sampler(part, self._colour)
        self.roles = channel_roles(layers)
        self.channels = {channel.name: channel for channel in part.channels}
        # Luminance and chroma are not colour values: the RGB that they make is held to the range.
        self._unranged = {name for layer in self._colour if layer.luminance_chroma for name in layer.rgb}
        self.measures: dict[str, Measure] = {}
        self.outside: dict[Layer, tuple[int, Faults | None]] = {}
        """Per layer, the pixels looked at and those outside AP1."""
        self.checksums = dict.fromkeys(self.channels, 0) if fingerprint else {}

    def run(self, threads: int) -> None:
        pipeline(
            regions(self._part), self._summarise, self._merge, affordable(threads, region_bytes(self._part))
        )

    def _summarise(self, region: Region) -> _BandSummary:
        band = self._reader.band(self._index, region)
        top_level = region.level is self._part.levels[0]

        def place(channel: Channel, flat_index: int) -> Place:
            x, y = band.pixel_of(channel, flat_index)
            return region.level.ly, region.level.lx, y, x

        measures, outside, colours = {}, {}, {}
        for name, channel in self.channels.items():
            ranged = self.roles[name] == "colour" and name not in self._unranged and channel.type != "uint"
            limits = self._limits if ranged else self._alpha_limits if self.roles[name] == "alpha" else None
            measures[name] = measure(band.planes[name], limits, partial(place, channel))
        for layer in self._colour:
            rgb = colours[layer] = rgb_planes(self._reader, self._index, band, layer)
            locate = partial(place, self.channels[layer.rgb[0]])
            if layer.luminance_chroma:
                for name, plane in zip(layer.rgb_names, rgb):
                    made = measure(plane, self._limits, partial(place, Channel(name, "float")))
                    beyond = {code: found for code, found in made.faults.items() if code == "out-of-range"}
                    measures[name] = made._replace(faults=beyond)
            if top_level and self._to_ap1 and len({plane.shape for plane in rgb}) == 1:
                alpha = band.planes[layer.alpha] if layer.alpha else None
                outside[layer] = rgb[0].size, faults_in(outside_ap1(self._to_ap1, rgb, alpha), locate)
        return _BandSummary(band, measures, outside, self.sampler.take(region, colours))

    def _merge(self, summary: _BandSummary) -> None:
        for name, found in summary.measures.items():
            self.measures[name] = self.measures.get(name, NOTHING).plus(found)
        for layer, (pixels, faults) in summary.outside.items():
            seen, earlier = self.outside.get(layer, (0, None))
            self.outside[layer] = seen + pixels, faults.plus(earlier) if faults else earlier
        self.sampler.keep(summary.samples)
        if self.checksums:
            from deflate import crc32

            for name, running in self.checksums.items():
                self.checksums[name] = crc32(summary.band.planes[name].tobytes(), running)
