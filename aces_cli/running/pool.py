"""Worker processes on this machine.

`ProcessPoolExecutor` gives up every job when one worker dies, and its workers outlive a killed
parent. Here a death costs one frame, and a worker stops when its parent goes.
"""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar, cast

from aces_cli.errors import Failure
from aces_cli.jobs.outcome import Job, attempt
from aces_cli.system import stopping
from aces_cli.system.memory import keep_freed_blocks
from aces_cli.system.process import (
    MOST_WORKERS,
    STOP_SIGNALS,
    end_worker,
    how_it_ended,
    release_stop_signals,
    start_method,
    stop_signals_held,
)

Result = TypeVar("Result")

_GRACE_SECONDS = 2
_POLL_SECONDS = 0.05


def _follow_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    wait([parent.sentinel])
    stopping.request()  # unwinds the job, which removes its temporary file
    time.sleep(_GRACE_SECONDS)
    os._exit(1)


def _serve(connection: Connection, threads: int) -> None:
    for number in STOP_SIGNALS:  # these reach the parent too, which decides
        signal.signal(number, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, stopping.handle_signal)
    sys.unraisablehook = stopping.report_unraisable
    release_stop_signals()
    keep_freed_blocks()
    threading.Thread(target=_follow_parent, daemon=True).start()
    try:
        with suppress(EOFError, OSError), stopping.allowed():
            while True:
                connection.send(attempt(connection.recv(), threads))
    except KeyboardInterrupt:
        raise SystemExit(128 + signal.SIGTERM) from None


def _death(process: BaseProcess) -> Failure:
    process.join()
    how = how_it_ended(process.exitcode or 0)
    return Failure(
        f"the worker on this file {how}",
        "check that there is enough memory and that the file is whole, then run again",
    )


def run_on_pool(
    jobs: Sequence[Job[Result]], processes: int, threads: int, ahead: int | None = None
) -> Generator[tuple[int, Result | Failure], None, None]:
    """With `ahead`, no job starts more than that many for each process after the earliest still running."""
    context: Any = multiprocessing.get_context(start_method())
    workers: dict[Connection, BaseProcess] = {}
    busy: dict[Connection, int] = {}
    processes = min(processes, MOST_WORKERS)
    window = len(jobs) if ahead is None else ahead * processes
    waiting = deque(range(len(jobs)))

    def new_worker() -> Connection:
        connection, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs, threads), daemon=True)
        # Until it has handlers of its own, a new worker would answer Ctrl-C with a traceback.
        with stop_signals_held():
            process.start()
            workers[connection] = process
        theirs.close()
        return cast(Connection, connection)

    def hand_out() -> None:
        while (
            waiting and len(busy) < processes and waiting[0] < min(busy.values(), default=waiting[0]) + window
        ):
            connection = next((idle for idle in workers if idle not in busy), None) or new_worker()
            busy[connection] = waiting.popleft()
            with suppress(OSError):  # a dead worker shows as the end of its pipe
                connection.send(jobs[busy[connection]])

    try:
        hand_out()
        while busy:
            ready = cast(list[Connection], wait(list(busy), _POLL_SECONDS))
            stopping.check()
            for connection in ready:
                index = busy.pop(connection)
                try:
                    result = connection.recv()
                except (EOFError, OSError):
                    result = _death(workers.pop(connection))
                    connection.close()
                hand_out()
                yield index, result
    finally:
        for process in workers.values():
            end_worker(process)
        for connection, process in workers.items():
            process.join()
            connection.close()
