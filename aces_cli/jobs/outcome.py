"""What became of a job that writes a file, and of any job that failed."""

from typing import NamedTuple, Protocol, TypeVar

from aces_cli.errors import AcesError, os_reason
from aces_cli.jobs.findings import Finding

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


class Failure(NamedTuple):
    message: str


def explain(error: Exception) -> str:
    if isinstance(error, AcesError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory; try a lower --jobs"
    if isinstance(error, OSError):
        return f"{os_reason(error)}; check the disk and the system's limits"
    return f"internal error ({type(error).__name__}: {error}); please report it"


def attempt(job: Job[Result_co], threads: int) -> Result_co | Failure:
    """One bad file must not stop the others, whatever goes wrong with it."""
    try:
        return job.run(threads)
    except Exception as error:
        return Failure(explain(error))
