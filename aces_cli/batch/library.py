"""What the maps of a texture library mean for each other: sets of one material, and names that clash."""

import os
import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

from aces_cli.errors import UsageError
from aces_cli.findings import NOTE, Finding
from aces_cli.meaning.maps import Kind, read_name
from aces_cli.raster.formats import format_named
from aces_cli.sequences.frames import Frame
from aces_cli.sequences.outputs import Naming
from aces_cli.text import listed
from aces_cli.wording import Phrase

_MOST_PRECISE_FIRST = ("exr", "hdr", "tiff", "dpx", "png", "jpeg")
_BEFORE_THE_TILE = r"(?s)(.+?)([._]1\d{3})?"


def kept_apart(frames: Sequence[Frame], naming: Naming, output: str) -> dict[Frame, Frame]:
    """Another name for each file whose output would be that of a more precise file beside it.

    All the tiles of a set change name together. Nothing is renamed beside the inputs themselves, where the
    more precise file may be this command's own earlier output.
    """
    rivals: dict[tuple[str, str], list[Frame]] = defaultdict(list)
    for frame in frames:
        name = naming.name_in_directory(frame.relative).casefold()
        rivals[os.path.dirname(frame.path), name].append(frame)
    losers = set()
    for group in rivals.values():
        for frame in _less_precise(group):
            if _is_beside_its_input(frame, output):
                raise UsageError(
                    f"{listed([one.path for one in group])} would have one output, beside them",
                    Phrase("give {-o} another folder, or take one format with {--input-format}"),
                )
            losers.add(_set_of(frame))
    return {frame: _with_format_in_name(frame) for frame in frames if _set_of(frame) in losers}


def in_sets(frames: Sequence[Frame]) -> set[Frame]:
    """The files beside which lies another kind of map of the same material, whether or not it is an input."""
    kinds: dict[tuple[str, str], set[str]] = defaultdict(set)
    for folder in {os.path.dirname(frame.path) for frame in frames}:
        with suppress(OSError):  # the files then get a warning, which is the safe side
            for name in map(read_name, filter(format_named, os.listdir(folder or os.curdir))):
                if name.kind in (Kind.COLOUR, Kind.DATA):
                    kinds[folder, name.material].add(name.word)

    def has_company(frame: Frame) -> bool:
        folder, file_name = os.path.split(frame.path)
        name = read_name(file_name)
        return bool(kinds[folder, name.material] - {name.word})

    return set(filter(has_company, frames))


def renaming_note(renamed: Sequence[Frame], naming: Naming) -> Finding:
    names = listed([naming.name_in_directory(frame.relative) for frame in renamed], 3)
    cause = f"some maps come in several formats, so all but one have the format added to the name: {names}"
    return Finding("renamed", NOTE, cause, count=len(renamed))


def _less_precise(group: Sequence[Frame]) -> list[Frame]:
    def rank(frame: Frame) -> tuple[int, str]:
        return _MOST_PRECISE_FIRST.index(format_named(frame.path) or "exr"), _pieces(frame.path)[2]

    best = min(map(rank, group))
    return [frame for frame in group if rank(frame) != best]


def _is_beside_its_input(frame: Frame, output: str) -> bool:
    folder = os.path.dirname(os.path.join(output, frame.relative))
    return os.path.isdir(folder) and os.path.samefile(folder, os.path.dirname(frame.path) or os.curdir)


def _pieces(path: str) -> tuple[str, str, str]:
    """What comes before the UDIM tile, the tile with its separator, and the extension."""
    stem, extension = os.path.splitext(path)
    match = re.fullmatch(_BEFORE_THE_TILE, stem)
    return (match[1], match[2] or "", extension) if match else (stem, "", extension)


def _set_of(frame: Frame) -> tuple[str, bool, str]:
    name, tile, extension = _pieces(frame.path)
    return name, bool(tile), extension


def _with_format_in_name(frame: Frame) -> Frame:
    name, tile, extension = _pieces(frame.relative)
    return frame._replace(relative=f"{name}_{extension[1:].lower()}{tile}{extension}")
