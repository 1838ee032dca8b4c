"""What manifests say that a folder holds, and what it does hold."""

import os
import posixpath
import re
import unicodedata
from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

from aces_cli.errors import UsageError, unlistable
from aces_cli.findings import ERROR, Finding
from aces_cli.formats import checksums, mhl
from aces_cli.formats.checksums import Listed, digest_of, parse_sums
from aces_cli.formats.textfile import as_text, read_bytes
from aces_cli.wording import Words

Problem = tuple[str, Finding]
"""With the path that it is about."""


class Tree(NamedTuple):
    """Paths from a root, with forward slashes."""

    files: list[str]
    folders: list[str]
    histories: list[str]


def is_ignored(path: str, patterns: Sequence[str]) -> bool:
    """As in a .gitignore: a pattern without a slash fits a name at any depth, and the last word stands."""
    names, ignored = path.split("/"), False
    for pattern in patterns:
        glob = pattern.removeprefix("!").rstrip("/").removeprefix("**/")
        among = ["/".join(names[:n]) for n in range(1, len(names) + 1)] if "/" in glob else names
        if any(fnmatchcase(name, glob.lstrip("/")) for name in among):
            ignored = not pattern.startswith("!")
    return ignored


def tree_of(root: str, within: Sequence[str] | None) -> Tree:
    def fail(error: OSError) -> None:
        raise unlistable(error.filename, error)

    tree = Tree([], [], [])
    for folder, subfolders, names in (
        found for top in within or [root] for found in os.walk(top, onerror=fail)
    ):
        place = os.path.relpath(folder, root).replace(os.sep, "/")
        start = "" if place == "." else f"{place}/"
        if mhl.FOLDER in subfolders:
            subfolders.remove(mhl.FOLDER)
            tree.histories.extend([start] if os.listdir(os.path.join(folder, mhl.FOLDER)) else [])
        links = [name for name in subfolders if os.path.islink(os.path.join(folder, name))]
        subfolders[:] = sorted(set(subfolders).difference(links))
        tree.folders.extend(start + name for name in subfolders)
        tree.files.extend(start + name for name in sorted(names + links))
    return tree


class Claims:
    """The entries of the manifests of one folder."""

    def __init__(self, root: str, within: Sequence[str] | None = None) -> None:
        """`within` are the only folders to search, where the root may hold much else."""
        self.root, self.tree = root, tree_of(root, within)
        self.listed: dict[str, list[Listed]] = {}
        self.ignored = list(mhl.IGNORED)
        self.links: list[mhl.Link] = []
        """The chain of the root's own history."""
        self.problems: list[Problem] = []
        self._real_root = os.path.join(os.path.realpath(root), "")
        self._present = set(self.tree.files)
        self._spellings = {unicodedata.normalize("NFC", path): path for path in self.tree.files}

    def shown(self, path: str) -> str:
        return os.path.normpath(os.path.join(self.root, path))

    def complain(self, path: str, code: str, cause: Words, remedy: Words = "") -> None:
        self.problems.append((path, Finding(code, ERROR, cause, remedy)))

    def leaves_the_root(self, path: str) -> bool:
        return not os.path.realpath(os.path.join(self.root, path)).startswith(self._real_root)

    def spelling(self, given: str, start: str = "") -> str:
        """An entry's path as this disk has it. Windows writes backslashes, and macOS splits accents."""
        given = os.fsdecode(given.encode(errors="surrogateescape"))  # as listings give it, in any locale
        if os.path.isabs(given) and not self.leaves_the_root(given):
            given = os.path.relpath(os.path.realpath(given), self._real_root)
        path = posixpath.normpath(posixpath.join(start, given))
        if path not in self._present:
            path = posixpath.normpath(path.replace("\\", "/"))
        return (
            path if path in self._present else self._spellings.get(unicodedata.normalize("NFC", path), path)
        )

    def add(self, manifest: str, entries: Sequence[Listed], start: str = "") -> None:
        for entry in entries:
            path = self.spelling(entry.path, start)
            if re.match(r"[A-Za-z]:/|\.\./", path) or self.leaves_the_root(path):
                self.complain(
                    manifest,
                    "outside-folder",
                    f"the entry {entry.path!r} points outside the folder, and is not read",
                    "make the manifest again",
                )
            elif entry[1:] not in [known[1:] for known in self.listed.setdefault(path, [])]:
                self.listed[path].append(entry)

    def add_histories(self) -> None:
        for start in self.tree.histories:
            folder = os.path.join(self.shown(start), mhl.FOLDER)
            path = os.path.join(folder, mhl.CHAIN)
            try:
                links = mhl.parse_chain(as_text(read_bytes(path), literal=True))
                for link in links:
                    path = os.path.join(folder, link.name)
                    self._add_generation(path, link, start)
            except UsageError as error:
                self.complain(path, "bad-manifest", *error.failure)
                continue
            for name in sorted(set(os.listdir(folder)).difference(link.name for link in links)):
                if name.endswith(".mhl") and not name.startswith("."):
                    self.complain(
                        os.path.join(folder, name),
                        "bad-manifest",
                        "the chain does not list this generation",
                        "restore the chain, or remove the file",
                    )
            self.links = self.links if start else links

    def _add_generation(self, path: str, link: mhl.Link, start: str) -> None:
        data = read_bytes(path, checksums.MAX_BYTES)
        if digest_of("c4", data) != link.c4:
            raise UsageError("this generation has changed since the chain listed it", "restore it")
        generation = mhl.parse_generation(as_text(data, literal=True))
        for old in generation.renamed:
            self.listed.pop(self.spelling(old, start), None)
        self.ignored += [pattern for pattern in generation.ignored if pattern not in self.ignored]
        self.add(path, generation.listed, start)


def read_list(path: str) -> list[Listed]:
    """An MHL, or what md5sum and its kin write."""
    text = as_text(read_bytes(path, checksums.MAX_BYTES), literal=True)
    entries = mhl.parse_generation(text).listed if text.lstrip().startswith("<") else parse_sums(text)
    if not entries:
        raise UsageError("it lists no files", "make it again")
    return entries
