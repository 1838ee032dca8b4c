"""A manifest that is one file: reading it, and finding where its paths start on this machine."""

import os
import posixpath
import re
import unicodedata
from collections.abc import Callable, Sequence
from itertools import takewhile

from aces_cli.delivery.manifests.history import read_generations
from aces_cli.errors import UsageError
from aces_cli.formats import checksums, mhl
from aces_cli.formats.checksums import parse_sums
from aces_cli.formats.textfile import as_text, read_bytes
from aces_cli.system.paths import Disk, is_within
from aces_cli.text import listed

_ABSOLUTE = re.compile(r"[/\\]|[A-Za-z]:[/\\]")


class Unplaced(UsageError):
    """A list's absolute paths do not map onto the delivery in exactly one way."""


def read_list(path: str, disk: Disk) -> list[mhl.Generation]:
    """An MHL, or what md5sum and its kin write. A generation of a history comes with those before it."""
    folder, name = os.path.split(path)
    if name.endswith(".mhl") and os.path.isfile(path) and os.path.isfile(os.path.join(folder, mhl.CHAIN)):
        last = disk.listed_name(folder, name)
        return [generation for _, _, generation in read_generations(folder or os.curdir, disk, last)]
    text = as_text(read_bytes(path, checksums.MAX_BYTES), literal=True)
    is_xml = text.lstrip().startswith("<")
    found = mhl.parse_generation(text) if is_xml else mhl.only_files(parse_sums(text, name))
    if not (found.listed or found.references):
        raise UsageError("it lists no files", "make it again")
    return [found]


def is_absolute(path: str) -> bool:
    """On the system that wrote it, which may not be this one."""
    return bool(_ABSOLUTE.match(path))


def _names(path: str) -> list[str]:
    if path[1:2] == ":":  # a drive, in either case
        path = path[0].upper() + path[1:]
    return [name for name in posixpath.normpath(path.rstrip().replace("\\", "/")).split("/") if name]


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
            "check that it is the right list",
        )
    (place,) = places
    return {path: os.path.join(place, *names[path][len(shared) :]) for path in paths}


def from_the_lists_folder(
    paths: Sequence[str], manifest: str, asked_about: Callable[[str], bool], disk: Disk
) -> dict[str, str]:
    """Where relative paths lie, if the list is in a subfolder and climbs out of it into the delivery."""

    def place(path: str) -> str:
        return disk.entry(os.path.join(os.path.dirname(manifest), *_names(path)))

    if any(asked_about(place(path)) for path in paths if _names(path)[:1] == [os.pardir]):
        return {path: place(path) for path in paths if asked_about(place(path))}
    return {}


def best_root(
    paths: Sequence[str],
    local: dict[str, str],
    roots: Sequence[str],
    asked_about: Callable[[str], bool],
    disk: Disk,
) -> str | None:
    """The first of the roots from which most of the delivery's files are found. None if none is found."""

    def found_from(root: str) -> tuple[int, int]:
        placed = [local[path] for path in sample if path in local and is_within(local[path], disk.real(root))]
        relative = (_existing(root, _names(path)) for path in plain)
        placed += [disk.entry(path) for path in relative if path]
        ours = sum(map(asked_about, placed))
        return ours, len(placed) if ours else 0

    sample = paths[:: 1 + len(paths) // 1000]
    plain = [p for p in sample if p not in local and not is_absolute(p) and os.pardir not in _names(p)]
    found = {root: found_from(root) for root in roots}
    best = max(roots, key=found.__getitem__)
    return best if found[best][0] else None
