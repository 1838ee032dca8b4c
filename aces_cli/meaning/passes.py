"""What the name of a render pass says of it, by the vocabulary in passes.txt."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from aces_cli.meaning.vocabulary import sections, squashed

_LONGEST_NAME = 120
_AXES = ("n", "p", "z")
_WORDS = r"[A-Z]{2,}s(?![a-z])|[A-Z]+(?![a-z])|[A-Z]?[a-z]+"
_LIGHT_GROUP = (
    r"(?s)(?:Combined_|RGBA_|C_|(?i:(?:VRay|CShading_)?light_?(?:select|group)_?|lg_))(?P<group>.+)"
)
_STATISTIC = r"(?i)(?!Combined_).*_(mse|var|variance)"


class Verdict(NamedTuple):
    colour: bool
    reason: str
    sure: bool = True


def vocabulary() -> dict[str, list[str]]:
    return sections("passes.txt")


@cache
def _stock() -> dict[str, bool]:
    """Whether each stock pass is colour."""
    roles: dict[str, bool] = {}
    for heading, names in vocabulary().items():
        if heading.endswith((" colour", " data")):
            keys = re.sub(r"[ _-]", "", ",".join(names)).lower().split(",")
            roles |= dict.fromkeys(keys, heading.endswith("colour"))
    return roles


@cache
def _kinds() -> dict[str, str]:
    """`data`, `colour`, `place`, `plain` or `axis` for each word."""
    kinds = {
        form: kind
        for kind in ("plain", "place", "colour", "data")
        for word in vocabulary()[f"{kind} words"]
        for form in (word + "s", word)
    }
    return kinds | dict.fromkeys(_AXES, "axis")


def _stock_role(name: str) -> bool | None:
    key = squashed(name)
    forms = (key, key.rstrip("0123456789"), key.removeprefix("vray"))
    return next((_stock()[form] for form in forms if form in _stock()), None)


def _kind_of(text: str) -> str | None:
    """The kind of a word, or of known words that are run together. None if any of it is unknown."""
    text, kinds = text.lower(), _kinds()
    reached: dict[int, set[str]] = {0: set()}
    for end in range(1, len(text) + 1):
        start = next((start for start in reached if text[start:end] in kinds), None)
        if start is not None:
            reached[end] = reached[start] | {kinds[text[start:end]]}
    found = reached.get(len(text))
    if not found:
        return None
    if "axis" in found:  # one letter is too easily part of an ordinary word
        return "data" if "data" in found or found == {"axis", "place"} else None
    return next((kind for kind in ("data", "colour") if kind in found), "plain")


def _words(name: str) -> list[tuple[str, str | None]]:
    """The name's words, each with its kind."""
    letters = "".join(filter(str.isalpha, name))
    if kind := _kind_of(letters):
        return [(name, kind)]
    words: list[tuple[str, str | None]] = []
    for chunk in re.findall(r"[A-Za-z]+", name):
        pieces = [chunk] if _kind_of(chunk) else re.findall(_WORDS, chunk)
        words += [(piece, _kind_of(piece)) for piece in pieces]
    return words


def _per_light(name: str) -> str | None:
    """`key`, for a pass such as `diffuse_key` or `specular_direct_key`."""
    cuts = [found.start() for found in re.finditer("_", name[:_LONGEST_NAME])]
    return next((name[at + 1 :] for at in reversed(cuts) if _stock_role(name[:at])), None)


def _may_name_a_light(name: str) -> bool:
    return "_" in name or "light" in name.lower()


def light_groups(names: Iterable[str]) -> frozenset[str]:
    """The groups that a file's layers show it to have."""
    names = [name for name in names if _may_name_a_light(name)]
    named = {match["group"] for name in names if (match := re.fullmatch(_LIGHT_GROUP, name))}
    split = Counter(group for name in names if (group := _per_light(name)))
    return frozenset(named | {group for group, n in split.items() if n > 1 and not is_data_pass(group)})


def is_light_group(name: str, groups: Collection[str]) -> bool:
    if not _may_name_a_light(name):
        return False
    if re.fullmatch(_STATISTIC, name) or _stock_role(name) is False:
        return False
    return bool(re.fullmatch(_LIGHT_GROUP, name)) or _per_light(name) in groups


@lru_cache(maxsize=4096)
def judge(name: str) -> Verdict:
    """For the name of an RGB triple that is not a light group."""
    role = _stock_role(name)
    if role is not None:
        return Verdict(role, f"{name!r} is a stock {'colour' if role else 'data'} pass")
    words = _words(name[:_LONGEST_NAME])
    data = [word for word, kind in words if kind == "data"]
    if data:
        # The last word says what a thing is: `hero_mask` is a mask, but `matte_painting` may not be a matte.
        last = next(kind for _, kind in reversed(words) if kind != "plain")
        if last != "data" and _per_light(name):
            return Verdict(True, "it is named like one light's share of a colour pass", sure=False)
        family = words[0][0].lower() in vocabulary()["data families"]
        return Verdict(False, f"its name holds {data[0]!r}", sure=last == "data" or family)
    if colour := [word for word, kind in words if kind == "colour"]:
        return Verdict(True, f"its name holds {colour[0]!r}")
    return Verdict(True, "it is a triple that nothing identifies", sure=False)


@lru_cache(maxsize=4096)
def is_data_pass(field: str) -> bool:
    """Whether one field of a file's name is, as a whole, the name of a data pass."""
    key = squashed(field).rstrip("0123456789")
    if len(key) > _LONGEST_NAME or key in vocabulary()["not in file names"]:
        return False
    if len(key) <= 2 and field[-1:].isdigit():  # p2 and st01 are takes and stages
        return False
    if len(key) == 1:
        return field in ("N", "P", "Z")
    role = _stock_role(field)
    return _kind_of(key) == "data" if role is None else not role


def is_colour_pass(name: str) -> bool:
    return _stock_role(name) is True


def is_whole_picture(name: str) -> bool:
    return squashed(name) in map(squashed, vocabulary()["whole pictures"])
