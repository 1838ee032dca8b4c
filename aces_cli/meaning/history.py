"""Our own header attributes, which record what was done to the pixels.

`aces:history` holds one line of JSON for each run that did something, oldest first. Each line carries
its version. Lines are only ever appended, so one that we cannot read is kept and passed over.
"""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from aces_cli.exr.attributes import Attribute
from aces_cli.exr.part import Part

HISTORY, GRADE_RECORD, GAMUT_RECORD = "aces:history", "aces:cdl", "aces:gamutCompression"
_VERSION = 1
_MOST_LINES = 1000


class Entry(NamedTuple):
    source: str = ""
    target: str = ""
    looks: tuple[str, ...] = ()
    """Gamut compression, grades and LUTs, in the order applied."""
    options: tuple[str, ...] = ()
    """Whatever else changed the values."""
    colour: tuple[str, ...] = ()
    data: tuple[str, ...] = ()
    """The layers that the user called colour, and data."""

    def __str__(self) -> str:
        roles = [
            f"{role} {', '.join(names)}"
            for role, names in (("colour", self.colour), ("data", self.data))
            if names
        ]
        spaces = f"{self.source} to {self.target}" if self.source else "copied"
        return "; ".join([spaces, *self.looks, *self.options, *roles])

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "Entry":
        looks, options, colour, data = (tuple(map(str, fields.get(key, ()))) for key in _KEYS[2:])
        return cls(str(fields.get("from", "")), str(fields.get("to", "")), looks, options, colour, data)

    def as_json(self) -> dict[str, Any]:
        return {key: value for key, value in zip(_KEYS, self) if value}


_KEYS = ("from", "to", "looks", "options", "colour", "data")


def _parsed(line: str) -> Entry | None:
    try:
        fields = json.loads(line)
    except (ValueError, RecursionError):
        return None
    if not isinstance(fields, dict) or fields.get("v") != _VERSION:
        return None
    return (
        Entry.from_json(fields) if all(isinstance(fields.get(key, []), list) for key in _KEYS[2:]) else None
    )


def entries(part: Part) -> list[Entry]:
    lines = (part.text(HISTORY) or "").split("\n")[-_MOST_LINES:]
    return [entry for line in lines if line and (entry := _parsed(line))]


def appended(part: Part, entry: Entry) -> Attribute:
    line = json.dumps({"v": _VERSION, **entry.as_json()}, separators=(",", ":"))
    return Attribute.string("\n".join(filter(None, [part.text(HISTORY), line])))


def recorded_roles(part: Part) -> dict[str, bool]:
    """Whether each layer that a user named is colour. The latest word stands."""
    roles: dict[str, bool] = {}
    for entry in entries(part):
        roles |= dict.fromkeys(entry.colour, True) | dict.fromkeys(entry.data, False)
    return roles


def recorded_grades(part: Part) -> list[str]:
    return [grade for grade in (part.text(GRADE_RECORD) or "").split("; ") if grade]


def recorded_looks(parts: Sequence[Part]) -> list[str]:
    """Every grade, gamut compression and LUT that a file records, whichever release wrote it."""
    grades = max(map(recorded_grades, parts), key=len)
    others = [part.text(GAMUT_RECORD) for part in parts] + [
        look for e in entries(parts[0]) for look in e.looks
    ]
    return grades + [look for look in dict.fromkeys(others) if look and look not in grades]
