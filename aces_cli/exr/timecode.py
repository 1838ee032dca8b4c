"""SMPTE ST 12-1 timecodes: as people write them, as headers pack them, and as counts of frames."""

import re
from fractions import Fraction
from typing import NamedTuple

USUAL_RATES = (24, 25, 30, 48, 50, 60)

_LABEL = r"(\d{1,2})[:;.,]([0-5]\d)[:;.,]([0-5]\d)([:;.,])(\d{1,3})"
_DROP_FRAME = 1 << 6
_SECOND_OF_PAIR = 1 << 15
_SECOND_OF_PAIR_AT_50 = 1 << 31  # where television's own packing has it; OpenEXR's never does
# Above 60 fps more than two frames share a number. The later flags are ones that files leave unused.
_PLACE_FLAGS = (_SECOND_OF_PAIR, 1 << 7, 1 << 23, 1 << 30)


def nominal(rate: float | Fraction | None) -> int | None:
    """How many labels a second has: 24 at 23.976 fps."""
    return max(1, round(rate)) if rate else None


def frames_to_a_number(rate: int | None) -> int:
    """A header has room for 30 frame numbers a second, so at higher rates frames share one."""
    return -(-(rate or 30) // 30)


class Timecode(NamedTuple):
    """A frame's label. `frames` counts every frame, so at 50 fps it runs to 49."""

    hours: int
    minutes: int
    seconds: int
    frames: int
    drop_frame: bool = False
    rate: int | None = None
    """Labels to a second, or None where the source does not say. Counting needs it: see `at`."""

    @classmethod
    def parse(cls, text: str, *, past_midnight: bool = False) -> "Timecode | None":
        """A semicolon marks drop-frame. Some lists go on `past_midnight` with the hour 24."""
        match = re.fullmatch(_LABEL, text.strip())
        if match is None or (int(match[1]) > 23 and not past_midnight):
            return None
        return cls(int(match[1]) % 24, int(match[2]), int(match[3]), int(match[5]), match[4] in ";,")

    @classmethod
    def unpacked(cls, bits: int, frame_rate: float | None = None) -> "Timecode":
        """From an OpenEXR or DPX header, with the rate that the header states."""

        def digits(shift: int, tens_mask: int) -> int:
            return (bits >> (shift + 4) & tens_mask) * 10 + (bits >> shift & 0xF)

        rate, frames = nominal(frame_rate), digits(0, 3)
        sharing = frames_to_a_number(rate)
        if rate == 50 and bits & _SECOND_OF_PAIR_AT_50:
            bits |= _SECOND_OF_PAIR
        # A number too large for a pair comes from a writer that counts single frames as far as it can.
        if rate and frames * sharing < rate:
            flags = _PLACE_FLAGS[: (sharing - 1).bit_length()]
            place = sum(1 << power for power, flag in enumerate(flags) if bits & flag)
            frames = frames * sharing + min(place, sharing - 1)
        return cls(digits(24, 3), digits(16, 7), digits(8, 7), frames, bool(bits & _DROP_FRAME), rate)

    def packed(self) -> int:
        """For OpenEXR. Above 30 fps, ST 12-1 numbers frames in pairs, and a flag marks the second of each."""
        number, place = divmod(self.frames, frames_to_a_number(self.rate))
        fields = (number, self.seconds, self.minutes, self.hours)
        bits = sum((field // 10 << 4 | field % 10) << 8 * byte for byte, field in enumerate(fields))
        bits |= sum(flag for power, flag in enumerate(_PLACE_FLAGS) if place >> power & 1)
        return bits | _DROP_FRAME if self.drop_frame else bits

    def at(self, rate: int | None) -> "Timecode":
        """The same label, counted at this rate."""
        return self._replace(rate=rate)

    @property
    def second_of_day(self) -> int:
        return (self.hours * 60 + self.minutes) * 60 + self.seconds

    @property
    def frame_of_day(self) -> int:
        """Frames since midnight."""
        minutes = self.hours * 60 + self.minutes
        return self.second_of_day * self._known_rate + self.frames - self._dropped * (minutes - minutes // 10)

    @property
    def exists(self) -> bool:
        """Whether a frame has this label: none has :24 at 24 fps, and drop-frame skips some."""
        return self.plus(0) == self

    def plus(self, frames: int) -> "Timecode":
        """It wraps at midnight."""
        rate, dropped = self._known_rate, self._dropped
        count = (self.frame_of_day + frames) % self._frames_in_a_day
        tens, rest = divmod(count, 600 * rate - 9 * dropped)
        count += dropped * (9 * tens + max(0, rest - dropped) // (60 * rate - dropped))
        seconds, frame = divmod(count, rate)
        return Timecode(seconds // 3600, seconds // 60 % 60, seconds % 60, frame, self.drop_frame, rate)

    def since(self, other: "Timecode") -> int:
        """Frames from another label, counted as this one is, by the shorter way round the clock."""
        day = self._frames_in_a_day
        elapsed = self.frame_of_day - other._replace(rate=self.rate, drop_frame=self.drop_frame).frame_of_day
        return (elapsed + day // 2) % day - day // 2

    @property
    def _known_rate(self) -> int:
        if self.rate is None:
            raise ValueError(f"the timecode {self} has no rate to be counted at")
        return self.rate

    @property
    def _dropped(self) -> int:
        """Drop-frame skips two labels a minute at 30, except every tenth minute."""
        rate = self._known_rate
        return rate // 15 if self.drop_frame and rate % 30 == 0 else 0

    @property
    def _frames_in_a_day(self) -> int:
        return 24 * 6 * (600 * self._known_rate - 9 * self._dropped)

    def __str__(self) -> str:
        mark = ";" if self.drop_frame else ":"
        return f"{self.hours:02}:{self.minutes:02}:{self.seconds:02}{mark}{self.frames:02}"


def television_bits(bits: int, frame_rate: float | None) -> int:
    """OpenEXR's packing as DPX wants it: at 50 fps the flag for the second of a pair has another place."""
    if nominal(frame_rate) == 50 and bits & _SECOND_OF_PAIR:
        return bits & ~_SECOND_OF_PAIR | _SECOND_OF_PAIR_AT_50
    return bits


def nearest_rate(rate: float) -> "Fraction":
    """23.976 and 23.98 both mean 24000/1001."""
    slowed = Fraction(round(rate) * 1000, 1001)
    is_slowed = abs(rate - slowed) < 0.005 and abs(rate - round(rate)) > 0.005
    return slowed if is_slowed else Fraction(rate).limit_denominator(1001)


def parse_rate(text: str) -> "Fraction | None":
    match = re.fullmatch(
        r"(\d{1,7})/([1-9]\d{0,6})|(\d{1,4}(?:[.,]\d{1,20})?(?:e\+?0?\d)?)(?: ?fps|p)?", text.strip().lower()
    )
    if match is None:
        return None
    rate = (
        nearest_rate(float(match[3].replace(",", ".")))
        if match[3]
        else Fraction(int(match[1]), int(match[2]))
    )
    return rate or None
