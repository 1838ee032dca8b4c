"""What a folder holds, under the names that a manifest gives: from its root, with forward slashes."""

import os
import posixpath
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from aces_cli.errors import unlistable
from aces_cli.formats import mhl
from aces_cli.system.paths import Disk, is_within


def inside(path: str, folder: str) -> bool:
    """The root is the empty path, and a folder is inside itself."""
    return not folder or path == folder or path.startswith(f"{folder}/")


def below(path: str, folder: str) -> str:
    """The rest of a path that is inside the folder."""
    return path[len(folder) :].lstrip("/")


def folders_above(path: str) -> Iterator[str]:
    """The nearest first, and the root last."""
    while path:
        path = path.rpartition("/")[0]
        yield path


def as_listings_give(name: str) -> str:
    """Text from a manifest, in whatever encoding this locale gives to the names of files."""
    return os.fsdecode(name.encode(errors="surrogateescape"))


def in_either_form(disk: Disk, folder: str, name: str) -> str:
    """The folder's own spelling of a name with accents, which a copy through macOS may have split."""
    if name.isascii() or name in (alike := disk.names_like(folder, name)):
        return name
    composed = unicodedata.normalize("NFC", name)
    return next((other for other in alike if unicodedata.normalize("NFC", other) == composed), name)


class Tree:
    def __init__(self, root: str, disk: Disk, parts: Sequence[str] | None = None) -> None:
        """`root` is as it should be shown. `parts` are the real paths of the only files and folders to
        search, where the root may hold much else.
        """
        self.root, self.disk, self._real_root = root, disk, disk.real(root)
        # After a link, `..` is not what `normpath` takes it for.
        self._shown_root = root if disk.real(os.path.normpath(root)) == self._real_root else self._real_root
        self.files: list[str] = []
        self.folders: list[str] = []
        self.sealed: list[str] = []
        """The folders that have an `ascmhl` folder, each before those inside it."""
        if os.path.isdir(os.path.join(root, mhl.FOLDER)):
            self.sealed.append("")
        if parts is None or any(is_within(self._real_root, part) for part in parts):
            self._parts = {""}
        else:
            self._parts = {self.name_of(part) for part in parts if self.holds(part)}
        self._around_parts = {folder for part in self._parts for folder in folders_above(part)}
        for folder in sorted(self._around_parts - {""}):
            if os.path.isdir(os.path.join(self.shown(folder), mhl.FOLDER)):
                self.sealed.append(folder)
        for part in sorted(self._parts):
            if os.path.isdir(self.shown(part)):
                self._walk(part)
            else:
                self.files.append(part)
        self._present = {"", *self.files, *self.folders}

    def also_sealed(self, folders: Iterable[str]) -> None:
        """Count the histories of these real paths too, though no part lies in them."""
        self.sealed = sorted({*self.sealed, *(self.name_of(real) for real in folders if self.holds(real))})

    def _walk(self, folder: str) -> None:
        try:
            with os.scandir(self.shown(folder)) as found:
                entries = sorted(found, key=lambda entry: entry.name)
        except OSError as error:
            raise unlistable(self.shown(folder), error) from None
        subfolders = []
        for entry in entries:
            path = posixpath.join(folder, entry.name)
            if entry.name == mhl.FOLDER and entry.is_dir():
                if folder:
                    self.sealed.append(folder)
            elif entry.is_dir(follow_symlinks=False):
                subfolders.append(path)
            else:
                self.files.append(path)
        self.folders += subfolders
        for path in subfolders:
            self._walk(path)

    def has_generations(self, sealed: str) -> bool:
        """A first seal that failed leaves an empty `ascmhl` folder."""
        folder = os.path.join(self.shown(sealed), mhl.FOLDER)
        try:
            return bool(os.listdir(folder))
        except OSError as error:
            raise unlistable(folder, error) from None

    def shown(self, path: str) -> str:
        return os.path.normpath(os.path.join(self._shown_root, path))

    def real(self, path: str) -> str:
        return os.path.join(self._real_root, *path.split("/")) if path else self._real_root

    def holds(self, real: str) -> bool:
        return is_within(real, self._real_root)

    def name_of(self, real: str) -> str:
        """For a real path that the root holds."""
        return below(real[len(self._real_root) :].replace(os.sep, "/"), "")

    def searched(self, path: str) -> bool:
        """Whether it is among the parts that were asked about."""
        while path and path not in self._parts:
            path = path.rpartition("/")[0]
        return path in self._parts

    def surrounds_a_part(self, folder: str) -> bool:
        return folder in self._around_parts

    def links_to_a_folder_within(self, path: str) -> bool:
        return os.path.isdir(self.shown(path)) and not self.leads_outside(path)

    def leads_outside(self, path: str) -> bool:
        shown = self.shown(path)
        if os.path.islink(shown) or not path:
            return not self.holds(self.disk.real(shown))
        return not self.holds(self.disk.entry(shown))

    def find(self, given: str, start: str = "", *, as_typed: bool = False) -> str:
        """A manifest's path as this disk has it. Windows writes backslashes, and macOS splits accents.

        It is taken in other capitals only if the disk takes it so. One that was typed may end in spaces.
        """
        given = as_listings_give(given)
        path = posixpath.normpath(posixpath.join(start, given))
        if path not in self._present:
            given = given.rstrip() if as_typed else given
            path = posixpath.normpath(posixpath.join(start, given.replace("\\", "/")))
        if path.startswith(("/", "../")):
            return path
        return self._respelt("" if path == "." else path)

    def _respelt(self, path: str) -> str:
        if path in self._present:
            return path
        folder, _, name = path.rpartition("/")
        folder = self._respelt(folder)
        name = self.disk.listed_name(self.real(folder), name)
        return posixpath.join(folder, in_either_form(self.disk, self.real(folder), name))
