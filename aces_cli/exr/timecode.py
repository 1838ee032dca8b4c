"""SMPTE ST 12-1 timecodes, as the `timeCode` attribute packs them."""

import re
from fractions import Fraction
from typing import NamedTuple


class Timecode(NamedTuple):
    hours: int
    minutes: int
    seconds: int
    frames: int
    drop_frame: bool

    @classmethod
    def unpacked(cls, bits: int) -> "Timecode":
        def digits(shift: int, tens_mask: int) -> int:
            return (bits >> (shift + 4) & tens_mask) * 10 + (bits >> shift & 0xF)

        return cls(digits(24, 3), digits(16, 7), digits(8, 7), digits(0, 3), bool(bits & 0x40))

    @classmethod
    def parse(cls, text: str) -> "Timecode | None":
        """A semicolon marks drop-frame."""
        match = re.fullmatch(r"([01]?\d|2[0-3])[:;.]([0-5]\d)[:;.]([0-5]\d)([:;.,])(\d{1,3})", text.strip())
        if match is None:
            return None
        return cls(int(match[1]), int(match[2]), int(match[3]), int(match[5]), match[4] in ";,")

    def _dropped(self, rate: int) -> int:
        """Drop-frame skips two labels a minute at 30, except every tenth minute."""
        return rate // 15 if self.drop_frame and rate % 30 == 0 else 0

    def plus(self, frames: int, rate: int) -> "Timecode":
        """At a nominal rate. It wraps at midnight."""
        dropped = self._dropped(rate)
        count = (self.count(rate) + frames) % self._replace(hours=24, minutes=0, seconds=0, frames=0).count(
            rate
        )
        tens, rest = divmod(count, 600 * rate - 9 * dropped)
        count += dropped * (9 * tens + max(0, rest - dropped) // (60 * rate - dropped))
        seconds, frame = divmod(count, rate)
        return Timecode(seconds // 3600, seconds // 60 % 60, seconds % 60, frame, self.drop_frame)

    def packed(self, rate: int = 30) -> int:
        """Above 30 a second, ST 12-1 labels frames in pairs, and a flag marks the second of each."""
        frames, which = divmod(self.frames, -(-rate // 30))
        fields = (frames, self.seconds, self.minutes, self.hours)
        digits = sum((n // 10 << 4 | n % 10) << 8 * place for place, n in enumerate(fields))
        return digits | 0x40 * self.drop_frame | 0x8000 * (which % 2)

    def count(self, rate: int) -> int:
        """Frames since midnight, at a nominal rate."""
        minutes = self.hours * 60 + self.minutes
        dropped = self._dropped(rate) * (minutes - minutes // 10)
        return (minutes * 60 + self.seconds) * rate + self.frames - dropped

    def __str__(self) -> str:
        mark = ";" if self.drop_frame else ":"
        return f"{self.hours:02}:{self.minutes:02}:{self.seconds:02}{mark}{self.frames:02}"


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
