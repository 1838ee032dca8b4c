"""Comparing two files, sequences or folders, frame by frame."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from operator import attrgetter
from typing import NamedTuple

from aces_cli.batch.report import Report, checked_remarks, checked_series
from aces_cli.codes import DIFF_CODES, known_codes
from aces_cli.errors import Failure, UsageError
from aces_cli.findings import ERROR, Verdicts, unreadable
from aces_cli.jobs import resolve
from aces_cli.jobs.check.records import FileReport
from aces_cli.jobs.compare.job import CompareJob
from aces_cli.jobs.compare.measure import CLF_TOLERANCE
from aces_cli.jobs.compare.routes import Terms
from aces_cli.running.session import Session
from aces_cli.sequences.frames import Frame, numbers_of, spans
from aces_cli.sequences.inputs import STDIO, Series
from aces_cli.sequences.pairing import pair_series
from aces_cli.sequences.remarks import SequenceFinding, about, frames_named
from aces_cli.settings.check import DiffFiles
from aces_cli.wording import Phrase


class Comparison(NamedTuple):
    report: Report
    jobs: dict[Frame, CompareJob]
    """By the first file of each pair."""


def _paths(session: Session) -> list[str]:
    return [frame.path for frame in session.frames]


def _pair_frames(
    a: Series, b: Series, lone_files: bool
) -> tuple[list[tuple[Frame, Frame]], list[SequenceFinding]]:
    if len(a.frames) == len(b.frames) == 1 and (
        lone_files or None in (a.frames[0].number, b.frames[0].number)
    ):
        return [(a.frames[0], b.frames[0])], []
    # One number may have several files, padded differently, so those that are spelt alike pair first.
    twin_of: dict[Frame, Frame] = {}
    ours, theirs = a.frames, b.frames
    for key in (_spelling, attrgetter("digits"), attrgetter("number")):
        waiting = {key(frame): frame for frame in theirs}
        twin_of |= {frame: waiting.pop(key(frame)) for frame in ours if key(frame) in waiting}
        taken = set(twin_of.values())
        ours, theirs = [x for x in ours if x not in twin_of], [x for x in theirs if x not in taken]
    findings = []
    for which, alone, other in (("first", ours, b), ("second", theirs, a)):
        if ranges := spans(frame.number or 0 for frame in alone):
            doubled = not set(numbers_of(alone)).isdisjoint(numbers_of(other.frames))
            what = f"a further file for {frames_named(ranges)}" if doubled else frames_named(ranges)
            cause = f"only the {which} has {what}"
            findings.append(about(ranges, "frames-differ", ERROR, cause))
    return [(frame, twin_of[frame]) for frame in a.frames if frame in twin_of], findings


def _spelling(frame: Frame) -> tuple[str | None, str]:
    return frame.digits, frame.sequence[2]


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
        resolve.sample_rule(settings),
    )
    verdicts = Verdicts(settings.strict, dict.fromkeys(known_codes(settings.ignore, DIFF_CODES), "ignore"))
    with Session(settings) as first, Session(settings.changed(inputs=settings.others)) as second:
        if STDIO in first.inputs and STDIO in second.inputs:
            raise UsageError("both sides cannot be standard input", "name a file for one")
        folders = bool(first.folders and second.folders)
        matched, remarks = pair_series(first.series, second.series, folders=folders)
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
        checked += checked_remarks(
            [*remarks, *first.findings(accounted=_paths(second)), *second.findings(accounted=_paths(first))],
            verdicts,
        )
        yield Comparison(Report("diff", settings.strict, checked), jobs)
