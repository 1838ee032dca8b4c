"""Worker processes on this machine.

`ProcessPoolExecutor` gives up every job when one worker dies, and its workers outlive a killed
parent. Here a death costs one frame, and a worker stops when its parent goes.
"""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar, cast

from aces_cli.jobs.outcome import Failure, Job, attempt
from aces_cli.system.memory import keep_freed_blocks
from aces_cli.system.process import (
    MOST_WORKERS,
    STOP_SIGNALS,
    end_worker,
    how_it_ended,
    release_stop_signals,
    start_method,
    stop_signals_held,
    terminate_self,
)

Result = TypeVar("Result")

_GRACE_SECONDS = 2


def _follow_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    wait([parent.sentinel])
    terminate_self()  # unwinds the job, which removes its temporary file
    time.sleep(_GRACE_SECONDS)
    os._exit(1)


def _terminated(number: int, frame: object) -> None:
    signal.signal(number, signal.SIG_IGN)
    raise SystemExit(128 + number)


def _serve(connection: Connection, threads: int) -> None:
    for number in STOP_SIGNALS:  # these reach the parent too, which decides
        signal.signal(number, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, _terminated)
    release_stop_signals()
    keep_freed_blocks()
    threading.Thread(target=_follow_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            connection.send(attempt(connection.recv(), threads))


def _death(process: BaseProcess) -> Failure:
    process.join()
    how = how_it_ended(process.exitcode or 0)
    return Failure(f"the worker on this file {how}; check memory and the file, then run again")


def run_on_pool(
    jobs: Sequence[Job[Result]], processes: int, threads: int
) -> Generator[tuple[int, Result | Failure], None, None]:
    context: Any = multiprocessing.get_context(start_method())
    workers: dict[Connection, BaseProcess] = {}
    busy: dict[Connection, int] = {}
    queue = iter(range(len(jobs)))

    def assign(connection: Connection | None) -> None:
        index = next(queue, None)
        if index is None:
            return
        if connection is None:
            connection, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs, threads), daemon=True)
            # Until it has handlers of its own, a new worker would answer Ctrl-C with a traceback.
            with stop_signals_held():
                process.start()
                workers[connection] = process
            theirs.close()
        busy[connection] = index
        with suppress(OSError):  # a dead worker shows as the end of its pipe
            connection.send(jobs[index])

    try:
        for _ in range(min(processes, MOST_WORKERS)):
            assign(None)
        while busy:
            for connection in cast(list[Connection], wait(list(busy))):
                index = busy.pop(connection)
                try:
                    result = connection.recv()
                except (EOFError, OSError):
                    result = _death(workers.pop(connection))
                    connection.close()
                assign(connection if connection in workers else None)
                yield index, result
    finally:
        for process in workers.values():
            end_worker(process)
        for connection, process in workers.items():
            process.join()
            connection.close()
