"""A validation's options, checked against each other and with their names resolved."""

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from aces_cli.codes import CHECK_CODES, known_codes
from aces_cli.colour.lookup import find_space, shadowing
from aces_cli.colour.spaces import HALF_MAX, OcioConfig, Space
from aces_cli.errors import UsageError, naming
from aces_cli.findings import NOTE, Finding, Verdicts
from aces_cli.formats.profile import Profile, read_profile
from aces_cli.jobs import resolve
from aces_cli.meaning.layers import LayerRules
from aces_cli.meaning.tags import SampleRule
from aces_cli.settings.check import CheckOptions
from aces_cli.text import parse_size
from aces_cli.wording import Phrase


class Criteria(NamedTuple):
    options: CheckOptions
    profile: "Profile | None" = None
    """None checks the range alone."""
    spaces: tuple[Space, ...] = ()
    """Those that the profile allows."""
    source: Space | None = None
    layers: LayerRules = LayerRules()
    ocio_config: OcioConfig | None = None
    findings: tuple[Finding, ...] = ()
    """Notes about the request itself, which every file then carries."""

    @property
    def verdicts(self) -> Verdicts:
        severities = dict(self.profile.severity) if self.profile else {}
        return Verdicts(
            self.options.strict,
            severities | dict.fromkeys(known_codes(self.options.ignore, CHECK_CODES), "ignore"),
        )

    @property
    def samples(self) -> SampleRule:
        return resolve.sample_rule(self.options)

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
    profile, spaces = None, []
    if settings.profile is not None:
        profile = read_profile(os.fspath(settings.profile))
        profile = profile._replace(resolution=_resolution(settings.resolution) or profile.resolution)
        with naming(profile.name):
            spaces = [find_space(name, config) for name in profile.space]
    elif settings.resolution is not None:
        raise UsageError(Phrase("{--resolution} is a rule of a delivery"), Phrase("give {--profile} too"))
    criteria = Criteria(
        settings.only(CheckOptions),
        profile,
        tuple(spaces),
        resolve.space(settings.from_space, config),
        resolve.layer_rules(settings),
        config,
        tuple(replace(finding, severity=NOTE) for finding in shadowing(settings.from_space, config)),
    )
    if criteria.limits[0] > criteria.limits[1]:
        raise UsageError(
            "no value lies between the minimum and the maximum", Phrase("correct {--min} or {--max}")
        )
    if settings.headers_only and {settings.minimum, settings.maximum, settings.max_outside_ap1} != {None}:
        raise UsageError(
            Phrase("{--min}, {--max} and {--max-outside-ap1} need the pixels"),
            Phrase("leave {--headers-only} out"),
        )
    return criteria


def _resolution(given: str | Iterable[int] | None) -> tuple[tuple[int, int], ...]:
    if given is None:
        return ()
    text = given if isinstance(given, str) else "x".join(map(str, given))
    size = parse_size(text)
    if size is None:
        raise UsageError(f"{text!r} is not a size", Phrase("write {--resolution} like 4096x2160"))
    return (size,)
