"""SMPTE ST 12-1 timecodes, as the `timeCode` attribute packs them."""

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

    def count(self, rate: int) -> int:
        """Frames since midnight, at a nominal rate."""
        minutes = self.hours * 60 + self.minutes
        # Drop-frame skips two labels a minute at 30, except every tenth minute.
        dropped = rate // 15 * (minutes - minutes // 10) if self.drop_frame and rate % 30 == 0 else 0
        return (minutes * 60 + self.seconds) * rate + self.frames - dropped

    def __str__(self) -> str:
        mark = ";" if self.drop_frame else ":"
        return f"{self.hours:02}:{self.minutes:02}:{self.seconds:02}{mark}{self.frames:02}"
