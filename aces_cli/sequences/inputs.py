"""From INPUT arguments to the files that they mean."""

import glob
import os
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from aces_cli.errors import UsageError, unlistable
from aces_cli.raster.formats import SUFFIXES, format_named
from aces_cli.sequences.frames import (
    Frame,
    Pattern,
    by_sequence,
    describe,
    format_spans,
    label,
    numbers_of,
    parse_pattern,
    pattern_of,
    spans,
)
from aces_cli.sequences.siblings import Siblings
from aces_cli.system.paths import Disk, folded, is_hidden, nearest_folder
from aces_cli.text import either, listed
from aces_cli.wording import Phrase, Words

STDIO = "-"
_WILDCARD = r"[*[]|(?<!^[/\\]{2})\?"  # the ? that opens a long path on Windows is none


class Series(NamedTuple):
    """A sequence, or one file that belongs to none."""

    label: str
    frames: list[Frame]
    missing: list[int] | None
    """The frames that were asked for and are not there; None if no range was asked for."""

    @property
    def first(self) -> int | None:
        """The first frame asked for."""
        return min([*numbers_of(self.frames), *(self.missing or ())], default=None)


class Folder(NamedTuple):
    """A directory that was searched, and what in it was passed over."""

    path: str
    others: list[str]
    subfolders: list[str]


class Found(NamedTuple):
    series: list[Series]
    left_out: list[Frame]
    """The files that have no number, when a range was asked for."""
    folders: list[Folder]
    unchosen: list[str]
    """Whatever a directory or a glob held that was not taken: files, and folders that were not entered."""


def find_inputs(
    arguments: Sequence[str],
    *,
    recursive: bool = False,
    frames: Sequence[int] | None = None,
    avoid: str = "",
    formats: Sequence[str] = (),
) -> Found:
    """`avoid` is a directory, the output's, that a recursive search does not enter."""
    disk = Disk()
    repeats = _Repeats(disk)
    search = _Search(
        disk, recursive, disk.real(avoid) if avoid else "", list(SUFFIXES) if "all" in formats else formats
    )
    found: dict[str, Frame] = {}
    expected: dict[tuple[str, str, str], set[int]] = {}
    for argument in arguments:
        if len(arguments) > 1 and (os.path.basename(argument).startswith("._") or is_history(argument)):
            continue  # the shell's wildcard brought it
        matches, wanted = search.expand(argument)
        if len(arguments) > 1:
            matches = list(map(repeats.as_first_spelt, matches))
        matches = list(map(repeats.in_first_case, matches))
        for frame in matches:
            found.setdefault(os.path.normpath(frame.path), frame)
        if wanted is not None:
            for key in {frame.key for frame in matches}:
                expected.setdefault(key, set()).update(wanted)
    series, left_out = [], []
    groups = by_sequence(found.values())
    for group in groups:
        asked = expected.get(group[0].key)
        if frames is not None:
            if group[0].digits is None:
                left_out += group
                continue
            asked = set(frames) if asked is None else asked.intersection(frames)
        chosen = group if asked is None else [frame for frame in group if frame.number in asked]
        missing = None if asked is None else sorted(asked.difference(frame.number for frame in chosen))
        series.append(Series(pattern_of(group) if missing else label(chosen or group), chosen, missing))
    if not any(one.frames for one in series):
        where = ", ".join(arguments[:3])
        if not groups:
            raise UsageError(
                f"{where}: no EXR files here",
                "names that start with `._` are macOS's own records, not images",
            )
        absent = format_spans(spans(frames or set().union(*expected.values())), 20)
        there = listed([describe(group) for group in groups], 3)
        raise UsageError(f"{where}: none of the frames {absent} exists, only {there}", "check the range")
    return Found(series, left_out, list(search.folders.values()), list(search.unchosen))


def is_history(path: str) -> bool:
    """Whether this is the folder in which ASC MHL keeps a delivery's checksums."""
    return os.path.basename(os.path.normpath(path)) == "ascmhl" and os.path.isdir(path)


class _Repeats:
    """Lets inputs that spell one folder, or one sequence's name, in several ways be known as one."""

    def __init__(self, disk: Disk) -> None:
        self._disk = disk
        self._folders: dict[tuple[str, str], str] = {}
        self._prefixes: dict[tuple[str, str], str] = {}

    def in_first_case(self, frame: Frame) -> Frame:
        """A frame belongs to the sequence under whose name the disk would open it."""
        directory, prefix, suffix = frame.sequence
        first = self._prefixes.setdefault((directory, folded(prefix)), prefix)
        if first == prefix or frame.digits is None:
            return frame
        name = os.path.basename(frame.path)
        opens_it = self._disk.listed_name(directory, first + name[len(prefix) :]) == name
        return frame._replace(sequence=(directory, first, suffix)) if opens_it else frame

    def as_first_spelt(self, frame: Frame) -> Frame:
        """A link to a folder stays a place of its own, since it gets outputs of its own."""
        if frame.path == STDIO:
            return frame
        typed, prefix, suffix = frame.sequence
        place = self._disk.real(typed), folded(os.path.abspath(typed))
        directory = self._folders.setdefault(place, typed)
        path = os.path.join(directory, os.path.basename(frame.path))
        return frame._replace(path=path, sequence=(directory, prefix, suffix))


def _is_there(path: str) -> bool:
    try:
        os.lstat(path)
    except PermissionError:  # reading it will say so
        return not re.search(_WILDCARD, path)
    except (OSError, ValueError):
        return False
    return True


