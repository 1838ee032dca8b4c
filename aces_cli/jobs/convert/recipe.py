"""A conversion's options, checked against each other and with their names resolved."""

from typing import NamedTuple

from aces_cli.colour.looks import GamutLook, Look
from aces_cli.colour.lookup import shadowing
from aces_cli.colour.spaces import ACES2065_1, Space
from aces_cli.errors import UsageError
from aces_cli.exr.compression import CHOICES, Codec
from aces_cli.findings import CONVERT_CODES, Finding, known_codes
from aces_cli.jobs import resolve
from aces_cli.jobs.looks import grading_for
from aces_cli.meaning.layers import LayerRules
from aces_cli.meaning.tags import SourceRule
from aces_cli.settings.convert import ConvertOptions


class Habit(NamedTuple):
    """What a named command, such as `from-acescg`, takes for granted."""

    assumed: Space | None = None
    """The space of untagged files. None refuses them."""
    only_assumed: bool = False
    target: Space | None = None


class Recipe(NamedTuple):
    options: ConvertOptions
    source: SourceRule
    target: Space | None
    """None stays in the source's space."""
    layers: LayerRules
    looks: tuple[Look, ...]
    findings: tuple[Finding, ...]
    """Warnings about the request itself, which every file then carries."""
    ignore: frozenset[str]

    @property
    def recorded_options(self) -> tuple[str, ...]:
        """The options that change values, and that neither the spaces nor the looks show."""
        options = self.options
        given = {
            f"cat {options.cat}": options.cat != "bradford",
            "clamp-negative": options.clamp_negative,
            "nonfinite fix": options.nonfinite == "fix",
            "unpremultiply": options.unpremultiply,
        }
        return tuple(words for words, chosen in given.items() if chosen)

    @property
    def codec(self) -> Codec | None:
        return CHOICES.get(self.options.compression or "")


def recipe_for(settings: ConvertOptions, to_space: str | None, habit: Habit) -> Recipe:
    config = resolve.ocio_config(settings)
    target = resolve.space(to_space, config) or habit.target
    if settings.drop_extra and not settings.container:
        raise UsageError("--drop-extra only applies to a container; add --container or leave it out")
    if settings.container:
        if target not in (None, ACES2065_1):
            raise UsageError("a container holds ACES2065-1 only; change --to, or leave --container out")
        if settings.pixel_type == "float" or settings.compression not in (None, "none"):
            raise UsageError("a container is half and uncompressed; leave --type and --compression out")
    source = SourceRule(resolve.space(settings.from_space, config), habit.assumed, habit.only_assumed, config)
    looks, findings = grading_for(settings)
    return Recipe(
        settings.only(ConvertOptions),
        source,
        target,
        resolve.layer_rules(settings),
        (GamutLook(), *looks) if settings.gamut_compress else looks,
        (*shadowing(settings.from_space, config), *shadowing(to_space, config), *findings),
        known_codes(settings.ignore, CONVERT_CODES),
    )
