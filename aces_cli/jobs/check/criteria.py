"""A validation's options, checked against each other and with their names resolved."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from aces_cli.colour.lookup import shadowing
from aces_cli.colour.spaces import HALF_MAX, OcioConfig, Space
from aces_cli.errors import UsageError
from aces_cli.findings import NOTE, Finding
from aces_cli.jobs import resolve
from aces_cli.meaning.layers import LayerRules
from aces_cli.settings.check import CheckOptions


class Criteria(NamedTuple):
    options: CheckOptions
    profile: str | None = None
    """None checks the range alone."""
    resolution: tuple[int, int] | None = None
    source: Space | None = None
    layers: LayerRules = LayerRules()
    ocio_config: OcioConfig | None = None
    findings: tuple[Finding, ...] = ()
    """Notes about the request itself, which every file then carries."""

    @property
    def limits(self) -> tuple[float, float]:
        """The user's limits narrow the range of ST 2065-1, 4.3.2.2; they never widen it."""
        least, most = self.options.minimum, self.options.maximum
        return (
            -HALF_MAX if least is None else max(least, -HALF_MAX),
            HALF_MAX if most is None else min(most, HALF_MAX),
        )


def criteria_for(settings: CheckOptions) -> Criteria:
    config = resolve.ocio_config(settings)
    criteria = Criteria(
        settings.only(CheckOptions),
        settings.profile,
        _resolution(settings.resolution),
        resolve.space(settings.from_space, config),
        resolve.layer_rules(settings),
        config,
        tuple(finding._replace(severity=NOTE) for finding in shadowing(settings.from_space, config)),
    )
    if criteria.limits[0] > criteria.limits[1]:
        raise UsageError("no value lies between the minimum and the maximum; correct --min or --max")
    if settings.headers_only and {settings.minimum, settings.maximum, settings.max_outside_ap1} != {None}:
        raise UsageError("--min, --max and --max-outside-ap1 need the pixels; leave --headers-only out")
    return criteria


def _resolution(given: str | Iterable[int] | None) -> tuple[int, int] | None:
    if given is None:
        return None
    text = given if isinstance(given, str) else "x".join(map(str, given))
    match = re.fullmatch(r"([1-9][0-9]{0,8})[xX]([1-9][0-9]{0,8})", text)
    if match is None:
        raise UsageError(f"{text!r} is not a size; write --resolution like 4096x2160")
    return int(match[1]), int(match[2])
