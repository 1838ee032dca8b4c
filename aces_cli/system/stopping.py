"""Stopping on a signal, promptly and with nothing left half done.

An exception raised by a signal handler may be lost or changed, as inside a library's import, and may cut a
clean-up short. So the request is recorded, and `check` acts on it at safe points. The handler raises only
where there is nothing to clean up, which is what wakes a blocked read or write.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager


class _Thread(threading.local):
    deferring = False


_this_thread = _Thread()
_requested = False


def handle_signal(number: int, frame: object) -> None:
    """Only the first signal raises, so that a second cannot cut the clean-up short."""
    first = not _requested
    request()
    if first and not _this_thread.deferring:
        raise KeyboardInterrupt


def report_unraisable(unraisable: "sys.UnraisableHookArgs") -> None:
    """For `sys.unraisablehook`. If a finalizer swallows the handler's exception, the request still stands."""
    if not (_requested and isinstance(unraisable.exc_value, KeyboardInterrupt)):
        sys.__unraisablehook__(unraisable)


def request() -> None:
    global _requested
    _requested = True


def requested() -> bool:
    return _requested


def check() -> None:
    """A safe point. Any thread may call it."""
    if _requested:
        raise KeyboardInterrupt


def deferred() -> AbstractContextManager[None]:
    """While there is something to clean up: a signal then acts only at a `check`."""
    return _deferring(True)


def allowed() -> AbstractContextManager[None]:
    """Around a call that may block for long: a signal then acts at once."""
    return _deferring(False)


@contextmanager
def _deferring(deferring: bool) -> Iterator[None]:
    before, _this_thread.deferring = _this_thread.deferring, deferring
    try:
        check()
        yield
    finally:
        _this_thread.deferring = before
    check()
