"""The shots that a delivery should hold, from a spreadsheet or a production tracker's export."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeVar

from aces_cli.errors import UsageError, naming
from aces_cli.exr.timecode import parse_rate
from aces_cli.formats import shotcolumns
from aces_cli.formats.shotcolumns import EXAMPLE, Columns, RangeColumns, columns_in, plain
from aces_cli.formats.tables import UNSAVED, Row, Table, read_tables
from aces_cli.text import name_fields, parse_size, shortened
from aces_cli.wording import Phrase

Value = TypeVar("Value")

_TOTALS = ("total", "totals", "subtotal", "grandtotal")
_OMITTED = ("omt", "omit", "omitted", "canceled", "cancelled")
_YES = ("true", "yes", "y", "x", "1")
_NOT_SHOTS = ("task", "sequence", "episode", "folder", "project", "milestone", "asset", "assetbuild")
_NO_VALUE = ("", "-", "n/a", "tbd", "tbc", "none")
_MOST_FRAMES = 1_000_000
_MOST_TITLE_ROWS = 50


class Shot(NamedTuple):
    name: str
    frames: range | None
    """None where the list gives none."""
    resolution: tuple[int, int] | None = None
    fps: Fraction | None = None
    omitted: bool = False
    within: tuple[str, ...] = ()
    """Its episode and its sequence, where its own name does not say them."""

    @property
    def full_name(self) -> str:
        return "_".join([*self.within, self.name])


class ShotList(NamedTuple):
    shots: list[Shot]
    columns: Columns
    ranges: list[RangeColumns]
    """Those that some row took."""
    sheet: str | None
    other_sheets: list[str]
    """Those that list shots too, and were not read."""
    repeated: list[str]
    """The shots that have several rows, as a list of plates gives them."""


class _Headed(NamedTuple):
    columns: Columns
    rows: list[Row]
    sheet: str | None


def read_shots(path: str, choice: str | None = None) -> ShotList:
    """`choice` is as `--shot-columns` takes it."""
    given = shotcolumns.parse_choice(choice) if choice else {}
    with naming(path):
        found = []
        for table in read_tables(path):
            if headed := _find_heading(table, given):
                found.append(headed)
                if headed.columns.ranges and table.sheet is None:
                    break
        if not found:
            raise _no_heading(given)
        with_frames = [headed for headed in found if headed.columns.ranges]
        best = with_frames[0] if with_frames else max(found, key=lambda headed: len(headed.columns.headings))
        if not best.columns.ranges:
            shotcolumns.refuse_half_a_range(best.columns)
        others = [headed.sheet for headed in with_frames[1:] if headed.sheet]
        best = _with_handle_lengths(best)
        shots, repeated = _shots(best)
        return ShotList(shots, best.columns, _ranges_taken(best), best.sheet, others, repeated)


def _no_heading(given: Mapping[str, str]) -> UsageError:
    if given:
        named = ", ".join(map(repr, given.values()))
        return UsageError(
            f"no row has the shot's column and the headings {named}", Phrase("correct {--shot-columns}")
        )
    return UsageError(
        "no row names the columns shot, first and last",
        Phrase("add that heading, or name the columns as in {example}", example=EXAMPLE),
    )


def _find_heading(table: Table, given: Mapping[str, str]) -> _Headed | None:
    """Titles may stand above it, so a row that names frames outranks an earlier one that does not."""
    top = table.rows[:_MOST_TITLE_ROWS]
    if shotcolumns.is_by_letters(given) and not any(columns_in(row.cells, given) for row in top):
        return _by_letters(table, given)
    found = []
    for place, row in enumerate(top):
        if columns_in(row.cells, given, letters=True):
            rows = table.rows[place + 1 :]
            columns = columns_in(row.cells, given, _numeric_columns(rows, len(row.cells)), letters=True)
            assert columns
            found.append(_Headed(columns, rows, table.sheet))
            if columns.ranges:
                return found[-1]
    return max(found, key=lambda headed: sum(map(bool, headed.columns.headings)), default=None)


def _by_letters(table: Table, given: Mapping[str, str]) -> _Headed | None:
    """The shots start at the first row with frames in those columns, or else with a digit in the shot's."""
    bare = columns_in([], given, letters=True)
    assert bare
    heading: list[str] = []
    for place, row in enumerate(table.rows):
        name = _cell(row, bare.shot)
        if bare.ranges:
            ends = _ends(row, bare.ranges[0])
            is_shot = bool(name) and (
                all(_frame(end) is not None for end in ends)
                or (not any(ends) and _has_digit(name) and bool(heading))
            )
        else:
            is_shot = _has_digit(name)
        if is_shot:
            columns = columns_in(heading, given, letters=True)
            assert columns
            return _Headed(columns, table.rows[place:], table.sheet)
        heading = row.cells if sum(map(bool, row.cells)) > 1 else heading
    return None


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _numeric_columns(rows: Sequence[Row], width: int) -> frozenset[int]:
    return frozenset(
        place for place in range(width) if all((_cell(row, place) or "0").isdigit() for row in rows)
    )


