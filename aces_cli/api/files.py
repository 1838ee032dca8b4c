"""The public functions that work on files."""

import os
from dataclasses import replace

from aces_cli.api.keywords import taking
from aces_cli.api.results import (
    ChannelStats,
    ConversionResult,
    ConversionRun,
    ConvertedFile,
    DescriptionRun,
    RunResult,
    ValidatedFile,
    ValidationResult,
    ValidationRun,
    public,
)
from aces_cli.batch.compare import compare
from aces_cli.batch.convert import convert
from aces_cli.batch.describe import describe
from aces_cli.batch.report import Report
from aces_cli.batch.validate import validate
from aces_cli.batch.writing import WriteReport
from aces_cli.delivery.derive import derive
from aces_cli.delivery.manifests.seal import seal
from aces_cli.errors import AcesError, Failure, naming
from aces_cli.findings import passes
from aces_cli.jobs.check.criteria import criteria_for
from aces_cli.jobs.check.job import ValidateJob
from aces_cli.jobs.convert.job import ConvertJob
from aces_cli.jobs.convert.recipe import Habit, recipe_for
from aces_cli.jobs.target import Target
from aces_cli.matching.grades import Grades
from aces_cli.sequences.frames import Frame
from aces_cli.sequences.outputs import Naming
from aces_cli.settings.check import DeriveProfile, DiffFiles, SealFolder, ValidateFile, ValidateFiles
from aces_cli.settings.convert import ConvertFile, ConvertFiles
from aces_cli.settings.preview import PreviewFiles
from aces_cli.settings.shared import DescribeFiles
from aces_cli.text import jsonable
from aces_cli.wording import joined


@taking(ConvertFile)
def convert_file(settings: ConvertFile) -> ConversionResult:
    """Convert one file as `aces convert` does. An untagged file needs `from_space`."""
    path, output = os.fspath(settings.source), os.fspath(settings.output)
    Naming().check(output)
    recipe = recipe_for(
        settings.changed(from_space=settings.from_space or None), settings.to_space, Habit(), output
    )
    frame = Frame.at(path)
    grading = Grades(settings, recipe.source).of([frame], lambda frame: frame.path)
    with naming(path):
        if isinstance(grading, Failure):
            raise AcesError(*grading)
        recipe = recipe.graded(grading)._replace(edits=recipe.edits.at(frame.number, None))
        outcome = ConvertJob(path, Target.at(output, replace=settings.overwrite), recipe).run(
            settings.threads
        )
        if outcome.status == "failed":
            raise AcesError(outcome.findings[0].cause, outcome.findings[0].remedy)
    return ConversionResult(
        source_space=outcome.source_space,
        target_space=outcome.target_space,
        findings=public(outcome.findings),
    )


@taking(ConvertFiles)
def convert_files(settings: ConvertFiles) -> ConversionRun:
    """Convert files, directories and patterns as `aces convert` does.

    A frame that fails is part of the result. What stops the whole run is an `AcesError`.
    """
    return _conversion_run(convert(settings, Habit(), lambda written: None))


@taking(PreviewFiles)
def preview_files(settings: PreviewFiles) -> ConversionRun:
    """`aces preview`."""
    from aces_cli.batch.preview import preview

    return _conversion_run(preview(settings, lambda written: None))


def _conversion_run(report: WriteReport) -> ConversionRun:
    files = (
        ConvertedFile(
            path=frame.path,
            output=output,
            ok=outcome.status != "failed",
            status=outcome.status,
            source_space=outcome.source_space,
            target_space=outcome.target_space,
            findings=public(outcome.findings),
        )
        for frame, output, outcome in report.files
    )
    findings = public(found.finding for _, found in report.findings)
    return ConversionRun(ok=report.ok, files=tuple(files), findings=findings, _document=report.as_json)


@taking(ValidateFile)
def validate_file(settings: ValidateFile) -> ValidationResult:
    """Check one file as `aces validate-range` does, or with a profile as `aces validate-delivery` does.

    A file that cannot be read gives the finding `unreadable`, not an exception.
    """
    path, criteria = os.fspath(settings.path), criteria_for(settings)
    verdicts = criteria.verdicts
    report = ValidateJob(path, os.path.basename(path), criteria).run(settings.threads)
    findings = verdicts.weighed(report.findings)
    return ValidationResult(
        ok=passes(findings, settings.strict),
        findings=public(findings),
        channels=tuple(ChannelStats(**stats._asdict()) for stats in report.channels),
    )


@taking(ValidateFiles)
def validate_files(settings: ValidateFiles) -> ValidationRun:
    """`aces validate-range`, or with a profile `aces validate-delivery`."""
    with validate(settings) as done:
        return _validation_run(done.report)


def _validation_run(report: Report) -> ValidationRun:
    files = (
        ValidatedFile(
            path=file.frame.path,
            ok=file.ok,
            findings=public(file.findings),
            channels=tuple(ChannelStats(**stats._asdict()) for stats in file.channels),
        )
        for file in report.files
    )
    findings = public(found.finding for series in report.series for found in series.findings)
    return ValidationRun(ok=report.ok, files=tuple(files), findings=findings, _document=report.as_json)


@taking(DescribeFiles)
def describe_files(settings: DescribeFiles) -> DescriptionRun:
    """`aces info`: what files are, from their headers."""
    survey = describe(settings)
    findings = [finding for _, finding in survey.failures] + [found.finding for _, found in survey.findings]
    return DescriptionRun(
        ok=survey.ok,
        files=tuple(jsonable(survey.entries)),
        findings=public(findings),
        _document=survey.as_json,
    )


@taking(DiffFiles)
def diff_files(settings: DiffFiles) -> ValidationRun:
    """`aces diff`. Each pair's figures are in `as_json()`."""
    with compare(settings) as done:
        return _validation_run(done.report)


@taking(SealFolder)
def write_manifest(settings: SealFolder) -> RunResult:
    """`aces manifest`. If a folder does not match its history, the result is not `ok` and nothing is
    written.
    """
    done = seal(settings)
    findings = (
        replace(finding, cause=joined(": ", [path, finding.cause])) for path, finding in done.problems
    )
    return RunResult(ok=not done.problems, findings=public(findings), _document=done.as_json)


@taking(DeriveProfile)
def derive_profile(settings: DeriveProfile) -> str:
    """`aces profile`: TOML that the files satisfy."""
    return "\n".join([*derive(settings), ""])
