"""Adding a generation to a folder's ASC MHL history."""

import os
import posixpath
from collections import defaultdict
from contextlib import ExitStack, closing
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from aces_cli.delivery.manifests.claims import Claims, Problem
from aces_cli.delivery.manifests.history import History
from aces_cli.delivery.manifests.tree import Tree, below, folders_above
from aces_cli.errors import UsageError
from aces_cli.findings import ERROR
from aces_cli.formats import mhl
from aces_cli.formats.checksums import digest_of
from aces_cli.running.run import Workers, run_counted
from aces_cli.settings.check import SealFolder
from aces_cli.system import stopping
from aces_cli.system.atomic import atomic_write
from aces_cli.system.paths import Disk
from aces_cli.system.process import host_name


class Seal(NamedTuple):
    manifest: str | None
    """The new generation, unless there were problems."""
    files: int
    verified: int
    problems: list[Problem]

    def as_json(self) -> dict[str, object]:
        return {
            "ok": not self.problems,
            "manifest": self.manifest,
            "hashed": self.files,
            "verified": self.verified,
            "findings": ({**finding.as_json(), "path": path} for path, finding in self.problems),
        }


def seal(settings: SealFolder) -> Seal:
    root = os.fspath(settings.folder)
    if not os.path.isdir(root):
        raise UsageError(f"{root}: not a directory", "give the folder of the delivery")
    claims = _claims_of(Tree(root, Disk()))
    paths = _files_to_hash(claims)
    if not paths and not claims.problems:
        raise UsageError(f"{root}: there are no files to list", "check the path")
    with ExitStack() as stack:
        workers = Workers(settings.jobs, settings.scheduler)
        hashed = claims.compare(
            paths,
            lambda jobs: stack.enter_context(closing(run_counted(jobs, workers, settings.progress))),
            [mhl.ALGORITHM],
        )
    verified = len(hashed.keys() & claims.listed.keys())
    return Seal(None if claims.problems else _write(claims, hashed), len(hashed), verified, claims.problems)


def _claims_of(tree: Tree) -> Claims:
    claims = Claims(tree)
    if "" not in tree.sealed or not tree.has_generations(""):
        claims.histories[""] = History(tree, "")
    claims.add_histories([start for start in tree.sealed if start not in claims.histories])
    claims.settle(lambda path: True)
    claims.problems += claims.in_other_capitals(ERROR)
    return claims


def _files_to_hash(claims: Claims) -> list[str]:
    tree, paths = claims.tree, []
    for folder in tree.folders:
        if not _fits_xml(posixpath.basename(folder)) and not claims.ignores_folder(folder):
            claims.complain(tree.shown(folder), "unsafe-name", "XML cannot hold this name", "rename it")
    for path in dict.fromkeys([*tree.files, *claims.listed]):
        if path not in claims.listed and claims.ignores_file(path):
            continue
        if not _fits_xml(posixpath.basename(path)):
            claims.complain(tree.shown(path), "unsafe-name", "XML cannot hold this name", "rename it")
        elif tree.leads_outside(path):
            claims.complain(
                tree.shown(path), "outside-folder", "it links outside the folder", "put a copy in its place"
            )
        elif path not in claims.listed and tree.links_to_a_folder_within(path):
            claims.complain(
                tree.shown(path),
                "unreadable",
                "it is a link to a folder, which a manifest cannot list",
                "remove the link",
            )
        else:
            paths.append(path)
    return paths


def _fits_xml(name: str) -> bool:
    return not any(c < " " or "\ud800" <= c <= "\udfff" or c in "\ufffe\uffff" for c in name)


def _write(claims: Claims, hashed: dict[str, mhl.Hashed]) -> str:
    """A generation for each history, the deepest first, so that the one above can refer to it.

    Each lists only what no nested history does, which is where other programs look for it.
    """
    kept = [folder for folder in claims.tree.folders if not claims.ignores_folder(folder)]
    reached = {"", *kept}
    hashed = {
        path: file
        for path, file in hashed.items()
        if posixpath.dirname(path) in reached and path not in claims.let_go
    }
    folder_hashes = mhl.folder_hashes(hashed, kept)

    def owner(path: str) -> str:
        return next(folder for folder in folders_above(path) if folder in claims.histories)

    files: dict[str, list[str]] = defaultdict(list)
    folders: dict[str, list[str]] = defaultdict(list)
    for path in hashed:
        files[owner(path)].append(path)
    for folder in filter(None, folder_hashes):
        folders[owner(folder)].append(folder)
    references: dict[str, list[mhl.Reference]] = defaultdict(list)
    for start in sorted(reached.intersection(claims.histories), reverse=True):
        history = claims.histories[start]
        contents = mhl.Contents(
            files={below(path, start): hashed[path] for path in files[start]},
            known={below(path, start) for path in history.files},
            folders={below(folder, start): folder_hashes[folder] for folder in (*folders[start], start)},
            ignored=history.ignored.patterns,
            references=references[start],
        )
        link = _add_generation(history, contents)
        if start:
            path = posixpath.join(below(start, owner(start)), mhl.FOLDER, link.name)
            references[owner(start)].append(mhl.Reference(path, link.c4))
    return os.path.join(claims.tree.root, mhl.FOLDER, link.name)


def _add_generation(history: History, contents: mhl.Contents) -> mhl.Link:
    folder = history.tree.shown(history.start)
    now, number = datetime.now(UTC), history.links[-1].number + 1 if history.links else 1
    name = f"{number:04}_{os.path.basename(os.path.abspath(folder))}_{now:%Y-%m-%d_%H%M%S}Z.mhl"
    document = mhl.generation_xml(contents, host_name(), now)
    link = mhl.Link(number, name, digest_of("c4", document))
    path, chain = (os.path.join(folder, mhl.FOLDER, file) for file in (name, mhl.CHAIN))
    # A generation that the chain does not list would spoil the history, so both are written or neither.
    with stopping.deferred():
        new_chain = mhl.chain_xml([*history.links, link])
        try:
            with atomic_write(path, replace=False) as stream:
                stream.write(document)
            with atomic_write(chain, replace=bool(history.links)) as stream:
                stream.write(new_chain)
        except BaseException:
            if _holds(path, document) and not _holds(chain, new_chain):
                os.unlink(path)
            raise
    return link


def _holds(path: str, data: bytes) -> bool:
    """A stop may be raised just after a file has taken its name, so the disk is asked what was written."""
    return os.path.isfile(path) and Path(path).read_bytes() == data
