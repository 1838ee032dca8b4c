"""Converting one file."""

import os
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from typing import NamedTuple

from aces_cli.errors import Failure
from aces_cli.exr.header import Header
from aces_cli.exr.part import Part
from aces_cli.exr.reader import open_digested, reading
from aces_cli.findings import ERROR, WARNING, Finding
from aces_cli.jobs.convert import record, resume
from aces_cli.jobs.convert.plan import Plan, plan_conversion
from aces_cli.jobs.convert.recipe import Recipe
from aces_cli.jobs.convert.sinks import open_sink
from aces_cli.jobs.convert.stream import PartStream
from aces_cli.jobs.heuristics import vector_findings
from aces_cli.jobs.looks.grading import LUT_CLAMPED
from aces_cli.jobs.outcome import Outcome
from aces_cli.jobs.target import Target
from aces_cli.kernels import choice
from aces_cli.kernels.faults import Tally
from aces_cli.meaning.digests import Digests, digests_in
from aces_cli.meaning.history import recorded_looks
from aces_cli.meaning.tags import SourceRule
from aces_cli.raster.opening import Image, open_image
from aces_cli.settings.convert import ConvertOptions
from aces_cli.system import stopping
from aces_cli.system.digested import DigestedFile
from aces_cli.wording import Phrase

_NONFINITE_KEPT = Failure("NaN or Inf in the colour was passed on", Phrase("{--nonfinite fix} replaces it"))
_NONFINITE_FIXED = Failure("NaN in the colour was replaced by 0, and Inf by +/-65504")
_SATURATED = Failure(
    "results too large for their type were saturated", Phrase("for half, {--type float} keeps them")
)
_CLIPPED = Failure("values outside 0 to 1 were clipped", "an EXR or a float TIFF keeps them")


class _WarnedError(Exception):
    """Under --strict, this abandons the output before it has its name."""


class _Source(NamedTuple):
    file: DigestedFile
    image: Image
    threads: int

    def digest(self) -> str:
        with reading():
            return self.file.digest()


class _Findings(list[Finding]):
    """Those of one file, less the ones that the user ignores."""

    def __init__(self, recipe: Recipe) -> None:
        self._ignore, self._strict = recipe.ignore, recipe.options.strict

    def add(self, more: Iterable[Finding]) -> None:
        self.extend(finding for finding in more if finding.code not in self._ignore)
        if self._strict and any(finding.severity == WARNING for finding in self):
            raise _WarnedError


