"""A run that writes a file for each input, and its result."""

import os
import shutil
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from aces_cli.errors import Failure, UsageError
from aces_cli.findings import WARNING, Finding, failed, passes
from aces_cli.jobs.outcome import Job, Outcome
from aces_cli.jobs.target import Target
from aces_cli.matching.grades import Match
from aces_cli.meaning.digests import Numbering, digest_of_words
from aces_cli.running.session import Session
from aces_cli.sequences.frames import Frame, by_sequence, label, parse_pattern
from aces_cli.sequences.inputs import STDIO
from aces_cli.sequences.lineage import odd_frames
from aces_cli.sequences.outputs import Naming, is_one_file, plan_outputs
from aces_cli.sequences.remarks import Remark, about, frames_named, remark
from aces_cli.sequences.stale import Asked, Earlier, ReadDigests, image_digests, stale_frames
from aces_cli.settings.shared import Verdict, Writing
from aces_cli.system import stopping
from aces_cli.system.process import is_screen
from aces_cli.wording import Phrase


class Written(NamedTuple):
    frame: Frame
    output: str
    outcome: Outcome

    @classmethod
    def of(cls, frame: Frame, target: Target, result: Outcome | Failure) -> "Written":
        if isinstance(result, Failure):
            result = Outcome("failed", findings=(failed(result),))
        return cls(frame, target.shown, result)

    def as_json(self) -> dict[str, object]:
        return {
            "path": self.frame.path,
            "output": self.output,
            "ok": self.outcome.status != "failed",
            "status": self.outcome.status,
            "from": self.outcome.source_space,
            "to": self.outcome.target_space,
            "findings": [finding.as_json() for finding in self.outcome.findings],
            **({"decisions": list(self.outcome.decisions)} if self.outcome.status == "planned" else {}),
        }


OnWritten = Callable[[Written], object]


class WriteReport(NamedTuple):
    files: list[Written]
    findings: list[Remark]
    matches: Sequence[Match] = ()
    strict: bool = False

    def total(self, status: str) -> int:
        return sum(file.outcome.status == status for file in self.files)

    @property
    def ok(self) -> bool:
        return not self.total("failed") and passes((found.finding for _, found in self.findings), self.strict)

    def as_json(self) -> dict[str, object]:
        return {
            "ok": self.ok,
            **{status: self.total(status) for status in ("converted", "skipped", "failed")},
            "files": (file.as_json() for file in self.files),
            "findings": (found.as_json(label) for label, found in self.findings),
            **({"matches": (match._asdict() for match in self.matches)} if self.matches else {}),
        }


def targets_for(session: Session, settings: Writing, frames: Sequence[Frame], naming: Naming) -> list[Target]:
    output = os.fspath(settings.output)
    if output != STDIO:
        return plan_outputs(
            frames,
            output,
            naming,
            overwrite=settings.overwrite,
            skip_existing=settings.skip_existing,
            inputs=session.frames,
        )
    if len(frames) > 1:
        raise UsageError(
            f"{len(frames)} inputs cannot share standard output", "give a directory or a pattern"
        )
    if is_screen(sys.stdout) and not settings.dry_run:
        raise UsageError(
            "standard output is a terminal", Phrase("pipe the image somewhere, or give {-o} a file")
        )
    return [Target(session.scratch_file(), STDIO)]


def _renumbered(session: Session, settings: Writing) -> list[Frame]:
    if settings.start_frame is None and settings.frame_offset is None:
        return session.frames
    if settings.start_frame is not None and settings.frame_offset is not None:
        raise UsageError(Phrase("{--start-frame} and {--frame-offset} both renumber"), "keep one")
    frames = []
    for series in session.series:
        offset = (
            settings.frame_offset or 0
            if settings.start_frame is None
            else settings.start_frame - (series.first or 0)
        )
        padding = min((len(frame.digits or "") for frame in series.frames), default=0)
        frames += [frame.moved(offset, padding) for frame in series.frames]
    return frames


def write_each(
    session: Session,
    settings: Writing,
    naming: Naming,
    make_job: Callable[[Frame, Target], Job[Outcome]],
    on_written: OnWritten,
    read_digests: ReadDigests = image_digests,
) -> WriteReport:
    renumbered = _renumbered(session, settings)
    targets = [
        target._replace(numbering=Numbering((new.number or 0) - (old.number or 0), settings.start_frame))
        for target, old, new in zip(
            targets_for(session, settings, renumbered, naming), session.frames, renumbered
        )
    ]
    earlier = Earlier.before_writing(targets, read_digests)
    jobs = list(map(make_job, session.frames, targets))
    strict = isinstance(settings, Verdict) and settings.strict
    report = WriteReport(
        [], session.findings(gaps=True, accounted=[target.path for target in targets]), strict=strict
    )
    results = session.run(jobs, () if settings.dry_run else targets)
    for result, frame, target in zip(results, session.frames, targets):
        report.files.append(Written.of(frame, target, result))
        on_written(report.files[-1])
    output = os.fspath(settings.output)
    if not (output == STDIO or is_one_file(output)):
        asked = Asked(
            by_range=any(series.missing is not None for series in session.series),
            one_file=len(session.inputs) == 1 and os.path.isfile(session.inputs[0]),
            output_pattern=None if os.path.isdir(output) else parse_pattern(output),
        )
        report.findings.extend(stale_frames(session.frames, targets, read_digests, asked, earlier))
    report.findings.extend(_mixed_in_place(report.files))
    paths = Counter(file.outcome.kernels for file in report.files if file.outcome.kernels)
    if len(paths) > 1:
        report.findings.append(
            remark(
                str(settings.scheduler),
                Finding(
                    "mixed-kernels",
                    WARNING,
                    "the workers' kernels differ, so the last bits of their results may too: "
                    f"{paths['native']} files came from compiled ones, {paths['numpy']} with numpy's",
                    "compare `aces doctor` on the workers, or set ACES_KERNELS=numpy on all of them",
                ),
            )
        )
    if report.total("converted"):
        deliver_to_stdout(targets[0])
    return report


def _mixed_in_place(files: Sequence[Written]) -> Iterator[Remark]:
    """Frames that were done in place cannot be done again, so a change since then can only be reported."""
    lineages = {file.frame: file.outcome.lineage for file in files if file.outcome.lineage}
    for frames in by_sequence(lineages):
        by_looks = [(frame.number or 0, digest_of_words(lineages[frame][1])) for frame in frames]
        if odd := odd_frames([(frame.number or 0, lineages[frame][0]) for frame in frames]) or odd_frames(
            by_looks
        ):
            cause = f"{frames_named(odd)} came through another colour transform than the rest"
            remedy = "the transform has changed since an earlier run, so start again from the originals"
            yield label(frames), about(odd, "mixed-transforms", WARNING, cause, remedy)


def deliver_to_stdout(target: Target) -> None:
    if target.shown == STDIO:
        with open(target.path, "rb") as stream, stopping.allowed():
            shutil.copyfileobj(stream, sys.stdout.buffer)
            sys.stdout.buffer.flush()
