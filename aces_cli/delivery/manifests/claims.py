"""What manifests say that a folder holds, held against what it does hold."""

import os
import posixpath
import re
from collections.abc import Callable, Iterator, Sequence

from aces_cli.delivery.manifests.history import BadManifest, History, read_history
from aces_cli.delivery.manifests.tree import Tree, folders_above, inside
from aces_cli.errors import Failure
from aces_cli.findings import ERROR, WARNING, Finding, unreadable
from aces_cli.formats.checksums import Listed
from aces_cli.formats.mhl import FOLDER, Hashed
from aces_cli.jobs.hashing import HashJob
from aces_cli.system.files import absolute
from aces_cli.wording import Figure, Phrase, Words, joined

Problem = tuple[str, Finding]
"""With the path that it is about."""
Runner = Callable[[Sequence[HashJob]], Iterator[Hashed | Failure]]

FINDERS_OWN = ".DS_Store"  # macOS rewrites it whenever the folder is looked at
_MISSING = Finding("missing-file", ERROR, "the manifest lists it, but it is not there", "copy it again")


class Claims:
    """The manifests of one tree. Add them, then `settle`, then compare."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.histories: dict[str, History] = {}
        """By their folders, each before those nested in it."""
        self.listed: dict[str, list[Listed]] = {}
        self.let_go: set[str] = set()
        """The listed files that their history has ignored since. They are still compared."""
        self.problems: list[Problem] = []
        self.excused: list[Problem] = []
        """What would be a problem but for a later ignore pattern."""
        self.in_doubt: list[str] = []
        """Folders whose manifest is lost or damaged. That is said once, and not again for each file."""

    def complain(self, shown: str, code: str, cause: Words, remedy: Words = "") -> None:
        self.problems.append((shown, Finding(code, ERROR, cause, remedy)))

    def _fault(self, path: str, finding: Finding, *, excused: bool) -> None:
        if excused:
            cause = joined(", ", [finding.cause, "which a later ignore pattern allows"])
            finding = Finding("unverified", WARNING, cause, "check that this was meant")
        (self.excused if excused else self.problems).append((self.tree.shown(path), finding))

    def _is_excused(self, path: str) -> bool:
        """A shot's own pattern does not excuse it from a delivery that was sealed with the file in it."""
        outermost = [history for history in self._around(path) if history.links][-1:]
        return path in self.let_go and all(history.ignores_file(path) for history in outermost)

    def add_histories(self, starts: Sequence[str]) -> None:
        for start in starts:
            try:
                self.histories[start] = read_history(self.tree, start)
            except BadManifest as error:
                self.complain(error.path, "bad-manifest", *error.failure)
                self.in_doubt.append(start)

    def settle(self, wanted: Callable[[str], bool]) -> None:
        """Gather the entries for the wanted paths, and look for the nested histories and the folders."""
        in_force = set()
        for history in self.histories.values():
            in_force.update(self._gather(history, wanted))
            self._follow_references(history, wanted)
        self.let_go = self.listed.keys() - in_force
        self._look_for_folders(wanted)

    def _gather(self, history: History, wanted: Callable[[str], bool]) -> list[str]:
        """Returns the paths that the history has not let go."""
        in_force = []
        for former, record in history.files.items():
            path = self._now_called(former)
            if _is_foreign(path) or (wanted(path) and self.tree.leads_outside(path)):
                self.complain(
                    record.manifest,
                    "outside-folder",
                    f"the entry {record.entries[0].path!r} points outside the folder, and is not read",
                    "make the manifest again",
                )
            elif wanted(path) and posixpath.basename(path) != FINDERS_OWN:
                self.listed.setdefault(path, []).extend(record.entries)
                if not history.has_let_go(former):
                    in_force.append(path)
        return in_force

    def _now_called(self, path: str) -> str:
        nearest = next(self._around(path), None)
        return nearest.now_called(path) if nearest else path

    def _follow_references(self, history: History, wanted: Callable[[str], bool]) -> None:
        for folder, generations in history.references.items():
            asked_about = wanted(folder) or wanted(posixpath.join(folder, FOLDER))
            if not (asked_about or self.tree.surrounds_a_part(folder)) or folder in self.in_doubt:
                continue
            nested = self.histories.get(folder)
            if nested and generations.keys() <= {link.c4 for link in nested.links}:
                continue
            if nested:
                cause = "its ascmhl history is not the one that was sealed into the folder above"
            elif not _is_foreign(folder) and os.path.isdir(self.tree.shown(folder)):
                cause = "it was sealed with an ascmhl history of its own, which is not there"
            else:
                cause = "the manifest lists this folder and its history, but it is not there"
            finding = Finding("missing-history", ERROR, cause, "copy the folder again")
            self._fault(folder, finding, excused=history.ignores_folder(folder))
            self.in_doubt.append(folder)

    def _look_for_folders(self, wanted: Callable[[str], bool]) -> None:
        """One that held files is missed by its files."""
        folders = {
            folder
            for history in self.histories.values()
            for folder in map(self._now_called, history.folders)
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
        return posixpath.basename(path) == FINDERS_OWN or any(
            history.ignores_file(path) for history in self._around(path)
        )

    def ignores_folder(self, path: str) -> bool:
        return any(history.ignores_folder(path) for history in self._around(path))

    def _around(self, path: str) -> Iterator[History]:
        return (self.histories[folder] for folder in folders_above(path) if folder in self.histories)

    def unlisted(self) -> Iterator[str]:
        for path in self.tree.files:
            if path not in self.listed and self._needs_listing(path):
                yield path

    def _needs_listing(self, path: str) -> bool:
        return not (any(inside(path, folder) for folder in self.in_doubt) or self.ignores_file(path))

    def in_other_capitals(self, severity: str) -> Iterator[Problem]:
        for history in self.histories.values():
            for path, listed in history.in_other_capitals.items():
                if path in self.listed:
                    cause = Phrase(
                        "the history lists it as {listed}, so it would not be found where capitals count",
                        listed=Figure(listed),
                    )
                    yield self.tree.shown(path), Finding("unsafe-name", severity, cause, "rename it back")

    def added_later(self) -> Iterator[str]:
        """The files that a nested history came to list after the outermost one was last sealed."""
        sealed_in: dict[str, int] = {}  # how many of a history's generations the outermost one refers to
        for start, history in self.histories.items():
            above = list(self._around(start))
            referred_to = {
                c4
                for outer in above
                for c4, since in outer.references.get(start, {}).items()
                if since <= sealed_in[outer.start]
            }
            counts = (count for count, link in enumerate(history.links, 1) if link.c4 in referred_to)
            sealed_in[start] = max(counts, default=0) if above else len(history.links)
        for path in self.listed:
            listing = (one for one in self._around(path) if path in one.files)
            was_sealed_in = any(one.files[path].since <= sealed_in[one.start] for one in listing)
            if not was_sealed_in and self._needs_listing(path):
                yield path

    def compare(self, paths: Sequence[str], run: Runner, also: Sequence[str] = ()) -> dict[str, Hashed]:
        """Hash the files, and note those that differ. `also` are algorithms beyond the manifests'."""
        jobs = {}
        for path in paths:
            shown = self.tree.shown(path)
            algorithms = {*also, *(entry.algorithm for entry in self.listed.get(path, ()))} - {""}
            if not os.path.lexists(shown):
                self._fault(path, _MISSING, excused=self._is_excused(path))
            elif algorithms or not os.path.isdir(shown):  # a version 1 MHL may list a folder as null
                jobs[path] = HashJob(absolute(shown), tuple(algorithms))
        hashed = {}
        for result, path in zip(run(list(jobs.values())), jobs):
            if isinstance(result, Failure):
                self.problems.append((self.tree.shown(path), unreadable(result)))
                continue
            hashed[path] = result
            if finding := _difference(self.listed.get(path, ()), result):
                self._fault(path, finding, excused=self._is_excused(path))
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
