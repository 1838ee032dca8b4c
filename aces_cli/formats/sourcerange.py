"""The part of a source that an EDL's event uses, or that an ALE's clip holds."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from aces_cli.exr.timecode import USUAL_RATES, Timecode

_ENOUGH_LABELS = 12  # so many below 25 or 30 are no chance in a list at twice that rate


class Stretch(NamedTuple):
    """Frames counted from a range's start."""

    start: int
    end: int
    """The one after the last."""
    slack: int = 0
    """By how many frames either end may be off."""
    doubtful: bool = False
    """It is only what some programs mean."""


class SourceRange(NamedTuple):
    """Lists seldom state their rate, so lengths are worked out once a plate has given one."""

    start: Timecode | int
    """A number where the list counts frames."""
    end: Timecode | int
    """The one after the last."""
    record: tuple[Timecode, Timecode] | None = None
    """An event's place in the cut."""
    whole_clip: bool = False
    speed: float | None = None
    """In frames a second, from an `M2` line."""
    tail: int = 0
    """The length of the transition through which it goes on playing."""

    def stretches(self, rate: int) -> list[Stretch]:
        """Each way of pulling it: with and without its tail, and as its speed may be meant."""
        written = _between(self.start, self.end, rate)
        tails = dict.fromkeys([self.tail, 0])
        if written < 0 and self.speed is None:  # reversed, by a program that writes no speed
            return [Stretch(written, 0, slack=1)]
        if self.speed is None or self.record is None:
            slack = 1 if self.whole_clip else 0  # some logs give the last frame as the end
            return [Stretch(0, written + tail, slack) for tail in tails if written + tail > 0]
        stretches = []
        step = abs(self.speed) / rate
        for shown in (_between(*self.record, rate) + tail for tail in tails):
            used = max(1, round(shown * step))
            slack = 1 + math.ceil(step + shown * 0.05 / rate)  # the speed is rounded to a tenth
            if shown > 0:
                stretches.append(Stretch(1 - used, 1, slack) if self.speed < 0 else Stretch(0, used, slack))
        if abs(written) > 1:
            stretches.append(Stretch(min(0, written), max(0, written), slack=1, doubtful=True))
        return stretches

    def describe(self, rate: int) -> str:
        """Its first and last frames."""
        start, end, _, _ = next(iter(self.stretches(rate)), Stretch(0, 1))
        if isinstance(self.start, int):
            return f"frames {self.start + start} to {self.start + end - 1}"
        origin = self.start.at(rate)
        return f"{origin.plus(start)} to {origin.plus(end - 1)}"


def _between(start: Timecode | int, end: Timecode | int, rate: int) -> int:
    if isinstance(start, int):
        return end - start if isinstance(end, int) else 0
    return 0 if isinstance(end, int) else end.at(rate).since(start)


class ListRate(NamedTuple):
    """The rate at which a list's timecodes count."""

    likeliest: int
    certain: bool

    @classmethod
    def of(cls, ranges: Iterable[SourceRange]) -> "ListRate":
        """The stated rate, or one above every frame number, at which events last as their sources do."""
        numbers: list[int] = []
        votes: Counter[int] = Counter()
        for start, end, record, _, speed, _ in ranges:
            if isinstance(start, int) or isinstance(end, int):
                continue
            numbers += [start.frames, end.frames]
            if start.rate:
                votes[start.rate] += 1
            elif record and speed is None:
                agreed = [r for r in USUAL_RATES if _between(start, end, r) == _between(*record, r)]
                if len(agreed) == 1:
                    votes[agreed[0]] += 1
        highest = max(numbers, default=0)
        for rate, _ in votes.most_common():
            if rate > highest:
                return cls(rate, certain=True)
        lowest = next((rate for rate in USUAL_RATES if rate > highest), highest + 1)
        return cls(lowest, certain=len(set(numbers)) >= _ENOUGH_LABELS)

    def beside(self, plate_rate: int) -> int:
        """A plate's own rate, unless it is a high one and the list counts pairs of frames."""
        return plate_rate // 2 if self.certain and self._may_count_pairs(plate_rate) else plate_rate

    def readings(self, plate_rate: int | None) -> list["ListRate"]:
        """Two, where a short list does not show whether it counts a plate's frames singly or in pairs."""
        if self.certain or plate_rate is None or not self._may_count_pairs(plate_rate):
            return [self]
        return [ListRate(plate_rate, certain=True), ListRate(plate_rate // 2, certain=True)]

    def _may_count_pairs(self, plate_rate: int) -> bool:
        return plate_rate > 30 and plate_rate % 2 == 0 and self.likeliest <= plate_rate // 2
