"""Holding folders to their manifests."""

import os
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from aces_cli.delivery.manifests.claims import Claims, Problem, is_ignored, read_list
from aces_cli.errors import Failure, UsageError
from aces_cli.findings import ERROR, Finding, unreadable
from aces_cli.formats import mhl
from aces_cli.formats.mhl import Hashed
from aces_cli.jobs.hashing import HashJob
from aces_cli.running.session import Session
from aces_cli.settings.check import ValidateFiles
from aces_cli.system.files import absolute
from aces_cli.wording import Phrase

Runner = Callable[[Sequence[HashJob]], Iterator[Hashed | Failure]]


class Scope(NamedTuple):
    """What of a manifest's folder was asked about."""

    folders: Sequence[str]
    files: frozenset[str] = frozenset()
    """Those that were named one by one, as absolute paths."""

    def holds(self, path: str) -> bool:
        path = os.path.abspath(path)
        return path in self.files or any(
            path.startswith(os.path.join(os.path.abspath(f), "")) for f in self.folders
        )


def compare(claims: Claims, paths: Sequence[str], run: Runner, also: Sequence[str] = ()) -> dict[str, Hashed]:
    """Hash the files, and add to the claims' problems those that differ. `also` are further algorithms."""
    there = []
    for path in paths:
        if os.path.lexists(claims.shown(path)):
            there.append(path)
        else:
            claims.complain(
                claims.shown(path),
                "missing-file",
                "the manifest lists it, but it is not there",
                "copy it again",
            )
    jobs = [
        HashJob(
            absolute(claims.shown(path)), tuple({*also, *(x.algorithm for x in claims.listed.get(path, ()))})
        )
        for path in there
    ]
    hashed = {}
    for result, path in zip(run(jobs), there):
        if isinstance(result, Failure):
            claims.problems.append((claims.shown(path), unreadable(result)))
            continue
        hashed[path] = result
        if wrong := [
            x.algorithm for x in claims.listed.get(path, ()) if result.digests[x.algorithm] != x.digest
        ]:
            claims.complain(
                claims.shown(path), "checksum", f"its {wrong[0]} is not the manifest's", "copy it again"
            )
    return hashed


def _verify(claims: Claims, scope: Scope, run: Runner, *, all_entries: bool, own: str = "") -> list[Problem]:
    whole = not any(finding.code == "bad-manifest" for _, finding in claims.problems)
    wanted = [
        p
        for p in claims.listed
        if (all_entries or scope.holds(claims.shown(p))) and not is_ignored(p, claims.ignored)
    ]
    compare(claims, wanted, run)
    for path in claims.tree.files if whole else ():
        shown = claims.shown(path)
        if path in claims.listed or (own and os.path.abspath(shown) == os.path.abspath(own)):
            continue
        if scope.holds(shown) and not is_ignored(path, claims.ignored):
            claims.complain(
                shown,
                "unlisted-file",
                "the manifest does not list it",
                "remove it, or make the manifest again",
            )
    return claims.problems


def _sealed_above(folder: str) -> str | None:
    """The nearest folder, from this one up, that has a history."""
    while not os.path.isdir(os.path.join(folder, mhl.FOLDER)):
        parent = os.path.normpath(os.path.join(folder, os.pardir))
        if os.path.abspath(parent) == os.path.abspath(folder):
            return None
        folder = parent
    return folder


def verify_histories(scope: Scope, run: Runner) -> list[Problem]:
    folders = [*scope.folders, *sorted({os.path.relpath(os.path.dirname(path)) for path in scope.files})]
    problems: list[Problem] = []
    for root in {os.path.abspath(root): root for root in (_sealed_above(f) or f for f in folders)}.values():
        claims = Claims(root)
        if not claims.tree.histories:
            claims.complain(
                root,
                "no-manifest",
                "there is no ascmhl folder to verify against",
                Phrase("ask for it, or give {--manifest}"),
            )
            problems += claims.problems
            continue
        claims.add_histories()
        problems += _verify(claims, scope, run, all_entries=False)
    return problems


def verify_list(manifest: str, scope: Scope, run: Runner) -> list[Problem]:
    """Its paths start at its own folder, or at the delivery's if more of them are found from there."""
    try:
        entries = read_list(manifest)
    except UsageError as error:
        return [
            (
                manifest,
                Finding("bad-manifest" if os.path.isfile(manifest) else "no-manifest", ERROR, *error.failure),
            )
        ]
    names = [entry.path.replace("\\", "/") for entry in entries[:200] if ".." not in entry.path.split("/")]
    beside = os.path.dirname(manifest) or os.curdir
    holding = [root for root in (beside, os.curdir) if all(map(Scope([root]).holds, _samples(scope)))]
    roots = [*holding[: beside in holding], *scope.folders, *holding, beside]
    root = max(roots, key=lambda root: sum(os.path.lexists(os.path.join(root, name)) for name in names))
    claims = Claims(root, within=scope.folders)
    claims.add(manifest, entries)
    problems = _verify(claims, scope, run, all_entries=not scope.files, own=manifest)
    unlisted = Finding(
        "unlisted-file", ERROR, "it is outside the manifest's folder", "verify it against its own"
    )
    return problems + [(path, unlisted) for path in _samples(scope) if not Scope([root]).holds(path)]


def _samples(scope: Scope) -> list[str]:
    """A path within each thing that was asked about."""
    return [*(os.path.join(folder, "*") for folder in scope.folders), *scope.files]


def verify_delivery(settings: ValidateFiles, session: Session) -> list[Problem]:
    walked = Scope([folder.path for folder in session.folders])
    tops = Scope([folder for folder in walked.folders if not walked.holds(folder)])
    scope = tops._replace(
        files=frozenset(os.path.abspath(f.path) for f in session.frames if not tops.holds(f.path))
    )
    problems = verify_histories(scope, session.run) if settings.verify else []
    problems += verify_list(os.fspath(settings.manifest), scope, session.run) if settings.manifest else []
    return problems
