"""Validating many files."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple

from aces_cli.batch.report import CheckedSeries, Report, checked_remarks, checked_series
from aces_cli.delivery.folder_rules import looks_like_a_frame
from aces_cli.delivery.whole import Delivery
from aces_cli.errors import Failure, UsageError
from aces_cli.findings import Verdicts, unreadable
from aces_cli.jobs.check.criteria import Criteria, criteria_for
from aces_cli.jobs.check.job import ValidateJob
from aces_cli.jobs.check.records import FileReport
from aces_cli.running.session import Session
from aces_cli.sequences.frames import Frame
from aces_cli.sequences.passed_over import passed_over
from aces_cli.sequences.remarks import Remark, missing_frames, remark
from aces_cli.settings.check import CheckOptions, ValidateFiles
from aces_cli.wording import Flag, Phrase

Explain = Callable[[Frame, Sequence[str]], object]


class Validation(NamedTuple):
    report: Report
    criteria: Criteria
    path_of: Callable[[Frame], str]


@contextmanager
def validate(settings: ValidateFiles, explain: Explain | None = None) -> Iterator[Validation]:
    """The files, standard input among them, can be read again until the context is left."""
    criteria = criteria_for(settings)
    verdicts, title = criteria.verdicts, "validate-range"
    if criteria.profile:  # a delivery is of one format, and whatever else is in it is reported
        settings = settings.changed(input_format=criteria.profile.format)
        title = f"validate-delivery {Flag('--profile', criteria.profile.name)}"
    elif settings.shots or settings.shot_columns or settings.verify or settings.manifests:
        raise UsageError(
            Phrase("{--shots}, {--verify} and {--manifest} check a delivery"), Phrase("give {--profile} too")
        )
    if settings.dry_run:
        # Only what every command checks: that the files are there, and that their headers can be read.
        criteria = Criteria(CheckOptions(headers_only=True), layers=criteria.layers)
    elif not settings.headers_only:
        import aces_cli.jobs.check.pixel_rules  # noqa: F401  (once, before the workers fork)
    with Session(settings) as session:
        if criteria.profile:
            checked = _check_delivery(session, settings, criteria, verdicts, explain)
        else:
            reports = _check_files(session, [criteria] * len(session.series), explain)
            checked = [
                checked_series(series, own, missing_frames(series, find_gaps=False), verdicts)
                for series, own in zip(session.series, reports)
            ]
        unchosen = _beside_the_delivery(session, verdicts) if criteria.profile else session.passed_over()
        checked += checked_remarks([*session.left_out(), *unchosen], verdicts)
        yield Validation(Report(title, settings.strict, checked), criteria, session.path_of)


def _beside_the_delivery(session: Session, verdicts: Verdicts) -> list[Remark]:
    """Files that look like frames are left to the delivery's own rule, `unchecked`."""
    unchosen = [path for path in session.unchosen if not looks_like_a_frame(os.path.basename(path))]
    if verdicts.severities.get("subfolders") == "ignore":
        unchosen = [path for path in unchosen if not os.path.isdir(path)]
    findings = passed_over(
        unchosen,
        (frame.path for frame in session.frames),
        chose_formats=True,
        other_format="only the profile's format is checked",
    )
    return [remark(session.inputs[0], finding) for finding in findings]


def _check_delivery(
    session: Session, settings: ValidateFiles, criteria: Criteria, verdicts: Verdicts, explain: Explain | None
) -> list[CheckedSeries]:
    assert criteria.profile
    delivery = Delivery(settings, criteria.profile, session)
    expected = list(map(delivery.expect, session.series))
    reports = _check_files(session, [criteria._replace(profile=one.profile) for one in expected], explain)
    delivery.verify()
    checked = [
        checked_series(one.series, *delivery.judge(one, own), verdicts) for one, own in zip(expected, reports)
    ]
    return checked + checked_remarks(delivery.remarks(), verdicts)


def _check_files(
    session: Session, criteria: Sequence[Criteria], explain: Explain | None
) -> list[list[FileReport]]:
    """Each sequence has its own criteria, and gets its own list."""
    jobs = [
        ValidateJob(session.path_of(frame), os.path.basename(frame.path), own, bool(explain))
        for series, own in zip(session.series, criteria)
        for frame in series.frames
    ]
    reports = []
    for result, frame in zip(session.run(jobs), session.frames):
        reports.append(FileReport((unreadable(result),)) if isinstance(result, Failure) else result)
        if explain:
            explain(frame, reports[-1].decisions)
    remaining = iter(reports)
    return [list(islice(remaining, len(series.frames))) for series in session.series]
