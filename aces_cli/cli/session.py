"""What every command that reads images goes through: finding them, and running a job on each."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from typing import TypeVar

from aces_cli.batch.frames import Frame, by_sequence, describe, parse_frames
from aces_cli.batch.inputs import STDIO, find_inputs
from aces_cli.batch.run import Engine, run_jobs
from aces_cli.batch.sequences import SequenceFinding, missing_frames
from aces_cli.cli import console
from aces_cli.cli.options import Arguments
from aces_cli.errors import UsageError
from aces_cli.jobs.findings import Finding
from aces_cli.jobs.layers import LayerRules
from aces_cli.jobs.outcome import Failure, Job
from aces_cli.jobs.target import Target, absolute
from aces_cli.text import counted, listed

Result = TypeVar("Result")


def layer_rules(arguments: Arguments) -> LayerRules:
    return LayerRules(arguments["color_layers"], arguments["data_layers"])


def finding_line(where: str, finding: Finding, first_in: Frame | None = None) -> str:
    """`first_in` names the frame that the position belongs to, when `where` is several."""
    details = []
    if finding.count is not None:
        details.append(counted(finding.count, "pixel" if finding.code == "outside-ap1" else "value"))
    if finding.first:
        frame = f" of frame {first_in.number}" if first_in else ""
        details.append(f"first at x={finding.first[0]} y={finding.first[1]}{frame}")
    cause, mark, remedy = finding.message.partition("; ")
    part = f"part {finding.part}: " if finding.part else ""
    figures = f" ({', '.join(details)})" if details else ""
    return f"{finding.severity}: {where}: {part}{cause}{figures}{mark}{remedy}"


def where(frames: Sequence[Frame]) -> str:
    return listed([describe(group) for group in by_sequence(frames)], 3)


class Session(ExitStack):
    def __init__(self, arguments: Arguments) -> None:
        super().__init__()
        self.arguments = arguments
        self.quiet: bool = arguments.get("quiet", False)
        self.verbose: bool = arguments.get("verbose", False) and not self.quiet
        self.engine = Engine(arguments["jobs"], arguments.get("scheduler"))
        if self.engine.scheduler and STDIO in (*arguments["inputs"], arguments.get("output")):
            raise UsageError("a cluster's workers cannot reach our stdin or stdout; give files instead of -")
        self.series = find_inputs(
            arguments["inputs"],
            recursive=arguments["recursive"],
            frames=None if arguments["frames"] is None else parse_frames(arguments["frames"]),
            avoid=arguments.get("output", ""),
        )
        self.frames = [frame for series in self.series for frame in series.frames]
        self._stdin: str | None = None

    def report_missing(self) -> list[tuple[str, SequenceFinding]]:
        """Say which frames were asked for and are not there. Returns each finding with its sequence."""
        missing = [
            (one.label, found) for one in self.series for found in missing_frames(one, find_gaps=False)
        ]
        for label, found in missing:
            console.complain(f"{label}: {found.finding.message}")
        return missing

    def scratch_file(self) -> str:
        """OpenEXR needs seeking, so a pipe's image passes through a temporary file."""
        import tempfile

        return os.path.join(self.enter_context(tempfile.TemporaryDirectory(prefix="aces-")), "pipe.tmp")

    def path_of(self, frame: Frame) -> str:
        if frame.path != STDIO:
            return absolute(frame.path)
        if self._stdin is None:
            import shutil

            if sys.stdin.isatty():
                raise UsageError("standard input is a terminal; pipe an image in, or name a file")
            self._stdin = self.scratch_file()
            with open(self._stdin, "wb") as spool:
                shutil.copyfileobj(sys.stdin.buffer, spool)
        return self._stdin

    def run(self, jobs: Sequence[Job[Result]], targets: Sequence[Target] = ()) -> Iterator[Result | Failure]:
        """The results in the order of the jobs. Leaving the session stops whatever still runs."""

        def results() -> Iterator[Result | Failure]:
            with (
                console.progress(len(jobs), self.quiet) as tick,
                closing(run_jobs(jobs, self.engine, tick, targets)) as running,
            ):
                yield from running

        iterator = results()
        self.callback(iterator.close)  # type: ignore[attr-defined]
        return iterator
