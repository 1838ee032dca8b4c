"""What a name is worth: whether it identifies a shot or a camera's clip, or could be anybody's."""

import re
from functools import lru_cache
from typing import NamedTuple

from aces_cli.text import name_fields

Fields = tuple[str, ...]

_VERSION = re.compile(r"(v|ver|version)\d+")
_ELEMENT = re.compile(r"(bg|fg|mg|pl|mp|el|elem|element|rf|ref|cp|clean|src|plate|layer|lyr|l)(\d{0,2}|00\d)")
_COMMONPLACE = re.compile(
    r"plates|main|comp|render|renders|scan|scans|source|final|graded?|default|shots?|clips?|frames|images?"
    r"|in|out|new|exr|dpx|tiff?|mov|mxf|mp4|r3d|ari|arx|braw|aces|acescg|acescct|ap[01]|lin|linear|log"
    r"|\d+x\d+|\d{1,2}k|u?hd"
)
_MAIN_ELEMENTS = ("bg", "pl", "mp", "src", "plate", "l", "layer", "lyr")
_FURTHER_PLATE = re.compile(
    r"((fg|mg|el|rf|rp|cp)[a-z]?|bg[b-z]|[gb]s|(green|blue)(screen)?|cleanplate|chart|macbeth|balls?|hdri|grid"
    r"|[b-z]plate|plate[b-z]|foreground|midground|reference|witness|tile|crowd)\d{0,3}"
)
_NO_REEL = ("", "ax", "aux", "bl", "blk", "black", "gen", "none", "unknown", "0")

# These match fields joined by underscores. No camera is called S, but many a shot is.
_ROLL = r"(?P<camera>[a-rt-z])_?(?P<roll>\d{3,4})"
_CAMERA_ROLL = re.compile(rf"{_ROLL}(?P<mark>[a-z](?!\d{{3}})[a-z\d]{{3}})?")
_CAMERA_CLIPS = (
    re.compile(rf"(?<![^_]){_ROLL}_?[cl](?P<clip>\d{{3,4}})(?!\d)(_(?P<mark>\d{{4}}[a-z\d]{{2,}}))?"),
    re.compile(rf"(?<![^_]){_ROLL}_(?P<mark>\d{{8}})_c(?P<clip>\d{{3,4}})(?!\d)"),
)
_SLATE = re.compile(r"[a-z]?[1-9]\d{0,2}[a-z]{0,2}_\d{1,2}[a-z]{0,2}(_[a-z]{1,2})*")
_SMALL_NUMBER = re.compile(r"\d{1,4}[a-z]?")


class CameraName(NamedTuple):
    """`A001C003_250412_R1AB` is clip 3 on roll 1 of camera A, and `A001` is the whole roll."""

    camera: str
    roll: int
    clip: int | None
    mark: str
    """A clip's date or a roll's camera ID, which tell two units' A001 apart."""

    def may_be(self, other: "CameraName") -> bool:
        if (self.camera, self.roll) != (other.camera, other.roll):
            return False
        if (self.clip is None) != (other.clip is None):
            return True
        return self.clip == other.clip and (
            self.mark.startswith(other.mark) or other.mark.startswith(self.mark)
        )


@lru_cache(maxsize=1024)
def camera_name(fields: Fields) -> CameraName | None:
    """The clip that a name holds, or the roll that it is."""
    text = "_".join(fields)
    for pattern in _CAMERA_CLIPS:
        if found := pattern.search(text):
            date = re.sub(r"^20(?=\d{6}$)", "", found["mark"] or "")  # with or without its century
            return CameraName(found["camera"], int(found["roll"]), int(found["clip"]), date)
    if (found := _CAMERA_ROLL.fullmatch(text)) and not _VERSION.fullmatch(text):
        return CameraName(found["camera"], int(found["roll"]), None, found["mark"] or "")
    return None


def camera_clip(fields: Fields) -> CameraName | None:
    found = camera_name(fields)
    return found if found and found.clip is not None else None


def fields_of(name: str) -> Fields:
    """A name's fields, with a plate's role and its number as one: `ZED_0010_BG_01` is `ZED_0010_bg01`."""
    fields: list[str] = []
    for field in name_fields(name):
        is_role = len(fields) > 1 and fields[-1].isalpha() and _ELEMENT.fullmatch(fields[-1])
        if is_role and len(field) <= 2 and field.isdigit():
            fields[-1] += field
        else:
            fields.append(field)
    return tuple(fields)


def reel_fields(reel: str) -> Fields:
    """Empty for what editing systems write where there is no reel."""
    fields = fields_of(reel)
    return () if "".join(fields) in _NO_REEL else fields


@lru_cache(maxsize=1024)
def is_commonplace(field: str) -> bool:
    """Whether every shot's files may have it, as they do `bg01`, `v001` and `4096x2160`."""
    return any(pattern.fullmatch(field) for pattern in (_VERSION, _ELEMENT, _COMMONPLACE))


def core(fields: Fields) -> Fields:
    """`ZED_0010` of `ZED_0010_bg01_v001`."""
    return tuple(field for field in fields if not is_commonplace(field))


def without_version(fields: Fields) -> Fields:
    return tuple(field for field in fields if not _VERSION.fullmatch(field))


def has_digits(fields: Fields) -> bool:
    return any(character.isdigit() for field in fields for character in field)


@lru_cache(maxsize=1024)
def identifies(fields: Fields) -> bool:
    """Whether it names one shot or clip. A roll, a slate, a small number and plain words do not."""
    if camera_clip(fields):
        return True
    own = core(fields)
    text = "_".join(own)
    if len(text) < 3 or not has_digits(own):
        return False
    return not any(kind.fullmatch(text) for kind in (_CAMERA_ROLL, _SLATE, _SMALL_NUMBER))


def element(fields: Fields) -> tuple[str, int] | None:
    """Which of a shot's plates a name stands for: `fg02` is ("fg", 2)."""
    for field in reversed(fields):
        if (found := _ELEMENT.fullmatch(field)) and field not in ("plate", "src"):
            return found[1], int(found[2] or 1)
    return None


def version(fields: Fields) -> int | None:
    found = [field for field in fields if _VERSION.fullmatch(field)]
    return int(re.sub(r"\D", "", found[-1])[:18]) if found else None


def closeness(fields: Fields, other: Fields) -> int | None:
    """How many of the plate and the version two names of one shot share; None for different plates."""
    ours, theirs = element(fields), element(other)
    if ours and theirs and ours != theirs:
        return None
    shares = [
        ours is not None and ours == theirs,
        version(fields) is not None and version(fields) == version(other),
    ]
    return shares.count(True)


def is_second_plate(fields: Fields) -> bool:
    """A shot's further plates often come from other clips, with other grades."""
    found = element(fields)
    if found and (found[0] not in _MAIN_ELEMENTS or found[1] > 1):
        return True
    return any(_FURTHER_PLATE.fullmatch(field) for field in fields[1:])


def namesakes(name: Fields, among: Fields, *, loosely: bool = False) -> list[Fields]:
    """Other names of one series among some fields: `ZED_0020` for `ZED_0010`, or `loosely` `ABC_0020`."""

    def shape(fields: Fields) -> list[str]:
        return [
            "a" * len(field) if loosely and field.isalpha() else re.sub(r"\d", "0", field) for field in fields
        ]

    runs = (among[at : at + len(name)] for at in range(len(among) - len(name) + 1))
    return [run for run in runs if run != name and shape(run) == shape(name)]
