"""What the name of a texture says of it, by the vocabulary in maps.txt.

A map's kind is the last word of its name, before any resolution, tile, version or colour space. Earlier
words name the material, so `rough_plaster_diff_2k` is colour.
"""

import os
import re
from collections.abc import Container, Sequence
from difflib import get_close_matches
from enum import Enum
from functools import cache, lru_cache
from typing import NamedTuple

from aces_cli.meaning.vocabulary import sections, squashed

RAW = "data"
"""The space of a name that says Raw or Non-Color."""
LINEAR = "linear"
"""The space of a name that says only that."""
UNCLEAR = "unclear"
"""The space of a name that gives primaries, but no curve."""

# A resolution, a Mari tile, an acronym, a word, or a number.
_WORD = (
    r"(?<![0-9])\d{1,2}[kK](?![a-z])|\d+x\d+|(?<![A-Za-z])[uU]\d+_[vV]\d+"
    r"|[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_A-Za-z]+"
)
_RESOLUTION = r"(?i)\d{1,2}k"
_NUMBER = r"(?i)\d+|\d+k|\d+x\d+|u\d+_v\d+"
_MOST_WORDS = 10
_SHORTEST_MISSPELT = 7
_SHORTEST_JOINED = 5
"""Shorter names end too many other words: `manor` is no `nor`, and `farm` no `arm`."""


class Kind(Enum):
    COLOUR = "colour"
    DATA = "data"
    EVERYDAY = "everyday"
    LIKELY_COLOUR = "likely colour"
    LIKELY_DATA = "likely data"

    @property
    def colour(self) -> bool:
        return self in (Kind.COLOUR, Kind.LIKELY_COLOUR)


class MapName(NamedTuple):
    word: str
    """What gives the kind, as the name spells it; or else the name's last word."""
    kind: Kind | None
    space: str | None = None
    """Our name for the colour space that the name gives."""
    conventional: bool = False
    """The name follows a library's form: it starts with `T_`, or it gives a resolution."""
    mixed: bool = False
    """The word before the last is of the other kind, as in `wood_color_normal`."""
    material: str = ""
    """The words before the kind, which the maps of one set share."""


def _under(heading: str) -> list[str]:
    return list(map(squashed, sections("maps.txt")[heading]))


@cache
def _kinds() -> dict[str, Kind]:
    kinds: dict[str, Kind] = {}
    for heading in sections("maps.txt"):
        library, _, kind = heading.partition(": ")
        if kind and library != "space":
            kinds |= dict.fromkeys(_under(heading), Kind(kind))
    plurals = {name + "s": kind for name, kind in kinds.items() if len(name) >= _SHORTEST_JOINED}
    return plurals | kinds


@cache
def _spaces() -> dict[str, str]:
    headings = (heading for heading in sections("maps.txt") if heading.startswith("space: "))
    return {name: heading.removeprefix("space: ") for heading in headings for name in _under(heading)}


@cache
def _qualifiers() -> frozenset[str]:
    return frozenset(_under("qualifiers"))


def _ending(words: Sequence[str], known: Container[str]) -> int:
    """How many of the last words make the longest known name. 0 if none does."""
    counts = range(min(len(words), _MOST_WORDS), 0, -1)
    return next((count for count in counts if squashed("".join(words[-count:])) in known), 0)


@lru_cache(maxsize=4096)
def read_name(file_name: str) -> MapName:
    stem = os.path.splitext(file_name)[0]
    words, space = _without_qualifiers(re.findall(_WORD, stem))
    words = _without_workflow(words)
    if space in (None, LINEAR):
        space = _earlier_space(words) or space
    if not words:
        return MapName("", None, space)
    unreal = stem.startswith("T_")
    conventional = unreal or any(re.fullmatch(_RESOLUTION, word) for word in re.findall(_WORD, stem))
    count = _ending(words, _kinds())
    if count == 0:
        return MapName(*_unlisted(words), space, conventional)
    word = "".join(words[-count:])
    kind: Kind | None = _kind_at_end(words)
    mixed = _contradict(_kind_at_end(words[:-count], shortest=1 if unreal else 3), kind)
    if len(word) == 1 and not unreal:
        kind = _lone_letter(stem, word)
    elif kind is Kind.EVERYDAY and len(words) == 1 and re.match(rf"{word}\d", stem):
        kind = None  # Metal032 is a material
    elif len(word) <= 3 and re.search(rf"{word}_?\d{{3,4}}[._-]", stem) and not conventional:
        kind = None  # NOR_0010.1001 is a shot
    return MapName(word, kind, space, conventional, mixed, squashed("".join(words[:-count])))


