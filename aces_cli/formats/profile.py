"""A studio's delivery rules, from TOML. A rule that is not given is not checked."""

import json
import math
import os
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from aces_cli.codes import CHECK_CODES
from aces_cli.errors import UsageError, naming
from aces_cli.exr.compression import CODECS
from aces_cli.exr.timecode import parse_rate
from aces_cli.formats.tomlfile import check_keys, read_toml, strings
from aces_cli.raster.formats import WRITTEN
from aces_cli.text import parse_size, shortened, suggestion

BUILT_IN = ("studio", "st2065-4")
SEVERITIES = ("error", "warning", "note", "ignore")
PLACEHOLDER = re.compile(r"\{([^{}]*)\}")
_DEEPEST = 8
_BITS = (8, 10, 12, 16, 32)
_ONLY_IN_TIFF = ("lzw", "packbits")
_CODECS_OF = {
    "dpx": {"none"},
    "tiff": {"none", "zip", *_ONLY_IN_TIFF},
    "exr": {codec.name for codec in CODECS},
}


class Profile(NamedTuple):
    name: str = ""
    format: str = "exr"
    bits: tuple[int, ...] = ()
    """Of a DPX or a TIFF. 32 is float."""
    space: tuple[str, ...] = ()
    type: tuple[str, ...] = ()
    compression: tuple[str, ...] = ()
    resolution: tuple[tuple[int, int], ...] = ()
    min_resolution: tuple[int, int] | None = None
    pixel_aspect: float | None = None
    channels: tuple[frozenset[str], ...] = ()
    overscan: bool = True
    alpha_range: tuple[float, float] | None = None
    attributes: tuple[str, ...] = ()
    container: bool = False
    first: int | None = None
    padding: int | None = None
    fps: "Fraction | None" = None
    size_jump: float | None = None
    pattern: str | None = None
    folder: str | None = None
    sidecars: tuple[str, ...] = ()
    other_files: str = "ignore"
    plain: bool = False
    severity: tuple[tuple[str, str], ...] = ()

    @property
    def codecs(self) -> tuple[str, ...]:
        """Those allowed that its format has."""
        return tuple(name for name in self.compression if name in _CODECS_OF[self.format])


Reader = Callable[[Any, str], Any]
"""From a key's value and its name to the profile's field."""


def _bad(key: str, value: object, remedy: str) -> UsageError:
    return UsageError(f"{key} is {shortened(json.dumps(value, default=str))}", remedy)


def _one_of(known: Collection[str]) -> Reader:
    def read(value: Any, key: str) -> str:
        if not isinstance(value, str) or value.lower() not in known:
            raise _bad(key, value, suggestion(str(value), known) or f"choose from {', '.join(known)}")
        return value.lower()

    return read


def _each(reader: Reader) -> Reader:
    return lambda value, key: tuple(
        reader(item, key) for item in (value if isinstance(value, list) else [value])
    )


def _typed(kinds: tuple[type, ...], remedy: str, fits: Callable[[Any], bool] = lambda value: True) -> Reader:
    def read(value: Any, key: str) -> Any:
        if type(value) not in kinds or not fits(value):
            raise _bad(key, value, remedy)
        return value

    return read


def _parsed(parse: Callable[[str], object], remedy: str) -> Reader:
    def read(value: Any, key: str) -> object:
        if (found := parse(str(value))) is None:
            raise _bad(key, value, remedy)
        return found

    return read


def _format(value: Any, key: str) -> str:
    if isinstance(value, list) and len(value) != 1:
        raise _bad(key, value, "give one format, and write a profile for each")
    (name,) = value if isinstance(value, list) else [value]
    return str(_one_of(WRITTEN)("tiff" if str(name).lower() == "tif" else name, key))


def _channels(value: Any, key: str) -> frozenset[str]:
    """`"RGBA"` is a letter for each channel. Longer names come as a list."""
    if isinstance(value, str) and not re.fullmatch(r"[A-Z]+", value):
        raise _bad(
            key, value, 'write a set as "RGBA", or as a list such as ["R", "G", "B", "N.X"] within the list'
        )
    return frozenset(value if isinstance(value, str) else strings(value, key))


def _range(value: Any, key: str) -> tuple[float, float]:
    numbers = isinstance(value, list) and len(value) == 2 and all(type(n) in (int, float) for n in value)
    if not (numbers and value[0] <= value[1]):
        raise _bad(key, value, "give the least and the most, such as [0, 1]")
    return float(value[0]), float(value[1])


def _pattern(value: Any, key: str) -> str:
    try:
        re.compile(_text(value, key))
    except (re.error, OverflowError, RecursionError) as error:
        raise _bad(key, value, f"correct the regular expression ({error})") from None
    return str(value)


