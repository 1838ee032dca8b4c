"""From INPUT arguments to the files that they mean."""

import glob
import os
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from aces_cli.batch.frames import (
    Frame,
    Pattern,
    by_sequence,
    format_spans,
    label,
    parse_pattern,
    pattern_of,
    spans,
)
from aces_cli.errors import UsageError, os_reason

STDIO = "-"
_WILDCARD = re.compile(r"[*?[]")


class Series(NamedTuple):
    """A sequence, or one file that belongs to none."""

    label: str
    frames: list[Frame]
    missing: list[int] | None
    """The frames that were asked for and are not there; None if no range was asked for."""


def find_inputs(
    arguments: Sequence[str], *, recursive: bool = False, frames: Sequence[int] | None = None, avoid: str = ""
) -> list[Series]:
    """`avoid` is a directory, the output's, that a recursive search does not enter."""
    found: dict[str, Frame] = {}
    expected: dict[tuple[str, str, str], set[int]] = {}
    for argument in arguments:
        if len(arguments) > 1 and os.path.basename(argument).startswith("._"):
            continue
        matches, wanted = _expand(argument, recursive, os.path.realpath(avoid) if avoid else "")
        for frame in matches:
            found.setdefault(os.path.normpath(frame.path), frame)
        if wanted is not None:
            for key in {frame.key for frame in matches}:
                expected.setdefault(key, set()).update(wanted)

    series = []
    for group in by_sequence(found.values()):
        asked = expected.get(group[0].key)
        if frames is not None:
            if group[0].digits is None:
                continue
            asked = set(frames) if asked is None else asked.intersection(frames)
        chosen = group if asked is None else [frame for frame in group if frame.number in asked]
        missing = None if asked is None else sorted(asked.difference(frame.number for frame in chosen))
        series.append(Series(pattern_of(group) if missing else label(chosen or group), chosen, missing))
    if not any(one.frames for one in series):
        where = ", ".join(arguments[:3])
        if frames is None and not expected:
            raise UsageError(f"{where}: no EXR files here; `._` sidecars are not images")
        absent = format_spans(spans(frames or set().union(*expected.values())), 20)
        raise UsageError(f"{where}: none of the frames {absent} exists; check the range")
    return series


def _expand(argument: str, recursive: bool, avoid: str) -> tuple[list[Frame], tuple[int, ...] | None]:
    if argument != STDIO and os.path.isdir(argument):
        found = list(_walk(argument, argument, recursive, avoid))
        if not found:
            hint = "check the path" if recursive else "--recursive looks in its subdirectories too"
            raise UsageError(f"{argument}: no EXR files in this directory; {hint}")
        return found, None
    if argument == STDIO or _is_there(argument):
        return [Frame.at(argument)], None

    wanted = None
    if pattern := parse_pattern(argument):
        found, wanted = list(_match(pattern, recursive)), pattern.frames
    else:
        found = list(_glob(argument, recursive, avoid))
    if not found:
        cause = "no file matches this pattern" if pattern or _WILDCARD.search(argument) else "no such file"
        raise UsageError(f"{argument}: {cause}; check the path" + (" and the padding" if pattern else ""))
    return found, wanted


def _is_there(path: str) -> bool:
    try:
        os.lstat(path)
    except PermissionError:  # reading it will say so
        return not _WILDCARD.search(path)
    except (OSError, ValueError):
        return False
    return True


def _is_exr(name: str) -> bool:
    return name.lower().endswith((".exr", ".sxr")) and not name.startswith("._")


def _entries(directory: str) -> list[os.DirEntry[str]]:
    try:
        with os.scandir(directory or ".") as entries:
            return sorted(entries, key=lambda entry: entry.name)
    except OSError as error:
        raise UsageError(
            f"{directory}: cannot be listed: {os_reason(error)}; check its permissions"
        ) from None


def _walk(
    directory: str, root: str, recursive: bool, avoid: str, above: tuple[str, ...] = ()
) -> Iterator[Frame]:
    above = (*above, os.path.realpath(directory))
    place = os.path.relpath(directory, root or ".")
    for entry in _entries(directory):
        path = os.path.join(directory, entry.name)
        if not entry.is_dir():
            if _is_exr(entry.name):
                yield Frame.at(path, entry.name if place == "." else os.path.join(place, entry.name))
        elif recursive and not entry.name.startswith(".") and os.path.realpath(path) not in (*above, avoid):
            yield from _walk(path, root, recursive, avoid, above)


def _fixed_root(text: str) -> str:
    wildcard = _WILDCARD.search(text)
    return os.path.dirname(text[: wildcard.start()]) if wildcard else text


def _glob(text: str, recursive: bool, avoid: str) -> Iterator[Frame]:
    # A directory whose real name holds a wildcard is that directory.
    root = os.path.dirname(text)
    while root and not os.path.isdir(root):
        root = os.path.dirname(root)
    for name in sorted(glob.glob(text[len(root) :].lstrip(os.sep), root_dir=root or None, recursive=True)):
        path = os.path.join(root, name)
        if os.path.isdir(path):
            if os.path.realpath(path) != avoid:
                yield from _walk(path, root if recursive else path, recursive, avoid)
        elif _is_exr(os.path.basename(name)):
            yield Frame.at(path, name if recursive else None)


def _match(pattern: Pattern, recursive: bool) -> Iterator[Frame]:
    literal = os.path.isdir(pattern.directory or ".")
    root = pattern.directory if literal else _fixed_root(pattern.directory)
    for directory in (
        [pattern.directory] if literal else filter(os.path.isdir, sorted(glob.glob(pattern.directory)))
    ):
        here = pattern._replace(directory=directory)
        for frame in filter(None, (here.match(entry.name) for entry in _entries(directory))):
            yield frame._replace(relative=os.path.relpath(frame.path, root or ".")) if recursive else frame
