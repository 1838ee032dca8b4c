"""From the look options to what is done to a shot."""

import os
from typing import NamedTuple, Protocol

from aces_cli.colour.cdl import Cdl
from aces_cli.colour.looks import CdlLook, Look
from aces_cli.colour.lookup import find_space, shadowing
from aces_cli.colour.spaces import ACESCCT
from aces_cli.errors import Failure, UsageError
from aces_cli.findings import WARNING, Finding
from aces_cli.kernels.half import Singles
from aces_cli.meaning.tags import SourceRule
from aces_cli.settings.looks import Looks
from aces_cli.wording import Phrase, Words

LUT_CLAMPED = Failure(
    "values outside the LUT's domain were clamped", "check the space that it expects, or use a wider LUT"
)


class Display(Protocol):
    """An output transform."""

    @property
    def display(self) -> str: ...

    @property
    def view(self) -> str: ...

    def show(self, aces: "Singles") -> int:
        """(n, 3) ACES2065-1 to display values, in place. Returns how many values a LUT clamped."""


class Grading(NamedTuple):
    source: SourceRule
    looks: tuple[Look, ...] = ()
    findings: tuple[Finding, ...] = ()
    decoding: tuple[Look, ...] = ()
    """An input transform that is not a colour space. It comes before everything."""
    display: Display | None = None


def remark(cause: Words, remedy: Words = "") -> Finding:
    return Finding("grade-file", WARNING, cause, remedy)


def check_looks(settings: Looks) -> None:
    has_cdl = settings.cdl is not None or settings.grade is not None
    if settings.cdl is None and (settings.cdl_id is not None or (settings.cdl_match and not settings.amf)):
        raise UsageError(
            Phrase("{--cdl-id} and {--cdl-match} need {--cdl}"), "give the file that holds the corrections"
        )
    if settings.cdl_id is not None and settings.cdl_match:
        raise UsageError(
            Phrase("{--cdl-id} names one correction, and {--cdl-match} one for each shot"), "keep one"
        )
    if settings.match_by != "all" and not (
        settings.cdl_match or (settings.amf and os.path.isdir(settings.amf))
    ):
        raise UsageError(
            Phrase("{--match-by} needs {--cdl-match}, or a directory as {--amf}"),
            "give that, or leave it out",
        )
    if settings.cdl is not None and settings.grade is not None:
        raise UsageError(Phrase("the grade comes from {--cdl} or from numbers, not both"), "keep one")
    if settings.cdl_space is not None and not has_cdl:
        raise UsageError(Phrase("{--cdl-space} needs a grade"), "give one, or leave it out")
    if settings.lut and not settings.lut_space:
        raise UsageError("a LUT does not say what space it expects", Phrase("give that with {--lut-space}"))
    if (settings.lut_space or settings.lut_output_space) and not settings.lut:
        raise UsageError(Phrase("{--lut-space} and {--lut-output-space} need {--lut}"), "give the LUT")
    if settings.amf and (has_cdl or settings.lut):
        raise UsageError("an AMF gives the whole look", Phrase("leave the other grade and {--lut} out"))


def with_cdl(grading: Grading, settings: Looks, cdl: Cdl, remarks: list[Failure]) -> Grading:
    """The CDL comes before the LUT."""
    config = grading.source.ocio_config
    space = find_space(settings.cdl_space, config) if settings.cdl_space else ACESCCT
    findings = (*shadowing(settings.cdl_space, config), *(remark(*one) for one in remarks), *grading.findings)
    return grading._replace(looks=(CdlLook(cdl, space), *grading.looks), findings=findings)


def shared_grading(settings: Looks, source: SourceRule) -> Grading:
    """All that the options give to every shot alike, apart from an AMF."""
    check_looks(settings)
    grading, config = Grading(source), source.ocio_config
    if settings.lut and settings.lut_space:
        from aces_cli.jobs.looks.luts import LutLook

        names = settings.lut_space, settings.lut_output_space or settings.lut_space
        space, result = (find_space(name, config) for name in names)
        look = LutLook.read(os.fspath(settings.lut), space, result)
        grading = Grading(
            source, (look,), tuple(x for name in dict.fromkeys(names) for x in shadowing(name, config))
        )
    if (given := settings.grade) is not None:
        return with_cdl(
            grading, settings, Cdl.of(given.slope, given.offset, given.power, given.saturation), []
        )
    if settings.cdl is not None and not settings.cdl_match:
        from aces_cli.formats.cdlfile import read_correction  # with the XML libraries

        return with_cdl(grading, settings, *read_correction(os.fspath(settings.cdl), settings.cdl_id))
    return grading
