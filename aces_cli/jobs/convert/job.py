"""Converting one file."""

import os
from collections.abc import Iterable
from contextlib import ExitStack
from typing import NamedTuple

from aces_cli.errors import Failure
from aces_cli.findings import ERROR, WARNING, Finding
from aces_cli.jobs.convert import resume
from aces_cli.jobs.convert.plan import Plan, plan_conversion
from aces_cli.jobs.convert.recipe import Recipe
from aces_cli.jobs.convert.sinks import Sink, open_sink
from aces_cli.jobs.convert.stream import PartStream
from aces_cli.jobs.heuristics import vector_findings
from aces_cli.jobs.looks.grading import LUT_CLAMPED
from aces_cli.jobs.outcome import Outcome
from aces_cli.jobs.target import Target
from aces_cli.kernels import choice
from aces_cli.kernels.faults import Tally
from aces_cli.raster.opening import Image, header_if_complete, open_image
from aces_cli.settings.convert import ConvertOptions
from aces_cli.wording import Phrase

_NONFINITE_KEPT = Failure("NaN or Inf in the colour was passed on", Phrase("{--nonfinite fix} replaces it"))
_NONFINITE_FIXED = Failure("NaN in the colour was replaced by 0, and Inf by +/-65504")
_SATURATED = Failure(
    "results too large for their type were saturated", Phrase("for half, {--type float} keeps them")
)
_CLIPPED = Failure("values outside 0 to 1 were clipped", "an EXR or a float TIFF keeps them")


class _WarnedError(Exception):
    """Under --strict, this abandons the output before it has its name."""


class ConvertJob(NamedTuple):
    path: str
    target: Target
    recipe: Recipe
    dry_run: bool = False

    def run(self, threads: int) -> Outcome:
        findings: list[Finding] = []
        try:
            # The output gets its name after the input is closed: Windows cannot replace an open file.
            with ExitStack() as naming, open_image(self.path) as reader:
                return self._convert(reader, threads, findings, naming)
        except _WarnedError:
            warning = next(finding for finding in findings if finding.severity == WARNING)
            cause = Phrase("with {--strict}, a warning is an error: {cause}", cause=warning.cause)
            failure = Finding("failed", ERROR, cause, warning.remedy, channels=warning.channels)
            return Outcome("failed", findings=(failure, *findings))

    def _convert(self, reader: Image, threads: int, findings: list[Finding], naming: ExitStack) -> Outcome:
        def note(more: Iterable[Finding]) -> None:
            findings.extend(finding for finding in more if finding.code not in self.recipe.ignore)
            if self.recipe.options.strict and any(finding.severity == WARNING for finding in findings):
                raise _WarnedError

        name, target = os.path.basename(self.path), self.target
        existing = header_if_complete(target.path) if target.resume else None
        if existing:
            in_place = os.path.samefile(self.path, target.path)
            if in_place and resume.done_in_place(reader.header, self.recipe, name):
                return Outcome("skipped")
        plan = plan_conversion(reader.header, self.recipe, name)
        status = "planned" if self.dry_run else "converted"
        if existing:
            differences = resume.differences(existing.parts, plan, self.recipe.encoding, in_place=in_place)
            remarks = target.judge(differences, [self.path])
            if remarks is not None and not target.retry:
                note(remarks)
                return Outcome("skipped", findings=tuple(findings))
        note(plan.findings)
        if not self.dry_run:
            with open_sink(naming.enter_context(target.temporary()), plan, self.recipe) as sink:
                note(self._write(reader, plan, sink, threads))
        spaces = (space.name if space else None for space in (plan.source, plan.target))
        kernels = choice.chosen().name if status == "converted" and plan.alters else None
        return Outcome(status, next(spaces), next(spaces), tuple(findings), tuple(plan.decisions), kernels)

    def _write(self, reader: Image, plan: Plan, sink: Sink, threads: int) -> list[Finding]:
        tally, samplers = Tally(), []
        for number in range(len(plan.parts)):
            stream = PartStream(reader, plan, number, sink, self.recipe)
            stream.write(threads)
            tally = tally.plus(stream.tally)
            samplers.append(stream.sampler)
        sink.finish()
        return _warnings(tally, sink.clipped, self.recipe.options) + vector_findings(samplers, WARNING)


def _warnings(tally: Tally, clipped: int, options: ConvertOptions) -> list[Finding]:
    nonfinite = _NONFINITE_FIXED if options.nonfinite == "fix" else _NONFINITE_KEPT
    counts = [
        ("nonfinite", nonfinite, tally.nonfinite + tally.undefined),
        ("saturated", _SATURATED, tally.saturated),
        ("lut-clamped", LUT_CLAMPED, tally.clamped),
        ("clipped", _CLIPPED, clipped),
    ]
    return [Finding(code, WARNING, *words, count=count) for code, words, count in counts if count]
