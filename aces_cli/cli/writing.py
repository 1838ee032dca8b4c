"""Running the commands that write a file for each input, and telling the user how it went."""

import sys
import time
from collections import Counter
from collections.abc import Callable, Sequence

from aces_cli.batch.frames import Frame
from aces_cli.batch.inputs import STDIO
from aces_cli.batch.outputs import Naming, plan_outputs
from aces_cli.batch.report import fold
from aces_cli.cli import console
from aces_cli.cli.session import Session, finding_line, where
from aces_cli.errors import UsageError
from aces_cli.jobs.findings import ERROR, Finding
from aces_cli.jobs.outcome import Failure, Job, Outcome
from aces_cli.jobs.target import Target
from aces_cli.text import counted


def targets_for(session: Session, frames: Sequence[Frame], naming: Naming) -> list[Target]:
    arguments = session.arguments
    if arguments["output"] != STDIO:
        return plan_outputs(
            frames,
            arguments["output"],
            naming,
            overwrite=arguments["overwrite"],
            skip_existing=arguments["skip_existing"],
        )
    if len(frames) > 1:
        raise UsageError(f"{len(frames)} inputs cannot share standard output; give a directory or a pattern")
    if arguments["as_json"]:
        raise UsageError("the image and the JSON cannot share standard output; give -o a file")
    if sys.stdout.isatty() and not arguments["dry_run"]:
        raise UsageError("standard output is a terminal; pipe the image somewhere, or give -o a file")
    return [Target(session.scratch_file(), STDIO)]


def write_each(session: Session, naming: Naming, make_job: Callable[[str, Target], Job[Outcome]]) -> int:
    log = Log(session)
    targets = targets_for(session, session.frames, naming)
    jobs = [make_job(session.path_of(frame), target) for frame, target in zip(session.frames, targets)]
    results = session.run(jobs, () if session.arguments["dry_run"] else targets)
    for result, frame, target in zip(results, session.frames, targets):
        log.add(frame, target, result)
    deliver_to_stdout(targets[0], log)
    return log.finish()


def deliver_to_stdout(target: Target, log: "Log") -> None:
    if target.shown == STDIO and log.statuses["converted"]:
        import shutil

        with open(target.path, "rb") as stream:
            shutil.copyfileobj(stream, sys.stdout.buffer)
        sys.stdout.buffer.flush()


class Log:
    """Errors are shown as they happen. Warnings and notes are folded, and shown once at the end."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._started = time.monotonic()
        self._entries: list[tuple[Frame, Target, Outcome]] = []
        self.statuses: Counter[str] = Counter()

    def add(self, frame: Frame, target: Target, result: Outcome | Failure) -> None:
        session = self._session
        if isinstance(result, Failure):
            console.complain(f"{frame.path}: {result.message}")
            result = Outcome("failed", findings=(Finding("failed", ERROR, result.message),))
        elif session.arguments["dry_run"] and not session.arguments["as_json"]:
            _show(console.result, frame, target, result)
        elif session.verbose:
            _show(console.remark, frame, target, result)
        self.statuses[result.status] += 1
        self._entries.append((frame, target, result))

    def finish(self) -> int:
        session = self._session
        missing = session.report_missing()
        ok = not missing and not self.statuses["failed"]
        if not session.quiet:
            remarks = (
                (f, x) for f, _, outcome in self._entries for x in outcome.findings if x.severity != ERROR
            )
            for finding, frames in fold(remarks):
                console.remark(finding_line(where(frames), finding))
            console.remark(self._summary(sum(found.finding.count or 0 for _, found in missing)))
        if session.arguments["as_json"]:
            console.result_json(
                {
                    "ok": ok,
                    **{status: self.statuses[status] for status in ("converted", "skipped", "failed")},
                    "files": (_as_json(*entry) for entry in self._entries),
                    "findings": (found.as_json(label) for label, found in missing),
                }
            )
        return 0 if ok else 1

    def _summary(self, missing: int) -> str:
        statuses = self.statuses
        if self._session.arguments["dry_run"]:
            done = f"would convert {counted(statuses['planned'], 'file')}"
        else:
            seconds = time.monotonic() - self._started
            done = f"converted {counted(statuses['converted'], 'file')} in {seconds:.1f} s"
        others = {"skipped": statuses["skipped"], "failed": statuses["failed"], "missing": missing}
        return ", ".join([done, *(f"{number} {word}" for word, number in others.items() if number)])


def _show(say: Callable[[str], None], frame: Frame, target: Target, outcome: Outcome) -> None:
    what = f"{outcome.source_space} to {outcome.target_space}" if outcome.source_space else "copy"
    say(f"{frame.path} -> {target.shown}: {'skip, complete' if outcome.status == 'skipped' else what}")
    for line in outcome.decisions:
        say(f"  {line}")


def _as_json(frame: Frame, target: Target, outcome: Outcome) -> dict[str, object]:
    return {
        "path": frame.path,
        "output": target.shown,
        "ok": outcome.status != "failed",
        "status": outcome.status,
        "from": outcome.source_space,
        "to": outcome.target_space,
        "findings": [finding._asdict() for finding in outcome.findings],
    }
