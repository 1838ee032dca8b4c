"""Spectra from CSV files as spreadsheets and instruments save them: wavelength, then a column each."""

import csv
import io
import re
from typing import NamedTuple

import numpy as np

from aces_cli.colour.matrices import Doubles
from aces_cli.errors import UsageError, naming
from aces_cli.formats.textfile import parse_number, read_text
from aces_cli.spectral.tables import Spectra
from aces_cli.text import shortened
from aces_cli.wording import Phrase, Words

_DELIMITERS = ("\t", ";", "|", ",", " ")
_GROUPED = re.compile(r"-?[1-9]\d{0,2}(?P<mark>[,. '])\d{3}((?P=mark)\d{3})*(?!(?P=mark))[.,]\d+")
_MUST_COVER = (400, 700)
_WIDEST_STEP = 20
_BRIGHTEST_REFLECTANCE = 2.5  # fluorescent samples pass 1, but not by this much


class _Row(NamedTuple):
    line: int
    cells: list[str]


def read_reflectances(path: str, percent: bool) -> Spectra:
    spectra = _read(path, percent)
    top = spectra.values.max()
    if top > _BRIGHTEST_REFLECTANCE:
        remedy: Words = (
            "give fractions, or percentages of 100"
            if percent
            else Phrase("if they are percentages, give {--percent}")
        )
        raise UsageError(f"{path}: the reflectances reach {top:g} times a perfect white", remedy)
    return spectra


def read_illuminant(path: str) -> Spectra:
    spectra = _read(path, False)
    if len(spectra.names) != 1:
        raise UsageError(
            f"{path}: an illuminant is one column of power, not {len(spectra.names)}", "keep one"
        )
    return spectra


def _read(path: str, percent: bool) -> Spectra:
    with naming(path):
        return _parse(read_text(path), percent)


def _wavelength(cell: str) -> float | None:
    return parse_number(re.sub(r"(?i)\s*nm$", "", cell))


def _split(text: str, delimiter: str) -> list[_Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [_Row(reader.line_num, [cell.strip().lstrip("'") for cell in cells]) for cells in reader]
    except csv.Error:
        return []
    rows = [row for row in rows if any(row.cells) and not row.cells[0].startswith("#")]
    # A table need not start in the sheet's first column.
    indent = min(
        (next(i for i, c in enumerate(row.cells) if c) for row in rows[len(rows) // 2 :][:3]), default=0
    )
    return [_Row(line, cells[indent:] or [""]) for line, cells in rows]


def _is_data(row: _Row) -> bool:
    return len(row.cells) > 1 and _wavelength(row.cells[0]) is not None


def _number(cell: str) -> float | None:
    """Also takes thousands marks where a decimal mark shows what they are: 1,234.5 and 1.234,5."""
    cell = cell.removesuffix("%").strip()
    if grouped := _GROUPED.fullmatch(cell):
        cell = cell.replace(grouped["mark"], "")
    return parse_number(cell)


def _fit(rows: list[_Row]) -> tuple[int, int]:
    data = list(filter(_is_data, rows))
    return sum(_number(row.cells[1]) is not None for row in data), len(data)


def _filled(cells: list[str]) -> int:
    """The number of cells up to the last that is not empty."""
    return max((index + 1 for index, cell in enumerate(cells) if cell), default=0)


def _parse(text: str, percent: bool) -> Spectra:
    rows = max((_split(text, delimiter) for delimiter in _DELIMITERS), key=_fit)
    first = next((index for index, row in enumerate(rows) if _is_data(row)), None)
    if first is None:
        raise UsageError("no row starts with a wavelength", "put wavelengths in the first column")
    last = max(index for index, row in enumerate(rows) if _wavelength(row.cells[0]) is not None)
    body = rows[first : last + 1]  # titles above and notes below are passed over
    width = max(_filled(row.cells) for row in body)
    above = [row.cells + [""] * width for row in rows[:first] if any(row.cells[1:])]
    # The most varied row above the data names the columns; a row of units may follow it.
    heading = max(above[::-1], key=lambda cells: len(set(cells[1:width]) - {""}), default=[""] * width)
    if 1 < _filled(heading) < width:
        raise UsageError(
            f"the rows have {width} cells under a heading of {_filled(heading)}, perhaps from decimal commas",
            "save it with semicolons or decimal points, or name every column",
        )
    cells_of = {i: ["".join(row.cells[i : i + 1]) for row in body] for i in range(1, width)}
    columns = [i for i, cells in cells_of.items() if any(_number(c) is not None for c in cells)]  # not notes
    if not columns:
        raise UsageError("no column beside the wavelengths holds numbers", "give a column for each sample")
    for i in columns:
        _check_marks(cells_of[i])
    scaled = {i: percent or any(_is_percent_unit(cells[i]) for cells in above) for i in columns}

    table = np.array([[_row_wavelength(row), *(_value(row, i, scaled[i]) for i in columns)] for row in body])
    table = table[table[:, 0].argsort(kind="stable")]
    _check_wavelengths(table[:, 0])
    names = [" ".join(heading[i].split()) or f"sample {n}" for n, i in enumerate(columns, 1)]
    return Spectra(names, table[:, 0], table[:, 1:].T)


def _check_marks(cells: list[str]) -> None:
    """Among whole numbers such as 987, the cell 1,012 is not a little more than one."""
    marked = [cell for cell in cells if not cell.isdigit()]
    unclear = marked and all(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", cell) for cell in marked)
    if unclear and any(len(cell) == 3 for cell in cells):
        raise UsageError(
            f"{marked[0]!r} may have a thousands mark or a decimal one", "save it without grouping"
        )


def _is_percent_unit(heading: str) -> bool:
    """`R (%)` gives a unit, where `18% grey` is only a name."""
    return "%" in heading and not re.search(r"\d\s*%", heading)


def _row_wavelength(row: _Row) -> float:
    wavelength = _wavelength(row.cells[0])
    if wavelength is None:
        raise UsageError(
            f"line {row.line}: {shortened(row.cells[0])!r} is not a wavelength", "correct or remove the row"
        )
    return wavelength


def _value(row: _Row, column: int, percent: bool) -> float:
    cell = row.cells[column] if column < len(row.cells) else ""
    number = _number(cell)
    if number is None:
        cause = f"{shortened(cell)!r} is not a number" if cell else "the cell is empty"
        raise UsageError(
            f"line {row.line}, column {column + 1}: {cause}", "give every sample a value on every row"
        )
    return number / 100 if percent or cell.endswith("%") else number


def _check_wavelengths(wavelengths: Doubles) -> None:
    first, last = wavelengths[0], wavelengths[-1]
    if first > _MUST_COVER[0] or last < _MUST_COVER[1]:
        raise UsageError(
            f"the wavelengths run from {first:g} to {last:g}",
            f"give nanometres in the first column, covering at least {_MUST_COVER[0]} to {_MUST_COVER[1]}",
        )
    steps = np.diff(wavelengths)
    if not steps.all():
        raise UsageError(
            f"the wavelength {wavelengths[steps.argmin()]:g} occurs twice", "keep one row for it"
        )
    holes = (steps > _WIDEST_STEP) & (wavelengths[1:] > _MUST_COVER[0]) & (wavelengths[:-1] < _MUST_COVER[1])
    if holes.any():
        at = int(holes.argmax())
        raise UsageError(
            f"there is no row between {wavelengths[at]:g} and {wavelengths[at + 1]:g} nm",
            f"give one at least every {_WIDEST_STEP} nm",
        )
