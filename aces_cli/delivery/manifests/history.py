"""One folder's generations, added up to what the folder should hold now."""

import os
import posixpath
from collections.abc import Iterator
from typing import NamedTuple
from unicodedata import normalize

from aces_cli.delivery.manifests.ignoring import Ignored
from aces_cli.delivery.manifests.tree import Tree, as_listings_give, below, in_either_form, inside
from aces_cli.errors import UsageError
from aces_cli.formats import checksums, mhl
from aces_cli.formats.checksums import Listed, digest_of
from aces_cli.formats.textfile import as_text, read_bytes
from aces_cli.system.paths import Disk, folded


class BadManifest(UsageError):
    def __init__(self, path: str, error: UsageError) -> None:
        super().__init__(*error.failure)
        self.path = path


class Record(NamedTuple):
    """What the generations say of one file."""

    entries: list[Listed]
    manifest: str
    """The last generation to list it."""
    ignored_then: Ignored
    since: int
    """How many generations it took for the file to be listed under this name."""


class History:
    """Paths start at the root of the tree, in which this history's folder is `start`."""

    def __init__(self, tree: Tree, start: str) -> None:
        self.tree, self.start = tree, start
        self.links: list[mhl.Link] = []
        self.files: dict[str, Record] = {}
        self.folders: set[str] = set()
        self.references: dict[str, dict[str, int]] = {}
        """By the folder of a nested history: the C4 ID of each generation referred to, and `since` when."""
        self.ignored = Ignored()
        self.in_other_capitals: dict[str, str] = {}
        """By a file's path, the history's spelling of it, which only a disk that ignores case would find."""
        self._moved: dict[str, str] = {}

    def add(self, manifest: str, generation: mhl.Generation, *, as_typed: bool = False) -> None:
        def find(given: str) -> str:
            return self.tree.find(given, self.start, as_typed=as_typed)

        if generation.ignored != self.ignored.patterns:
            self.ignored = Ignored(generation.ignored)
        self._rename({find(old): find(new) for old, new in generation.renamed.items()})
        as_listed = {posixpath.join(self.start, entry.path) for entry in generation.listed}
        for entry in generation.listed:
            path = find(entry.path)
            exact = posixpath.join(self.start, entry.path)
            if path in as_listed and normalize("NFC", path) == normalize("NFC", exact):
                path = exact  # one file cannot stand for two names that are both listed
            if not as_typed and _differ_in_capitals(path, exact):
                self.in_other_capitals[path] = entry.path
            record = self.files.get(path) or Record([], manifest, self.ignored, len(self.links))
            if not any(known._replace(path=entry.path) == entry for known in record.entries):
                record.entries.append(entry)
            self.files[path] = record._replace(manifest=manifest, ignored_then=self.ignored)
        self.folders.update(map(find, generation.folders))
        for reference in generation.references:
            folder = posixpath.dirname(posixpath.dirname(find(reference.path)))
            self.references.setdefault(folder, {}).setdefault(reference.c4, len(self.links))

    def _rename(self, new_paths: dict[str, str]) -> None:
        self.files |= {
            new: self.files.pop(old)._replace(since=len(self.links))
            for old, new in new_paths.items()
            if old in self.files
        }
        self.folders.difference_update(new_paths)
        for old in new_paths:
            self.in_other_capitals.pop(old, None)
        self._moved = {old: new_paths.get(new, new) for old, new in self._moved.items()} | new_paths
        for old, new in new_paths.items():
            for folder in [folder for folder in self.references if inside(folder, old)]:
                self.references[new + folder[len(old) :]] = self.references.pop(folder)

    def now_called(self, path: str) -> str:
        """For what a history above this one listed before a file or folder was renamed here."""
        return path if path in self.files or path in self.folders else self._moved.get(path, path)

    def ignores_file(self, path: str) -> bool:
        return inside(path, self.start) and self.ignored.file(below(path, self.start))

    def ignores_folder(self, path: str) -> bool:
        return inside(path, self.start) and self.ignored.folder(below(path, self.start))

    def has_let_go(self, path: str) -> bool:
        """Whether a file that it lists has been ignored since. One that was listed in spite of a pattern
        still counts.
        """
        then = self.files[path].ignored_then
        return then is not self.ignored and self.ignores_file(path) and not then.file(below(path, self.start))


def _differ_in_capitals(path: str, other: str) -> bool:
    return normalize("NFC", path) != normalize("NFC", other) and folded(path) == folded(other)


def read_generations(
    folder: str, disk: Disk, last: str | None = None
) -> Iterator[tuple[str, mhl.Link, mhl.Generation]]:
    """Those of an `ascmhl` folder with their paths, each held to the chain. `last` names one to stop at."""
    path = os.path.join(folder, mhl.CHAIN)
    try:
        if not os.path.lexists(path):
            raise UsageError("the history's chain is not there", "copy the ascmhl folder again")
        chained = set()
        for link in mhl.parse_chain(as_text(read_bytes(path), literal=True)):
            name = in_either_form(disk, folder, as_listings_give(link.name))
            path = os.path.join(folder, name)
            chained.add(name)
            yield path, link, _read_generation(path, link)
            if name == last:
                return
        for name in sorted(set(os.listdir(folder)) - chained):
            path = os.path.join(folder, name)
            if name.endswith(".mhl") and not name.startswith("."):
                raise UsageError(
                    "the chain does not list this generation", "restore the chain, or remove the file"
                )
    except UsageError as error:
        raise BadManifest(path, error) from None


def read_history(tree: Tree, start: str) -> History:
    history = History(tree, start)
    for path, link, generation in read_generations(os.path.join(tree.shown(start), mhl.FOLDER), tree.disk):
        history.links.append(link)
        try:
            history.add(path, generation)
        except UsageError as error:
            raise BadManifest(path, error) from None
    return history


def _read_generation(path: str, link: mhl.Link) -> mhl.Generation:
    data = read_bytes(path, checksums.MAX_BYTES)
    if digest_of("c4", data) != link.c4:
        raise UsageError("this generation has changed since the chain listed it", "restore it")
    return mhl.parse_generation(as_text(data, literal=True))
