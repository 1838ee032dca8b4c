"""The ASC CDLs of an Avid Log Exchange file, one correction for each row."""

import csv
import re

from aces_cli.errors import Failure, UsageError
from aces_cli.exr.timecode import Timecode, nominal, parse_rate
from aces_cli.formats.corrections import Correction
from aces_cli.formats.shotnames import shot_in
from aces_cli.formats.sourcerange import SourceRange
from aces_cli.formats.textfile import parse_number

_NAMES = ("name", "clipname", "colorcorrid", "shot", "shotid", "vfxid")
_SHOTS = ("shotname", "shotcode", "vfx", "vfxshot", "vfxname", "vfxshotid", "vfxshotname")
_REELS = ("tape", "reel", "reelname", "tapename")
_FILES = ("sourcefile", "filename", "unc", "sourcefilepath", "filepath", "scanfilename")
_SECTION = re.compile(r'^[ \t"]*(heading|column|data)[\s",;]*$', re.IGNORECASE | re.MULTILINE)
_FPS = re.compile(r'\bFPS"?[\t,; ]+"?(\d+(?:[.,]\d+)?)', re.IGNORECASE)
_SOP_AND_SAT = re.compile(r"((?:\s*\([^()]*\)){3})\s*\(?([^()]*)\)?\s*")


def is_ale(text: str) -> bool:
    return {"column", "data"} <= {name.lower() for name in _SECTION.findall(text)}


def read_ale(text: str) -> list[Correction]:
    section, delimiter = "", "\t"
    columns: list[str] = []
    rate = None
    corrections = []
    for number, line in enumerate(text.split("\n"), 1):
        if heading := _SECTION.fullmatch(line):
            section = heading[1].lower()
        elif not line.strip(" \t,;"):
            continue
        elif section == "heading" and (fps := _FPS.search(line)):
            rate = nominal(parse_rate(fps[1]))
        elif section == "column":
            delimiter = next((mark for mark in "\t;," if mark in line), "\t")
            columns = [re.sub(r"[\W_]", "", cell.lower()) for cell in _cells(line, delimiter)]
            if twice := [name for name in ("ascsop", "ascsat") if columns.count(name) > 1]:
                raise UsageError(f"it has two ASC_{twice[0][3:].upper()} columns", "keep one")
        elif section == "data":
            corrections.append(_row(columns, _cells(line, delimiter), number, rate))
    return corrections


def _cells(line: str, delimiter: str) -> list[str]:
    """An ALE has no quoting, so a lone inch mark is text. A spreadsheet that saves one adds quotes."""
    try:
        cells = next(csv.reader([line], delimiter=delimiter, strict=True))
    except csv.Error:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def _row(columns: list[str], cells: list[str], line: int, rate: int | None) -> Correction:
    row = {name: cell for name, cell in reversed(list(zip(columns, cells))) if cell}
    correction = Correction([row[name] for name in _NAMES if name in row])
    listed = [piece.strip() for name in _SHOTS for piece in row.get(name, "").split(",")]
    correction.shots = [found[0] for found in map(shot_in, listed) if found]
    correction.sources += correction.shots
    if role := row.get("plate") or row.get("element"):
        correction.shots += [f"{shot}_{role}" for shot in (*correction.shots, row.get("vfxid")) if shot]
    for name in _REELS:
        if name in row:
            correction.add_reel(row[name])
    for name in _FILES:
        if name in row:
            correction.add_source_file(row[name])
    start, end = (Timecode.parse(row.get(name, ""), past_midnight=True) for name in ("start", "end"))
    if start and end:
        correction.source = SourceRange(start.at(rate), end.at(rate), whole_clip=True)
    correction.is_echo = bool(re.fullmatch(r"(A[\d-]*)+", row.get("tracks", ""), re.IGNORECASE))
    sop, saturation = row.get("ascsop"), row.get("ascsat")
    if both := _SOP_AND_SAT.fullmatch(row.get("cdl", "")):
        sop, saturation = sop or both[1], saturation or both[2].strip()
    if sop and not saturation and parse_number(row.get("saturation", "")) not in (None, 1):
        cause = f"the column Saturation on line {line} is not applied, as it may be the camera's own setting"
        correction.remarks.append(Failure(cause, "call it ASC_SAT if it is the CDL's"))
    if sop:
        correction.put_sop(sop, f"the cell {sop[:40]!r} on line {line}")
    if saturation:
        correction.put("saturation", saturation.strip("()"))
    if any(cells[len(columns) :]) and not sop:
        correction.problem = Failure(f"line {line} has more cells than there are columns", "correct it")
    return correction
