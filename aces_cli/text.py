"""Small helpers for the words we show."""

import difflib
import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import Any


def printable(text: str) -> str:
    """Spell out control characters and undecodable bytes, so that text from a file stays text."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else _spelt_out(ord(c)) for c in text)


def _spelt_out(code: int) -> str:
    if 0xDC80 <= code <= 0xDCFF:  # Python's stand-ins for bytes that are not UTF-8
        code -= 0xDC00
    if code < 0x100:
        return f"\\x{code:02x}"
    return f"\\u{code:04x}" if code < 0x10000 else f"\\U{code:08x}"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def listed(names: Sequence[str], most: int = 12) -> str:
    rest = len(names) - most
    return ", ".join(names[:most]) + (f" and {rest} more" if rest > 0 else "")


def shortened(text: str, most: int = 80) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


def suggestion(word: str, known: Iterable[str]) -> str:
    """'did you mean A, B?' for the names nearest to a misspelt one, or nothing."""
    by_key = {name.casefold(): name for name in known}
    key = word.casefold()
    near = [name for name in by_key if len(key) > 2 and key in name]
    near.sort(key=len)
    near = list(dict.fromkeys(near[:2] + difflib.get_close_matches(key, by_key, n=3, cutoff=0.6)))
    return f"did you mean {', '.join(repr(by_key[name]) for name in near[:4])}?" if near else ""


def jsonable(value: Any) -> Any:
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
        return {key: jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple | Iterator):
        return [jsonable(item) for item in value]
    return value


def name_fields(name: str) -> tuple[str, ...]:
    """The pieces of a shot's or a file's name, by which `sh01` is not `sh010`."""
    return tuple(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", name).casefold()))


def span_of(fields: Sequence[str], among: Sequence[str]) -> range:
    """Where some fields stand together among others; empty if they do not."""
    starts = (at for at, field in enumerate(among) if fields and field == fields[0])
    return next(
        (range(at, at + len(fields)) for at in starts if among[at : at + len(fields)] == fields), range(0)
    )


def parse_size(text: str) -> tuple[int, int] | None:
    match = re.fullmatch(r"\s*([1-9][0-9]{0,8})\s*[xX\u00d7*]\s*([1-9][0-9]{0,8})\s*", text)
    return (int(match[1]), int(match[2])) if match else None


def either(words: Sequence[str]) -> str:
    return " or ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
