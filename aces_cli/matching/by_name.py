"""Finding the entries that a sequence's name or its folder's points to."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from aces_cli.matching import names
from aces_cli.matching.candidates import Candidate
from aces_cli.matching.names import Fields
from aces_cli.matching.plates import Plate

_MOST_FIELDS = 16  # of one name: each run of them is looked up


class Mention(NamedTuple):
    """A name that a plate and an entry share."""

    evidence: str
    doubt: str | None = None
    """Why it is weak."""


Mentions = dict[Candidate, Mention]
_Index = defaultdict[Fields, list[tuple[Candidate, Fields]]]


def _runs(fields: Fields) -> Iterator[tuple[int, int]]:
    """The start and end of each run of fields."""
    for start in range(len(fields)):
        for end in range(start + 1, min(len(fields), start + _MOST_FIELDS) + 1):
            yield start, end


class NameIndex:
    def __init__(self, candidates: Sequence[Candidate]) -> None:
        self._whole: _Index = defaultdict(list)
        self._unversioned: _Index = defaultdict(list)
        self._cores: _Index = defaultdict(list)
        self._parts: _Index = defaultdict(list)
        self._clips: dict[tuple[str, int, int | None], list[Candidate]] = defaultdict(list)
        spellings: dict[str, Candidate] = {}
        for candidate in candidates:
            for fields in candidate.names:
                own = names.core(fields)[:_MOST_FIELDS]
                self._whole[fields].append((candidate, fields))
                self._unversioned[names.without_version(fields)].append((candidate, fields))
                self._cores[own].append((candidate, fields))
                for start, end in _runs(own):
                    self._parts[own[start:end]].append((candidate, fields))
                spellings.setdefault("_".join(fields), candidate)
            for key in {(camera.camera, camera.roll, camera.clip) for camera in candidate.cameras}:
                self._clips[key].append(candidate)
        self._spellings, self._sorted = spellings, sorted(spellings)

    def find(self, plate: Plate) -> Mentions:
        """Where several names point to entries, those that all point to; if there are none, all of them."""
        own = names.fields_of(plate.name)
        in_name = self._mentions(own, "name")
        groups = in_name + self._in_folder(plate, own, bool(in_name))
        firm = [{c: m for c, m in group.items() if not m.doubt} for group in groups]
        groups = [group for group in firm if group] or groups
        found: Mentions = {}
        for group in reversed(groups):
            found |= group
        agreed = {c: mention for c, mention in found.items() if all(c in group for group in groups)}
        return agreed or found

    def _in_folder(self, plate: Plate, own: Fields, is_named: bool) -> list[Mentions]:
        """A folder speaks for a file that has no name of its own, and may be shared with others that do."""
        folder = names.fields_of(plate.folder)
        groups = self._mentions(folder, "folder")
        if not names.identifies(own) or is_named:
            return groups
        doubt = "the file's own name is not in the list"
        return [
            kept
            for group in groups
            if (
                kept := {
                    candidate: mention._replace(doubt=mention.doubt or doubt)
                    for candidate, mention in group.items()
                    if not other_shot(candidate, own)
                }
            )
        ]

    def _mentions(self, own: Fields, where: str) -> list[Mentions]:
        groups = self._held(own, where)
        if camera := names.camera_clip(own):
            mention = Mention(f"the {where} holds its camera clip's")
            on_clip = self._clips.get((camera.camera, camera.roll, camera.clip), [])
            groups.append(
                {candidate: mention for candidate in on_clip if not candidate.is_other_clip(camera)}
            )
        return [group for group in groups if group] or list(filter(None, [self._alike(own, where)]))

    def _held(self, own: Fields, where: str) -> list[Mentions]:
        """Names that are whole fields of the plate's. `sh010_bg` outranks the `sh010` inside it."""
        found = {}
        for start, end in _runs(own):
            run = own[start:end]
            entries = self._unversioned.get(run) or self._whole.get(run)
            if entries and names.identifies(run):
                found[start, end] = entries
        return [
            self._closer(own, own[start:end], entries, where)
            or {
                candidate: Mention(
                    f"the {where} holds {_spelt(candidate, fields, own[start:end])!r}",
                    _doubt_about(candidate, fields, own, start, end),
                )
                for candidate, fields in entries
            }
            for (start, end), entries in found.items()
            if not any(a <= start and end <= b and (a, b) != (start, end) for a, b in found)
        ]

    def _closer(
        self, own: Fields, held: Fields, entries: list[tuple[Candidate, Fields]], where: str
    ) -> Mentions:
        """Other entries of the shot that have the plate's own role or version, though spelt another way."""
        shot = names.core(held)
        if names.camera_clip(held) or not shot:
            return {}
        ranks: Counter[Candidate] = Counter()
        spellings = {}
        for candidate, fields in self._cores.get(shot, ()):
            rank = names.closeness(own, fields) or 0
            is_same_plate = names.element(fields) in (None, names.element(own))
            if rank > ranks[candidate] and is_same_plate:
                ranks[candidate], spellings[candidate] = rank, candidate.names[fields]
        best = max(ranks.values(), default=0)
        if all(ranks[candidate] == best for candidate, _ in entries):
            return {}
        return {
            candidate: Mention(f"the {where} is like {spellings[candidate]!r}", "the names are not the same")
            for candidate, rank in ranks.items()
            if rank == best
        }

    def _alike(self, own: Fields, where: str) -> Mentions:
        """Names that are the plate's apart from words such as `comp` and `v002`, or that hold it."""
        core, element = names.core(own), names.element(own)
        if not core:
            return {}
        entries = self._cores.get(core, [])
        if not entries and names.identifies(core):
            entries = self._parts.get(core, [])
        if not entries:  # a grade called `night`, in `street_night`
            words = (core[start:end] for start, end in _runs(core) if not names.has_digits(core[start:end]))
            held = (entry for run in words for entry in self._whole.get(run, ()))
            entries = [(candidate, fields) for candidate, fields in held if candidate.clip.source is None]
        found: Mentions = {}
        for candidate, fields in entries:
            theirs, name = names.element(fields), candidate.names[fields]
            if element and theirs and element != theirs:
                continue
            if fields in candidate.doubts:
                found[candidate] = Mention(f"the {where} is like {name!r}", candidate.doubts[fields])
            elif names.core(fields) != core or (theirs != element and theirs is not None):
                found[candidate] = Mention(f"the {where} is like {name!r}", "the names are not the same")
            elif names.identifies(core) or (not names.has_digits(core) and fields in candidate.titles):
                found[candidate] = Mention(f"the {where} holds {name!r}", _second_plate(fields, own))
            else:
                found[candidate] = Mention(
                    f"the {where} holds {name!r}", "such a name may be another clip's too"
                )
        return found

    def nearest(self, plate: Plate) -> str | None:
        """The entry that came closest by name, and why that was not enough."""
        own = names.fields_of(plate.name)
        for candidate, fields in self._cores.get(names.core(own), [])[:1] if names.core(own) else ():
            return f"{candidate.label}, but {candidate.names[fields]!r} is another plate of that shot"
        for start, end in _runs(own):
            for candidate, fields in self._whole.get(own[start:end], [])[:1]:
                return (
                    f"{candidate.label}, but {candidate.names[fields]!r} does not identify one shot or clip"
                )
        text = "_".join(own)
        place = bisect_left(self._sorted, text)
        beside = self._sorted[max(0, place - 1) : place + 1]
        closest = max(beside, key=lambda other: _same_start(other, text), default="")
        if _same_start(closest, text) < 2:
            return None
        candidate = self._spellings[closest]
        return f"{candidate.label}, but {candidate.names[tuple(closest.split('_'))]!r} is another name"


