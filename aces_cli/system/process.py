"""Signals, processes and standard streams, on POSIX and on Windows."""

import errno
import io
import os
import re
import shlex
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TextIO

if TYPE_CHECKING:
    from multiprocessing.process import BaseProcess

WINDOWS = sys.platform == "win32"
MOST_WORKERS = 60 if WINDOWS else 1024  # Windows waits on at most 63 handles
HANGUP: signal.Signals | None = getattr(signal, "SIGHUP", None)
STOP_SIGNALS = tuple(filter(None, (signal.SIGINT, signal.SIGTERM, HANGUP, getattr(signal, "SIGBREAK", None))))
_PLAIN_ON_WINDOWS = re.compile(r"[\w.:/\\+-]+")


def host_name() -> str:
    import socket  # the network library, which only a manifest or a cluster needs

    return socket.gethostname()


def start_method() -> str:
    """Forking shares the numpy import, which takes longer than converting a frame. It is safe only on
    Linux.
    """
    return "fork" if sys.platform == "linux" and hasattr(os, "fork") else "spawn"


@contextmanager
def stop_signals_held() -> Iterator[None]:
    """A process started meanwhile inherits this, until it calls `release_stop_signals`. Windows has no
    masks.
    """
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def release_stop_signals() -> None:
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)


def end_worker(worker: "BaseProcess") -> None:
    """At once, even inside a codec. Windows has no SIGKILL, and its `terminate` cannot be caught."""
    if hasattr(signal, "SIGKILL"):
        worker.kill()
    else:
        worker.terminate()


def how_it_ended(exit_code: int) -> str:
    names = {number.value: number.name for number in signal.Signals}
    return f"was killed by {names[-exit_code]}" if -exit_code in names else f"stopped with status {exit_code}"


def is_closed_pipe(error: BaseException) -> bool:
    return isinstance(error, BrokenPipeError)


class _WindowsOutput(io.FileIO):
    """Windows reports a closed pipe as an invalid argument, which anywhere else means something else."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno == errno.EINVAL:
                raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from None
            raise


def _output_encoding(stream: TextIO | None) -> str | None:
    """Windows gives a pipe or a file its old code page, which cannot spell most scripts."""
    if WINDOWS and not os.environ.get("PYTHONIOENCODING"):
        return "utf-8"
    return stream.encoding if stream else None


def own_streams() -> None:
    """Keep the output streams for ourselves: the codecs write their complaints straight to both."""
    nowhere = os.open(os.devnull, os.O_RDWR)
    while nowhere <= 2:  # a closed standard stream must not be taken by a file that we open
        nowhere = os.open(os.devnull, os.O_RDWR)

    def moved(number: int, old: TextIO | None, buffering: int) -> TextIO:
        private = os.dup(number)
        os.dup2(nowhere, number)
        if WINDOWS and not os.isatty(private):
            raw = io.BufferedWriter(_WindowsOutput(private, "w"))
            return io.TextIOWrapper(
                raw, _output_encoding(old), "backslashreplace", line_buffering=buffering == 1
            )
        return open(private, "w", buffering, _output_encoding(old), "backslashreplace")

    sys.stdout, sys.stderr = moved(1, sys.stdout, -1), moved(2, sys.stderr, 1)
    sys.stdin = sys.stdin or open(nowhere)  # noqa: SIM115
    if sys.platform == "win32":  # or the C library would change the line ends in an image
        import msvcrt

        for stream in (sys.stdin, sys.stdout):
            msvcrt.setmode(stream.fileno(), os.O_BINARY)


def is_screen(stream: TextIO) -> bool:
    """To Windows, NUL is a terminal too, but it is no console."""
    if sys.platform == "win32" and stream.isatty():
        import ctypes
        import msvcrt

        handle, mode = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno())), ctypes.c_ulong()
        return bool(ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(mode)))
    return stream.isatty()


def shows_colour(stream: TextIO) -> bool:
    """The old Windows console prints escape codes as they are; its successors say who they are."""
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb" or not stream.isatty():
        return False
    return not WINDOWS or any(name in os.environ for name in ("WT_SESSION", "TERM", "TERM_PROGRAM"))


def quoted(word: str) -> str:
    """For a command that the user may paste into this system's shell."""
    if not WINDOWS:
        return shlex.quote(word)
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    # Backslashes are plain there, except before a quote, which includes the closing one.
    doubled = re.sub(r'(\\+)(?="|\Z)', r"\1\1", word)
    return '"' + doubled.replace('"', '\\"') + '"'