def _cell(row: Row, place: int | None) -> str:
    return row.cells[place] if place is not None and place < len(row.cells) else ""


def _filled(row: Row, place: int | None) -> str:
    cell = _cell(row, place)
    return "" if cell.lower() in _NO_VALUE else cell


def _frame(cell: str) -> int | None:
    """A frame is a whole number, so in 1,001 or 1.001 the mark can only be for thousands."""
    match = re.fullmatch(
        r"([+-]?\d{1,18})(?:[.,]0{1,2})?|([+-]?[1-9]\d{0,2}(?:[,. ']\d{3}){1,4})(?:[.,]0{1,2})?", cell
    )
    return int(match[1] or re.sub(r"[,. ']", "", match[2])) if match else None


def _ends(row: Row, columns: RangeColumns) -> tuple[str, str]:
    first, last = _filled(row, columns.first), _filled(row, columns.last)
    if columns.first == columns.last and (
        both := re.fullmatch(r"(-?[\d,.]+?) ?(?:-|\u2013|to|\.\.) ?(-?[\d,.]+)", first)
    ):
        return both[1], both[2]
    return first, last


def _range_columns(row: Row, columns: Columns) -> list[RangeColumns]:
    """The pair that gives a row's first frame, and the one that gives its last. Empty if it has neither."""
    filled = [pair for pair in columns.ranges if any(_ends(row, pair))]
    if not filled:
        return []
    return [next((pair for pair in filled if _ends(row, pair)[end]), filled[0]) for end in (0, 1)]


def _with_handle_lengths(headed: _Headed) -> _Headed:
    """`Handle In` and `Handle Out` are lengths in some lists: there the second comes before the cut's end."""
    columns = headed.columns
    cut = next((pair for pair in columns.ranges if pair.is_cut), None)
    handles = next((pair for pair in columns.ranges if plain(columns.title(pair.first)) == "handlein"), None)
    if cut is None or handles is None:
        return headed
    lasts = [(_frame(_ends(row, handles)[1]), _frame(_ends(row, cut)[1])) for row in headed.rows]
    if not all(handle < last for handle, last in lasts if handle is not None and last is not None):
        return headed
    ranges = [pair for pair in columns.ranges if pair != handles]
    others = columns.others | {"head": handles.first, "tail": handles.last}
    return headed._replace(columns=columns._replace(ranges=ranges, others=others))


def _shot_rows(headed: _Headed) -> Iterator[Row]:
    columns = headed.columns
    kinds = [plain(_cell(row, columns.others.get("type"))) for row in headed.rows]
    marks_shots = "shot" in kinds  # then a row such as `comp, Compositing` is a task
    for row, kind in zip(headed.rows, kinds):
        name = _cell(row, columns.shot)
        is_heading = bool(name) and plain(name) == plain(columns.title(columns.shot))
        is_note = not name and not _range_columns(row, columns)
        is_other = kind in _NOT_SHOTS or (
            marks_shots and kind not in ("shot", "") and not _range_columns(row, columns)
        )
        is_total = any(plain(cell) in _TOTALS for cell in ([name] if name else row.cells))
        if not (is_heading or is_note or is_other or is_total):
            yield row


def _ranges_taken(headed: _Headed) -> list[RangeColumns]:
    taken = {pair for row in _shot_rows(headed) for pair in _range_columns(row, headed.columns)}
    return [pair for pair in headed.columns.ranges if pair in taken]


