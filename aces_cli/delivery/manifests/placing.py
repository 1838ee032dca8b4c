"""Laying checksum lists over a delivery, so that each entry means one file here."""

import os
from collections.abc import Sequence
from typing import NamedTuple

from aces_cli.delivery.manifests import lists
from aces_cli.delivery.manifests.claims import Claims, Problem
from aces_cli.delivery.manifests.history import BadManifest, History
from aces_cli.delivery.manifests.scope import Scope
from aces_cli.delivery.manifests.tree import Tree
from aces_cli.errors import UsageError
from aces_cli.findings import ERROR, Finding
from aces_cli.formats.mhl import Generation


class _List(NamedTuple):
    path: str
    generations: list[Generation]
    local: dict[str, str]
    """The real paths of the entries that do not simply start at the root."""
    root: str | None
    """None if it lists none of the files that were given."""

    @property
    def folder(self) -> str:
        return os.path.dirname(self.path) or os.curdir


def place_lists(manifests: Sequence[str], scope: Scope) -> tuple[dict[str, Claims], list[Problem]]:
    """What each list claims, by its path, and what is wrong with those that cannot be used."""
    read, placed, refused = [], {}, []
    for manifest in manifests:
        try:
            read.append(_read(manifest, scope))
        except UsageError as error:
            refused.append(_refusal(manifest, error))
    for one in read:
        try:
            placed[one.path] = _claims(one, one.root or _root_like_the_others(one, read, scope), scope)
        except UsageError as error:
            refused.append(_refusal(one.path, error))
    return placed, refused


def _refusal(manifest: str, error: UsageError) -> Problem:
    code = "bad-manifest" if os.path.isfile(manifest) else "no-manifest"
    code = "outside-folder" if isinstance(error, lists.Unplaced) else code
    return error.path if isinstance(error, BadManifest) else manifest, Finding(code, ERROR, *error.failure)


def _read(manifest: str, scope: Scope) -> _List:
    generations = lists.read_list(manifest, scope.disk)
    paths = list(dict.fromkeys(entry.path for generation in generations for entry in generation.listed))
    local = _local_paths(paths, manifest, scope)
    root = lists.best_root(paths, local, scope.roots_for(manifest), scope.holds, scope.disk)
    return _List(manifest, generations, local, root)


def _root_like_the_others(unplaced: _List, read: Sequence[_List], scope: Scope) -> str:
    """All that it lists may be lost. It starts where another list does, or in its own folder if that does."""
    for other in read:
        if other.root:
            in_its_own = scope.disk.real(other.root) == scope.disk.real(other.folder)
            return unplaced.folder if in_its_own else other.root
    return scope.roots_for(unplaced.path)[0]


def _claims(given: _List, root: str, scope: Scope) -> Claims:
    tree = Tree(root, scope.disk, list(scope.parts))
    relative = {path: tree.name_of(real) for path, real in given.local.items() if tree.holds(real)}
    claims = Claims(tree)
    history = claims.histories[""] = History(tree, "")
    for generation in given.generations:
        entries = [entry._replace(path=relative.get(entry.path, entry.path)) for entry in generation.listed]
        history.add(given.path, generation._replace(listed=entries), as_typed=True)
    if history.references:
        tree.also_sealed(scope.sealed_within_reach)
        claims.add_histories([folder for folder in tree.sealed if folder])
    # Given whole folders, every entry counts: a shot that is missing altogether is in none of them.
    whole = not scope.files and not history.references
    own = scope.disk.entry(given.path)  # a list that was written into the folder has its own early checksum

    def wanted(path: str) -> bool:
        return tree.real(path) != own and (whole or tree.searched(path) or scope.lacks(tree.real(path)))

    claims.settle(wanted)
    return claims


def _local_paths(paths: list[str], manifest: str, scope: Scope) -> dict[str, str]:
    absolute = [path for path in paths if lists.is_absolute(path)]
    relative = [path for path in paths if not lists.is_absolute(path)]
    local = lists.from_the_lists_folder(relative, manifest, scope.holds, scope.disk)
    try:
        if absolute:
            local |= lists.local_paths(absolute, scope.roots_for(manifest), scope.holds, scope.disk)
    except lists.Unplaced:
        if not relative:  # strays among relative paths are reported one by one
            raise
    return local
