"""The options of the validators."""

import math

from aces_cli.settings.base import Path, Settings, option
from aces_cli.settings.shared import Batch, Reading, Rehearsal, Verdict

PROFILES = ("studio", "st2065-4")
_ANY = (-math.inf, math.inf)


class Delivery(Settings):
    profile: str | None = option(
        None, "--profile", "What studios commonly accept, or the strict ACES container.", choices=PROFILES
    )
    resolution: str | tuple[int, int] | None = option(
        None, "--resolution WxH", "The display window that is expected."
    )
    headers_only: bool = option(False, "--headers-only", "Skip the checks that read pixels.")


class CheckOptions(Reading, Delivery, Verdict):
    """What is asked of each file."""

    minimum: float | None = option(None, "--min", "Also fail on colour values below this.", number=_ANY)
    maximum: float | None = option(None, "--max", "Also fail on colour values above this.", number=_ANY)
    max_outside_ap1: float | None = option(
        None,
        "--max-outside-ap1 PERCENT",
        "Fail if more of a layer's pixels than this have a negative AP1 component.",
        number=(0, 100),
    )
    from_space: str | None = option(
        None, "--from SPACE", "The space to measure gamut and draw fault maps in."
    )


class ValidateFiles(Batch, Rehearsal, CheckOptions):
    pass


class _OneFile(Settings, kw_only=False):
    path: Path


class ValidateFile(_OneFile, CheckOptions):
    threads: int = 1
