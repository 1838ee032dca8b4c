"""The shot's name in an EDL's locator or comment, apart from the free note that follows it."""

import re

_LABEL = re.compile(
    r"((vfx|shot|comments?)([ _]?(shot|id|name|code|no|number))*\s*[:=#-]?\s+|(vfx|shot)\s*[:=#])+", re.I
)
_NAME = re.compile(r"[^\W_]([\w.-]*[^\W_])?")
_SPACED_NAME = re.compile(r"[A-Z]{2,5}( \d{3,4})+(?![\w:])")
_NOT_SHOWS = ("SC", "SCENE", "TAKE", "REEL", "ROLL", "FRAME", "FPS")
_ROLE = re.compile(r" (bg|fg|mg|pl|el)\d{1,2}\b", re.IGNORECASE)
_TIMECODE = re.compile(r"\d\d?[:;]\d\d")


def plate_in(text: str) -> str | None:
    """A shot's name with the plate that follows it, as in `ZED_0010 FG01`."""
    found = shot_in(text)
    role = _ROLE.match(text.partition(found[0])[2]) if found else None
    return f"{found[0]}{role[0]}" if found and role else None


def shot_in(text: str) -> tuple[str, bool] | None:
    """The name that the text starts with, and whether it is surely one: labelled, or with no note after it.

    Later words are never taken, since a note may name other shots.
    """
    label = _LABEL.match(text)
    rest = text[label.end() :].strip() if label else text
    name = _SPACED_NAME.match(rest)
    if name is None or name[0].split()[0] in _NOT_SHOWS:
        name = _NAME.match(rest)
    if name is None or _TIMECODE.match(rest) or not re.search(r"\d", name[0]):
        return None
    return name[0], bool(label) or not re.search(r"\w", rest[name.end() :])