def _entries(directory: str) -> list[os.DirEntry[str]]:
    try:
        with os.scandir(directory or ".") as entries:
            return sorted(entries, key=lambda entry: entry.name)
    except OSError as error:
        raise unlistable(directory, error) from None


def fixed_root(text: str) -> str:
    """The folder before the first wildcard, or all of a path that has none."""
    wildcard = re.search(_WILDCARD, text)
    return os.path.dirname(text[: wildcard.start()]) if wildcard else text


class _Search:
    def __init__(self, disk: Disk, recursive: bool, avoid: str, formats: Sequence[str]) -> None:
        self._disk, self._formats = disk, formats
        self._recursive, self._avoid = recursive, avoid
        self._wanted: Sequence[str] = ()
        self._siblings = Siblings()
        self.folders: dict[str, Folder] = {}
        self.unchosen: dict[str, None] = {}

    def expand(self, argument: str) -> tuple[list[Frame], tuple[int, ...] | None]:
        """The files that one argument means, and the range that it holds, if any."""
        if argument != STDIO and os.path.isdir(argument):
            found = self._of_one_format(argument, lambda: self._walk(argument, argument), ("dpx", "tiff"))
            if not found:
                hint: Words = (
                    "check the path"
                    if self._recursive
                    else Phrase("{--recursive} looks in its subdirectories too")
                )
                if not self._formats:
                    hint = Phrase("{hint}, and {--input-format} takes other files", hint=hint)
                wanted = either([name.upper() for name in self._formats or ["exr"]])
                raise UsageError(f"{argument}: no {wanted} files in this directory", hint)
            return found, None
        if argument == STDIO:
            return [Frame.at(argument)], None
        if _is_there(argument):
            directory, name = os.path.split(argument)
            as_listed = argument.removesuffix(name) + self._disk.listed_name(directory, name)
            return [self._siblings.frame_at(as_listed)], None
        pattern = parse_pattern(argument)
        if pattern:
            found = list(_match(pattern, self._recursive, self._disk))
        else:
            found = self._of_one_format(argument, lambda: self._glob(argument), list(SUFFIXES)[1:])
        if not found:
            cause = (
                "no file matches this pattern"
                if pattern or re.search(_WILDCARD, argument)
                else "no such file"
            )
            raise UsageError(
                f"{argument}: {cause}", "check the path and the padding" if pattern else "check the path"
            )
        return found, pattern.frames if pattern else None

    def _of_one_format(
        self, argument: str, search: Callable[[], Iterator[Frame]], others: Sequence[str]
    ) -> list[Frame]:
        """The EXRs that a search finds, or if there are none its files of one other format."""
        earlier = self.unchosen
        for wanted in [self._formats] if self._formats else [["exr"], others]:
            self._wanted, self.unchosen = wanted, dict(earlier)
            if found := list(search()):
                break
        formats = {str(format_named(frame.path)) for frame in found}
        if len(formats) > 1 and not self._formats:
            raise UsageError(
                f"{argument}: these are {' and '.join(sorted(formats))} files",
                Phrase("choose with {--input-format}"),
            )
        return found

    def _is_wanted(self, name: str) -> bool:
        return format_named(name) in self._wanted and not name.startswith("._")

    def _walk(self, directory: str, root: str, above: tuple[str, ...] = ()) -> Iterator[Frame]:
        above = (*above, self._disk.real(directory))
        place = os.path.relpath(directory, root or ".")
        folder = self.folders[above[-1]] = Folder(directory, [], [])
        for entry in _entries(directory):
            path = os.path.join(directory, entry.name)
            if not entry.is_dir():
                if self._is_wanted(entry.name):
                    relative = entry.name if place == "." else os.path.join(place, entry.name)
                    yield self._siblings.frame_at(path, relative)
                else:
                    folder.others.append(entry.name)
                    self.unchosen[path] = None
            elif self._disk.real(path) in above:
                continue
            elif is_hidden(path) or self._disk.real(path) == self._avoid:
                self.unchosen[path] = None
            elif self._recursive:
                yield from self._walk(path, root, above)
            else:
                folder.subfolders.append(entry.name)
                self.unchosen[path] = None

    def _glob(self, text: str) -> Iterator[Frame]:
        # A directory whose real name holds a wildcard is that directory.
        root = nearest_folder(os.path.dirname(text))
        for name in sorted(
            glob.glob(
                text[len(root) :].lstrip(os.sep + (os.altsep or "")), root_dir=root or None, recursive=True
            )
        ):
            path = os.path.join(root, name)
            if os.path.isdir(path):
                if self._disk.real(path) != self._avoid:
                    yield from self._walk(path, root if self._recursive else path)
            elif self._is_wanted(os.path.basename(name)):
                yield self._siblings.frame_at(path, name if self._recursive else None)
            else:
                self.unchosen[path] = None


def _match(pattern: Pattern, recursive: bool, disk: Disk) -> Iterator[Frame]:
    literal = os.path.isdir(pattern.directory or ".")
    root = pattern.directory if literal else fixed_root(pattern.directory)
    for directory in (
        [pattern.directory] if literal else filter(os.path.isdir, sorted(glob.glob(pattern.directory)))
    ):
        here = pattern._replace(directory=directory)
        for frame in filter(None, (here.match(entry.name, disk) for entry in _entries(directory))):
            yield frame._replace(relative=os.path.relpath(frame.path, root or ".")) if recursive else frame
