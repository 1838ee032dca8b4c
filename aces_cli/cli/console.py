"""Everything that reaches a terminal. Results go to stdout, and all else to stderr."""

import json
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from aces_cli.errors import Failure
from aces_cli.findings import failed
from aces_cli.system import stopping
from aces_cli.system.process import shows_colour
from aces_cli.text import jsonable, printable

_bar: Any = None
_owed: Callable[[], dict[str, Any]] | None = None

_COLOURS = {"error": "1;31", "FAILED": "1;31", "warning": "33", "note": "36", "passed": "1;32"}


def _painted(line: str, stream: TextIO) -> str:
    word, colon, rest = printable(line).partition(": ")
    if colon and word in _COLOURS and shows_colour(stream):
        word = f"\x1b[{_COLOURS[word]}m{word}\x1b[0m"
    return word + colon + rest


def result(line: str = "") -> None:
    sys.stdout.write(_painted(line, sys.stdout) + "\n")


def remark(line: str) -> None:
    if not stopping.requested():  # a full pipe must not keep a stopped command waiting
        with suppress(OSError):  # a log of both streams keeps its order; a closed pipe shows again at exit
            sys.stdout.flush()
    with suppress(OSError):  # losing the log is no reason to lose the frames
        if _bar is None:
            print(_painted(line, sys.stderr), file=sys.stderr, flush=True)
        else:
            _bar.write(_painted(line, sys.stderr), file=sys.stderr)


def complain(message: str) -> None:
    remark(f"error: {message}")


def table(rows: Sequence[Sequence[str]], indent: str = "") -> None:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    for row in cells:
        result(indent + "  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip())


def promise_json(so_far: Callable[[], dict[str, Any]] = dict) -> bool:
    """The user asked for JSON, so a run that stops still owes it: what `so_far` gives, and the cause."""
    global _owed
    _owed = so_far
    return True


def settle_json(failure: Failure | None) -> None:
    global _owed
    so_far, _owed = _owed, None
    if so_far and failure is not None:
        cause = {**failed(failure).as_json(), "sequence": None, "frames": None}
        result_json({"ok": False, "files": [], **so_far()} | {"ok": False, "findings": [cause]})
        sys.stdout.flush()


def result_json(document: dict[str, Any]) -> None:
    """A value may be an iterator, which is written as a list, an item to a line, without being held."""
    global _owed
    _owed = None

    def encoded(value: Any) -> str:
        return json.dumps(jsonable(value), allow_nan=False)

    write = sys.stdout.write
    for position, (key, value) in enumerate(document.items()):
        write(f"{',' if position else '{'}\n  {encoded(key)}: ")
        if isinstance(value, Iterator):
            write("[")
            written = 0
            for written, item in enumerate(value, 1):
                write(f"{',' if written > 1 else ''}\n    {encoded(item)}")
            write("\n  ]" if written else "]")
        else:
            write(encoded(value))
    write("\n}\n")


@contextmanager
def progress(quiet: bool) -> Iterator[Callable[[int, int], None]]:
    """Yields the engine's progress callback, which draws a bar on a terminal."""

    def close() -> None:
        global _bar
        if _bar is not None:
            _bar.close()
        _bar = None

    def advance(done: int, total: int) -> None:
        global _bar
        if done == 0 and total > 1 and not quiet and sys.stderr.isatty():
            from tqdm import tqdm

            tqdm.monitor_interval = 0  # no thread of its own, since we fork
            tqdm.set_lock(threading.RLock())
            _bar = tqdm(total=total, unit="frame", leave=False, file=sys.stderr, dynamic_ncols=True)
        elif done == total:
            close()
        elif _bar is not None:
            _bar.update()

    try:
        yield advance
    finally:
        close()
