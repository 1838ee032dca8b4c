"""Holding a delivery to its manifests."""

import os
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from aces_cli.delivery.manifests.claims import FINDERS_OWN, Claims, Problem, Runner
from aces_cli.delivery.manifests.placing import place_lists
from aces_cli.delivery.manifests.scope import Scope
from aces_cli.delivery.manifests.tree import Tree
from aces_cli.findings import ERROR, NOTE, WARNING, Finding, passes
from aces_cli.running.session import Session
from aces_cli.sequences.inputs import is_history
from aces_cli.settings.check import ValidateFiles
from aces_cli.wording import Phrase, joined

_UNLISTED = Finding(
    "unlisted-file", ERROR, "the manifest does not list it", "remove it, or make the manifest again"
)
_ELSEWHERE = Finding(
    "unlisted-file", ERROR, "it is outside the manifest's folder", "verify it against its own"
)
_ADDED_LATER = Finding(
    "unlisted-file",
    NOTE,  # the standard lets a nested history grow
    "only its own folder's history lists it, so it was added or renamed after the delivery was sealed",
    "check that it belongs, and seal the delivery again",
)
_OUT_OF_REACH = Finding(
    "unlisted-file", ERROR, "no manifest covers the place where it lies", "move it, or remove it"
)
_FOLDER_LINK = Finding(
    "unverified", NOTE, "no manifest can list this link to a folder", "check where it leads"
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
    whole = [
        one.frames[0].path
        for one in session.series
        if one.missing is None and (len(one.frames) > 1 or one.frames[0].path not in session.inputs)
    ]
    folders = [folder.path for folder in session.folders]
    if len(session.inputs) > 1:  # the shell's `delivery/*` gives the history too, and so means all of it
        folders += [
            os.path.dirname(os.path.normpath(one)) or os.curdir for one in session.inputs if is_history(one)
        ]
    wildcards = session.inputs if settings.frames is None else ()
    scope = Scope(folders, [frame.path for frame in session.frames], whole, wildcards)
    outcomes = list(_verify_histories(scope, session.run)) if settings.verify else []
    outcomes += _verify_lists(settings.manifests, scope, session.run)
    problems = [problem for outcome in outcomes for problem in outcome.problems]
    hashed = {path for outcome in outcomes for path in outcome.hashed}
    skipped = {path: problem for one in outcomes for path, problem in one.passed_over if path not in hashed}
    frames_skipped = [skipped[path][1] for path in scope.frames if path in skipped]
    if hashed.isdisjoint(scope.frames) and (frames_skipped or passes(finding for _, finding in problems)):
        problems.append((session.inputs[0], _nothing_hashed(frames_skipped)))
        skipped = {path: problem for path, problem in skipped.items() if path not in scope.frames}
    elif passes(finding for _, finding in problems):
        accounted_for = {*hashed, *skipped, *(scope.disk.entry(path) for path, _ in problems)}
        problems += [
            (given, _OUT_OF_REACH) for real, given in scope.frames.items() if real not in accounted_for
        ]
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
    unlisted = [
        (tree.shown(path), _FOLDER_LINK if tree.links_to_a_folder_within(path) else _UNLISTED)
        for path in claims.unlisted()
        if tree.real(path) != manifest
    ]
    return _Outcome(
        claims.problems + claims.excused + unlisted,
        frozenset(map(tree.real, hashed)),
        tuple((tree.real(path), (tree.shown(path), finding)) for path, finding in sorted(passed_over)),
    )


def _verify_histories(scope: Scope, run: Runner) -> Iterator[_Outcome]:
    for root, parts in scope.by_history().items():
        tree = Tree(root, scope.disk, parts)
        tree.also_sealed(scope.sealed_within_reach)
        if not any(map(tree.has_generations, tree.sealed)):
            yield _Outcome([(root, _NO_HISTORY)])
            continue
        claims = _claims_of_histories(tree, scope)
        outcome = _outcome(claims, scope, run)
        outcome.problems.extend((tree.shown(path), _ADDED_LATER) for path in claims.added_later())
        outcome.problems.extend(claims.in_other_capitals(WARNING))
        if "" in tree.sealed:
            faulty = {scope.disk.entry(path) for path, _ in outcome.problems}
            for above in scope.sealed_above(root):
                found = _objections(Tree(above, scope.disk, parts), claims, scope, run)
                outcome.problems.extend(one for one in found if scope.disk.entry(one[0]) not in faulty)
        yield outcome


def _claims_of_histories(tree: Tree, scope: Scope) -> Claims:
    claims = Claims(tree)
    claims.add_histories(tree.sealed)
    claims.settle(lambda path: tree.searched(path) or scope.lacks(tree.real(path)))
    return claims


def _objections(tree: Tree, nearest: Claims, scope: Scope, run: Runner) -> Iterator[Problem]:
    """What a history further up holds against a shot that has its own. It may be out of date, so it warns."""
    claims = _claims_of_histories(tree, scope)
    known = {nearest.tree.real(path): entries for path, entries in nearest.listed.items()}

    def is_news(path: str) -> bool:
        checked = {(entry.algorithm, entry.digest) for entry in known.get(tree.real(path), ())}
        return any((entry.algorithm, entry.digest) not in checked for entry in claims.listed[path])

    claims.compare(list(filter(is_news, claims.listed)), run)
    for path, finding in claims.problems:
        if finding.code in ("missing-history", "missing-file", "checksum"):
            cause = joined(": ", [f"the history of {tree.root} disagrees", finding.cause])
            yield path, Finding(finding.code, WARNING, cause, "check which version was meant")


def _verify_lists(manifests: Sequence[str], scope: Scope, run: Runner) -> Iterator[_Outcome]:
    """Each list must hold, but a file need only be in one of them."""
    placed, refused = place_lists(manifests, scope)
    outcomes = [_outcome(claims, scope, run, scope.disk.entry(path)) for path, claims in placed.items()]
    if placed:
        outcomes.append(_Outcome(list(_beyond_the_lists([one.tree for one in placed.values()], scope))))
    covered = {scope.disk.entry(manifest) for manifest in manifests}
    for outcome in outcomes:
        covered.update(outcome.hashed, (real for real, _ in outcome.passed_over))
    yield _Outcome(refused)
    for outcome in outcomes:
        problems = [
            (path, finding)
            for path, finding in outcome.problems
            if finding.code != "unlisted-file" or scope.disk.entry(path) not in covered
        ]
        yield outcome._replace(problems=problems)


def _beyond_the_lists(trees: Sequence[Tree], scope: Scope) -> Iterator[Problem]:
    """What was given, and lies in no list's folder. Several lists may share a folder out between them."""

    def is_held(real: str) -> bool:
        return any(tree.holds(real) for tree in trees)

    for real, given in scope.parts.items():
        if is_held(real):
            continue
        if len(trees) == 1 or real in scope.files:
            yield given, _ELSEWHERE
            continue
        whole = Tree(given, scope.disk)
        for path in whole.files:
            if not is_held(whole.real(path)) and os.path.basename(path) != FINDERS_OWN:
                yield whole.shown(path), _UNLISTED
