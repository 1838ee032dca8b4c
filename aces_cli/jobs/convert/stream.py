"""Carrying out the plan for one part, band by band."""

from typing import NamedTuple

import numpy as np

from aces_cli.errors import AcesError
from aces_cli.exr.bands import Band, Plane, copy_region, encode_band, read_band, target_band
from aces_cli.exr.reader import ExrReader
from aces_cli.exr.regions import Region, region_bytes, regions
from aces_cli.exr.writer import ExrWriter, Run
from aces_cli.jobs.convert.plan import PartPlan
from aces_cli.jobs.convert.recipe import Recipe
from aces_cli.jobs.heuristics import Sampler, Samples
from aces_cli.jobs.pixels import rgb_planes
from aces_cli.jobs.threads import affordable, pipeline
from aces_cli.kernels.faults import Tally
from aces_cli.kernels.kernel import Kernel


class _Product(NamedTuple):
    run: Run
    tally: Tally
    samples: Samples


class PartStream:
    def __init__(
        self, reader: ExrReader, plan: PartPlan, writer: ExrWriter, number: int, recipe: Recipe
    ) -> None:
        self._reader, self._plan, self._writer = reader, plan, writer
        self._source = reader.parts[plan.source_index]
        self._destination = writer.destinations[number]
        self._policy = recipe.options.nonfinite
        self._fast = bool(recipe.codec and recipe.codec.fast)
        self._kernel = Kernel(plan.steps, fix_nonfinite=self._policy == "fix")
        self._types = {channel.name: channel.dtype for channel in plan.target.channels}
        self.tally = Tally()
        self.sampler = Sampler(self._source, [work.layer for work in plan.work if plan.steps])

    def write(self, threads: int) -> None:
        source, target = self._source, self._plan.target
        threads = 1 if self._plan.copy else affordable(threads, region_bytes(source, target))
        pipeline(
            regions(source, target), self._copy if self._plan.copy else self._convert, self._append, threads
        )

    def _append(self, product: _Product) -> None:
        self._writer.append(self._destination, product.run)
        self.tally = self.tally.plus(product.tally)
        self.sampler.keep(product.samples)

    def _copy(self, region: Region) -> _Product:
        return _Product(
            copy_region(self._reader, self._plan.source_index, self._destination, region), Tally(), {}
        )

    def _convert(self, region: Region) -> _Product:
        plan, reader = self._plan, self._reader
        band = read_band(reader, plan.source_index, region)
        inputs = [rgb_planes(reader, plan.source_index, band, work.layer) for work in plan.work]
        samples = self.sampler.take(region, {work.layer: rgb for work, rgb in zip(plan.work, inputs)})
        spare = {
            name: plane for work, rgb in zip(plan.work, inputs) for name, plane in zip(work.outputs, rgb)
        }
        kept, tally = self._kept_planes(band)
        out = target_band(self._destination, band, kept, spare)
        for work, rgb in zip(plan.work, inputs):
            alpha = band.planes[work.divide_by] if work.divide_by else None
            faults = self._kernel.run(rgb, [out.planes[name] for name in work.outputs], alpha)
            self._enforce_policy(faults, work.layer.name)
            tally = tally.plus(faults)
        return _Product(encode_band(self._destination, out, fast=self._fast), tally, samples)

    def _kept_planes(self, band: Band) -> tuple[dict[str, Plane], Tally]:
        """The channels that are not computed. An alpha among them may change its type."""
        kept = {name: band.planes[old] for name, old in self._plan.kept.items()}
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
                f"layer {layer} holds NaN or Inf; `aces validate-range` shows where, "
                "and --nonfinite fix replaces it"
            )
        if faults.undefined and self._policy != "fix":
            raise AcesError(
                f"finite values in layer {layer} overflow into NaN in this transform; "
                "check --from and the grade, or give --nonfinite fix to make them 0"
            )
