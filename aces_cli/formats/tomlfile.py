"""TOML files of settings, in which a key that we do not know is a mistake."""

import json
import re
from collections.abc import Collection, Mapping
from typing import Any

from aces_cli.errors import UsageError
from aces_cli.formats.textfile import STRAY, as_text, read_bytes
from aces_cli.text import shortened, suggestion


def read_toml(path: str, *, may_be_empty: bool = False) -> dict[str, Any]:
    """A comment may be in any code page. A name may not, since a wrong guess would match nothing."""
    import tomllib  # a large parser, and most runs have no TOML

    text = as_text(read_bytes(path), may_be_empty=may_be_empty, marked=True)
    try:
        table = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        raise UsageError(f"not valid TOML ({shortened(str(error), 160)})", "correct it") from None
    if not text.isascii() and _holds_stray_bytes(table):
        raise UsageError("a value is not UTF-8, and its code page cannot be known", "save the file as UTF-8")
    return table


def _holds_stray_bytes(table: dict[str, Any]) -> bool:
    return bool(re.search(STRAY, json.dumps(table, ensure_ascii=False, default=str)))


def check_keys(table: Mapping[str, Any], known: Collection[str], where: str = "") -> None:
    for key in table:
        if key not in known:
            hint = suggestion(key, known) or f"the keys are {', '.join(known)}"
            raise UsageError(f"unknown key {shortened(key)!r}{where and f' in [{where}]'}", hint)


def strings(value: object, key: str) -> tuple[str, ...]:
    """A list of strings, or one alone."""
    values = value if isinstance(value, list) else [value]
    if not all(isinstance(item, str) for item in values):
        raise UsageError(f"{key} is {shortened(repr(value))}", "give a list of strings in quotes")
    return tuple(map(str, values))
