"""A conversion's options, checked against each other and with their names resolved."""

import os
from typing import NamedTuple

from aces_cli.codes import CONVERT_CODES, known_codes
from aces_cli.colour.looks import GamutLook, Look
from aces_cli.colour.lookup import shadowing
from aces_cli.colour.spaces import ACES2065_1, ACESCC, ACESCCT, OcioConfig, Space
from aces_cli.errors import UsageError
from aces_cli.exr.compression import CHOICES, Codec
from aces_cli.findings import Finding
from aces_cli.jobs import resolve
from aces_cli.jobs.convert.metadata import Edits, edits_for
from aces_cli.jobs.looks.grading import Grading
from aces_cli.meaning.layers import LayerRules
from aces_cli.meaning.tags import SourceRule
from aces_cli.raster.formats import WRITTEN, Encoding, format_named
from aces_cli.settings.convert import ConvertOptions
from aces_cli.wording import Command, Flag, Phrase

_CODECS_OF = {"dpx": {"none"}, "tiff": {"none", "zip"}}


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
    edits: Edits
    encoding: Encoding | None
    """None writes OpenEXR."""
    decoding: tuple[Look, ...] = ()
    """The inverse output transform of --from-display, which comes before every look."""

    def graded(self, grading: Grading) -> "Recipe":
        looks = grading.looks
        if self.options.gamut_compress and GamutLook() not in looks:
            looks = (GamutLook(), *looks)
        looks = (*self.decoding, *grading.decoding, *looks)
        return self._replace(source=grading.source, looks=looks, findings=self.findings + grading.findings)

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
        return (*(words for words, chosen in given.items() if chosen), *self.source.samples.recorded)

    @property
    def one_picture(self) -> bool:
        """The output holds one layer, under bare names."""
        return self.options.container or self.options.plain or self.encoding is not None

    @property
    def codec(self) -> Codec | None:
        return CHOICES.get(self.options.compression or "")


def recipe_for(settings: ConvertOptions, to_space: str | None, habit: Habit, output: str = "") -> Recipe:
    config = resolve.ocio_config(settings)
    target = resolve.space(to_space, config) or (ACES2065_1 if settings.amf else habit.target)
    encoding = _encoding(settings, output)
    if encoding and target:
        check_range(encoding, target, settings)
    if settings.drop_extra and not (settings.container or settings.plain or encoding):
        raise UsageError(
            Phrase("{--drop-extra} only applies to a container, a DPX or a TIFF"),
            Phrase("choose layers with {--layers}"),
        )
    if settings.container:
        if target not in (None, ACES2065_1):
            raise UsageError(
                "a container holds ACES2065-1 only", Phrase("change {--to}, or leave {--container} out")
            )
        if settings.pixel_type == "float" or settings.compression not in (None, "none"):
            raise UsageError(
                "a container is always half and uncompressed",
                Phrase("leave {--type} and {--compression} out"),
            )
    given = resolve.space(settings.from_space, config)
    source = SourceRule(
        given, habit.assumed, habit.only_assumed, config, samples=resolve.sample_rule(settings)
    )
    findings = [*shadowing(settings.from_space, config), *shadowing(to_space, config)]
    decoding: tuple[Look, ...] = ()
    if settings.from_display is not None or settings.from_view is not None:
        space, look, remarks = _inverse_view(settings, habit, config)
        findings += remarks
        source, decoding = source._replace(given=space, stated_by=str(Flag("--from-display"))), (look,)
        target = target or ACES2065_1
    return Recipe(
        settings.only(ConvertOptions),
        source,
        target,
        resolve.layer_rules(settings)._replace(textures=settings.textures, space_given=bool(given)),
        (),
        tuple(findings),
        known_codes(settings.ignore, CONVERT_CODES),
        edits_for(settings),
        encoding,
        decoding,
    )


def _inverse_view(
    settings: ConvertOptions, habit: Habit, config: OcioConfig | None
) -> tuple[Space, Look, list[Finding]]:
    """The space of a display's code values, and the step that leads from there to ACES."""
    if settings.from_display == "":
        raise UsageError(Phrase("{--from-display} is empty"), "name a display; `aces views` lists them")
    if settings.from_display is None:
        raise UsageError(Phrase("{--from-view} needs {--from-display}"), "name the display too")
    if settings.from_space:
        raise UsageError(Phrase("{--from} and {--from-display} both say what the source is"), "keep one")
    if settings.amf:
        raise UsageError(
            Phrase("an AMF and {--from-display} both say how the source comes into ACES"),
            Phrase("convert with {--from-display} first, and apply the AMF to the result"),
        )
    if habit.only_assumed and habit.assumed:
        raise UsageError(
            f"this command reads {habit.assumed.name}, not a picture for a display",
            Phrase("give {--from-display} to {command}", command=Command("convert")),
        )
    from aces_cli.colour.ocio.views import inverse_view, passed_over

    look = inverse_view(settings.from_display, settings.from_view, config)
    return look.space, look, passed_over(config, look.view)


def _encoding(settings: ConvertOptions, output: str) -> Encoding | None:
    named = None if os.path.isdir(output) else format_named(output)
    if settings.format and named in WRITTEN and named != settings.format:
        raise UsageError(
            Phrase(
                "{--format} {format} contradicts the name {output}", format=settings.format, output=output
            ),
            "keep one",
        )
    chosen = settings.format or named
    if chosen not in ("dpx", "tiff"):
        if settings.bits or settings.allow_clipping:
            raise UsageError(
                Phrase("{--bits} and {--allow-clipping} are for DPX and TIFF"),
                Phrase("add {--format}, or leave them out"),
            )
        return None
    if settings.container:
        raise UsageError(f"a container is an EXR, not a {chosen.upper()}", Phrase("leave {--container} out"))
    if settings.pixel_type and (settings.bits or (chosen, settings.pixel_type) != ("tiff", "float")):
        raise UsageError(
            Phrase("{--type} is for an EXR, or as {--type float} for a TIFF without {--bits}"),
            Phrase("give the depth of a DPX or an integer TIFF with {--bits} alone"),
        )
    if settings.compression and settings.compression not in _CODECS_OF[chosen]:
        raise UsageError(
            "a DPX is never compressed, and a TIFF only with zip", Phrase("change {--compression}")
        )
    return Encoding(
        chosen, 32 if settings.pixel_type else int(settings.bits or 16), settings.compression == "zip"
    )


def check_range(encoding: Encoding, target: Space, settings: ConvertOptions) -> None:
    if encoding.bits != 32 and (target.linear or target in (ACESCCT, ACESCC)) and not settings.allow_clipping:
        raise UsageError(
            f"{target.name} goes beyond 0 to 1, which is all that a {encoding} holds",
            Phrase("choose a camera log with {--to}, a TIFF with {--type float}, or {--allow-clipping}"),
        )
