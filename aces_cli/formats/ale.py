"""The ASC CDLs of an Avid Log Exchange file, one correction for each row."""

import csv
import re

from aces_cli.errors import Failure, UsageError
from aces_cli.formats.corrections import Correction

_NAMES = ("name", "clipname", "colorcorrid", "shot", "shotid", "vfxid")
_REELS = ("tape", "reel", "reelname", "tapename")
_FILES = ("sourcefile", "filename", "unc", "sourcefilepath", "filepath")
_SECTION = re.compile(r'^[ \t"]*(heading|column|data)[\s",;]*$', re.IGNORECASE | re.MULTILINE)
_SOP_AND_SAT = re.compile(r"((?:\s*\([^()]*\)){3})\s*\(?([^()]*)\)?\s*")


def is_ale(text: str) -> bool:
    return {"column", "data"} <= {name.lower() for name in _SECTION.findall(text)}


def read_ale(text: str) -> list[Correction]:
    section, delimiter = "", "\t"
    columns: list[str] = []
    corrections = []
    for number, line in enumerate(text.split("\n"), 1):
        if heading := _SECTION.fullmatch(line):
            section = heading[1].lower()
        elif not line.strip(" \t,;"):
            continue
        elif section == "column":
            delimiter = next((mark for mark in "\t;," if mark in line), "\t")
            columns = [re.sub(r"[\W_]", "", cell.lower()) for cell in _cells(line, delimiter)]
            if twice := [name for name in ("ascsop", "ascsat") if columns.count(name) > 1]:
                raise UsageError(f"it has two ASC_{twice[0][3:].upper()} columns", "keep one")
        elif section == "data":
            corrections.append(_row(columns, _cells(line, delimiter), number))
    return corrections


def _cells(line: str, delimiter: str) -> list[str]:
    """An ALE has no quoting, so a lone inch mark is text. A spreadsheet that saves one adds quotes."""
    try:
        cells = next(csv.reader([line], delimiter=delimiter, strict=True))
    except csv.Error:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def _row(columns: list[str], cells: list[str], line: int) -> Correction:
    row = {name: cell for name, cell in reversed(list(zip(columns, cells))) if cell}
    correction = Correction(
        [row[name] for name in _NAMES if name in row], [row[name] for name in _REELS if name in row]
    )
    for name in filter(row.__contains__, _FILES):
        correction.add_source_file(row[name])
    if "start" in row and "end" in row:
        correction.timecodes = row["start"], row["end"]
    sop, saturation = row.get("ascsop"), row.get("ascsat")
    if not (sop or saturation) and (both := _SOP_AND_SAT.fullmatch(row.get("cdl", ""))):
        sop, saturation = both.groups()
    if sop:
        correction.put_sop(sop, f"the cell {sop[:40]!r} on line {line}")
    if saturation:
        correction.put("saturation", saturation.strip("()"))
    if any(cells[len(columns) :]) and not sop:
        correction.problem = Failure(f"line {line} has more cells than there are columns", "correct it")
    return correction
