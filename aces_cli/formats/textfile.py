"""Reading small text files (CDLs, EDLs, CSVs) however an editor or a spreadsheet saved them."""

import codecs
import os
import re
import sys
from contextlib import suppress

from aces_cli.errors import UsageError, os_reason, unlistable

MAX_BYTES = 16 << 20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = rb"""(?i)\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)"""
STRAY = "[\udc80-\udcff]"
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?")
_LOOKALIKES = str.maketrans({"\u2212": "-", "\u2013": "-", "\u00a0": " ", "\u202f": " "})


def read_bytes(path: str, limit: int = MAX_BYTES) -> bytes:
    """`-` is standard input."""
    try:
        if path == "-":
            data = sys.stdin.buffer.read(limit + 1)
        else:
            with open(path, "rb") as stream:
                data = stream.read(limit + 1)
    except OSError as error:
        if "*" in path:
            raise UsageError(
                "a wildcard is not expanded here", "name each file, or a folder where one is taken"
            ) from None
        raise UsageError(
            f"cannot be read: {os_reason(error)}", "check the path and its permissions"
        ) from None
    if len(data) > limit:
        raise UsageError(f"larger than the limit of {limit >> 20} MiB", "export only what you need")
    return data


def as_text(data: bytes, *, may_be_empty: bool = False, literal: bool = False, marked: bool = False) -> str:
    """With `\\n` line ends. Unless it is `literal`, a typesetter's dashes and spaces become plain ones.

    Bytes in no encoding that the file states are read as Windows-1252; if `marked`, they stay `STRAY`.
    """
    text = _decode(data, marked).replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise UsageError("not a text file", "export it as text")
    if not (text.strip() or may_be_empty):
        raise UsageError("the file is empty", "export it again")
    text = re.sub(r"\r*\n|\r", "\n", text) if "\r" in text else text
    return text if literal or text.isascii() else text.translate(_LOOKALIKES)


def read_text(path: str, *, may_be_empty: bool = False) -> str:
    return as_text(read_bytes(path), may_be_empty=may_be_empty)


def _decode(data: bytes, marked: bool) -> str:
    candidates = [name for mark, name in _MARKS if data.startswith(mark)][:1]
    head = data[:400]
    if not candidates and head.count(0) * 4 > len(head):  # UTF-16 without a mark
        candidates = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    # A declaration often survives re-saving in another encoding, so valid UTF-8 outranks it.
    candidates.append("utf-8")
    declared = re.match(_DECLARED, data)
    if declared and not re.match(rb"utf|iso-8859-1$|latin", declared[1], re.IGNORECASE):
        candidates.append(declared[1].decode())
    for name in candidates:
        with suppress(UnicodeError, LookupError):
            return data.decode(name)
    mixed = data.decode("utf-8", "surrogateescape")
    if 2 * len(re.findall(STRAY, mixed)) >= len(mixed) - len(mixed.encode("ascii", "ignore")):
        mixed = data.decode("ascii", "surrogateescape")  # mostly not UTF-8, so the rest is chance
    windows_1252 = {0xDC00 + n: bytes([n]).decode("cp1252", "ignore") or chr(n) for n in range(0x80, 0x100)}
    return mixed if marked else mixed.translate(windows_1252)


def parse_number(word: str) -> float | None:
    """A finite number with a decimal point or a decimal comma, or None."""
    word = word.strip().replace(",", ".")
    if not _NUMBER.fullmatch(word):
        return None
    value = float(word)
    return value if abs(value) <= sys.float_info.max else None


def files_in(directory: str, suffixes: tuple[str, ...]) -> list[str]:
    """At least one."""
    try:
        names = sorted(
            name for name in os.listdir(directory) if name.lower().endswith(suffixes) and name[0] != "."
        )
    except OSError as error:
        raise unlistable(directory, error) from None
    if not names:
        raise UsageError(f"{directory}: no {' or '.join(suffixes)} files in this directory", "check the path")
    return [os.path.join(directory, name) for name in names]
