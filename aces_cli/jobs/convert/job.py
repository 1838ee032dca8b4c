"""Converting one file."""

from functools import partial
from typing import NamedTuple

import numpy as np

from aces_cli.errors import AcesError
from aces_cli.exr.bands import copy_region, encode_band, read_band, target_band
from aces_cli.exr.reader import ExrReader, is_complete, open_exr
from aces_cli.exr.regions import Region, region_bytes, regions
from aces_cli.exr.writer import Destination, ExrWriter, Run
from aces_cli.findings import WARNING, Finding
from aces_cli.jobs.convert.plan import PartPlan, plan_conversion
from aces_cli.jobs.convert.recipe import Recipe
from aces_cli.jobs.outcome import Outcome
from aces_cli.jobs.pixels import rgb_planes
from aces_cli.jobs.target import Target
from aces_cli.jobs.threads import affordable, pipeline
from aces_cli.kernels.kernel import Kernel, Tally
from aces_cli.settings.convert import ConvertOptions


class ConvertJob(NamedTuple):
    path: str
    target: Target
    recipe: Recipe
    dry_run: bool = False

    def run(self, threads: int) -> Outcome:
        if self.target.keep_if_complete and is_complete(self.target.path):
            return Outcome("skipped")
        with open_exr(self.path) as reader:
            plan = plan_conversion(reader.header, self.recipe)
            tally = Tally()
            if not self.dry_run:
                with self.target.open() as stream:
                    writer = ExrWriter(stream, [part.target for part in plan.parts], plan.multipart)
                    for part, destination in zip(plan.parts, writer.destinations):
                        converter = _PartConverter(reader, part, destination, self.recipe)
                        tally = tally.plus(converter.write(writer, threads))
                    writer.finish()
        return Outcome(
            "planned" if self.dry_run else "converted",
            plan.source.name if plan.source else None,
            plan.target.name if plan.target else None,
            (*plan.findings, *_warnings(tally, self.recipe.options)),
            tuple(plan.decisions),
        )


def _warnings(tally: Tally, options: ConvertOptions) -> list[Finding]:
    nonfinite = "NaN or Inf in the colour was passed on; --nonfinite fix replaces it"
    if options.nonfinite == "fix":
        nonfinite = "NaN in the colour was replaced by 0, and Inf by +/-65504"
    saturated = "results too large for their type were saturated; for half, --type float keeps them"
    counts = [
        ("nonfinite", nonfinite, tally.nonfinite + tally.undefined),
        ("saturated", saturated, tally.saturated),
    ]
    return [Finding(code, WARNING, message, count) for code, message, count in counts if count]


class _PartConverter:
    def __init__(self, reader: ExrReader, plan: PartPlan, destination: Destination, recipe: Recipe) -> None:
        self._reader = reader
        self._plan = plan
        self._destination = destination
        self._options = options = recipe.options
        self._fast = bool(recipe.codec and recipe.codec.fast)
        self._kernel = Kernel(plan.steps, fix_nonfinite=options.nonfinite == "fix")
        self._types = {channel.name: channel.dtype for channel in plan.target.channels}
        self._tally = Tally()

    def write(self, writer: ExrWriter, threads: int) -> Tally:
        source, target = self._reader.parts[self._plan.source_index], self._plan.target
        threads = affordable(threads, region_bytes(source, target))
        if self._plan.copy:
            produce, threads = self._copy, 1
        else:
            produce = self._convert
        pipeline(regions(source, target), produce, partial(self._append, writer), threads)
        return self._tally

    def _append(self, writer: ExrWriter, result: tuple[Run, Tally]) -> None:
        writer.append(self._destination, result[0])
        self._tally = self._tally.plus(result[1])

    def _copy(self, region: Region) -> tuple[Run, Tally]:
        return copy_region(self._reader, self._plan.source_index, self._destination, region), Tally()

    def _convert(self, region: Region) -> tuple[Run, Tally]:
        plan, reader = self._plan, self._reader
        band = read_band(reader, plan.source_index, region)
        inputs = [rgb_planes(reader, plan.source_index, band, work.layer) for work in plan.work]
        spare = {
            name: plane for work, rgb in zip(plan.work, inputs) for name, plane in zip(work.outputs, rgb)
        }
        kept = {name: band.planes[old] for name, old in plan.kept.items()}
        tally = Tally()
        for name, plane in kept.items():
            if plane.dtype != self._types[name]:  # a container's alpha must be half too
                halves = np.empty((3, *plane.shape), np.float16)
                tally = tally.plus(Tally(saturated=Kernel([]).run([plane] * 3, list(halves)).saturated // 3))
                kept[name] = halves[0]

        out = target_band(self._destination, band, kept, spare)
        for work, rgb in zip(plan.work, inputs):
            alpha = band.planes[work.divide_by] if work.divide_by else None
            faults = self._kernel.run(rgb, [out.planes[name] for name in work.outputs], alpha)
            self._enforce_policy(faults, work.layer.name)
            tally = tally.plus(faults)
        return encode_band(self._destination, out, fast=self._fast), tally

    def _enforce_policy(self, faults: Tally, layer: str) -> None:
        policy = self._options.nonfinite
        if faults.nonfinite and policy == "error":
            raise AcesError(
                f"layer {layer} holds NaN or Inf; `aces validate-range` shows where, "
                "and --nonfinite fix replaces it"
            )
        if faults.undefined and policy != "fix":
            raise AcesError(
                f"finite values in layer {layer} overflow into NaN in this transform; "
                "check --from and the grade, or give --nonfinite fix to make them 0"
            )
