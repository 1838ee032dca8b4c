"""Holding a delivery to its shot list."""

import os
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

from aces_cli.findings import ERROR, NOTE, WARNING, Finding
from aces_cli.formats.shotcolumns import EXAMPLE, RangeColumns, plain
from aces_cli.formats.shotlist import Shot, ShotList
from aces_cli.sequences.frames import Frame, numbers_of, spans
from aces_cli.sequences.inputs import Series
from aces_cli.sequences.remarks import Remark, SequenceFinding, about, frames_named, remark
from aces_cli.text import listed, name_fields
from aces_cli.wording import Phrase

Fields = tuple[str, ...]

_FOLDERS_UP = 4


class ShotRules:
    def __init__(self, path: str, shot_list: ShotList, asked: Collection[int] | None) -> None:
        """`asked` are the frames of --frames, outside which nothing is looked for."""
        self._path, self._list, self._asked = path, shot_list, asked
        self._seen: set[Shot] = set()
        self._shots: dict[Fields, list[Shot]] = defaultdict(list)
        """Each shot answers to its name after its episode and its sequence, after its sequence, and alone."""
        self._groups: dict[int, set[Fields]] = defaultdict(set)
        """The list's sequences, and its episodes, by how many levels they stand above their shots."""
        for shot in shot_list.shots:
            for level, group in enumerate(reversed(shot.within)):
                self._groups[level].add(name_fields(group))
            for start in range(len(shot.within) + 1):
                self._shots[name_fields("_".join([*shot.within[start:], shot.name]))].append(shot)

    def _title(self, shot: Shot) -> str:
        is_enough = len(self._shots[name_fields(shot.name)]) == 1 and not shot.name.isdigit()
        return shot.name if is_enough else shot.full_name

    def _candidates(self, frame: Frame, groups: Mapping[str, str] | None) -> list[Shot]:
        """`sh010_bg` outranks the `sh010` inside it."""
        own = name_fields(frame.stem)
        folders = name_fields(" ".join(os.path.abspath(frame.sequence[0]).split(os.sep)[-_FOLDERS_UP:]))
        if groups and groups.get("shot"):
            named = self._shots.get(name_fields(groups["shot"]), [])
            if len(named) < 2:
                return named
        found = {
            (start, end): shots
            for start in range(len(own))
            for end in range(start + 1, len(own) + 1)
            if own[start:end] in self._shots
            and (
                shots := [
                    s
                    for s in self._shots[own[start:end]]
                    if not _is_elsewhere(s, folders, own[:start], end - start)
                    and not self._is_in_another_group(s, (*folders, *own[:start]), end - start)
                ]
            )
        }
        widest = [
            shot
            for (start, end), shots in found.items()
            if not any(a <= start and end <= b and (a, b) != (start, end) for a, b in found)
            for shot in shots
        ]
        return list(dict.fromkeys(widest))

    def _is_in_another_group(self, shot: Shot, path: Fields, matched: int) -> bool:
        """Whether a path names another of the list's sequences or episodes, and not the shot's own.

        `path` ends before the `matched` fields of the shot's name.
        """
        others, runs = _runs(path), _runs(path + name_fields(shot.full_name)[-matched:])
        return any(
            name_fields(group) not in runs and not others.isdisjoint(self._groups[level])
            for level, group in enumerate(reversed(shot.within))
        )

    def judge(
        self, series: Series, groups: Mapping[str, str] | None
    ) -> tuple[Shot | None, Series, list[SequenceFinding]]:
        """A sequence's shot, the sequence with what it lacks of that, and its other faults."""
        shots, numbers = self._candidates(series.frames[0], groups), set(numbers_of(series.frames))
        if len(shots) != 1 or shots[0].omitted:
            return None, series, [SequenceFinding(self._unexpected(shots), "")]
        (shot,) = shots
        if shot.frames is None:
            self._seen.add(shot)
            return shot, series, []
        if not numbers and len(shot.frames) > 1:  # a still of the shot, and not its frames
            return None, series, []
        self._seen.add(shot)
        expected = [n for n in shot.frames if self._asked is None or n in self._asked] if numbers else []
        extra = spans(number for number in numbers if number not in shot.frames)
        cause = f"the shot list does not ask for {frames_named(extra)}"
        remedy = f"deliver {shot.frames[0]} to {shot.frames[-1]}, or correct it"
        lacking = series._replace(missing=[number for number in expected if number not in numbers])
        return shot, lacking, [about(extra, "extra-frames", ERROR, cause, remedy)] if extra else []

    def _unexpected(self, shots: list[Shot]) -> Finding:
        titles = [self._title(shot) for shot in shots]
        if len(shots) == 1:
            cause, remedy = f"the shot list has {titles[0]} as omitted", "leave it out, or correct the list"
        else:
            cause = f"it fits {listed(titles)} alike" if shots else "it is not on the shot list"
            remedy = "rename it, or correct the list"
        return Finding("unexpected-shot", ERROR, cause, remedy)

    def remarks(self) -> Iterator[Remark]:
        """The shots that are missing, and how the list was read. For after every sequence has been judged."""
        for shot in self._list.shots:
            if not shot.omitted and shot not in self._seen and self._is_asked_for(shot):
                cause = f"the shot list has {self._title(shot)}, but no sequence is it"
                finding = Finding("missing-shot", ERROR, cause, Phrase("deliver it, or give {--recursive}"))
                yield remark(self._title(shot), finding)
        for finding in (*self._about_columns(), *self._about_unread_columns(), *self._about_rows()):
            yield remark(self._path, finding)

    def _is_asked_for(self, shot: Shot) -> bool:
        return self._asked is None or shot.frames is None or any(n in self._asked for n in shot.frames)

    def _about_columns(self) -> Iterator[Finding]:
        shot_list, columns = self._list, self._list.columns
        settle = Phrase("to take others, name them as in {example}", example=EXAMPLE)
        places = [columns.shot, *(place for pair in shot_list.ranges for place in (pair.first, pair.last))]
        if [plain(columns.title(place)) for place in places] != ["shot", "first", "last"]:
            cause = f"the shots are taken from {columns.title(columns.shot)}"
            if shot_list.ranges:
                cause += (
                    f", and their frames from {', or else '.join(map(self._range_title, shot_list.ranges))}"
                )
            yield Finding("shot-list", NOTE, cause, settle)
        if not columns.ranges and sum(map(bool, columns.headings)) > 1:
            cause = "no heading names the frames, so the shots are checked for presence only"
            yield Finding(
                "shot-list", WARNING, cause, Phrase("name the columns as in {example}", example=EXAMPLE)
            )
        if shot_list.other_sheets:
            others = listed([repr(sheet) for sheet in shot_list.other_sheets])
            cause = f"only the sheet {shot_list.sheet!r} is read, and not {others}"
            yield Finding(
                "shot-list", WARNING, cause, "move the one that is meant to the front, and hide the others"
            )

    def _about_unread_columns(self) -> Iterator[Finding]:
        shot_list, columns = self._list, self._list.columns
        taken = {
            columns.shot,
            *columns.others.values(),
            *(place for pair in columns.ranges for place in (pair.first, pair.last)),
        }
        unread = {
            place: plain(heading) for place, heading in enumerate(columns.headings) if place not in taken
        }
        lacks_handles = (
            any(pair.is_cut for pair in shot_list.ranges)
            and not {"handles", "head", "tail"} & columns.others.keys()
        )
        for place, heading in unread.items():
            if "handle" in heading and lacks_handles:
                cause = f"the column {columns.title(place)} is not read, so no handles are asked for"
                yield Finding("shot-list", WARNING, cause, Phrase("name it as handles in {--shot-columns}"))
            elif "resolution" in heading and "resolution" not in columns.others:
                cause = f"the column {columns.title(place)} is not read"
                yield Finding("shot-list", NOTE, cause, Phrase("name it as resolution in {--shot-columns}"))

    def _range_title(self, pair: RangeColumns) -> str:
        columns = self._list.columns
        title = (" and " if pair.counts else " to ").join(
            dict.fromkeys([columns.title(pair.first), columns.title(pair.last)])
        )
        handles = [
            columns.title(columns.others[role])
            for role in ("head", "tail", "handles")
            if role in columns.others
        ]
        return f"{title} with the handles in {' and '.join(handles)}" if pair.is_cut and handles else title

    def _about_rows(self) -> Iterator[Finding]:
        shots = self._list.shots
        if omitted := [self._title(shot) for shot in shots if shot.omitted]:
            yield Finding(
                "omitted-shot", NOTE, f"not looked for, as omitted: {listed(omitted)}", count=len(omitted)
            )
        if repeated := self._list.repeated:
            cause = f"listed more than once, though one sequence is enough for each: {listed(repeated)}"
            remedy = "to ask for each plate, name it in the shot's column, as in sh010_bg01"
            yield Finding("shot-list", NOTE, cause, remedy, count=len(repeated))
        unranged = [self._title(shot) for shot in shots if shot.frames is None and not shot.omitted]
        if unranged and (self._list.columns.ranges or sum(map(bool, self._list.columns.headings)) <= 1):
            cause = f"checked for presence only, as the list gives no range: {listed(unranged)}"
            yield Finding("shot-list", NOTE, cause, count=len(unranged))