class ConvertJob(NamedTuple):
    path: str
    target: Target
    recipe: Recipe
    dry_run: bool = False

    def run(self, threads: int) -> Outcome:
        findings = _Findings(self.recipe)
        try:
            # The output gets its name after the input is closed: Windows cannot replace an open file.
            with (
                ExitStack() as naming,
                open_digested(self.path) as file,
                open_image(self.path, file) as image,
            ):
                return self._convert(_Source(file, image, threads), findings, naming)
        except _WarnedError:
            warning = next(finding for finding in findings if finding.severity == WARNING)
            cause = Phrase("with {--strict}, a warning is an error: {cause}", cause=warning.cause)
            failure = Finding("failed", ERROR, cause, warning.remedy, channels=warning.channels)
            return Outcome("failed", findings=(failure, *findings))

    def _convert(self, source: _Source, findings: _Findings, naming: ExitStack) -> Outcome:
        name, header = os.path.basename(self.path), source.image.header
        existing = resume.whole_output(self.target) if self.target.resume else None
        in_place = existing is not None and os.path.samefile(self.path, self.target.path)
        if existing and in_place and resume.done_in_place(header, self.recipe, name):
            self._gate_in_place(source, findings)
            stored = digests_in(header.parts[0])
            lineage = _lineage(stored, header.parts) if stored else None
            return Outcome("skipped", findings=tuple(findings), lineage=lineage)
        if in_place:
            findings.add(resume.regraded_in_place(header, self.recipe))
        plan = plan_conversion(header, self.recipe, name)
        digests = record.planned_digests(plan, self.recipe, header.parts[0], self.target.numbering)
        if existing and self._keeps(existing, source, plan, digests, findings, in_place=in_place):
            return Outcome("skipped", findings=tuple(findings))
        findings.add(plan.findings)
        if not self.dry_run:
            findings.add(self._write(naming.enter_context(self.target.temporary()), source, plan, digests))
        return Outcome(
            "planned" if self.dry_run else "converted",
            plan.source.name if plan.source else None,
            plan.target.name if plan.target else None,
            tuple(findings),
            tuple(plan.decisions),
            choice.chosen().name if plan.alters and not self.dry_run else None,
            _lineage(digests, [part.target for part in plan.parts]) if in_place else None,
        )

    def _keeps(
        self,
        existing: Header,
        source: _Source,
        plan: Plan,
        wanted: Digests,
        findings: _Findings,
        *,
        in_place: bool,
    ) -> bool:
        """Whether the output that is there can stay."""
        stored = None if in_place else digests_in(existing.parts[0])
        planned = record.with_digests(plan, wanted) if stored else plan
        differences = list(
            resume.differences(existing.parts, planned, self.recipe.encoding, in_place=in_place)
        )
        if stored is None:
            remarks = self.target.judge(differences, [self.path])
            if remarks is None or self.target.retry:
                return False
            findings.add(remark for remark in remarks if not (in_place and remark.code == "no-digests"))
            return True
        differences = differences or stored.differences(wanted._replace(source=source.digest()))
        if not self.target.keeps(differences) or self.target.retry:
            return False
        if self.target.overwrite and stored.numbering != wanted.numbering:
            return False  # the picture is right, but its record would make it look stale to the other chunks
        if self.recipe.options.strict:
            findings.add(plan.findings)
        self._gate(source, plan, stored, findings)
        return True

    def _gate(self, source: _Source, plan: Plan, stored: Digests, findings: _Findings) -> None:
        """A frame that is kept must fail wherever making it again would. Only its pixels can tell."""
        options = self.recipe.options
        if stored.clean or self.dry_run or not (options.strict or options.nonfinite == "error"):
            return
        with stopping.deferred(), tempfile.TemporaryDirectory(prefix="aces-") as folder:
            scratch = os.path.join(folder, "unwanted.tmp")
            open(scratch, "xb").close()
            findings.add(self._stream(scratch, source, plan))

    def _gate_in_place(self, source: _Source, findings: _Findings) -> None:
        """The source is gone, so the gate looks at what became of it."""
        header = source.image.header
        if self.recipe.options.nonfinite == "error" and (stored := digests_in(header.parts[0])):
            as_it_is = self.recipe._replace(
                source=SourceRule(ocio_config=self.recipe.source.ocio_config), target=None, looks=()
            )
            self._gate(
                source, plan_conversion(header, as_it_is, os.path.basename(self.path)), stored, findings
            )

    def _write(self, path: str, source: _Source, plan: Plan, digests: Digests) -> list[Finding]:
        pending = digests._replace(source=os.urandom(16).hex())
        warnings = self._stream(path, source, record.with_digests(plan, pending))
        examined = any(part.transform.steps for part in plan.parts)  # colour that is only copied goes unseen
        final = digests._replace(source=source.digest(), clean=examined and not warnings)
        record.complete_record(path, pending, final, self.recipe.encoding)
        return warnings

    def _stream(self, path: str, source: _Source, plan: Plan) -> list[Finding]:
        tally, samplers, remarks = Tally(), [], []
        with open_sink(path, plan, self.recipe) as sink:
            for number in range(len(plan.parts)):
                stream = PartStream(source.image, plan, number, sink, self.recipe)
                stream.write(source.threads)
                tally = tally.plus(stream.tally)
                samplers.append(stream.sampler)
                remarks += stream.findings()
            sink.finish()
        return (
            _warnings(tally, sink.clipped, self.recipe.options) + remarks + vector_findings(samplers, WARNING)
        )


def _lineage(digests: Digests, parts: Sequence[Part]) -> tuple[str, tuple[str, ...]]:
    return digests.colour, tuple(recorded_looks(parts))


def _warnings(tally: Tally, clipped: int, options: ConvertOptions) -> list[Finding]:
    nonfinite = _NONFINITE_FIXED if options.nonfinite == "fix" else _NONFINITE_KEPT
    counts = [
        ("nonfinite", nonfinite, tally.nonfinite + tally.undefined),
        ("saturated", _SATURATED, tally.saturated),
        ("lut-clamped", LUT_CLAMPED, tally.clamped),
        ("clipped", _CLIPPED, clipped),
    ]
    return [Finding(code, WARNING, *words, count=count) for code, words, count in counts if count]
