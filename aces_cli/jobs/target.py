"""Where a job's output goes, and what becomes of a file that is there."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from itertools import islice
from typing import BinaryIO, NamedTuple

from aces_cli.errors import AcesError
from aces_cli.exr.header import MAGIC, other_format
from aces_cli.exr.reader import open_file
from aces_cli.findings import NOTE, WARNING, Finding
from aces_cli.meaning.digests import Numbering
from aces_cli.system.atomic import atomic_path
from aces_cli.system.files import absolute
from aces_cli.wording import Figure, Phrase, Words


class Target(NamedTuple):
    path: str
    """Absolute, so that any machine with the same storage can write it."""
    shown: str
    """As the user gave it."""
    overwrite: bool = False
    resume: bool = False
    """A file is there, to be kept if it is what we would write and redone if it is unfinished."""
    token: str = ""
    retry: bool = False
    """That file appeared during the run, so if it is what we would write it is a lost worker's."""
    numbering: Numbering = Numbering()

    @classmethod
    def at(cls, path: str, *, replace: bool) -> "Target":
        return cls(absolute(path), path, replace)

    def keeps(self, differences: Iterable[str]) -> bool:
        """Whether a whole file that is there is right as it is. If not, redoing it must be allowed."""
        found = list(islice(differences, 3))
        if found and not self.overwrite:
            raise AcesError(
                Phrase(
                    "{output} is not what this command makes: {how}",
                    output=Figure(self.shown),
                    how=Figure(", and ".join(found)),
                ),
                Phrase("add {--overwrite} to redo it, or give another output"),
            )
        return not found

    def holds_no_image(self) -> bool:
        """As a farm's placeholder, a file whose blocks were never written, or a link that leads nowhere."""
        try:
            with open_file(self.path) as stream:
                start = stream.read(32)
        except AcesError:
            return not os.path.exists(self.path)
        return not (start.startswith(MAGIC) or other_format(start))

    def unjudged(self, why: Words) -> AcesError:
        """For a file that is neither plainly unfinished nor one that we can read."""
        return AcesError(
            Phrase("{output} may be whole, but cannot be checked: {why}", output=Figure(self.shown), why=why),
            Phrase("add {--overwrite} to redo it, or give another output"),
        )

    def judge(self, differences: Iterable[str], inputs: Sequence[str]) -> list[Finding] | None:
        """For a whole file that records no digests, so that only its time can tell whether its inputs have
        changed: the warnings with which it is kept, or None to redo it.
        """
        if not self.keeps(differences):
            return None
        made = os.stat(self.path).st_mtime_ns
        if all(os.stat(path).st_mtime_ns <= made for path in inputs):
            cause = "the output records no digests, so it was kept by its header and its date alone"
            return [Finding("no-digests", NOTE, cause, Phrase("leave {--skip-existing} out to redo it"))]
        if self.overwrite:
            return None
        cause = "the input is newer than its output, which is kept"
        return [Finding("newer-input", WARNING, cause, Phrase("add {--overwrite} to redo it"))]

    def temporary(self) -> AbstractContextManager[str]:
        """The path to write to. It gets the target's name if the context is left without an error."""
        return atomic_path(
            self.path, replace=self.overwrite or self.resume, token=self.token, shown=self.shown
        )

    @contextmanager
    def open(self) -> Iterator[BinaryIO]:
        with self.temporary() as path, open(path, "r+b") as stream:
            yield stream