_text = _typed((str,), "give text in quotes")
_switch = _typed((bool,), "give true or false")
_size = _parsed(parse_size, 'give a size such as "4096x2160"')
_positive = _typed((int, float), "give a number above 0", lambda number: 0 < number < math.inf)
_KEYS: dict[str, dict[str, Reader]] = {
    "image": {
        "format": _format,
        "bits": _each(_typed((int,), "give 8, 10, 12, 16, or 32 for float", _BITS.__contains__)),
        "space": strings,
        "type": _each(_one_of(("half", "float"))),
        "compression": _each(_one_of([*(codec.name for codec in CODECS), *_ONLY_IN_TIFF])),
        "resolution": _each(_size),
        "min-resolution": _size,
        "pixel-aspect": _positive,
        "channels": _each(_channels),
        "overscan": _switch,
        "alpha-range": _range,
        "attributes": strings,
        "container": _switch,
    },
    "frames": {
        "first": _typed((int,), "give a whole number"),
        "padding": _typed((int,), "give a number of digits, from 1 to 18", lambda digits: 1 <= digits <= 18),
        "fps": _parsed(parse_rate, 'give a rate such as 24, 23.976 or "24000/1001"'),
        "size-jump": _positive,
    },
    "names": {
        "pattern": _pattern,
        "folder": _text,
        "sidecars": strings,
        "other-files": _one_of(SEVERITIES),
        "plain": _switch,
    },
    "severity": dict.fromkeys(CHECK_CODES, _one_of(SEVERITIES)),
}


def read_profile(name: str, folder: str = "", depth: int = 0) -> Profile:
    """One of ours by its name, or a file. `folder` is that of the profile which extends it."""
    if name.lower() in BUILT_IN:
        name, path = name.lower(), os.path.join(os.path.dirname(__file__), "profiles", f"{name.lower()}.toml")
    elif not os.path.exists(path := os.path.join(folder, name)):
        hint = suggestion(name, BUILT_IN) or f"give {', '.join(BUILT_IN)} or a TOML file that exists"
        raise UsageError(f"there is no profile {shortened(name)!r}", hint)
    with naming(name):
        return profile_from(read_toml(path), os.path.dirname(path), depth)._replace(name=name)


def profile_from(table: Mapping[str, Any], folder: str = "", depth: int = 0) -> Profile:
    _check_places(table, "")
    profile = Profile()
    if "extends" in table:
        if depth >= _DEEPEST:
            raise UsageError("the profiles extend each other without end", "remove an extends")
        profile = read_profile(
            _typed((str,), "give a profile in quotes", bool)(table["extends"], "extends"), folder, depth + 1
        )
    for section, readers in _KEYS.items():
        given = _typed((dict,), f"write it as the section [{section}]")(table.get(section, {}), section)
        _check_places(given, section)
        values = {key: readers[key](value, key) for key, value in given.items()}
        if section == "severity":
            profile = profile._replace(severity=tuple((dict(profile.severity) | values).items()))
        else:
            profile = profile._replace(**{key.replace("-", "_"): value for key, value in values.items()})
    _check_format(profile, table.get("image", {}))
    known = ["name", "width", "height", *re.compile(profile.pattern or "").groupindex]
    for word in PLACEHOLDER.findall(" ".join([profile.folder or "", *profile.sidecars])):
        if word not in known:
            hint = suggestion(word, known) or f"use {', '.join(known)}"
            raise UsageError(f"{{{shortened(word)}}} is not a group of the pattern", hint)
    return profile


def _check_format(profile: Profile, given: Collection[str]) -> None:
    """`given` are this file's own keys. An inherited `type` is passed over for a DPX or a TIFF."""
    name = profile.format.upper()
    if profile.format == "exr" and "bits" in given:
        raise UsageError("bits is for DPX and TIFF", 'add format = "dpx" or "tiff", or give type for an EXR')
    if profile.format != "exr" and "type" in given:
        raise UsageError(f"type is for EXR, not {name}", "give bits, which is 32 for float")
    if profile.format != "exr" and profile.container:
        raise UsageError(f"a container is an EXR, not a {name}", "remove format, or set container = false")
    possible = _CODECS_OF[profile.format]
    if profile.compression and possible.isdisjoint(profile.compression):
        raise _bad(
            "compression", profile.compression, f"for {name}, choose from {', '.join(sorted(possible))}"
        )


def _check_places(table: Mapping[str, Any], section: str) -> None:
    known = list(_KEYS[section]) if section else ["extends", *_KEYS]
    for key in table:
        if key not in known and (home := next((name for name in _KEYS if key in _KEYS[name]), None)):
            raise UsageError(f"the key {key!r} is out of its place", f"put it under [{home}]")
    check_keys(table, known, section)


def profile_lines(sections: Mapping[str, Mapping[str, object]]) -> Iterator[str]:
    """TOML, for strings, numbers, booleans and lists of them, which JSON writes alike."""
    for section, values in sections.items():
        if values:
            yield from ("", f"[{section}]")
        for key, value in values.items():
            literal = isinstance(value, str) and "\\" in value and "'" not in value and value.isprintable()
            yield f"{key} = '{value}'" if literal else f"{key} = {json.dumps(value, ensure_ascii=False)}"
