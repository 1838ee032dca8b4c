"""Naming the images that lie under an input and were not taken, so that none is left out in silence."""

import os
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from aces_cli.findings import NOTE, WARNING, Finding
from aces_cli.raster.formats import WRITTEN, format_named
from aces_cli.sequences.frames import Frame, by_sequence, describe
from aces_cli.sequences.kinds import names_an_image
from aces_cli.sequences.siblings import Siblings
from aces_cli.system.paths import Disk, identity, is_hidden
from aces_cli.text import listed
from aces_cli.wording import Phrase, Words, joined

_MOST_NAMED = 20
_MOST_SEARCHED = 20_000


class _Item(NamedTuple):
    """A sequence, a single image or a subfolder."""

    name: str
    is_plate: bool
    """It is, or holds, a sequence of EXR, DPX or TIFF frames."""
    remedy: Words


_OTHER_FORMAT = Phrase("{--input-format} chooses the formats, and {--input-format all} takes every one")
_SUBFOLDER = Phrase("{--recursive} enters subfolders")
_NEVER_ENTERED = "the output folder and hidden ones are searched only if they are given as inputs"
_UNREADABLE = "save an image in a format that we cannot read as an EXR or a TIFF"


def passed_over(
    unchosen: Iterable[str],
    accounted: Iterable[str],
    *,
    chose_formats: bool,
    output: str = "",
    other_format: Words = _OTHER_FORMAT,
) -> list[Finding]:
    """`accounted` are the files that the command reads by other routes, or writes. Files of another format
    are only a note if the user `chose_formats`; `other_format` is the remedy.
    """
    unchosen = list(unchosen)
    folders = [path for path in unchosen if os.path.isdir(path)]
    images = [path for path in unchosen if _is_image(path) and not os.path.isdir(path)]
    findings = _dead_links(unchosen)
    if not (folders or images):
        return findings
    known = _Known(accounted)
    items = [
        _Item(
            describe(frames),
            _is_plate(frames) and not chose_formats,
            other_format if format_named(frames[0].path) else _UNREADABLE,
        )
        for frames in _sequences(path for path in images if path not in known)
    ]
    items += filter(None, (_folder_item(folder, known, output) for folder in folders))
    for severity, what, is_plate in ((WARNING, "frames", True), (NOTE, "images", False)):
        if own := [item for item in items if item.is_plate == is_plate]:
            cause = f"{what} were passed over: {listed([item.name for item in own], _MOST_NAMED)}"
            remedy = joined("; ", dict.fromkeys(item.remedy for item in own))
            findings.append(Finding("passed-over", severity, cause, remedy, count=len(own)))
    return findings


def _dead_links(paths: Iterable[str]) -> list[Finding]:
    """Those that are named like folders, as a shot is that lies on a volume which is not mounted."""
    links = [
        path
        for path in paths
        if not re.search(r"^\.|\.[A-Za-z]{2,4}\d?$", os.path.basename(path))
        and os.path.islink(path)
        and not os.path.exists(path)
    ]
    if not links:
        return []
    cause = f"links that lead nowhere were passed over: {listed(links, _MOST_NAMED)}"
    remedy = "mount the volume that they point to, or remove them"
    return [Finding("passed-over", WARNING, cause, remedy, count=len(links))]


class _Known:
    """Sequences, however their directories are spelt. A farm's other chunks are in those of the outputs."""

    def __init__(self, paths: Iterable[str]) -> None:
        self._disk = Disk()
        self._siblings = Siblings()
        self._sequences = set(map(self._key, paths))

    def _key(self, path: str) -> tuple[str, ...]:
        directory, *name = self._siblings.frame_at(path).key
        return self._disk.real(directory), *name

    def __contains__(self, path: str) -> bool:
        return self._key(path) in self._sequences


def _is_image(path: str) -> bool:
    return names_an_image(path) and not os.path.basename(path).startswith("._")


def _sequences(paths: Iterable[str]) -> list[list[Frame]]:
    return by_sequence(map(Siblings().frame_at, paths))


def _is_plate(frames: Sequence[Frame]) -> bool:
    numbered = len(frames) > 1 or (frames[0].digits is not None and frames[0].sequence[1].endswith("."))
    return numbered and format_named(frames[0].path) in WRITTEN


def _folder_item(folder: str, known: _Known, output: str) -> _Item | None:
    """None if it holds no image. A large tree is named without being searched to its end."""
    is_output = bool(output) and identity(folder, follow=True) == identity(output, follow=True)
    never_entered = is_output or is_hidden(folder)
    item = _Item(os.path.join(folder, ""), False, _NEVER_ENTERED if never_entered else _SUBFOLDER)
    worth_naming, searched = False, 0
    for directory, names in _listings(folder):
        paths = [os.path.join(directory, name) for name in names or ()]
        images = [path for path in paths if _is_image(path) and path not in known]
        if not never_entered and any(map(_is_plate, _sequences(images))):
            return item._replace(is_plate=True)
        searched += 1 + len(paths)
        worth_naming |= bool(images) or names is None
        if searched > _MOST_SEARCHED:
            return item
    return item if worth_naming else None


def _listings(top: str) -> Iterator[tuple[str, Collection[str] | None]]:
    """Each directory's files, or None for one that cannot be listed."""
    unlisted: list[OSError] = []
    seen = set()
    for directory, subfolders, names in os.walk(top, onerror=unlisted.append, followlinks=True):
        seen.add(os.path.realpath(directory))
        subfolders[:] = [
            name for name in subfolders if os.path.realpath(os.path.join(directory, name)) not in seen
        ]
        yield directory, names
    yield from ((error.filename, None) for error in unlisted)