def _same_start(one: str, other: str) -> int:
    """How many characters two names start with alike."""
    return next((at for at, (a, b) in enumerate(zip(one, other)) if a != b), min(len(one), len(other)))


def other_shot(candidate: Candidate, own: Fields, *, loosely: bool = False) -> bool:
    """Whether a plate is named as another shot of the entry's series: ZED_0020, where it has ZED_0010."""
    core = names.core(own)
    possible = [*candidate.shots, *map(names.core, candidate.doubts)]
    if any(shot == core[start:end] for shot in possible for start, end in _runs(core)):
        return False
    return any(names.namesakes(shot, core, loosely=loosely) for shot in candidate.shots)


def _spelt(candidate: Candidate, fields: Fields, run: Fields) -> str:
    """As the list spells it, without a version that the plate does not share."""
    name = candidate.names[fields]
    return name if fields == run else re.sub(r"(?i)[\W_]+(v|ver|version)\d+(?![^\W_])", "", name)


def _doubt_about(candidate: Candidate, fields: Fields, own: Fields, start: int, end: int) -> str | None:
    if fields in candidate.doubts:
        return candidate.doubts[fields]
    if names.camera_clip(fields):
        return None
    name = names.core(own[start:end])
    if names.namesakes(name, names.core(own[:start])) or names.namesakes(name, names.core(own[end:])):
        return "the name holds another shot's too"
    plates = [title for title in candidate.titles if names.core(title) == name and names.element(title)]
    if plates and not any(_may_be_plate(own, title) for title in plates):
        return f"that entry is for {candidate.names[min(plates)]!r}, another plate of the shot"
    is_one_grade = candidate.clip.event is None and candidate.clip.source is None
    if is_one_grade and any(shot in names.namesakes(name, shot) for shot in candidate.shots):
        return "that grade bears another shot's name too"
    beside = names.core(own[max(0, start - 1) : start] + own[end : end + 1])
    if any(names.has_digits((field,)) or len(field) == 1 for field in beside) and not names.camera_clip(own):
        return "that is only part of a longer name, which may be another shot's"
    if fields not in candidate.titles and names.core(own) != names.core(fields):
        return "that is a reel, which may hold other clips"
    return _second_plate(fields, own)


def _may_be_plate(own: Fields, title: Fields) -> bool:
    """A name without a role, such as a comp's, stands for the shot's main plate."""
    if names.element(own) is None:
        return not names.is_second_plate(title)
    return names.element(own) == names.element(title)


def _second_plate(fields: Fields, own: Fields) -> str | None:
    if names.is_second_plate(own) and names.element(fields) is None:
        return "a shot's further plates may have grades of their own"
    return None
