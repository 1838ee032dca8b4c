"""Which columns of a shot list hold what, by the headings that production trackers and people give them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from aces_cli.errors import UsageError
from aces_cli.text import either, listed, name_fields, shortened
from aces_cli.wording import Phrase

# Headings without their case, spaces and punctuation. In each list the earlier is preferred.
_SHOT = ("shot", "shotname", "shotcode", "code", "vfxshot", "vfxid", "shotnumber", "name", "shotid")
_ROLES = {
    "sequence": ("sequence", "seq", "sequencename", "parent"),
    "episode": ("episode",),
    "status": ("status", "shotstatus", "statuslist"),
    "omitted": ("omit", "omitted", "canceled", "cancelled"),
    "type": ("type", "objecttype", "entitytype"),
    "resolution": ("resolution", "deliveryresolution"),
    "width": ("width",),
    "height": ("height",),
    "fps": ("fps", "framerate"),
    "handles": (
        "handles",
        "framehandles",
        "handle",
        "handlelength",
        "handlesframes",
        "handleframes",
        "handlesfr",
    ),
    "head": ("handlestart", "headhandle", "headhandles", "headduration", "head"),
    "tail": ("handleend", "tailhandle", "tailhandles", "tailduration", "tail"),
}
_WHOLE_RANGES = (
    ("first", "last"),
    ("firstframe", "lastframe"),
    ("first", "lastframe"),
    ("firstframe", "last"),
    ("headin", "tailout"),
    ("handlein", "handleout"),
    ("compin", "compout"),
    ("workin", "workout"),
    ("deliveryin", "deliveryout"),
    ("workingrange", "workingrange"),
    ("deliveryrange", "deliveryrange"),
)
_CUT_RANGES = (  # a column of handles lengthens these
    ("framestart", "frameend"),
    ("fstart", "fend"),
    ("startframe", "endframe"),
    ("framein", "frameout"),
    ("framerange", "framerange"),
    ("range", "range"),
    ("cutin", "cutout"),
    ("cutrange", "cutrange"),
    ("start", "end"),
    ("in", "out"),
)
_STARTS = ("first", "firstframe", "framestart", "startframe", "framein", "cutin")
_DURATIONS = ("duration", "cutduration", "length", "cutlength", "framecount", "frames")
_GIVEN_ROLES = (
    "shot",
    "first",
    "last",
    "duration",
    "range",
    "handles",
    "sequence",
    "status",
    "resolution",
    "fps",
)
EXAMPLE = Phrase("{--shot-columns shot=A,first=B,last=C}")


class RangeColumns(NamedTuple):
    first: int
    last: int
    """The same column, where one cell has both ends."""
    is_cut: bool
    counts: bool = False
    """The second column has the number of frames, not the last of them."""


class Columns(NamedTuple):
    headings: list[str]
    shot: int
    ranges: list[RangeColumns]
    """A row takes the first of these that it fills."""
    others: dict[str, int]

    def title(self, place: int) -> str:
        heading = self.headings[place] if place < len(self.headings) else ""
        return repr(shortened(heading, 40)) if heading else f"column {_letters(place)}"


def plain(heading: str) -> str:
    """ShotGrid's field names start with `sg_`."""
    fields = name_fields(heading)
    return "".join(fields[1:] if fields[:1] == ("sg",) else fields)


def _letters(place: int) -> str:
    more, letter = divmod(place, 26)
    return (_letters(more - 1) if more else "") + chr(ord("A") + letter)


_PLACE_OF_LETTERS = {_letters(place): place for place in range(26 * 27)}


