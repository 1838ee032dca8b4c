"""What every run goes through: finding its files, and running a job on each."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from typing import TypeVar

from aces_cli.errors import Failure, UsageError
from aces_cli.findings import NOTE, Finding
from aces_cli.jobs.outcome import Job
from aces_cli.jobs.target import Target
from aces_cli.kernels import choice
from aces_cli.running.run import Workers, run_counted
from aces_cli.sequences.frames import Frame, parse_frames
from aces_cli.sequences.inputs import STDIO, find_inputs
from aces_cli.sequences.passed_over import passed_over
from aces_cli.sequences.remarks import Remark, missing_frames, noted_gaps, remark
from aces_cli.settings.base import texts
from aces_cli.settings.shared import Batch
from aces_cli.system import stopping
from aces_cli.system.files import absolute
from aces_cli.text import listed
from aces_cli.wording import Flag, Phrase

Result = TypeVar("Result")


class Session(ExitStack):
    """Leaving it stops whatever still runs, and removes its temporary files."""

    def __init__(self, settings: Batch, output: str = "") -> None:
        super().__init__()
        self._progress = settings.progress
        self._workers = Workers(settings.jobs, settings.scheduler)
        self._stdin: str | None = None
        if "ACES_KERNELS" in os.environ and not settings.scheduler:
            choice.chosen()  # a bad ACES_KERNELS is one usage error, not a failure for each frame
        self.inputs = texts(settings.inputs, "the inputs")
        if not self.inputs:
            raise UsageError("there are no inputs", "give a file, a directory or a pattern")
        if settings.scheduler and STDIO in (*self.inputs, output):
            raise UsageError(
                "a cluster's workers cannot reach our stdin or stdout", "give files instead of -"
            )
        self._output = output
        self._formats = texts(settings.input_format or (), Flag("--input-format"))
        self.series, self._left_out, self.folders, self.unchosen = find_inputs(
            self.inputs,
            recursive=settings.recursive,
            frames=None if settings.frames is None else parse_frames(settings.frames),
            avoid=output,
            formats=self._formats,
        )
        self.frames = [frame for series in self.series for frame in series.frames]

    def left_out(self) -> list[Remark]:
        names = listed([frame.path for frame in self._left_out])
        return (
            [
                remark(
                    self.inputs[0],
                    Finding(
                        "left-out",
                        NOTE,
                        Phrase(
                            "{--frames} leaves out {names}, since a range needs a frame number", names=names
                        ),
                        "run the command on those files without a range",
                        count=len(self._left_out),
                    ),
                )
            ]
            if names
            else []
        )

    def passed_over(self, accounted: Iterable[str] = ()) -> list[Remark]:
        """The sequences of the `accounted` files need no mention, as those of the outputs do not."""
        known = [*accounted, *(frame.path for frame in self.frames)]
        findings = passed_over(self.unchosen, known, chose_formats=bool(self._formats), output=self._output)
        return [remark(self.inputs[0], finding) for finding in findings]

    def findings(self, *, gaps: bool = False, accounted: Iterable[str] = ()) -> list[Remark]:
        """The frames that were asked for and are not there, and the files that were left out."""
        found = [(one.label, x) for one in self.series for x in missing_frames(one, find_gaps=False)]
        found += [(one.label, x) for one in self.series if gaps for x in noted_gaps(one)]
        return found + self.left_out() + self.passed_over(accounted)

    def scratch_file(self) -> str:
        """OpenEXR needs seeking, so a pipe's image passes through a temporary file."""
        self.enter_context(stopping.deferred())
        return os.path.join(self.enter_context(tempfile.TemporaryDirectory(prefix="aces-")), "pipe.tmp")

    def path_of(self, frame: Frame) -> str:
        if frame.path != STDIO:
            return absolute(frame.path)
        if self._stdin is None:
            if sys.stdin.isatty():
                raise UsageError("standard input is a terminal", "pipe an image in, or name a file")
            self._stdin = self.scratch_file()
            with open(self._stdin, "wb") as spool, stopping.allowed():
                shutil.copyfileobj(sys.stdin.buffer, spool)
        return self._stdin

    def run(
        self, jobs: Sequence[Job[Result]], targets: Sequence[Target] = (), *, ahead: int | None = None
    ) -> Iterator[Result | Failure]:
        """The results in the order of the jobs. `ahead` is as in `Workers`."""
        workers = self._workers._replace(ahead=ahead)
        return self.enter_context(closing(run_counted(jobs, workers, self._progress, targets)))
