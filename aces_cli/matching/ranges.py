"""How a plate's frames lie against an event's or a clip's, and which of several it was pulled for."""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

from aces_cli.formats.sourcerange import ListRate, SourceRange, Stretch
from aces_cli.matching.plates import Plate
from aces_cli.text import counted

Key = TypeVar("Key")

_MOST_OF = 0.8
_LONGEST_HANDLE = 24  # frames, of those that are usual


class Fit(NamedTuple):
    """A stretch of the source, in frames counted from the plate's first."""

    start: int
    end: int
    plate_length: int
    rate: int
    slack: int = 0

    @property
    def head(self) -> int:
        """The handle before the event. It is negative where the plate starts inside it."""
        return self.start

    @property
    def tail(self) -> int:
        return self.plate_length - self.end

    @property
    def shared(self) -> int:
        """How many frames both have. Below zero, it is the distance between them."""
        return min(self.end, self.plate_length) - max(self.start, 0)

    @property
    def covered(self) -> bool:
        return self.shared > 0 and min(self.head, self.tail) >= -self.slack

    @property
    def centred(self) -> bool:
        """Covered with equal handles, as a pull is."""
        return self.covered and abs(self.head - self.tail) <= self.slack

    @property
    def holds_plate(self) -> bool:
        return self.shared > 0 and max(self.head, self.tail) <= self.slack

    @property
    def mostly_shared(self) -> bool:
        """As when the cut has slipped a little since the pull."""
        return self.shared >= _MOST_OF * min(self.end - self.start, self.plate_length)

    @property
    def within_handles(self) -> bool:
        """Whether the whole plate could be a piece of this event and its handles."""
        return max(self.head, self.tail) <= _LONGEST_HANDLE

    @property
    def closeness(self) -> tuple[bool, bool, bool, int]:
        return self.centred, self.covered, self.holds_plate, self.shared

    def describe(self, subject: str) -> str:
        """What the plate does: `covers event 002 with handles of 8`."""
        if self.covered:
            head, tail = max(0, self.head), max(0, self.tail)
            if head == tail:
                return f"covers {subject} with handles of {head}" if head else f"covers {subject} exactly"
            return f"covers {subject} with handles of {head} and {tail}"
        if self.holds_plate:
            return f"lies inside {subject}"
        if self.shared > 0:
            return f"shares {counted(self.shared, 'frame')} with {subject}"
        return f"misses {subject} by {counted(1 - self.shared, 'frame')}"


def fit_of(plate: Plate, source: SourceRange | None, list_rate: ListRate) -> Fit | None:
    """The closest way in which they fit, or None if they cannot be compared."""
    if source is None:
        return None
    rate = list_rate.likeliest
    places = []  # where the source starts in the plate, and the plate's length
    if plate.timecodes:
        first, last = plate.timecodes
        own_rate = first.rate or rate
        rate = list_rate.beside(own_rate)
        first, last = (end._replace(frames=end.frames * rate // own_rate, rate=rate) for end in (first, last))
        if isinstance(source.start, int):
            places.append((source.start - first.frame_of_day, last.since(first) + 1))
        else:
            first = first._replace(drop_frame=first.drop_frame or source.start.drop_frame)
            places.append((-first.since(source.start), 1 - first.since(last)))
    if isinstance(source.start, int):
        places.append((source.start - plate.frames[0], len(plate.frames)))
    halved = bool(plate.timecodes and plate.timecodes[0].rate != rate)
    fits = [
        fit
        for offset, length in places
        for stretch in source.stretches(rate)
        if (fit := _placed(stretch, offset, length, rate, halved))
    ]
    best = max(fits, key=lambda fit: fit.closeness, default=None)
    if best and isinstance(source.start, int) and best.shared <= 0:
        return None  # plates are renumbered, so frame numbers can agree but not contradict
    return best


def _placed(stretch: Stretch, offset: int, length: int, rate: int, halved: bool) -> Fit | None:
    slack = stretch.slack + 1 if halved else stretch.slack
    fit = Fit(offset + stretch.start, offset + stretch.end, length, rate, slack)
    return fit if fit.centred or not stretch.doubtful else None


def finalists(fits: Mapping[Key, Fit]) -> list[Key]:
    """Those that the plate may have been pulled for, closest first. The others only touch its handles."""
    ranked = sorted(fits, key=lambda key: fits[key].closeness, reverse=True)
    if not ranked or not fits[ranked[0]].mostly_shared:
        return []
    best = fits[ranked[0]]
    return [key for key in ranked if key is ranked[0] or _rivals(fits[key], best)]


def _rivals(other: Fit, best: Fit) -> bool:
    if best.centred:
        in_a_handle = other.end <= best.start + best.slack or other.start >= best.end - best.slack
        return other.covered and (other.within_handles or not in_a_handle)
    if best.covered:
        return other.covered or other.shared >= best.shared
    return other.holds_plate if best.holds_plate else other.mostly_shared