def _shots(headed: _Headed) -> tuple[list[Shot], list[str]]:
    """Each shot once, and the names of those that have several rows."""
    numbered = []
    width = len(headed.columns.headings)
    for row in _shot_rows(headed):
        where = f"row {row.number}" if headed.sheet else f"line {row.number}"
        with naming(where):
            if headed.sheet is None and width and any(row.cells[width:]):
                raise UsageError(
                    "it has more cells than the heading, perhaps from commas in a number", "quote them"
                )
            _refuse_unsaved_formulas(row, headed.columns)
            _refuse_swallowed_rows(row, headed.columns)
            numbered.append((where, _shot(row, headed.columns)))
    # A name of several fields is complete, unless another sequence has a shot of that name too.
    uses = Counter(name for name, _ in {(name_fields(shot.name), shot.within) for _, shot in numbered})
    shots: dict[tuple[str, ...], Shot] = {}
    repeated = []
    for where, shot in numbered:
        if len(name_fields(shot.name)) > 1 and uses[name_fields(shot.name)] == 1:
            shot = shot._replace(within=())
        key = name_fields(shot.full_name)
        before = shots.setdefault(key, shot)
        if before.omitted:
            shots[key] = shot
        elif not shot.omitted and (before.frames, before.resolution, before.fps) != (
            shot.frames,
            shot.resolution,
            shot.fps,
        ):
            raise UsageError(f"{where}: {shot.full_name} is listed before with other values", "keep one row")
        elif before is not shot and not shot.omitted:
            repeated.append(shot.full_name)
    if not shots:
        raise UsageError("it lists no shots", "add a row for each")
    return list(shots.values()), list(dict.fromkeys(repeated))


def _refuse_unsaved_formulas(row: Row, columns: Columns) -> None:
    ends = (place for pair in _range_columns(row, columns) for place in (pair.first, pair.last))
    for place in (columns.shot, *ends, *columns.others.values()):
        if _cell(row, place) == UNSAVED:
            raise UsageError(
                f"{columns.title(place)} is a formula whose value was not saved",
                "open the workbook in a spreadsheet and save it again",
            )


def _refuse_swallowed_rows(row: Row, columns: Columns) -> None:
    """After a quote that is not closed, CSV takes the following rows as part of that cell."""
    for line in (line for cell in row.cells for line in cell.split("\n")[1:]):
        inner = Row(row.number, [cell.strip(' "') for cell in re.split(r"[,;\t|]", line)])
        if columns.ranges:
            is_row = any(_frame(_ends(inner, pair)[0]) is not None for pair in columns.ranges)
        else:
            is_row = len(inner.cells) == len(columns.headings) and _has_digit(_cell(inner, columns.shot))
        if is_row:
            raise UsageError(
                f"a quote that is not closed swallows the row {shortened(line)!r}", "close the quote"
            )


def _shot(row: Row, columns: Columns) -> Shot:
    name = _cell(row, columns.shot)
    if not name_fields(name):
        raise UsageError(f"the shot is {shortened(name)!r}", "give it like ABC_010_020, or remove the row")

    def other(role: str) -> str:
        return _filled(row, columns.others.get(role))

    def value(what: str, cell: str, parse: Callable[[str], Value | None], example: str) -> Value:
        found = parse(cell)
        if found is None:
            raise UsageError(
                f"the {what} of {shortened(name)!r} is {shortened(cell)!r}",
                Phrase(
                    "give it like {example}, or choose other columns with {--shot-columns}", example=example
                ),
            )
        return found

    within = tuple(
        part
        for part in (other("episode"), other("sequence"))
        if plain(part) and not plain(name).startswith(plain(part))
    )
    if plain(other("status")) in _OMITTED or plain(other("omitted")) in _YES:
        return Shot(name, None, omitted=True, within=within)
    frames = None
    if pairs := _range_columns(row, columns):
        first = value("first frame", _ends(row, pairs[0])[0], _frame, "1001")
        last = value("last frame", _ends(row, pairs[1])[1], _frame, "1001")
        if pairs[1].counts:
            last += first - 1
        if not 0 <= last - first < _MOST_FRAMES:
            raise UsageError(f"{name} cannot run from {first} to {last}", "correct its frames")
        if pairs[0].is_cut:
            first -= value("length of the handles", other("head") or other("handles") or "0", _handles, "8")[
                0
            ]
        if pairs[1].is_cut:
            last += value("length of the handles", other("tail") or other("handles") or "0", _handles, "8")[1]
        frames = range(first, last + 1)
    size = other("resolution") or (
        f"{other('width')}x{other('height')}" if other("width") and other("height") else ""
    )
    return Shot(
        name,
        frames,
        value("resolution", size, parse_size, "4096x2160") if size else None,
        value("fps", other("fps"), parse_rate, "23.976") if other("fps") else None,
        within=within,
    )


def _handles(cell: str) -> tuple[int, int] | None:
    """At the head and at the tail, from `8`, `8f` or `8/4`."""
    length = r"(\d{1,4})(?:[.,]0{1,2})? ?(?:f|fr|frames)?"
    match = re.fullmatch(rf"{length}(?: ?[/+] ?{length})?", cell.lower())
    return (int(match[1]), int(match[2] or match[1])) if match else None
