"""Running jobs inline, on a pool or on a cluster, with the same results in the same order."""

import os
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, closing
from itertools import count
from typing import NamedTuple, TypeVar

from aces_cli.errors import Failure
from aces_cli.jobs.outcome import Job, attempt
from aces_cli.jobs.target import Target
from aces_cli.system import stopping
from aces_cli.system.atomic import sweep
from aces_cli.system.cpus import usable_cpus

Result = TypeVar("Result")


class Workers(NamedTuple):
    jobs: int | None = None
    scheduler: str | None = None
    ahead: int | None = None
    """How many results each process may have waiting behind a slow job, where results are large."""


def run_jobs(
    jobs: Sequence[Job[Result]],
    workers: Workers,
    on_done: Callable[[], object],
    targets: Sequence[Target] = (),
) -> Generator[Result | Failure, None, None]:
    """`targets` are the files that the jobs write. Close the generator to stop the work."""
    directories = {os.path.dirname(target.path) for target in targets}
    token = targets[0].token if targets else ""
    cpus = workers.jobs or usable_cpus()
    processes = max(1, min(cpus, len(jobs)))
    inline = processes == 1 and not workers.scheduler
    results: Generator[tuple[int, Result | Failure], None, None]
    if workers.scheduler:
        from aces_cli.running.cluster import run_on_cluster  # with Dask

        results = run_on_cluster(jobs, workers.scheduler, workers.jobs or 1, directories, token)
    elif inline:
        results = ((index, attempt(job, cpus)) for index, job in enumerate(jobs))
    else:
        from aces_cli.running.pool import run_on_pool  # multiprocessing is a large library

        results = run_on_pool(jobs, processes, cpus // processes, workers.ahead)

    early: dict[int, Result | Failure] = {}
    next_up = 0
    with stopping.deferred(), ExitStack() as clean_up:
        if not inline:
            clean_up.callback(sweep, directories, token)
        for index, result in clean_up.enter_context(closing(results)):
            early[index] = result
            with stopping.allowed():  # our caller may block on a pipe
                on_done()
                while next_up in early:
                    yield early.pop(next_up)
                    next_up += 1


def run_counted(
    jobs: Sequence[Job[Result]],
    workers: Workers,
    progress: Callable[[int, int], object] | None,
    targets: Sequence[Target] = (),
) -> Generator[Result | Failure, None, None]:
    """`run_jobs`, telling a caller how many are done."""
    tell, done = progress or (lambda done, total: None), count(1)
    tell(0, len(jobs))
    return run_jobs(jobs, workers, lambda: tell(next(done), len(jobs)), targets)
