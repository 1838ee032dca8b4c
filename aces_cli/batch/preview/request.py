"""A preview's options, checked against each other and resolved for each shot."""

import os
import re

from aces_cli.colour.lookup import shadowing
from aces_cli.colour.ocio.displays import Screen, screen_of
from aces_cli.colour.ocio.views import View, default_view, find_view, passed_over, varied
from aces_cli.colour.spaces import ACES2065_1
from aces_cli.errors import Failure, UsageError
from aces_cli.findings import NOTE, WARNING, Finding
from aces_cli.jobs import resolve
from aces_cli.jobs.looks.grading import Display, Grading
from aces_cli.jobs.looks.luts import LutDisplay, LutLook
from aces_cli.jobs.preview.coding import Coding
from aces_cli.jobs.preview.faultmap import NARROWEST_LEGEND, room_for_legend
from aces_cli.jobs.preview.files import FORMAT_OF, SUFFIX_OF
from aces_cli.jobs.preview.layout import Fit, Size
from aces_cli.jobs.preview.options import PreviewOptions
from aces_cli.meaning.tags import SourceRule
from aces_cli.sequences.inputs import STDIO
from aces_cli.sequences.outputs import Naming
from aces_cli.settings.preview import DEFAULT_WIDTH, LARGEST_SIDE, PreviewFiles
from aces_cli.wording import Phrase

Shots = dict[tuple[str, str, str], PreviewOptions | Failure]
"""By the key of each sequence's frames."""


def chosen_format(settings: PreviewFiles) -> str:
    output = os.fspath(settings.output)
    named = FORMAT_OF.get(os.path.splitext(output)[1].lower())
    if named and settings.format and named != settings.format:
        cause = Phrase(
            "{--format} {format} contradicts the name {output}", format=settings.format, output=output
        )
        raise UsageError(cause, "keep one")
    chosen = named or settings.format or "png"
    if chosen == "jpeg" and settings.bits == "16":
        raise UsageError("a JPEG holds only 8 bits", Phrase("write PNG, TIFF or PPM, or leave {--bits} out"))
    return chosen


def naming_for(format: str) -> Naming:
    return Naming(tuple(FORMAT_OF), SUFFIX_OF[format])


def _check_together(settings: PreviewFiles) -> None:
    chose_view = settings.display or settings.view
    if settings.lut_is_display and (chose_view or settings.lut_output_space or not settings.lut):
        raise UsageError(
            Phrase("{--lut-is-display} needs {--lut} alone"),
            Phrase("leave {--display}, {--view} and {--lut-output-space} out"),
        )
    if settings.size is not None and settings.width != DEFAULT_WIDTH:
        raise UsageError(Phrase("{--size} and {--width} both set the size"), "keep one")
    if settings.size is not None and settings.contact_sheet:
        raise UsageError(
            "a contact sheet is as high as its frames need", Phrase("give {--width} in place of {--size}")
        )
    if settings.fill and settings.size is None:
        raise UsageError(Phrase("{--fill} needs a frame to fill"), Phrase("add {--size 1920x1080}"))
    if settings.fill and settings.faults:
        raise UsageError(Phrase("{--fill} could crop away what {--faults} marks"), "keep one")
    if settings.hold_missing and (settings.contact_sheet or os.fspath(settings.output) != STDIO):
        raise UsageError(
            Phrase("{--hold-missing} is only for a sequence that goes down a pipe"),
            Phrase("give {-o -}, or leave it out"),
        )


def _size(settings: PreviewFiles) -> tuple[Size, Fit]:
    given = settings.size
    if given is None:
        return Size(settings.width, LARGEST_SIDE), "shrink"
    text = "x".join(map(str, given)) if isinstance(given, tuple | list) else str(given)
    match = re.fullmatch(r"([0-9]{1,9})[xX]([0-9]{1,9})", text.strip())
    if not match or not all(1 <= int(side) <= LARGEST_SIDE for side in match.groups()):
        raise UsageError(
            Phrase("{--size} cannot be {given!r}", given=given),
            f"give a width and a height from 1 to {LARGEST_SIDE}, such as 1920x1080",
        )
    size = Size(int(match[1]), int(match[2]))
    if settings.faults and (size.width < NARROWEST_LEGEND or size.height <= room_for_legend(size.width)):
        raise UsageError(f"{size} has no room for a fault map's legend", Phrase("give a larger {--size}"))
    return size, "fill" if settings.fill else "inside"