def is_raw(space: str) -> bool:
    """Whether the name of a colour space means that the values are no colours."""
    return _spaces().get(squashed(space)) == RAW


def _kind_at_end(words: Sequence[str], shortest: int = 1) -> Kind | None:
    count = _ending(words, _kinds())
    name = squashed("".join(words[-count:]))
    return _kinds()[name] if count and len(name) >= shortest else None


def _contradict(earlier: Kind | None, last: Kind | None) -> bool:
    """An everyday word before a colour word is the material's, as in `rusty_metal_diff`."""
    if earlier is Kind.COLOUR:
        return last in (Kind.DATA, Kind.EVERYDAY)
    return earlier is Kind.DATA and last is Kind.COLOUR


def _without_qualifiers(words: list[str]) -> tuple[list[str], str | None]:
    """The words up to the kind, and the colour space among those that follow it."""
    space = None
    while words:
        if count := _ending(words, _spaces()):
            if space in (None, LINEAR):
                space = _spaces()[squashed("".join(words[-count:]))]
        elif (count := _qualifying(words)) <= _ending(words, _kinds()):
            break
        words = words[:-count]
    return words, space


def _without_workflow(words: list[str]) -> list[str]:
    """In `rusty_metal_4K_Specular` the last word is still the kind; in `Rust_METAL_4K_SPECULAR` it is not."""
    if len(words) < 3 or words[-1].lower() not in _under("workflows"):
        return words
    if not re.fullmatch(_RESOLUTION, words[-2]) and words[-2].upper() != "HIRES":
        return words
    earlier, _ = _without_qualifiers(words[:-1])
    if not earlier:
        return words
    kind = _kind_at_end(earlier, shortest=2)
    in_capitals = words[-1].isupper() and earlier[-1].isupper() and len(earlier[-1]) > 1
    same_case = words[-1].islower() and kind in (Kind.COLOUR, Kind.DATA)
    return earlier if (in_capitals and (kind or not "".join(earlier).isupper())) or same_case else words


def _earlier_space(words: Sequence[str]) -> str | None:
    """As in `oak_ACEScg_diff`. There `raw` and `linear` may describe the material."""
    for end in range(len(words), 0, -1):
        if count := _ending(words[:end], _spaces()):
            space = _spaces()[squashed("".join(words[end - count : end]))]
            if space not in (RAW, LINEAR):
                return space
    return None


def _qualifying(words: Sequence[str]) -> int:
    """How many of the last words only qualify the kind."""
    return 1 if re.fullmatch(_NUMBER, words[-1]) else _ending(words, _qualifiers())


def _lone_letter(stem: str, letter: str) -> Kind | None:
    """It must stand apart, unlike the C of `Bricks076C`, and is then still a guess."""
    if not re.search(rf"[ ._-]{letter}(?![A-Za-z])", stem):
        return None
    return Kind.LIKELY_COLOUR if _kinds()[letter.lower()].colour else Kind.LIKELY_DATA


def _unlisted(words: Sequence[str]) -> tuple[str, Kind | None]:
    """For a name whose last word is not listed: a kind that is joined to it, misspelt, or earlier."""
    last = words[-1].lower()
    if kind := _run_together(last):
        return words[-1], kind
    telling = {
        name: Kind.LIKELY_COLOUR if kind.colour else Kind.LIKELY_DATA
        for name, kind in _kinds().items()
        if kind in (Kind.COLOUR, Kind.DATA) and len(name) > 2
    }
    for start in range(1, len(last) - _SHORTEST_JOINED + 1):
        if last[start:] in telling:
            return words[-1], telling[last[start:]]
    if len(last) >= _SHORTEST_MISSPELT and (near := get_close_matches(last, telling, n=1, cutoff=0.9)):
        return words[-1], telling[near[0]]
    for end in range(len(words) - 1, 0, -1):
        if count := _ending(words[:end], telling):
            word = "".join(words[end - count : end])
            return word, telling[squashed(word)]
    return words[-1], None


def _run_together(word: str) -> Kind | None:
    """The kind of a word that is wholly made of listed ones, such as `normalgl` or `coatroughness`."""
    last_kind: dict[int, Kind | None] = {0: None}  # by where a run of known words ends
    for end in range(2, len(word) + 1):
        for start in list(last_kind):
            piece = word[start:end]
            if len(piece) > 2 and piece in _kinds():
                last_kind[end] = _kinds()[piece]
                break
            if start > 0 and len(piece) > 1 and piece in _qualifiers():
                last_kind[end] = last_kind[start]
                break
    kind = last_kind.get(len(word))
    return Kind.DATA if kind is Kind.EVERYDAY and Kind.DATA in last_kind.values() else kind