def _runs(fields: Fields) -> set[Fields]:
    return {fields[start:end] for start in range(len(fields)) for end in range(start + 1, len(fields) + 1)}


def _is_elsewhere(shot: Shot, folders: Fields, before: Fields, matched: int) -> bool:
    """Whether a file is in another episode or sequence than the list says: SQ02_SH010 for SQ01's SH010.

    `before` is what its name has ahead of the `matched` fields of the shot's.
    """
    full = name_fields(shot.full_name)
    unsaid = full[: len(full) - matched]
    for ours, theirs in zip(reversed(unsaid), reversed(before)):
        if theirs not in full and _shape(theirs) == _shape(ours):
            return True
    for field in unsaid:
        alike = [other for other in (*folders, *before) if _is_same_series(other, field)]
        if field not in alike and any(other not in full for other in alike):
            return True
    return False


def _is_same_series(one: str, other: str) -> bool:
    """As `sq01` and `sq02` are, or the episodes `101` and `102`. Plain words are too common in a path."""
    return not one.isalpha() and _shape(one) == _shape(other) and one[0] == other[0] != "0"


def _shape(field: str) -> str:
    """Equal for `sq01` and `sq02`, and for `zed` and `abc`."""
    return re.sub(r"\d", "0", field) if re.search(r"\d", field) else "a" * len(field)