def common_options(settings: PreviewFiles) -> PreviewOptions:
    """All that does not depend on the shot."""
    _check_together(settings)
    size, fit = _size(settings)
    config = resolve.ocio_config(settings)
    return PreviewOptions(
        source=SourceRule(
            resolve.space(settings.from_space, config),
            ACES2065_1,
            ocio_config=config,
            samples=resolve.sample_rule(settings),
        ),
        view=find_view() if settings.amf else find_view(settings.display, settings.view, config),
        size=size,
        fit=fit,
        exact=settings.exact,
        upright=True,
        exposure=settings.exposure,
        layer=settings.layer,
        findings=tuple(shadowing(settings.from_space, config)),
        named_config=config if settings.ocio_config else None,
        faults=settings.faults,
        layers=resolve.layer_rules(settings),
    )


def _named_view(
    common: PreviewOptions, settings: PreviewFiles, amfs_own: Display | None
) -> tuple[View, list[Finding]]:
    """The user's. What they did not name is the AMF's, and the names are those of its ACES version."""
    config = common.source.ocio_config
    if isinstance(amfs_own, View):
        view = varied(amfs_own, settings.display, settings.view, config)
    else:
        view = find_view(settings.display, settings.view, config)
    if amfs_own is None:
        return view, passed_over(config, view)
    if not settings.view and view.view != amfs_own.view:
        cause = f"the AMF asks for {amfs_own.view}, and on {view.display} the view is {view.view}"
        remedy = Phrase("name one with {--view}, or leave {--display} out")
    elif not settings.display and view.display != amfs_own.display:
        cause = f"the AMF asks for {amfs_own.display}, and {view.view} is shown on {view.display}"
        remedy = Phrase("name one with {--display}, or leave {--view} out")
    else:
        return view, passed_over(config, view) if settings.view else []
    return view, [Finding("other-view", WARNING, cause, remedy)]


def _default_view(common: PreviewOptions, settings: PreviewFiles) -> list[Finding]:
    """It is always the built-in one, which may not be what the studio's viewers show."""
    findings, ours, config = [], common.view.view, common.source.ocio_config
    if settings.amf:
        cause = f"the AMF has no output transform to apply, so {ours} is used"
        findings.append(Finding("default-view", NOTE, cause, Phrase("{--view} chooses another")))
    if config and (theirs := default_view(config)) and theirs.view != ours:
        cause = f"shown through the built-in {ours}, not through {theirs.view} of {config.path}"
        remedy = Phrase("name the config's display, {display}, with {--display}", display=theirs.display)
        findings.append(Finding("unused-config", WARNING, cause, remedy))
    return findings


def shot_options(
    common: PreviewOptions, grading: Grading | Failure, settings: PreviewFiles, format: str
) -> PreviewOptions | Failure:
    if isinstance(grading, Failure):
        return grading
    looks = (*grading.decoding, *grading.looks)
    display: Display
    remarks: list[Finding] = []
    if settings.lut_is_display:
        lut = looks[-1]
        assert isinstance(lut, LutLook)
        looks, display = looks[:-1], LutDisplay(lut)
    elif settings.display or settings.view:
        display, remarks = _named_view(common, settings, grading.display)
    elif grading.display:
        display = grading.display
    else:
        display, remarks = common.view, _default_view(common, settings)
    if any(finding.code == "unused-config" for finding in remarks):
        common = common._replace(named_config=None)  # it has been said
    findings = [*common.findings, *grading.findings, *remarks]
    coding = Coding(int(settings.bits or 8))
    if isinstance(display, View):
        screen = screen_of(display)
        usual_bits = 16 if screen.hdr and format != "jpeg" else 8
        coding = Coding(int(settings.bits or usual_bits), screen.signal)
        findings += _remarks_on(display, screen, coding, format)
    return common._replace(
        source=grading.source, looks=looks, view=display, coding=coding, findings=tuple(findings)
    )


def _remarks_on(view: View, screen: Screen, coding: Coding, format: str) -> list[Finding]:
    findings = []
    if screen.hdr and coding.bits == 8:
        remedy = "write PNG, TIFF or PPM" if format == "jpeg" else Phrase("give {--bits 16}")
        cause = f"{view.display} is an HDR display, on which 8 bits show bands"
        findings.append(Finding("hdr-8-bit", WARNING, cause, remedy))
    if screen.extended:
        cause = f"{view.view} on {view.display} goes above white, so its highlights are clipped"
        findings.append(Finding("display-clipped", WARNING, cause, Phrase("give {--display Rec.2100-PQ}")))
    if not (screen.signal or screen.data or format == "ppm"):
        cause = f"the config does not tell what signal {view.display} takes, so the picture has no colour tag"
        findings.append(Finding("untagged-output", NOTE, cause, "tell its viewers which display it is for"))
    return findings
