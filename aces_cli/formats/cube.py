"""The .cube format, in Adobe's form and in Resolve's.

OpenColorIO refuses several ordinary ways of saving one, and reads decimal commas as black.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aces_cli.errors import UsageError, naming
from aces_cli.formats.corrections import numbers_in
from aces_cli.text import shortened

_KEYWORDS = {
    "LUT_1D_SIZE": 1,
    "LUT_3D_SIZE": 1,
    "DOMAIN_MIN": 3,
    "DOMAIN_MAX": 3,
    "LUT_1D_INPUT_RANGE": 2,
    "LUT_3D_INPUT_RANGE": 2,
}
_LARGEST = {1: 300_000, 3: 129}  # OpenColorIO's own


class Table(NamedTuple):
    low: tuple[float, ...]
    high: tuple[float, ...]
    values: NDArray[np.float32]
    """(size, 3), or (size, size, size, 3) by red, green and blue."""


def parse_cube(text: str) -> list[Table]:
    """In the order in which they apply."""
    header: dict[str, tuple[float, ...]] = {}
    rows: list[tuple[int, str]] = []
    for number, line in enumerate(text.split("\n"), 1):
        line = line.partition("#")[0].strip()
        if line[:1].isalpha():
            with naming(f"line {number}"):
                _read_keyword(line, header)
        elif line:
            rows.append((number, line))
    sizes = {n: header[f"LUT_{n}D_SIZE"][0] for n in (1, 3) if f"LUT_{n}D_SIZE" in header}
    if not sizes:
        raise UsageError("it has neither LUT_1D_SIZE nor LUT_3D_SIZE", "export it again")
    for dimensions, size in sizes.items():
        if size != int(size) or not 2 <= size <= _LARGEST[dimensions]:
            raise UsageError(
                f"LUT_{dimensions}D_SIZE is {size:g}", f"give a whole number from 2 to {_LARGEST[dimensions]}"
            )
    wanted = sum(int(size) ** dimensions for dimensions, size in sizes.items())
    if len(rows) != wanted:
        raise UsageError(f"it has {len(rows)} rows where its size makes {wanted}", "export it again")
    values = _values(rows)
    tables: list[Table] = []
    for dimensions, size in sizes.items():
        own, values = np.split(values, [int(size) ** dimensions])
        own = own.reshape(*[int(size)] * dimensions, 3)
        low, high = _domain(header, dimensions, first=not tables)
        tables.append(Table(low, high, own.transpose(2, 1, 0, 3) if dimensions == 3 else own))
    return tables


def _read_keyword(line: str, header: dict[str, tuple[float, ...]]) -> None:
    keyword, *rest = line.split(None, 1)
    keyword = keyword.upper()
    if keyword.startswith(("TITLE", "BMD_TITLE")):
        return
    if keyword in ("LUT_IN_VIDEO_RANGE", "LUT_OUT_VIDEO_RANGE"):
        raise UsageError(
            f"{keyword} asks for video levels, which programs apply differently or not at all",
            "export the LUT for full range, or remove the line if it is that already",
        )
    if keyword not in _KEYWORDS:
        raise UsageError(
            f"{shortened(line)!r} is neither a keyword nor three numbers", "correct or remove it"
        )
    numbers = numbers_in(keyword, "".join(rest), _KEYWORDS[keyword])
    if header.setdefault(keyword, numbers) != numbers:
        raise UsageError(f"{keyword} is given twice", "keep one")


def _values(rows: list[tuple[int, str]]) -> NDArray[np.float32]:
    try:
        values = np.loadtxt((line for _, line in rows), np.float64, ndmin=2)
    except ValueError:
        values = np.empty((0, 0))
    if values.shape[1] != 3 or not np.isfinite(values).all():
        values = np.empty((len(rows), 3))
        for row, (number, line) in zip(values, rows):
            with naming(f"line {number}"):
                row[:] = numbers_in("row", line, 3)
    if np.abs(values).max() > np.finfo(np.float32).max:
        raise UsageError("a value is too large for a LUT", "export it again")
    return values.astype(np.float32)


def _domain(
    header: dict[str, tuple[float, ...]], dimensions: int, first: bool
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    low, high = (header.get(f"DOMAIN_{end}") if first else None for end in ("MIN", "MAX"))
    if span := header.get(f"LUT_{dimensions}D_INPUT_RANGE"):
        if low not in (None, span[:1] * 3) or high not in (None, span[1:] * 3):
            raise UsageError(f"its DOMAIN and its LUT_{dimensions}D_INPUT_RANGE differ", "keep one")
        low, high = span[:1] * 3, span[1:] * 3
    low, high = low or (0.0,) * 3, high or (1.0,) * 3
    if not all(b - a > 1e-12 for a, b in zip(low, high)):
        raise UsageError("its domain is empty", "give a maximum above the minimum")
    return low, high
