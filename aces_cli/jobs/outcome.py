"""What became of a job that writes a file, and of any job that failed."""

from typing import NamedTuple, NoReturn, Protocol, TypeVar

from aces_cli.errors import AcesError, Failure, explain
from aces_cli.findings import Finding
from aces_cli.system import stopping

Result_co = TypeVar("Result_co", covariant=True)


class Job(Protocol[Result_co]):
    @property
    def path(self) -> str:
        """The input, as an absolute path."""

    def run(self, threads: int) -> Result_co: ...


class Outcome(NamedTuple):
    status: str
    """`converted`, `skipped`, `planned` or `failed`."""
    source_space: str | None = None
    target_space: str | None = None
    findings: tuple[Finding, ...] = ()
    decisions: tuple[str, ...] = ()
    kernels: str | None = None
    """`native` or `numpy`, if any ran."""
    lineage: tuple[str, tuple[str, ...]] | None = None
    """When resuming in place: the `colour` of the file's digests, and the looks that it records."""


def attempt(job: Job[Result_co], threads: int) -> Result_co | Failure:
    """One bad file must not stop the others, whatever goes wrong with it."""
    stopping.check()
    try:
        return job.run(threads)
    except Exception as error:
        stopping.check()
        return explain(error)


class Refusal(NamedTuple):
    """The job of a file that was found wanting before any work."""

    path: str
    failure: Failure

    def run(self, threads: int) -> NoReturn:
        raise AcesError(*self.failure)
