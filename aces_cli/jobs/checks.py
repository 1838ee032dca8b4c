"""What a user can ask of a validation, and what it reports about one file."""

import math
from typing import NamedTuple

from aces_cli.colour.spaces import HALF_MAX, Space
from aces_cli.errors import UsageError
from aces_cli.exr.timecode import Timecode
from aces_cli.jobs.findings import Finding
from aces_cli.jobs.layers import LayerRules

PROFILES = ("studio", "st2065-4")


class CheckOptions(NamedTuple):
    minimum: float | None = None
    maximum: float | None = None
    max_outside_ap1: float | None = None
    profile: str | None = None
    """None checks the range alone."""
    resolution: tuple[int, int] | None = None
    headers_only: bool = False
    source: Space | None = None
    layers: LayerRules = LayerRules()
    ocio_config: str | None = None

    @property
    def limits(self) -> tuple[float, float]:
        """The user's limits narrow the range of ST 2065-1, 4.3.2.2; they never widen it."""
        least = -HALF_MAX if self.minimum is None else max(self.minimum, -HALF_MAX)
        return least, HALF_MAX if self.maximum is None else min(self.maximum, HALF_MAX)

    def checked(self) -> "CheckOptions":
        if self.profile not in (None, *PROFILES):
            raise UsageError(f"unknown profile {self.profile!r}; choose from {', '.join(PROFILES)}")
        asked = [n for n in (self.minimum, self.maximum, self.max_outside_ap1) if n is not None]
        if any(map(math.isnan, asked)):
            raise UsageError("a limit is NaN; give a number")
        if self.limits[0] > self.limits[1]:
            raise UsageError("no value lies between the minimum and the maximum; correct --min or --max")
        if self.headers_only and asked:
            raise UsageError("--min, --max and --max-outside-ap1 need the pixels; leave --headers-only out")
        return self


class ChannelStats(NamedTuple):
    """One channel over all its levels. The minimum and maximum are of its finite values, if it has any."""

    part: int
    name: str
    role: str
    """`colour`, `alpha`, `data` or `cryptomatte`."""
    min: float | None
    max: float | None
    nan: int
    inf: int
    out_of_range: int


class Facts(NamedTuple):
    """What the frames of a sequence are compared by."""

    constants: tuple[tuple[str, str], ...]
    """Each property that should not change, with its value."""
    timecode: Timecode | None
    frame_rate: float | None
    fingerprint: tuple[int, ...] | None = None


class FileReport(NamedTuple):
    findings: tuple[Finding, ...]
    channels: tuple[ChannelStats, ...] = ()
    facts: Facts | None = None
    decisions: tuple[str, ...] = ()
