"""Spreading one image's bands over threads, while their results are still consumed in order."""

import threading
from collections.abc import Callable, Iterable
from itertools import chain, islice
from typing import TypeVar

import numpy as np

from aces_cli.system import stopping

Item = TypeVar("Item")
Result = TypeVar("Result")

_MEMORY_BUDGET = 42 << 20
_COPIES_IN_FLIGHT = 4  # a band is held packed and unpacked, by us and by the codec, in and out


def affordable(threads: int, band_bytes: int) -> int:
    """As many of the threads as keep memory flat, however many cores there are."""
    return max(1, min(threads, _MEMORY_BUDGET // (_COPIES_IN_FLIGHT * max(band_bytes, 1 << 20))))


def pipeline(
    items: Iterable[Item], produce: Callable[[Item], Result], consume: Callable[[Result], None], threads: int
) -> None:
    """`consume(produce(item))` for each item. `consume` runs in order, and so are errors raised."""
    waiting = iter(items)
    first = list(islice(waiting, threads))  # a thread with no band of its own only costs its start
    numbered = enumerate(chain(first, waiting))
    turn = threading.Condition()
    taking = threading.Lock()
    next_up = 0
    errors: list[BaseException] = []

    def stop(error: BaseException) -> None:
        with turn:
            errors.append(error)
            turn.notify_all()

    def step() -> bool:
        nonlocal next_up
        stopping.check()
        with taking:
            taken = next(numbered, None)
        if taken is None:
            return False
        number, item = taken
        try:
            result = produce(item)
        except Exception:
            with turn:
                turn.wait_for(lambda: next_up == number or errors)
            raise
        with turn:
            turn.wait_for(lambda: next_up == number or errors)
            if errors:
                return False
            consume(result)
            next_up += 1
            turn.notify_all()
        return True

    def work() -> None:
        try:
            with np.errstate(all="ignore"):  # NaN and Inf are pixel values here, which the jobs report
                while step():
                    pass
        except BaseException as error:
            stop(error)

    helpers = [threading.Thread(target=work, daemon=True) for _ in range(len(first) - 1)]
    try:
        for helper in helpers:
            helper.start()
        work()
    except BaseException as error:
        stop(error)
    for helper in filter(threading.Thread.is_alive, helpers):
        helper.join()
    if errors:
        raise next((error for error in errors if not isinstance(error, Exception)), errors[0])
