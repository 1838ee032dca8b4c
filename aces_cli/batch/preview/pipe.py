"""One sequence to standard output, in order and with no frame left out, for a movie's encoder.

Workers write their pictures to temporary files, which are copied out in turn, so memory does not grow with
the number of frames that wait.
"""

import os
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise

from aces_cli.batch.preview.request import Shots, naming_for
from aces_cli.batch.writing import OnWritten, WriteReport, Written, deliver_to_stdout, targets_for
from aces_cli.errors import Failure, UsageError
from aces_cli.findings import ERROR, NOTE, WARNING, Finding
from aces_cli.jobs.outcome import Job, Outcome, Refusal
from aces_cli.jobs.preview.jobs import Made, PipedJob, PreviewJob
from aces_cli.jobs.preview.layout import Size
from aces_cli.jobs.target import Target
from aces_cli.running.session import Session
from aces_cli.sequences.frames import Frame, absent, numbers_of
from aces_cli.sequences.inputs import Series
from aces_cli.sequences.remarks import SequenceFinding, about, frames_named, remark
from aces_cli.settings.preview import PreviewFiles
from aces_cli.text import listed
from aces_cli.wording import Phrase, Words, joined

_AHEAD = 2
"""The most pictures that may wait their turn, for each worker."""
_HOLD = Phrase("or give {--hold-missing} to repeat the frame before")


def _only_series(session: Session, format: str) -> Series:
    if len(session.series) > 1:
        names = listed([series.label for series in session.series])
        raise UsageError(
            f"standard output takes one sequence, and the inputs hold {len(session.series)}: {names}",
            Phrase("name one of them, or give {-o} a directory"),
        )
    (series,) = session.series
    frames = sorted(series.frames, key=lambda frame: frame.number or 0)
    for before, frame in pairwise(frames):
        if before.number == frame.number:
            raise UsageError(
                f"{before.path} and {frame.path} are both frame {frame.number}",
                "remove one, or give a pattern with the right padding",
            )
    if format == "tiff" and len(frames) > 1:
        raise UsageError(
            "no program can tell where one TIFF ends in a pipe",
            Phrase("give {--format ppm}, which is as exact"),
        )
    return series._replace(frames=frames)


def _about_missing(series: Series, missing: Sequence[range], hold: bool) -> SequenceFinding:
    """An error, unless the frames can be held."""
    names = frames_named(missing)
    remedy: Words = "render or copy what is missing, or correct the range"
    if not series.frames or missing[0][0] < numbers_of(series.frames)[0]:
        cause = f"missing {names}, so the movie has no first frame and nothing was written"
        return about(missing, "missing-frames", ERROR, cause, remedy)
    if hold:
        return about(missing, "held-frames", WARNING, f"missing {names}, so the frame before is repeated")
    cause = f"missing {names}, so the movie would slip and nothing was written"
    remedy = joined(", ", ["render or copy what is missing", _HOLD])
    return about(missing, "missing-frames", ERROR, cause, remedy)


def _missing_after(frames: Sequence[Frame], missing: Sequence[range]) -> list[int]:
    """For each frame, how many are missing before the next."""
    counts, numbers = [0] * len(frames), numbers_of(frames)
    for span in missing:
        for number in span:
            counts[bisect_left(numbers, number) - 1] += 1
    return counts


class _Movie:
    """The pictures that have gone out. The last is kept, in case it has to be repeated."""

    def __init__(self, dry_run: bool) -> None:
        self._dry_run = dry_run
        self.last: Target | None = None
        self.size: Size | None = None

    def misfit(self, made: Made) -> Failure | None:
        if self.size is None or made.size == self.size:
            return None
        cause = f"its picture is {made.size}, and those before it are {self.size}"
        return Failure(cause, Phrase("give {--size} to make them all alike"))

    def add(self, target: Target, size: Size | None) -> None:
        if self.last and not self._dry_run:
            os.remove(self.last.path)
        self.last, self.size = target, size
        self.repeat()

    def repeat(self) -> None:
        if self.last and not self._dry_run:
            deliver_to_stdout(self.last)


def _jobs(
    session: Session, settings: PreviewFiles, shots: Shots, format: str, places: dict[Frame, Target]
) -> Iterator[Job[Made]]:
    for frame, target in places.items():
        path, wanted = session.path_of(frame), shots[frame.key]
        if isinstance(wanted, Failure):
            yield Refusal(path, wanted)
        else:
            yield PipedJob(PreviewJob(path, target, wanted, format, settings.dry_run))


def _held(failure: Failure) -> Outcome:
    cause = joined(", ", [failure.cause, "so the frame before is repeated"])
    return Outcome("skipped", findings=(Finding("held-frames", WARNING, cause, failure.remedy),))


def pipe(
    session: Session, settings: PreviewFiles, shots: Shots, format: str, on_written: OnWritten
) -> WriteReport:
    series = _only_series(session, format)
    (scratch,) = targets_for(session, settings, series.frames[:1], naming_for(format))
    report = WriteReport([], [one for one in session.findings() if one[1].finding.code != "missing-frames"])
    if missing := absent(series.frames, series.missing):
        report.findings.append((series.label, _about_missing(series, missing, settings.hold_missing)))
        if not report.ok:
            return report

    places = {frame: scratch._replace(path=f"{scratch.path}.{n}") for n, frame in enumerate(series.frames)}
    results = session.run(list(_jobs(session, settings, shots, format, places)), ahead=_AHEAD)
    movie = _Movie(settings.dry_run)
    for result, (frame, target), repeats in zip(
        results, places.items(), _missing_after(series.frames, missing)
    ):
        outcome: Outcome | Failure
        if not isinstance(result, Failure):
            outcome = movie.misfit(result) or result.outcome
            if not isinstance(outcome, Failure):
                movie.add(target, result.size)
        elif settings.hold_missing and movie.last:
            outcome = _held(result)
            movie.repeat()
        else:
            outcome = result
        report.files.append(Written.of(frame, target, outcome))
        on_written(report.files[-1])
        if isinstance(outcome, Failure):
            break
        for _ in range(repeats):
            movie.repeat()

    if len(report.files) < len(places):
        cause = f"the pipe stopped at frame {report.files[-1].frame.number}, since the movie would slip"
        report.findings.append(remark(series.label, Finding("failed", ERROR, cause, "discard the movie")))
    elif len(places) > 1 and movie.size and (movie.size.width % 2 or movie.size.height % 2):
        cause = f"the frames are {movie.size}, and most video codecs refuse an odd width or height"
        remedy = Phrase("give an even {--size}")
        report.findings.append(remark(series.label, Finding("odd-size", NOTE, cause, remedy)))
    return report