def parse_choice(text: str) -> dict[str, str]:
    """What `--shot-columns` gives: a heading or a column's letter for some roles."""
    given = {}
    for piece in text.split(","):
        role, _, column = (word.strip() for word in piece.partition("="))
        if role.lower() not in _GIVEN_ROLES or not column or role.lower() in given:
            raise UsageError(
                Phrase("{--shot-columns} cannot have {piece!r}", piece=piece),
                f"write it like shot=A,first=B,last=C, with each of {either(_GIVEN_ROLES)} at most once",
            )
        given[role.lower()] = column
    ends = sorted(given.keys() & {"first", "last", "duration", "range"})
    if ends not in ([], ["first", "last"], ["duration", "first"], ["range"]):
        raise UsageError(
            Phrase("{--shot-columns} needs both first and last, or first and duration, or else range"),
            "correct it",
        )
    return given


def is_by_letters(given: Mapping[str, str]) -> bool:
    return "shot" in given and all(column.upper() in _PLACE_OF_LETTERS for column in given.values())


def columns_in(
    headings: Sequence[str],
    given: Mapping[str, str],
    numeric: frozenset[int] = frozenset(),
    *,
    letters: bool = False,
) -> Columns | None:
    """None unless these are a shot list's headings. `numeric` are the columns that hold only numbers.

    What the user gave is a heading, or with `letters` may be a column's letter.
    """
    words = [plain(heading) for heading in headings]
    chosen = {}
    for role, column in given.items():
        if plain(column) in words and plain(column):
            chosen[role] = _only(words, plain(column))
        elif letters and column.upper() in _PLACE_OF_LETTERS:
            chosen[role] = _PLACE_OF_LETTERS[column.upper()]
        else:
            return None
    shot = chosen.pop("shot") if "shot" in chosen else _shot_column(words, numeric)
    if shot is None:
        return None
    others = {
        role: words.index(name) for role, names in _ROLES.items() for name in reversed(names) if name in words
    }
    ranges = _ranges_given(chosen) or _ranges_in(words)
    chosen = {role: place for role, place in chosen.items() if role in _ROLES}
    if "handles" in chosen:
        others = {role: place for role, place in others.items() if role not in ("head", "tail")}
    return Columns(list(headings), shot, ranges, others | chosen)


def _ranges_given(chosen: Mapping[str, int]) -> list[RangeColumns]:
    first = chosen.get("first", chosen.get("range"))
    if first is None:
        return []
    last = chosen.get("last", chosen.get("duration", first))
    return [RangeColumns(first, last, is_cut="handles" in chosen, counts="duration" in chosen)]


def _ranges_in(words: list[str]) -> list[RangeColumns]:
    """A first frame and a duration count only where no last frame is given."""
    ranges = [
        RangeColumns(_only(words, first), _only(words, last), is_cut=(first, last) in _CUT_RANGES)
        for first, last in (*_WHOLE_RANGES, *_CUT_RANGES)
        if first in words and last in words
    ]
    by_duration = [
        RangeColumns(
            words.index(first), words.index(duration), is_cut=not first.startswith("first"), counts=True
        )
        for first in _STARTS
        for duration in _DURATIONS
        if first in words and duration in words
    ]
    return ranges or by_duration[:1]


def _only(words: list[str], word: str) -> int:
    if words.count(word) > 1:
        raise UsageError(f"two columns are called {word}", "rename one")
    return words.index(word)


def _shot_column(words: list[str], numeric: frozenset[int]) -> int | None:
    """A shot's code is preferred to its number. `Name` may be an artist's, so it displaces only an ID."""
    found = [name for name in _SHOT if name in words]
    coded = [name for name in found if words.index(name) not in numeric and name != "name"]
    return _only(words, (coded or found)[0]) if found else None


def refuse_half_a_range(columns: Columns) -> None:
    """For a list in which no whole range was found."""
    ends = {name for pair in (*_WHOLE_RANGES, *_CUT_RANGES) for name in pair}
    if lone := [heading for heading in columns.headings if plain(heading) in ends]:
        raise UsageError(
            f"the heading has {listed(lone)}, but not the other end of that range",
            Phrase("add it, or name the columns as in {example}", example=EXAMPLE),
        )
