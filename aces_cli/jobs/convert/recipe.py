"""A conversion's options, checked against each other and with their names resolved."""

from typing import TYPE_CHECKING, NamedTuple

from aces_cli.colour.spaces import ACES2065_1, Space
from aces_cli.errors import UsageError
from aces_cli.exr.compression import CHOICES, Codec
from aces_cli.jobs import resolve
from aces_cli.meaning.layers import LayerRules
from aces_cli.meaning.tags import SourceRule
from aces_cli.settings.convert import ConvertOptions

if TYPE_CHECKING:
    from aces_cli.colour.cdl import Cdl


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
    grade: "Cdl | None"

    @property
    def codec(self) -> Codec | None:
        return CHOICES.get(self.options.compression or "")


def recipe_for(settings: ConvertOptions, to_space: str | None, habit: Habit) -> Recipe:
    config = resolve.ocio_config(settings.ocio_config)
    target = resolve.space(to_space, config) or habit.target
    if settings.drop_extra and not settings.container:
        raise UsageError("--drop-extra only applies to a container; add --container or leave it out")
    if settings.container:
        if target not in (None, ACES2065_1):
            raise UsageError("a container holds ACES2065-1 only; change --to, or leave --container out")
        if settings.pixel_type == "float" or settings.compression not in (None, "none"):
            raise UsageError("a container is half and uncompressed; leave --type and --compression out")
    source = SourceRule(resolve.space(settings.from_space, config), habit.assumed, habit.only_assumed, config)
    return Recipe(
        settings.only(ConvertOptions), source, target, resolve.layer_rules(settings), resolve.grade(settings)
    )
