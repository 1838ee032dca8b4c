"""What manifests say that a folder holds, held against what it does hold."""

import os
import re
from collections.abc import Callable, Iterator, Sequence

from aces_cli.delivery.manifests.history import BadManifest, History, read_history
from aces_cli.delivery.manifests.tree import Tree, folders_above, inside
from aces_cli.errors import Failure
from aces_cli.findings import ERROR, Finding, unreadable
from aces_cli.formats.checksums import Listed
from aces_cli.formats.mhl import Hashed
from aces_cli.jobs.hashing import HashJob
from aces_cli.system.files import absolute
from aces_cli.wording import Words

Problem = tuple[str, Finding]
"""With the path that it is about."""
Runner = Callable[[Sequence[HashJob]], Iterator[Hashed | Failure]]


class Claims:
    """The manifests of one tree. Add them, then `settle`, then compare."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.histories: dict[str, History] = {}
        """By their folders, each before those nested in it."""
        self.listed: dict[str, list[Listed]] = {}
        self.problems: list[Problem] = []
        self.in_doubt: list[str] = []
        """Folders whose manifest is lost or damaged. That is said once, and not again for each file."""

    def complain(self, shown: str, code: str, cause: Words, remedy: Words = "") -> None:
        self.problems.append((shown, Finding(code, ERROR, cause, remedy)))

    def add_histories(self, starts: Sequence[str]) -> None:
        for start in starts:
            try:
                self.histories[start] = read_history(self.tree, start)
            except BadManifest as error:
                self.complain(error.path, "bad-manifest", *error.failure)
                self.in_doubt.append(start)

    def settle(self, wanted: Callable[[str], bool]) -> None:
        """Gather the entries for the wanted paths, and look for the nested histories and the folders."""
        for history in self.histories.values():
            self._gather(history, wanted)
            self._follow_references(history, wanted)
        self._look_for_folders(wanted)

    def _gather(self, history: History, wanted: Callable[[str], bool]) -> None:
        for path, record in history.files.items():
            if _is_foreign(path) or (wanted(path) and self.tree.leads_outside(path)):
                self.complain(
                    record.manifest,
                    "outside-folder",
                    f"the entry {record.entries[0].path!r} points outside the folder, and is not read",
                    "make the manifest again",
                )
            elif wanted(path) and not history.has_let_go(path) and not _is_bookkeeping(path):
                self.listed.setdefault(path, []).extend(record.entries)

    def _follow_references(self, history: History, wanted: Callable[[str], bool]) -> None:
        for folder, generations in history.references.items():
            if not wanted(folder) or folder in self.in_doubt or history.ignores_folder(folder):
                continue
            nested = self.histories.get(folder)
            if nested and generations <= {link.c4 for link in nested.links}:
                continue
            if nested:
                cause = "its ascmhl history is not the one that was sealed into the folder above"
            elif not _is_foreign(folder) and os.path.isdir(self.tree.shown(folder)):
                cause = "it was sealed with an ascmhl history of its own, which is not there"
            else:
                cause = "the manifest lists this folder and its history, but it is not there"
            self.complain(self.tree.shown(folder), "missing-history", cause, "copy the folder again")
            self.in_doubt.append(folder)

    def _look_for_folders(self, wanted: Callable[[str], bool]) -> None:
        """One that held files is missed by its files."""
        folders = {
            folder
            for history in self.histories.values()
            for folder in history.folders
            if wanted(folder) and not _is_foreign(folder) and not history.ignores_folder(folder)
        }
        accounted_for = {above for path in (*self.listed, *folders) for above in folders_above(path)}
        accounted_for.update(above for folder in self.in_doubt for above in folders_above(f"{folder}/"))
        for folder in sorted(folders - accounted_for):
            if not os.path.isdir(self.tree.shown(folder)):
                self.complain(
                    self.tree.shown(folder),
                    "missing-file",
                    "the manifest lists this folder, but it is not there",
                    "copy it again",
                )

    def ignores_file(self, path: str) -> bool:
        """By the patterns of the history that it lies in, or of one above that."""
        return _is_bookkeeping(path) or any(history.ignores_file(path) for history in self._around(path))

    def ignores_folder(self, path: str) -> bool:
        return any(history.ignores_folder(path) for history in self._around(path))

    def _around(self, path: str) -> Iterator[History]:
        return (self.histories[folder] for folder in folders_above(path) if folder in self.histories)

    def unlisted(self) -> Iterator[str]:
        for path in self.tree.files:
            doubted = any(inside(path, folder) for folder in self.in_doubt)
            if not (path in self.listed or doubted or self.ignores_file(path)):
                yield path

    def compare(self, paths: Sequence[str], run: Runner, also: Sequence[str] = ()) -> dict[str, Hashed]:
        """Hash the files, and note those that differ. `also` are algorithms beyond the manifests'."""
        jobs = {}
        for path in paths:
            shown = self.tree.shown(path)
            if os.path.lexists(shown):
                algorithms = {*also, *(entry.algorithm for entry in self.listed.get(path, ()))}
                jobs[path] = HashJob(absolute(shown), tuple(filter(None, algorithms)))
            else:
                self.complain(
                    shown, "missing-file", "the manifest lists it, but it is not there", "copy it again"
                )
        hashed = {}
        for result, path in zip(run(list(jobs.values())), jobs):
            if isinstance(result, Failure):
                self.problems.append((self.tree.shown(path), unreadable(result)))
                continue
            hashed[path] = result
            if finding := _difference(self.listed.get(path, ()), result):
                self.problems.append((self.tree.shown(path), finding))
        return hashed


def _difference(entries: Sequence[Listed], file: Hashed) -> Finding | None:
    for entry in entries:
        if entry.algorithm and file.digests[entry.algorithm] != entry.digest:
            return Finding("checksum", ERROR, f"its {entry.algorithm} is not the manifest's", "copy it again")
        if entry.size not in (None, file.size):
            return Finding("checksum", ERROR, "its size is not the manifest's", "copy it again")
    return None


def _is_foreign(path: str) -> bool:
    return bool(re.match(r"/|[A-Za-z]:/|\.\.(/|$)", path))


def _is_bookkeeping(path: str) -> bool:
    """What every history ignores, whatever lists it."""
    return not {".DS_Store", "ascmhl"}.isdisjoint(path.split("/"))
