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


class Marked(NamedTuple):
    """An event."""

    clips: Sequence[Correction]
    locators: Sequence[Locator]
    """Those that are listed under it."""
    goes_on_from: Correction | None
    """The earlier event's clip, if this one's first line is only its tail."""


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


def _mark(clip: Correction, locator: Locator, doubt: str | None = None) -> None:
    words = [word for word in locator.text.split() if re.search(r"[A-Za-z_]\d", word)]
    clip.sources += [locator.text, *words]
    found = shot_in(locator.text)
    for name in filter(None, [found and found[0], plate_in(locator.text)]):
        clip.sources.append(name)
        if doubt:
            clip.doubtful_shots[name] = doubt
        elif name not in clip.shots:
            clip.shots.append(name)


def _shows_both(at: Timecode | None, first: Correction, second: Correction) -> bool:
    """As a key does throughout, and a transition at its start."""
    if at is None or first is second or not _shows(second, at):
        return False
    assert second.source and second.source.record
    elapsed = at.at(USUAL_RATES[0]).since(second.source.record[0])
    return _shows(first, at) or (first.source is not None and elapsed < first.source.tail)


def _could_be(clips: Sequence[Correction], name: str) -> bool:
    """Whether a shot may be on a clip: not if that is black, or has another shot of the same series."""
    names = [own for clip in clips for own in (*clip.shots, *clip.ids[1:])]
    if name in names:
        return True
    series = re.sub(r"\d", "0", name)
    return not clips[0].is_black and all(re.sub(r"\d", "0", own) != series for own in names)


def _mark_event(event: Marked, locators: Sequence[Locator]) -> None:
    """Where two clips show, a locator may mean either, unless one of them is another shot."""
    first, second = event.clips[0], event.clips[-1]
    shared = [one for one in locators if _shows_both(one.at, first, second)]
    for locator in locators:
        if locator not in shared:
            _mark(first if _shows(first, locator.at) or second.is_black else second, locator)
    sides = {first: [first, event.goes_on_from or first], second: [second]}
    for locator in shared:
        name, _ = shot_in(locator.text) or ("", False)
        possible = [clip for clip, lines in sides.items() if name and _could_be(lines, name)]
        if len(possible) == 1 or not name:
            _mark(possible[0] if name else second, locator)
        else:
            for clip in sides:
                _mark(clip, locator, "its locator stands where two clips show")


def place_locators(events: Sequence[Marked]) -> None:
    """A locator whose time is another event's goes to that event, as when all are listed at the end.

    It stays if it is its own event's only one and the other has a shot already: then its time is stale.
    """
    strays = []
    for event in events:
        clips, locators = event.clips, event.locators
        inside = [one for one in locators if one.at is None or any(_shows(clip, one.at) for clip in clips)]
        _mark_event(event, inside)
        is_alone = sum(1 for one in locators if shot_in(one.text)) == 1
        strays += [(one, clips[-1], is_alone) for one in locators if one not in inside]
    shown = [(span[0], clip) for event in events for clip in event.clips if (span := _span(clip))]
    shown.sort(key=lambda entry: entry[0])
    has_shot = {clip for _, clip in shown if clip.shots}
    for locator, listed_under, is_alone in strays:
        assert locator.at
        after = bisect_right(shown, _place(locator.at), key=lambda entry: entry[0])
        there = shown[after - 1][1] if after and _shows(shown[after - 1][1], locator.at) else None
        if there is None:
            _mark(listed_under, locator, "its locator's time is in no event" if _span(listed_under) else None)
        else:
            _mark(listed_under if is_alone and there in has_shot else there, locator)
