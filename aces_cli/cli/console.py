"""Everything that reaches a terminal. Results go to stdout, and all else to stderr."""

import math
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from aces_cli.text import printable

_bar: Any = None


def result(line: str = "") -> None:
    sys.stdout.write(printable(line) + "\n")


def remark(line: str) -> None:
    with suppress(OSError):  # a log of both streams keeps its order; a closed pipe shows again at exit
        sys.stdout.flush()
    with suppress(OSError):  # losing the log is no reason to lose the frames
        if _bar is None:
            print(printable(line), file=sys.stderr, flush=True)
        else:
            _bar.write(printable(line), file=sys.stderr)


def complain(message: str) -> None:
    remark(f"error: {message}")


def table(rows: Sequence[Sequence[str]], indent: str = "") -> None:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    for row in cells:
        result(indent + "  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip())


def _strict(value: Any) -> Any:
    """JSON has no NaN, and strict parsers refuse the surrogates that stand for undecodable bytes."""
    if isinstance(value, str):
        return (
            "".join(printable(c) if "\ud800" <= c <= "\udfff" else c for c in value)
            if not value.isascii()
            else value
        )
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return value


def result_json(document: dict[str, Any]) -> None:
    """A value may be an iterator, which is written as a list, an item to a line, without being held."""
    import json

    def encoded(value: Any) -> str:
        return json.dumps(_strict(value), allow_nan=False)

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
def progress(total: int, quiet: bool) -> Iterator[Callable[[], object]]:
    """Yields the function to call as each file finishes."""
    global _bar
    if quiet or total < 2 or not sys.stderr.isatty():
        yield lambda: None
        return
    import threading

    from tqdm import tqdm

    tqdm.monitor_interval = 0  # no thread of its own, since we fork
    tqdm.set_lock(threading.RLock())
    with tqdm(total=total, unit="frame", leave=False, file=sys.stderr, dynamic_ncols=True) as _bar:
        try:
            yield _bar.update
        finally:
            _bar = None
