"""Rows of cells, from CSV as spreadsheets save it or from an .xlsx workbook."""

import csv
import io
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from aces_cli.errors import UsageError
from aces_cli.formats.textfile import as_text, read_bytes

UNSAVED = "=?"
"""In place of a formula whose value was not saved with it."""

_MOST_UNPACKED_BYTES = 64 << 20
_MOST_ROWS = 100_000
_MOST_COLUMNS = 500


class Row(NamedTuple):
    number: int
    cells: list[str]


class Table(NamedTuple):
    rows: list[Row]
    """Without empty ones and comments."""
    sheet: str | None = None


def read_tables(path: str) -> Iterator[Table]:
    """Each visible sheet of a workbook, or each way of splitting a text's lines."""
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise UsageError("it is an .xls workbook, or has a password", "save it as .xlsx or CSV, without one")
    if data.startswith(b"PK\x03\x04"):
        return iter(_sheets(data))
    text = as_text(data)
    return (Table(list(_csv_rows(text, delimiter))) for delimiter in ",;\t| " if delimiter in f",{text}")


def _is_worth_reading(cells: list[str]) -> bool:
    is_comment = bool(cells) and cells[0].startswith("#") and not any(cells[1:])
    return any(cells) and not is_comment


def _csv_rows(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            cells = [re.sub(r'^="(.*)"$|^\'', r"\1", cell.strip()) for cell in cells]
            if _is_worth_reading(cells):
                yield Row(reader.line_num, cells)
    except csv.Error as error:
        raise UsageError(f"line {reader.line_num} is not CSV ({error})", "correct it") from None


def _sheets(data: bytes) -> list[Table]:
    import zipfile

    from openpyxl.reader.excel import ExcelReader

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _MOST_UNPACKED_BYTES:
                raise UsageError(
                    f"it unpacks to more than the limit of {_MOST_UNPACKED_BYTES >> 20} MiB",
                    "save the shots' sheet as CSV",
                )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # they are about styles and extensions, which we do not read
            reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            reader.read()
            parts = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
            return [
                Table(list(_sheet_rows(sheet, reader.archive.read(parts[sheet.title]))), sheet.title)
                for sheet in reader.wb.worksheets
                if sheet.sheet_state == "visible"
            ]
    except (UsageError, MemoryError):
        raise
    except Exception:  # the library lets every kind of error through from a damaged file
        raise UsageError("it is not a sound .xlsx workbook", "save it again as .xlsx or CSV") from None


def _merges(sheet_xml: bytes) -> dict[int, list[tuple[int, int]]]:
    """By its first row, each merged cell's column and last row. The streaming reader leaves them out."""
    from openpyxl.utils import column_index_from_string

    merges = defaultdict(list)
    for column, top, bottom in re.findall(rb'[<:]mergeCell ref="([A-Z]{1,3})(\d+):[A-Z]+(\d+)"', sheet_xml):
        merges[int(top)].append((column_index_from_string(column.decode()) - 1, int(bottom)))
    return merges


def _unsaved(sheet_xml: bytes) -> dict[int, list[int]]:
    """By row, the columns of formulas without a value, as scripts write them. Those read as empty cells."""
    from openpyxl.utils import column_index_from_string

    columns = defaultdict(list)
    formula = (
        rb'<c r="([A-Z]{1,3})(\d+)"(?![^<>]*t="str")[^<>]*><f[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
    )
    for column, row in re.findall(formula, sheet_xml):
        columns[int(row)].append(column_index_from_string(column.decode()) - 1)
    return columns


def _sheet_rows(sheet: Any, sheet_xml: bytes) -> Iterator[Row]:
    """A merged cell's value holds for each of its rows."""
    merges, unsaved = _merges(sheet_xml), _unsaved(sheet_xml)
    merged: dict[int, tuple[str, int]] = {}
    sheet.reset_dimensions()  # some programs state a size that leaves rows out
    kept = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells = [_shown(cell) for cell in row[:_MOST_COLUMNS]]
        for column in unsaved.get(number, ()):
            if column < len(cells):
                cells[column] = UNSAVED
        for column, bottom in merges.get(number, ()):
            if column < len(cells):
                merged[column] = cells[column], bottom
        if _is_worth_reading(cells):
            merged = {
                column: (value, bottom) for column, (value, bottom) in merged.items() if bottom >= number
            }
            for column, (value, _) in merged.items():
                cells += [""] * (column + 1 - len(cells))
                cells[column] = value
            kept += 1
            if kept > _MOST_ROWS:
                raise UsageError(
                    f"the sheet {sheet.title!r} has over {_MOST_ROWS} rows", "keep only the shots"
                )
            yield Row(number, cells)


def _shown(cell: Any) -> str:
    """As the spreadsheet shows it: the shot 0010 is stored as the number 10 and a format."""
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool) and value == int(value):
        digits = len(cell.number_format) if re.fullmatch("0+", cell.number_format or "") else 1
        return f"{int(value):0{digits}}"
    return "" if value is None else " ".join(str(value).split())
