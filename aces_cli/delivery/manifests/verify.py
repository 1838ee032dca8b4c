"""Holding a delivery to its manifests."""

import os
from collections.abc import Iterator
from typing import NamedTuple

from aces_cli.delivery.manifests import lists
from aces_cli.delivery.manifests.claims import Claims, Problem, Runner
from aces_cli.delivery.manifests.history import History
from aces_cli.delivery.manifests.scope import Scope
from aces_cli.delivery.manifests.tree import Tree
from aces_cli.errors import UsageError
from aces_cli.findings import ERROR, WARNING, Finding
from aces_cli.running.session import Session
from aces_cli.settings.check import ValidateFiles
from aces_cli.wording import Phrase

_UNLISTED = Finding(
    "unlisted-file", ERROR, "the manifest does not list it", "remove it, or make the manifest again"
)
_ELSEWHERE = Finding(
    "unlisted-file", ERROR, "it is outside the manifest's folder", "verify it against its own"
)
_NO_HISTORY = Finding(
    "no-manifest",
    ERROR,
    "there is no ascmhl folder to verify against",
    Phrase("ask for it, or give {--manifest}"),
)
_NO_CHECKSUM = Finding(
    "unverified",
    WARNING,
    "not verified, since the manifest lists it without a checksum",
    "ask for a full manifest",
)
_IGNORED = Finding(
    "unverified",
    WARNING,
    "not verified, since an ignore pattern of the manifest leaves it out",
    "ask for a full manifest",
)


class _Outcome(NamedTuple):
    """Of one manifest or history. Files are known by their real paths."""

    problems: list[Problem]
    hashed: frozenset[str] = frozenset()
    passed_over: tuple[tuple[str, Problem], ...] = ()
    """The files that are there and were not verified, which is no fault if another manifest covers them."""


def verify_delivery(settings: ValidateFiles, session: Session) -> list[Problem]:
    """A problem with a frame has that frame's own path."""
    scope = Scope([folder.path for folder in session.folders], [frame.path for frame in session.frames])
    outcomes = list(_verify_histories(scope, session.run)) if settings.verify else []
    if settings.manifest:
        outcomes.append(_verify_list(os.fspath(settings.manifest), scope, session.run))
    problems = [problem for outcome in outcomes for problem in outcome.problems]
    hashed = {path for outcome in outcomes for path in outcome.hashed}
    skipped = {path: problem for one in outcomes for path, problem in one.passed_over if path not in hashed}
    frames_skipped = [skipped[path][1] for path in scope.frames if path in skipped]
    if hashed.isdisjoint(scope.frames) and (frames_skipped or not problems):
        problems.append((session.inputs[0], _nothing_hashed(frames_skipped)))
        skipped = {path: problem for path, problem in skipped.items() if path not in scope.frames}
    return [(scope.as_given(path), finding) for path, finding in (*problems, *skipped.values())]


def _nothing_hashed(reasons: list[Finding]) -> Finding:
    if _IGNORED not in reasons and _NO_CHECKSUM in reasons:
        reason = "lists them without checksums"
    else:
        reason = "leaves them out"
    return Finding(
        "unverified",
        ERROR,
        f"none of the frames was verified, since the manifest {reason}",
        "ask for a full manifest",
    )


def _outcome(claims: Claims, scope: Scope, run: Runner, manifest: str = "") -> _Outcome:
    """`manifest` is the real path of a list, which need not list itself."""
    tree = claims.tree
    read = claims.compare(list(claims.listed), run)
    hashed = {path for path, file in read.items() if file.digests}
    faulty = {shown for shown, _ in claims.problems}
    passed_over = [(path, _NO_CHECKSUM) for path in read.keys() - hashed if tree.shown(path) not in faulty]
    passed_over += [
        (path, _IGNORED)
        for path in tree.files
        if path not in claims.listed and tree.real(path) in scope.frames and claims.ignores_file(path)
    ]
    unlisted = [(tree.shown(path), _UNLISTED) for path in claims.unlisted() if tree.real(path) != manifest]
    return _Outcome(
        claims.problems + unlisted,
        frozenset(map(tree.real, hashed)),
        tuple((tree.real(path), (tree.shown(path), finding)) for path, finding in sorted(passed_over)),
    )


def _verify_histories(scope: Scope, run: Runner) -> Iterator[_Outcome]:
    for root, parts in scope.by_history().items():
        tree = Tree(root, scope.disk, parts)
        if not any(map(tree.has_generations, tree.sealed)):
            yield _Outcome([(root, _NO_HISTORY)])
            continue
        claims = Claims(tree)
        claims.add_histories(tree.sealed)
        claims.settle(tree.searched)
        yield _outcome(claims, scope, run)


def _verify_list(manifest: str, scope: Scope, run: Runner) -> _Outcome:
    try:
        claims = _claims_of_list(manifest, scope)
    except UsageError as error:
        code = "bad-manifest" if os.path.isfile(manifest) else "no-manifest"
        code = "outside-folder" if isinstance(error, lists.Unplaced) else code
        return _Outcome([(manifest, Finding(code, ERROR, *error.failure))])
    claims.problems += [
        (given, _ELSEWHERE) for real, given in scope.parts.items() if not claims.tree.holds(real)
    ]
    return _outcome(claims, scope, run, scope.disk.entry(manifest))


def _claims_of_list(manifest: str, scope: Scope) -> Claims:
    generation, roots = lists.read_list(manifest), scope.roots_for(manifest)
    absolute = [entry.path for entry in generation.listed if lists.is_absolute(entry.path)]
    try:
        local = lists.local_paths(absolute, roots, scope.holds, scope.disk) if absolute else {}
    except lists.Unplaced:
        if len(absolute) == len(generation.listed):
            raise
        local = {}  # strays among relative paths, which are reported one by one
    tree = Tree(lists.best_root(generation.listed, local, roots, scope.disk), scope.disk, list(scope.parts))
    relative = {path: tree.name_of(real) for path, real in local.items() if tree.holds(real)}
    entries = [entry._replace(path=relative.get(entry.path, entry.path)) for entry in generation.listed]
    claims = Claims(tree)
    claims.histories[""] = History(tree, "")
    claims.histories[""].add(manifest, generation._replace(listed=entries), as_typed=True)
    if generation.references:
        claims.add_histories([folder for folder in tree.sealed if folder])
    # Given whole folders, every entry counts: a shot that is missing altogether is in none of them.
    whole = not scope.files and not generation.references
    claims.settle(lambda path: whole or tree.searched(path))
    return claims
