"""A LUT file as text that OpenColorIO can be trusted with. What it is goes by its content."""

import re
from typing import NamedTuple

from aces_cli.errors import UsageError
from aces_cli.formats.xmlfile import descendants, local, parse_xml, without_declaration
from aces_cli.text import shortened

MAX_BYTES = 96 << 20

_MARKS = {"csp": r"CSPLUTV100", "spi3d": r"SPILUT", "spi1d": r"Components\b", "cube": r"LUT_[13]D_SIZE\b"}


class LutText(NamedTuple):
    kind: str
    """Its format's usual suffix."""
    text: str


def identify(text: str, suffix: str) -> LutText:
    text = text.lstrip()
    if text.startswith("<"):
        root = parse_xml(text)
        if local(root.tag) != "processlist":
            raise UsageError(
                f"its root element <{shortened(root.tag)}> is not a CLF's or a CTF's", "give a LUT"
            )
        if any(True for _ in descendants(root, "reference")):
            raise UsageError(
                "it refers to other files, which its hash would not cover", "export it as one file"
            )
        _refuse_decimal_commas(" ".join(array.text or "" for array in descendants(root, "array")))
        return LutText("clf" if suffix == "clf" else "ctf", without_declaration(text))
    kind = next((kind for kind, mark in _MARKS.items() if re.search(rf"(?im)^\s*{mark}", text)), suffix)
    if kind not in (*_MARKS, "3dl"):
        raise UsageError(
            "not a LUT that we know", "give a CLF, CTF, .cube, .3dl, .spi1d, .spi3d or .csp file"
        )
    if kind != "cube":
        _refuse_decimal_commas(
            "\n".join(re.findall(r"(?m)^[ \t]*(?:From)?[-+\d \t.,eE]+$", text)), always=True
        )
    return LutText(kind, text + "\n")


def stated_peak(text: str) -> float | None:
    """A .3dl's largest value on the scale of 0 to 1, if its `Mesh` line gives the bit depth of its values."""
    mesh = re.search(r"(?im)^\s*Mesh\s+\d+\s+(\d{1,2})\s*$", text)
    if mesh is None:
        return None
    bits = int(mesh[1])
    rows = re.findall(r"(?m)^[ \t]*(-?\d{1,9})[ \t]+(-?\d{1,9})[ \t]+(-?\d{1,9})[ \t]*$", text)
    largest = max((int(value) for row in rows for value in row), default=0)
    if not 0 < bits <= 32 or largest >= 2 ** (bits + 1):  # some LUTs overshoot, but not by so much
        raise UsageError(
            f"its Mesh line says {bits} bits, but its values reach {largest}",
            "correct the line, or export it again",
        )
    return largest / (2**bits - 1)


def _refuse_decimal_commas(numbers: str, always: bool = False) -> None:
    """CLF allows commas between numbers, so there they are suspect only if there is no decimal point."""
    if (found := re.search(r"(?<!\S)[-+]?\d+,\d+(?!\S)", numbers)) and (always or "." not in numbers):
        raise UsageError(f"{shortened(found[0])!r} has a decimal comma", "save it with decimal points")
