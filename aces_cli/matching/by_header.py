"""Finding the entries that a header's reel and timecodes point to."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from aces_cli.exr.timecode import Timecode
from aces_cli.formats.sourcerange import ListRate
from aces_cli.matching import names
from aces_cli.matching.candidates import Candidate, keys_of_reel
from aces_cli.matching.plates import Plate

_SLOT = 16  # seconds of the day that are filed together
_SLOTS = 24 * 3600 // _SLOT
_ANY_REEL = ""
_MOST_HINTS = 50


def _slots(first: Timecode, before: float, after: float) -> Iterator[int]:
    """Those from some seconds before a timecode to some after it, with a margin, round the clock."""
    start, end = first.second_of_day - before - 2, first.second_of_day + after + 2
    return (slot % _SLOTS for slot in range(int(start // _SLOT), int(end // _SLOT) + 1)[:_SLOTS])


class HeaderIndex:
    def __init__(self, candidates: Sequence[Candidate], list_rate: ListRate) -> None:
        self._by_time: dict[tuple[str, int], list[Candidate]] = defaultdict(list)
        self._by_reel: dict[str, list[Candidate]] = defaultdict(list)
        self._untimed: dict[str, list[Candidate]] = defaultdict(list)
        self._in_order: dict[str, list[tuple[int, Candidate]]] = defaultdict(list)
        for candidate in candidates:
            self._add(candidate, list_rate.likeliest)
        for entries in self._in_order.values():
            entries.sort(key=lambda entry: entry[0])

    def _add(self, candidate: Candidate, rate: int) -> None:
        source, keys = candidate.clip.source, candidate.reel_keys()
        own = {"".join(fields) for fields in candidate.names} | set(map(_clip_key, candidate.cameras))
        for key in own:
            self._by_reel[key].append(candidate)
        if source is None or isinstance(source.start, int):
            for key in own:
                self._untimed[key].append(candidate)
            return
        # At another rate than the likeliest a retime is longer or shorter, and a little is to be spared.
        stretches = source.stretches(rate)
        before = max([0, *(-stretch.start for stretch in stretches)]) / rate * 1.3
        after = (
            max([0, *(stretch.end for stretch in stretches)]) / rate * (1 if source.speed is None else 1.3)
        )
        for key in (*keys, _ANY_REEL):
            self._in_order[key].append((source.start.second_of_day, candidate))
            for slot in _slots(source.start, before, after):
                self._by_time[key, slot].append(candidate)

    def on_reel(self, plate: Plate) -> Iterator[Candidate]:
        """Those that may be of the plate's reel and lie near it in time, or have no timecodes to lie by.

        Some come more than once.
        """
        is_own = plate.timecodes is None and names.identifies(names.reel_fields(plate.reel))
        for key in sorted(keys_of_reel(plate.reel)):
            yield from self._during(plate, key)
        for key in _own_keys(plate.reel):
            yield from (self._by_reel if is_own else self._untimed).get(key, ())

    def on_any_reel(self, plate: Plate) -> list[Candidate]:
        return list(dict.fromkeys(self._during(plate, _ANY_REEL)))

    def neighbours(self, plate: Plate, reel: str) -> list[Candidate]:
        """A few of the reel's that start nearest to the plate, for a refusal to name."""
        second = plate.timecodes[0].second_of_day if plate.timecodes else 0
        found = []
        for key in sorted(keys_of_reel(reel)):
            entries = self._in_order.get(key, [])
            place = bisect_left(entries, second, key=lambda entry: entry[0])
            found += [candidate for _, candidate in entries[max(0, place - 3) : place + 3]]
        return list(dict.fromkeys(found))

    def at_same_time(self, plate: Plate) -> list[Candidate]:
        """A few from any reel, for a refusal to name."""
        return list(dict.fromkeys(islice(self._during(plate, _ANY_REEL), _MOST_HINTS)))

    def _during(self, plate: Plate, key: str) -> Iterator[Candidate]:
        if plate.timecodes:
            first, last = plate.timecodes
            for slot in _slots(first, 0, last.since(first) / (first.rate or 1)):
                yield from self._by_time.get((key, slot), ())


def _clip_key(camera: names.CameraName) -> str:
    return f"clip {camera.camera} {camera.roll} {camera.clip}"


def _own_keys(reel: str) -> list[str]:
    """Those of this reel itself, without the rest of its roll."""
    fields = names.reel_fields(reel)
    clip = names.camera_clip(fields)
    return ["".join(fields), *([_clip_key(clip)] if clip else [])] if fields else []
