"""What a validation reports about one file."""

from collections.abc import Mapping
from typing import NamedTuple

from aces_cli.exr.timecode import Timecode
from aces_cli.findings import Finding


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
    display: tuple[int, int] = (0, 0)
    size: int = 0
    """Of the file, in bytes."""
    fingerprint: tuple[int, ...] | None = None
    lineage: tuple[str, str] | None = None
    """The digest of the colour steps that the pixels have been through, and the history that names them."""


class FileReport(NamedTuple):
    findings: tuple[Finding, ...]
    channels: tuple[ChannelStats, ...] = ()
    facts: Facts | None = None
    decisions: tuple[str, ...] = ()
    extra: Mapping[str, object] | None = None
    """More fields for its entry in the JSON report."""
