"""Comparing two files, sequences or folders, frame by frame."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple

from aces_cli.batch.report import Report, checked_remarks, checked_series
from aces_cli.codes import DIFF_CODES, known_codes
from aces_cli.errors import Failure, UsageError
from aces_cli.findings import ERROR, Finding, Verdicts, unreadable
from aces_cli.jobs import resolve
from aces_cli.jobs.check.records import FileReport
from aces_cli.jobs.compare.job import CompareJob, Terms
from aces_cli.jobs.compare.measure import CLF_TOLERANCE
from aces_cli.running.session import Session
from aces_cli.sequences.frames import Frame, spans
from aces_cli.sequences.inputs import STDIO, Series
from aces_cli.sequences.remarks import Remark, SequenceFinding, about, frames_named, remark
from aces_cli.settings.check import DiffFiles
from aces_cli.wording import Phrase


class Comparison(NamedTuple):
    report: Report
    jobs: dict[Frame, CompareJob]
    """By the first file of each pair."""


def _place(series: Series) -> tuple[str, str]:
    """What a sequence is called within the folder that was given, whatever its format."""
    first = series.frames[0]
    after = os.path.splitext(f"x{first.sequence[2]}")[0] if first.digits else ""
    return os.path.join(os.path.dirname(first.relative), first.stem), after


def _pair_series(first: Session, second: Session) -> tuple[list[tuple[Series, Series]], list[Remark]]:
    ours, theirs = ([series for series in session.series if series.frames] for session in (first, second))
    if len(ours) == len(theirs) == 1:
        return [(ours[0], theirs[0])], []
    waiting: dict[tuple[str, str], list[Series]] = {}
    for series in theirs:
        waiting.setdefault(_place(series), []).append(series)
    pairs, alone = [], []
    for series in ours:
        if twins := waiting.get(_place(series)):
            pairs.append((series, twins.pop(0)))
        else:
            alone.append((series, "second"))
    alone += [(series, "first") for rest in waiting.values() for series in rest]
    return pairs, [
        remark(one.label, Finding("frames-differ", ERROR, f"the {which} has nothing of this name"))
        for one, which in alone
    ]


def _pair_frames(
    a: Series, b: Series, lone_files: bool
) -> tuple[list[tuple[Frame, Frame]], list[SequenceFinding]]:
    if len(a.frames) == len(b.frames) == 1 and (
        lone_files or None in (a.frames[0].number, b.frames[0].number)
    ):
        return [(a.frames[0], b.frames[0])], []
    ours, theirs = ({frame.number: frame for frame in series.frames} for series in (a, b))
    findings = []
    for which, alone in (("first", ours.keys() - theirs), ("second", theirs.keys() - ours)):
        if ranges := spans(number or 0 for number in alone):
            findings.append(
                about(ranges, "frames-differ", ERROR, f"only the {which} has {frames_named(ranges)}")
            )
    return [(frame, theirs[frame.number]) for frame in a.frames if frame.number in theirs], findings


@contextmanager
def compare(settings: DiffFiles) -> Iterator[Comparison]:
    """The files can be read again until the context is left."""
    if settings.exact and settings.tolerance is not None:
        raise UsageError(Phrase("{--exact} and {--tolerance} contradict each other"), "keep one")
    tolerance = 0.0 if settings.exact else CLF_TOLERANCE if settings.tolerance is None else settings.tolerance
    config = resolve.ocio_config(settings)
    terms = Terms(
        tolerance,
        settings.attributes,
        resolve.space(settings.from_space, config),
        resolve.layer_rules(settings),
        config,
    )
    verdicts = Verdicts(settings.strict, dict.fromkeys(known_codes(settings.ignore, DIFF_CODES), "ignore"))
    with Session(settings) as first, Session(settings.changed(inputs=settings.others)) as second:
        if STDIO in first.inputs and STDIO in second.inputs:
            raise UsageError("both sides cannot be standard input", "name a file for one")
        matched, remarks = _pair_series(first, second)
        lone_files = all(os.path.isfile(name) or name == STDIO for name in (*first.inputs, *second.inputs))
        paired = [(a, *_pair_frames(a, b, lone_files)) for a, b in matched]
        jobs = {
            a: CompareJob(first.path_of(a), second.path_of(b), b.path, terms)
            for _, pairs, _ in paired
            for a, b in pairs
        }
        reports = [
            FileReport((unreadable(result),), extra={"other": job.other_shown, "difference": None})
            if isinstance(result, Failure)
            else result
            for result, job in zip(first.run(list(jobs.values())), jobs.values())
        ]
        remaining = iter(reports)
        checked = [
            checked_series(
                Series(series.label, [a for a, _ in pairs], None),
                list(islice(remaining, len(pairs))),
                findings,
                verdicts,
            )
            for series, pairs, findings in paired
        ]
        checked += checked_remarks([*remarks, *first.findings(), *second.findings()], verdicts)
        yield Comparison(Report("diff", settings.strict, checked), jobs)
