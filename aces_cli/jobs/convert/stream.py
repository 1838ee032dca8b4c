"""Carrying out the plan for one part, band by band."""

from typing import NamedTuple

import numpy as np

from aces_cli.errors import AcesError
from aces_cli.exr.bands import Band, Plane, copy_region, target_band
from aces_cli.exr.reader import ExrReader
from aces_cli.exr.regions import Region, region_bytes, regions
from aces_cli.exr.writer import Destination
from aces_cli.findings import WARNING, Finding
from aces_cli.jobs.convert.plan import Plan
from aces_cli.jobs.convert.recipe import Recipe
from aces_cli.jobs.convert.sinks import Sink
from aces_cli.jobs.heuristics import Sampler, Samples
from aces_cli.jobs.pixels import rgb_planes
from aces_cli.jobs.samples import RouteKernel
from aces_cli.jobs.threads import affordable, pipeline
from aces_cli.kernels.faults import Tally
from aces_cli.raster.opening import Image
from aces_cli.wording import Command, Phrase


class _Product(NamedTuple):
    encoded: object
    tally: Tally
    samples: Samples
    too_bright: int = 0


class PartStream:
    def __init__(self, reader: Image, whole: Plan, number: int, sink: Sink, recipe: Recipe) -> None:
        plan = whole.parts[number]
        self._reader, self._plan, self._sink = reader, plan, sink
        self._source = reader.parts[plan.source_index]
        self._destination = Destination(plan.target, number, whole.multipart)
        self._policy = recipe.options.nonfinite
        self._kernel = RouteKernel(plan.transform.route, fix_nonfinite=self._policy == "fix")
        self._types = {channel.name: channel.dtype for channel in plan.target.channels}
        origin = self._source.origin
        # With OpenImageIO and OpenColorIO loaded, 87 MB are gone before the first band, and a thread takes 8.
        self._crowded = bool(origin and origin.by_library)
        # Rounding to codes holds a band several times over.
        self._small = self._crowded or recipe.encoding is not None
        self._doubts_alpha = bool(origin and not origin.ours and recipe.source.samples.alpha is None)
        self._too_bright = 0
        self.tally = Tally()
        self.sampler = Sampler(
            self._source, [work.layer for work in plan.channels.work if plan.transform.steps]
        )

    def write(self, threads: int) -> None:
        source, target = self._source, self._plan.target
        alone = self._plan.storage.copy or self._crowded
        threads = 1 if alone else affordable(threads, region_bytes(source, target))
        pipeline(
            regions(source, target, small=self._small),
            self._copy if self._plan.storage.copy else self._convert,
            self._append,
            threads,
        )

    def _append(self, product: _Product) -> None:
        self._sink.append(self._destination.number, product.encoded)
        self.tally = self.tally.plus(product.tally)
        self.sampler.keep(product.samples)
        self._too_bright += product.too_bright

    def findings(self) -> list[Finding]:
        """What the pixels showed, once they are written."""
        if not self._too_bright:
            return []
        cause = "its colour should be multiplied by its alpha, but some of it is brighter than that allows"
        remedy = Phrase(
            "if the edges look too bright, give {--input-alpha light} or {--input-alpha straight}, "
            "and if not {--input-alpha encoded}"
        )
        return [Finding("bright-edges", WARNING, cause, remedy, count=self._too_bright)]

    def _copy(self, region: Region) -> _Product:
        assert isinstance(self._reader, ExrReader)
        return _Product(
            copy_region(self._reader, self._plan.source_index, self._destination, region), Tally(), {}
        )

    def _convert(self, region: Region) -> _Product:
        plan, reader = self._plan, self._reader
        band = reader.band(plan.source_index, region)
        inputs = [rgb_planes(reader, plan.source_index, band, work.layer) for work in plan.channels.work]
        samples = self.sampler.take(
            region, {work.layer: rgb for work, rgb in zip(plan.channels.work, inputs)}
        )
        spare = {
            name: plane
            for work, rgb in zip(plan.channels.work, inputs)
            for name, plane in zip(work.outputs, rgb)
        }
        kept, tally = self._kept_planes(band)
        out = target_band(self._destination, band, kept, spare)
        too_bright = 0
        for work, rgb in zip(plan.channels.work, inputs):
            outputs = [out.planes[name] for name in work.outputs]
            divisor = band.planes[work.divide_by] if work.divide_by else None
            alpha = band.planes.get("A" if self._source.origin else work.layer.alpha or "")
            too_bright += self._kernel.count_too_bright(rgb, alpha) if self._doubts_alpha else 0
            faults = self._kernel.run(rgb, outputs, alpha, divisor)
            self._enforce_policy(faults, work.layer.name)
            tally = tally.plus(faults)
        return _Product(self._sink.encode(self._destination.number, out), tally, samples, too_bright)

    def _kept_planes(self, band: Band) -> tuple[dict[str, Plane], Tally]:
        """The channels that are not computed. An alpha among them may change its type."""
        kept = {name: band.planes[old] for name, old in self._plan.channels.kept.items()}
        saturated = 0
        for name, plane in kept.items():
            if plane.dtype != self._types[name]:
                kept[name] = cast = plane.astype(self._types[name])
                overflowed = np.isinf(cast) & np.isfinite(plane)
                cast[overflowed] = np.copysign(np.finfo(cast.dtype).max, plane[overflowed])
                saturated += int(overflowed.sum())
        return kept, Tally(saturated=saturated)

    def _enforce_policy(self, faults: Tally, layer: str) -> None:
        if faults.nonfinite and self._policy == "error":
            raise AcesError(
                f"layer {layer} holds NaN or Inf",
                Phrase(
                    "{command} shows where, and {--nonfinite fix} replaces it",
                    command=Command("validate-range"),
                ),
            )
        if faults.undefined and self._policy != "fix":
            raise AcesError(
                f"finite values in layer {layer} overflow into NaN in this transform",
                Phrase("check {--from} and the grade, or give {--nonfinite fix} to make them 0"),
            )
