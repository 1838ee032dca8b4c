"""A manifest that is one file: reading it, and finding where its paths start on this machine."""

import os
import posixpath
import re
import unicodedata
from collections.abc import Callable, Sequence
from itertools import takewhile

from aces_cli.errors import UsageError
from aces_cli.formats import checksums, mhl
from aces_cli.formats.checksums import Listed, parse_sums
from aces_cli.formats.textfile import as_text, read_bytes
from aces_cli.system.paths import Disk, is_within
from aces_cli.text import listed

_ABSOLUTE = re.compile(r"[/\\]|[A-Za-z]:[/\\]")


class Unplaced(UsageError):
    """A list's absolute paths do not map onto the delivery in exactly one way."""


def read_list(path: str) -> mhl.Generation:
    """An MHL, or what md5sum and its kin write."""
    text = as_text(read_bytes(path, checksums.MAX_BYTES), literal=True)
    found = mhl.parse_generation(text) if text.lstrip().startswith("<") else mhl.only_files(parse_sums(text))
    if not (found.listed or found.references):
        raise UsageError("it lists no files", "make it again")
    return found


def is_absolute(path: str) -> bool:
    """On the system that wrote it, which may not be this one."""
    return bool(_ABSOLUTE.match(path))


def _names(path: str) -> list[str]:
    return [name for name in posixpath.normpath(path.replace("\\", "/")).split("/") if name]


def _existing(folder: str, names: Sequence[str]) -> str | None:
    """In either Unicode form."""
    path = os.path.join(folder, *names)
    forms = (os.path.join(folder, unicodedata.normalize(form, os.sep.join(names))) for form in ("NFC", "NFD"))
    if os.path.lexists(path):
        return path
    return None if path.isascii() else next(filter(os.path.lexists, forms), None)


def local_paths(
    paths: Sequence[str], roots: Sequence[str], asked_about: Callable[[str], bool], disk: Disk
) -> dict[str, str]:
    """Where absolute paths lie on this machine.

    Unless they are this machine's own, the folder that they share is taken to be the one folder here in which
    any of them is found: one of the roots, or a folder below one that ends as the vendor's does.
    """
    own = {path: disk.entry(path) for path in paths if os.path.isabs(path) and os.path.lexists(path)}
    if any(map(asked_about, own.values())):
        return {path: disk.entry(path) for path in paths if os.path.isabs(path)}
    names = {path: _names(path) for path in paths}
    levels = zip(*(path[:-1] for path in names.values()))
    shared = [level[0] for level in takewhile(lambda level: len(set(level)) == 1, levels)]
    endings = [shared[start:] for start in range(len(shared) + 1)]
    candidates = {
        _existing(root, ending) for root in roots for ending in endings if ":" not in "".join(ending)
    }
    places = {}
    for folder in sorted(filter(None, candidates)):
        found = (_existing(folder, path[len(shared) :]) for path in names.values())
        if any(asked_about(disk.entry(path)) for path in found if path):
            places[disk.real(folder)] = os.path.normpath(folder)
    if len(places) > 1:
        folders = listed(list(places.values()))
        raise Unplaced(
            f"its absolute paths, such as {paths[0]}, fit more than one folder: {folders}",
            "check one of those folders alone, or make the list again with relative paths",
        )
    if not places:
        raise Unplaced(
            f"its absolute paths, such as {paths[0]}, fit no file of this delivery",
            "check that it is the right list, and put it in the delivery's top folder",
        )
    (place,) = places
    return {path: os.path.join(place, *names[path][len(shared) :]) for path in paths}


def best_root(entries: Sequence[Listed], local: dict[str, str], roots: Sequence[str], disk: Disk) -> str:
    """The first of the roots from which most entries are found."""

    def is_found(path: str, root: str) -> bool:
        if is_absolute(path):
            return path in local and is_within(local[path], disk.real(root))
        return os.pardir not in _names(path) and bool(_existing(root, _names(path)))

    sample = entries[:: 1 + len(entries) // 200]
    return max(roots, key=lambda root: sum(is_found(entry.path, root) for entry in sample))
