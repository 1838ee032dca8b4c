"""Validating many files."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple

from aces_cli.batch.folder_rules import passed_over
from aces_cli.batch.frames import Frame
from aces_cli.batch.report import Report, check_of, check_series
from aces_cli.batch.session import Session
from aces_cli.findings import CHECK_CODES, known_codes, unreadable
from aces_cli.jobs.check.criteria import Criteria, criteria_for
from aces_cli.jobs.check.job import ValidateJob
from aces_cli.jobs.check.records import FileReport
from aces_cli.jobs.outcome import Failure
from aces_cli.settings.check import CheckOptions, ValidateFiles

Explain = Callable[[Frame, Sequence[str]], object]


class Validation(NamedTuple):
    report: Report
    criteria: Criteria
    path_of: Callable[[Frame], str]


@contextmanager
def validate(settings: ValidateFiles, explain: Explain | None = None) -> Iterator[Validation]:
    """The files, standard input among them, can be read again until the context is left."""
    criteria = criteria_for(settings)
    ignore = known_codes(settings.ignore, CHECK_CODES)
    if settings.dry_run:
        # Only what every command checks: that the files are there, and that their headers can be read.
        criteria = Criteria(CheckOptions(headers_only=True), layers=criteria.layers)
    elif not settings.headers_only:
        import aces_cli.jobs.check.pixel_rules  # noqa: F401  (once, before the workers fork)
    if settings.profile:  # a delivery is OpenEXR, and whatever else is in it is reported
        settings = settings.changed(input_format="exr")
    with Session(settings) as session:
        remaining = iter(_check_files(session, criteria, explain))
        checked = [
            check_series(
                series,
                list(islice(remaining, len(series.frames))),
                delivery=bool(criteria.profile),
                strict=settings.strict,
                ignore=ignore,
            )
            for series in session.series
        ]
        others = [(label, [found.finding]) for label, found in session.left_out()]
        if criteria.profile:
            others += [(folder.path, list(passed_over(folder))) for folder in session.folders]
        for label, findings in others:
            checked += check_of(label, findings, strict=settings.strict, ignore=ignore)
        title = f"validate-delivery --profile {settings.profile}" if settings.profile else "validate-range"
        yield Validation(Report(title, settings.strict, checked), criteria, session.path_of)


def _check_files(session: Session, criteria: Criteria, explain: Explain | None) -> list[FileReport]:
    jobs = [
        ValidateJob(session.path_of(f), os.path.basename(f.path), criteria, bool(explain))
        for f in session.frames
    ]
    reports = []
    for result, frame in zip(session.run(jobs), session.frames):
        reports.append(FileReport((unreadable(result.message),)) if isinstance(result, Failure) else result)
        if explain:
            explain(frame, reports[-1].decisions)
    return reports
