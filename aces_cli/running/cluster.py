"""Running jobs on a Dask distributed cluster whose workers share our storage."""

import logging
import os
import pickle
import queue
import time
from collections.abc import Callable, Generator, Iterable, Sequence
from typing import Any, TypeVar

import aces_cli
from aces_cli.errors import AcesError, Failure, UsageError, os_reason
from aces_cli.jobs.outcome import Job, attempt
from aces_cli.system import stopping
from aces_cli.system.atomic import new_token, temporary_path, write_error
from aces_cli.system.paths import identity
from aces_cli.system.process import host_name
from aces_cli.text import listed, shortened
from aces_cli.wording import Phrase

Result = TypeVar("Result")

CONNECT_SECONDS = 10
NO_WORKER_SECONDS = 120


def work(job: Job[Result], witnesses: Sequence[str], threads: int) -> Result | Failure:
    """Runs on a worker. The witnesses are files that the client saw."""
    for path in witnesses:
        if not os.path.lexists(path):
            unseen = path if path == job.path else os.path.dirname(path)
            return Failure(
                f"the worker on {host_name()} cannot see {unseen}",
                "mount the same storage at the same path on every worker",
            )
    return attempt(_allowing_for_a_lost_worker(job), threads)


def _allowing_for_a_lost_worker(job: Any) -> Any:
    """Clashes were refused before the run, so an output that is there now is a lost worker's or a rival's."""
    target = getattr(job, "target", None)
    if target and not (target.overwrite or target.resume) and os.path.lexists(target.path):
        return job._replace(target=target._replace(resume=True, retry=True))
    return job


def _portable() -> tuple[Callable[[], str], Callable[[str, bytes], bytes | str]]:
    """Nested functions travel as code, so a scheduler, or a worker of any version, can load them."""

    def version() -> str:
        import importlib

        try:
            return "aces-cli " + str(importlib.import_module("aces_cli").__version__)
        except ImportError:
            return "no aces-cli"

    def call(wanted: str, payload: bytes) -> bytes | str:
        import importlib

        if version() != wanted:  # a worker that joined after the first check
            return version()
        runner = importlib.import_module("aces_cli.running.cluster").work
        return pickle.dumps(runner(*pickle.loads(payload)))

    return version, call


def _mismatch(who: str, has: str) -> Failure:
    return Failure(
        f"{who} has {has}, but this is aces-cli {aces_cli.__version__}", "install one version everywhere"
    )


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise UsageError(Phrase("{--scheduler} needs Dask"), "install the extra aces-cli[cluster]") from None
    logging.disable()  # Dask logs a traceback for each fault that we report in one line
    try:
        with stopping.allowed():
            return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (ValueError, KeyError) as error:
        raise UsageError(
            f"{address!r} is not a scheduler's address ({error})", "write tcp://HOST:PORT"
        ) from None
    except Exception as error:
        reason = os_reason(error) if isinstance(error, OSError) else type(error).__name__
        raise AcesError(
            f"cannot reach the scheduler at {address}: {reason}", "check the address, and that it is running"
        ) from None


def _place_markers(directories: Iterable[str], token: str) -> dict[str, str]:
    """A worker that cannot see the marker would write to a disk of its own. `sweep` removes them."""
    markers = {}
    for directory in directories:
        markers[directory] = temporary_path(directory, token)
        try:
            os.makedirs(directory, exist_ok=True)
            open(markers[directory], "x").close()
        except OSError as error:
            raise write_error(directory, error) from None
    return markers


def _prepare(job: Any, markers: dict[str, str], threads: int) -> bytes:
    witnesses = [job.path] if os.path.lexists(job.path) else []
    target = getattr(job, "target", None)
    if target and markers:
        if identity(target.path, follow=False) in {identity(job.path, follow=f) for f in (True, False)}:
            raise UsageError(
                f"{target.shown} would be converted in place, twice if its worker were lost",
                Phrase("give another output, or leave {--scheduler} out"),
            )
        witnesses.append(markers[os.path.dirname(target.path)])
    return pickle.dumps((job, witnesses, threads))


def run_on_cluster(
    jobs: Sequence[Job[Result]], address: str, threads: int, directories: Iterable[str], token: str
) -> Generator[tuple[int, Result | Failure], None, None]:
    version, call = _portable()
    with _connect(address) as client:
        try:
            others = {worker: has for worker, has in client.run(version).items() if has != version()}
        except Exception as error:
            raise AcesError(
                f"the workers at {address} cannot run our code ({shortened(str(error))})",
                "give them the same Python and Dask as here",
            ) from None
        if others:
            raise AcesError(*_mismatch(f"the worker {listed(list(others), 3)}", next(iter(others.values()))))
        markers = _place_markers(directories, token)
        payloads = [_prepare(job, markers, threads) for job in jobs]
        run = new_token()
        keys = [f"aces-{run}-{index}" for index in range(len(jobs))]
        yield from _collect(client, client.map(call, [version()] * len(jobs), payloads, key=keys), address)


def _collect(client: Any, futures: list[Any], address: str) -> Generator[tuple[int, Any], None, None]:
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    pending = {future.key: index for index, future in enumerate(futures)}
    for future in futures:
        future.add_done_callback(finished.put)
    staffed = time.monotonic()
    while pending:
        stopping.check()
        try:
            future = finished.get(timeout=1)
        except queue.Empty:
            if client.status != "running":
                raise _lost(address) from None
            if client.nthreads():
                staffed = time.monotonic()
            elif time.monotonic() - staffed > NO_WORKER_SECONDS:
                raise AcesError(
                    f"the scheduler at {address} has had no workers for {NO_WORKER_SECONDS} s",
                    "start some with `dask worker`",
                ) from None
            continue
        if future.cancelled():
            raise _lost(address)
        try:
            answer = future.result(timeout=NO_WORKER_SECONDS)
            result = _mismatch("its worker", answer) if isinstance(answer, str) else pickle.loads(answer)
        except Exception as error:
            result = Failure(
                f"the cluster gave this file up ({type(error).__name__})", "see the workers' logs"
            )
        index = pending.pop(future.key)
        future.release()  # or the scheduler would redo it when the worker that holds its result goes
        yield index, result


def _lost(address: str) -> AcesError:
    return AcesError(
        f"lost the scheduler at {address}", Phrase("run again, with {--skip-existing} to resume")
    )
