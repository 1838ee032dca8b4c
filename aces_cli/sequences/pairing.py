"""Which sequence of one folder is compared with which of another."""

import os
import re
from collections.abc import Callable, Hashable, Sequence
from functools import partial

from aces_cli.findings import ERROR, NOTE, Finding
from aces_cli.raster.formats import format_named
from aces_cli.sequences.inputs import Series
from aces_cli.sequences.remarks import Remark, remark
from aces_cli.system.paths import folded, ignores_case

_VERSION = re.compile(r"(?i)(?<![a-z])(?:version|ver|v)[_-]?\d+(?![a-z\d])")


def _place(series: Series) -> tuple[str, str]:
    """What a sequence is called within the folder that was given, whatever its format."""
    first = series.frames[0]
    after = os.path.splitext(f"x{first.sequence[2]}")[0] if first.digits else ""
    return os.path.join(os.path.dirname(first.relative), first.stem), after


def _place_and_format(series: Series) -> Hashable:
    return _place(series), format_named(series.frames[0].path)


def _place_in_any_case(series: Series) -> Hashable:
    return tuple(map(folded, _place(series)))


def _place_without_version(series: Series, *, any_case: bool) -> Hashable:
    return tuple(_VERSION.sub("v", folded(text) if any_case else text) for text in _place(series))


def _grouped(side: Sequence[Series], key: Callable[[Series], Hashable]) -> dict[Hashable, list[int]]:
    groups: dict[Hashable, list[int]] = {}
    for index, series in enumerate(side):
        groups.setdefault(key(series), []).append(index)
    return groups


def pair_series(
    first: Sequence[Series], second: Sequence[Series], *, folders: bool
) -> tuple[list[tuple[Series, Series]], list[Remark]]:
    """By name, or else by a name that differs only in version, where each side has just one such. Two
    sides of one sequence each always pair, which is worth a note if they were found in `folders`.
    """
    ours, theirs = ([series for series in side if series.frames] for side in (first, second))
    if len(ours) == len(theirs) == 1:
        cause = f"compared with {theirs[0].label}, since each side has only one sequence"
        unlike = folders and _place(ours[0]) != _place(theirs[0])
        return [(ours[0], theirs[0])], [
            remark(ours[0].label, Finding("other-name", NOTE, cause))
        ] if unlike else []
    twin_of: dict[int, int] = {}
    taken: set[int] = set()
    keys: list[Callable[[Series], Hashable]] = [_place_and_format, _place]
    if any_case := any(ignores_case(side[0].frames[0].path) for side in (ours, theirs) if side):
        keys.append(_place_in_any_case)
    for key in keys:
        candidates = _grouped(theirs, key)
        for name, own in _grouped(ours, key).items():
            free = [index for index in candidates.get(name, ()) if index not in taken]
            new = dict(zip([index for index in own if index not in twin_of], free))
            twin_of |= new
            taken.update(new.values())
    remarks = []
    without_version = partial(_place_without_version, any_case=any_case)
    versions = _grouped(theirs, without_version)
    for name, own in _grouped(ours, without_version).items():
        if len(own) == len(others := versions.get(name, [])) == 1 and own[0] not in twin_of:
            twin_of[own[0]] = others[0]
            taken.add(others[0])
            cause = f"compared with {theirs[others[0]].label}, whose name differs only in version"
            remarks.append(remark(ours[own[0]].label, Finding("other-name", NOTE, cause)))
    for side, paired, lacking in ((ours, twin_of, "second"), (theirs, taken, "first")):
        alone = Finding(
            "frames-differ", ERROR, f"the {lacking} input has nothing of this name to compare it with"
        )
        remarks += [remark(series.label, alone) for index, series in enumerate(side) if index not in paired]
    return [(ours[index], theirs[twin_of[index]]) for index in sorted(twin_of)], remarks
