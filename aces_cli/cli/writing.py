"""Telling the user how a run that writes files went."""

import os
import time
from collections.abc import Callable

from aces_cli.batch.folding import fold
from aces_cli.batch.writing import OnWritten, WriteReport, Written
from aces_cli.cli import console
from aces_cli.cli.lines import Failures, finding_line, remark_line
from aces_cli.cli.options import Voice
from aces_cli.errors import UsageError
from aces_cli.findings import ERROR, passes
from aces_cli.matching.grades import Match
from aces_cli.sequences.inputs import STDIO
from aces_cli.settings.shared import Writing
from aces_cli.text import counted
from aces_cli.wording import Phrase


def narrate(run: Callable[[OnWritten], WriteReport], settings: Writing, voice: Voice) -> int:
    """Each cause of failure is shown as it happens. Warnings and notes are folded, and come at the end."""
    if voice.as_json and os.fspath(settings.output) == STDIO:
        raise UsageError("the image and the JSON cannot share standard output", Phrase("give {-o} a file"))

    so_far, failures = WriteReport([], []), Failures(console.remark, each=voice.verbose)
    if voice.as_json:
        console.promise_json(so_far.as_json)

    def on_written(file: Written) -> None:
        so_far.files.append(file)
        if file.outcome.status == "failed":
            failures.add(file.frame, file.outcome.findings[0])
        elif settings.dry_run and not voice.as_json:
            _show(console.result, file)
        elif voice.verbose:
            _show(console.remark, file)

    started = time.monotonic()
    try:
        report = run(on_written)
    finally:
        failures.finish()
    if report.matches and settings.dry_run and not voice.as_json:
        console.table([Match._fields, *([shot, grade or "-", why] for shot, grade, why in report.matches)])
    elif voice.verbose:
        for shot, grade, why in report.matches:
            console.remark(f"{shot}: {grade or 'no grade'}, as {why}")
    for label, (finding, _) in report.findings:
        if not (voice.quiet and passes([finding], report.strict)):
            console.remark(remark_line(label, finding))
    if not voice.quiet:
        remarks = ((f.frame, x) for f in report.files for x in f.outcome.findings if x.severity != ERROR)
        for finding, frames in fold(remarks):
            console.remark(finding_line(finding, frames))
        console.remark(_summary(report, None if settings.dry_run else time.monotonic() - started))
    if voice.as_json:
        console.result_json(report.as_json())
    return 0 if report.ok else 1


def _summary(report: WriteReport, seconds: float | None) -> str:
    if seconds is None:
        done = f"would convert {counted(report.total('planned'), 'file')}"
    else:
        done = f"converted {counted(report.total('converted'), 'file')} in {seconds:.1f} s"
    missing = sum(x.count or 0 for _, (x, _) in report.findings if x.code == "missing-frames")
    others = {"skipped": report.total("skipped"), "failed": report.total("failed"), "missing": missing}
    return ", ".join([done, *(f"{number} {word}" for word, number in others.items() if number)])


def _show(say: Callable[[str], None], file: Written) -> None:
    outcome = file.outcome
    what = (
        f"{outcome.source_space} to {outcome.target_space}" if outcome.source_space else "data, values kept"
    )
    say(f"{file.frame.path} -> {file.output}: {'skip, complete' if outcome.status == 'skipped' else what}")
    for line in outcome.decisions:
        say(f"  {line}")
