"""Which clip of an EDL each locator marks."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from aces_cli.exr.timecode import USUAL_RATES, Timecode
from aces_cli.formats.corrections import Correction
from aces_cli.formats.shotnames import plate_in, shot_in

_Place = tuple[int, int]


class Locator(NamedTuple):
    at: Timecode | None
    """Its place in the cut."""
    text: str


def _place(label: Timecode) -> _Place:
    """Sorts as frames do, at any rate."""
    return label.second_of_day, label.frames


def _span(clip: Correction) -> tuple[_Place, _Place] | None:
    if clip.is_echo or clip.source is None or clip.source.record is None:
        return None
    start, end = map(_place, clip.source.record)
    return (start, end) if start < end else None


def _shows(clip: Correction, at: Timecode | None) -> bool:
    span = _span(clip)
    return at is not None and span is not None and span[0] <= _place(at) < span[1]


def _mark(clip: Correction, locator: Locator) -> None:
    words = [word for word in locator.text.split() if re.search(r"[A-Za-z_]\d", word)]
    clip.sources += [locator.text, *words]
    if (found := shot_in(locator.text)) and found[0] not in clip.shots:
        clip.shots.append(found[0])
        clip.sources.append(found[0])
    if plate := plate_in(locator.text):
        clip.shots.append(plate)


def _is_in_transition(locator: Locator, outgoing: Correction, incoming: Correction) -> bool:
    if not (locator.at and outgoing.source and incoming.source and incoming.source.record):
        return False
    return locator.at.at(USUAL_RATES[0]).since(incoming.source.record[0]) < outgoing.source.tail


def _mark_event(clips: Sequence[Correction], locators: Sequence[Locator]) -> None:
    """A transition shows two clips. Of two shots that are marked on one, the earlier is the outgoing."""
    named = [(_place(one.at), found[0], one) for one in locators if one.at and (found := shot_in(one.text))]
    earliest = min(named)[2] if len({name for _, name, _ in named}) > 1 else None
    for locator in locators:
        is_outgoing = _shows(clips[0], locator.at) and not _shows(clips[-1], locator.at)
        if locator is earliest and _is_in_transition(locator, clips[0], clips[-1]):
            is_outgoing = True
        _mark(clips[0] if is_outgoing else clips[-1], locator)


def place_locators(events: Sequence[tuple[Sequence[Correction], Sequence[Locator]]]) -> None:
    """Each event is its clips, and the locators that are listed under it.

    A locator whose time is another event's goes to that event, as when all are listed at the end. It stays if
    it is its own event's only one and the other has a shot already: its time is then what is stale.
    """
    strays = []
    for clips, locators in events:
        inside = [one for one in locators if one.at is None or any(_shows(clip, one.at) for clip in clips)]
        _mark_event(clips, inside)
        is_alone = sum(1 for one in locators if shot_in(one.text)) == 1
        strays += [(one, clips[-1], is_alone) for one in locators if one not in inside]
    shown = sorted(
        ((span[0], clip) for clips, _ in events for clip in clips if (span := _span(clip))),
        key=lambda x: x[0],
    )
    has_shot = {clip for _, clip in shown if clip.shots}
    for locator, listed_under, is_alone in strays:
        assert locator.at
        after = bisect_right(shown, _place(locator.at), key=lambda entry: entry[0])
        there = shown[after - 1][1] if after and _shows(shown[after - 1][1], locator.at) else None
        _mark(listed_under if there is None or (is_alone and there in has_shot) else there, locator)
