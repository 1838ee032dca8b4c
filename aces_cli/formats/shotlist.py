"""The shots that a delivery should hold, from CSV as spreadsheets save it."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple, TypeVar

from aces_cli.errors import UsageError, naming
from aces_cli.exr.timecode import parse_rate
from aces_cli.formats.textfile import read_text
from aces_cli.text import name_fields, parse_size, shortened

Value = TypeVar("Value")

_COLUMNS = {
    "shot": ("shot", "shotname", "shotid", "shotcode"),
    "first": ("first", "firstframe"),
    "last": ("last", "lastframe"),
    "resolution": ("resolution",),
    "fps": ("fps", "framerate"),
}
_NEEDED = ("shot", "first", "last")
_TOTALS = ("total", "totals", "subtotal", "grandtotal")
_MOST_FRAMES = 1_000_000


class Shot(NamedTuple):
    name: str
    frames: range
    resolution: tuple[int, int] | None
    fps: Fraction | None


def read_shots(path: str) -> list[Shot]:
    with naming(path):
        return parse_shots(read_text(path))


def parse_shots(text: str) -> list[Shot]:
    for delimiter in ",;\t| ":
        rows = _rows(text, delimiter)
        for _, cells in rows:  # titles may stand above the heading
            if places := _places(cells):
                return _shots(rows, places, len(cells))
    raise UsageError("no row names the columns shot, first and last", "add that heading")


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            cells = [re.sub(r'^="(.*)"$|^\'', r"\1", cell.strip()) for cell in cells]
            if any(cells) and not (cells[0].startswith("#") and not any(cells[1:])):
                yield reader.line_num, cells
    except csv.Error as error:
        raise UsageError(f"line {reader.line_num} is not CSV ({error})", "correct it") from None


def _places(cells: list[str]) -> dict[str, int] | None:
    words = ["".join(name_fields(cell)) for cell in cells]
    # A column's own name outranks its other spellings, which may be other columns.
    spelt = {
        column: next((name for name in names if name in words), None) for column, names in _COLUMNS.items()
    }
    if not all(spelt[column] for column in _NEEDED):
        return None
    if twice := [name for name in spelt.values() if name and words.count(name) > 1]:
        raise UsageError(f"two columns are called {twice[0]}", "rename one")
    return {column: words.index(name) for column, name in spelt.items() if name}


def _frame(cell: str) -> int | None:
    """A frame is a whole number, so in 1,001 or 1.001 the mark can only be for thousands."""
    match = re.fullmatch(
        r"([+-]?\d{1,18})(?:[.,]0{1,2})?|([+-]?[1-9]\d{0,2}(?:[,. ']\d{3}){1,4})(?:[.,]0{1,2})?", cell
    )
    return int(match[1] or re.sub(r"[,. ']", "", match[2])) if match else None


def _shots(rows: Iterator[tuple[int, list[str]]], places: dict[str, int], width: int) -> list[Shot]:
    shots: dict[tuple[str, ...], Shot] = {}
    for line, cells in rows:
        row = {column: "".join(cells[place : place + 1]) for column, place in places.items()}
        if _places(cells) or not any(row.values()):  # the heading again, or a note in another column
            continue
        if "".join(name_fields(row["shot"])) in _TOTALS:
            continue
        with naming(f"line {line}"):
            if any(cells[width:]):
                raise UsageError(
                    "it has more cells than the heading, perhaps from commas in a number", "quote them"
                )
            shot = _shot(row)
            if shots.setdefault(name_fields(shot.name), shot)[1:] != shot[1:]:
                raise UsageError(f"{shot.name} is listed before with other values", "keep one row")
    if not shots:
        raise UsageError("it lists no shots", "add a row for each")
    return list(shots.values())


def _shot(row: dict[str, str]) -> Shot:
    def value(column: str, parse: Callable[[str], Value | None], example: str) -> Value | None:
        cell = row.get(column, "")
        found = parse(cell)
        if found is None and (cell or column in _NEEDED):
            whose = f" of {shortened(row['shot'])!r}" if column != "shot" else ""
            raise UsageError(
                f"the {column}{whose} is {shortened(cell)!r}", f"give it like {example}, or remove the row"
            )
        return found

    value("shot", lambda cell: name_fields(cell) or None, "ABC_010_020")
    first, last = (value(column, _frame, "1001") or 0 for column in ("first", "last"))
    if not 0 <= last - first < _MOST_FRAMES:
        raise UsageError(f"{row['shot']} cannot run from {first} to {last}", "correct its frames")
    return Shot(
        row["shot"],
        range(first, last + 1),
        value("resolution", parse_size, "4096x2160"),
        value("fps", parse_rate, "23.976"),
    )
