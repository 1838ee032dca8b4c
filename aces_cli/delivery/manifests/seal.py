"""Adding a generation to a folder's ASC MHL history."""

import os
from contextlib import ExitStack, closing
from datetime import UTC, datetime
from typing import NamedTuple

from aces_cli.delivery.manifests.claims import Claims, Problem, is_ignored
from aces_cli.delivery.manifests.verify import compare
from aces_cli.errors import UsageError
from aces_cli.formats import mhl
from aces_cli.formats.checksums import digest_of
from aces_cli.running.run import Workers, run_counted
from aces_cli.settings.check import SealFolder
from aces_cli.system.atomic import atomic_write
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
    claims = Claims(root)
    claims.add_histories()
    paths = []
    for path in dict.fromkeys([*claims.tree.files, *claims.listed]):
        if is_ignored(path, claims.ignored):
            continue
        if any(c < " " or "\ud800" <= c <= "\udfff" or c in "\ufffe\uffff" for c in path):
            claims.complain(claims.shown(path), "unsafe-name", "XML cannot hold this name", "rename it")
        elif claims.leaves_the_root(path):
            claims.complain(
                claims.shown(path), "outside-folder", "it links outside the folder", "put a copy in its place"
            )
        else:
            paths.append(path)
    if not paths and not claims.problems:
        raise UsageError(f"{root}: there are no files to list", "check the path")
    with ExitStack() as stack:
        workers = Workers(settings.jobs, settings.scheduler)
        hashed = compare(
            claims,
            paths,
            lambda jobs: stack.enter_context(closing(run_counted(jobs, workers, settings.progress))),
            [mhl.ALGORITHM],
        )
    verified = len(hashed.keys() & claims.listed.keys())
    return Seal(None if claims.problems else _write(claims, hashed), len(hashed), verified, claims.problems)


def _write(claims: Claims, hashed: dict[str, mhl.Hashed]) -> str:
    now, number = datetime.now(UTC), claims.links[-1].number + 1 if claims.links else 1
    name = f"{number:04}_{os.path.basename(os.path.abspath(claims.root))}_{now:%Y-%m-%d_%H%M%S}Z.mhl"
    folders = [folder for folder in claims.tree.folders if not is_ignored(folder, claims.ignored)]
    document = mhl.generation_xml(hashed, folders, claims.listed, claims.ignored, host_name(), now)
    path, chain = (os.path.join(claims.root, mhl.FOLDER, file) for file in (name, mhl.CHAIN))
    with atomic_write(path, replace=False) as stream:
        stream.write(document)
    try:
        with atomic_write(chain, replace=bool(claims.links)) as stream:
            stream.write(mhl.chain_xml([*claims.links, mhl.Link(number, name, digest_of("c4", document))]))
    except BaseException:
        os.unlink(path)  # a generation that the chain does not list would spoil the history
        raise
    return path
