"""The options of a preview."""

from dataclasses import dataclass

from aces_cli.settings.base import option
from aces_cli.settings.looks import Looks
from aces_cli.settings.reading import Reading
from aces_cli.settings.shared import Writing

LARGEST_SIDE = 16384


@dataclass(frozen=True, kw_only=True)
class PreviewFiles(Writing, Reading, Looks):
    format: str | None = option(
        None, "--format", "For a directory or standard output. Default: png.", choices=("png", "jpeg")
    )
    width: int = option(
        1920, "--width N", "The most pixels across. Pictures are never enlarged.", integer=(1, LARGEST_SIDE)
    )
    from_space: str | None = option(None, "--from SPACE", "The source space, whatever the tags say.")
    display: str | None = option(None, "--display NAME", "An OpenColorIO display. Default: sRGB.")
    view: str | None = option(
        None, "--view NAME", "One of its views. Default: the ACES 2 SDR Output Transform."
    )
    lut_is_display: bool = option(False, "--lut-is-display", "Use the LUT in place of the output transform.")
    exposure: float = option(0.0, "--exposure STOPS", "Brighten, or darken.", number=(-40, 40))
    layer: str | None = option(None, "--layer NAME", "The layer or part to show. Default: the main picture.")
    faults: bool = option(
        False, "--faults", "Paint NaN, Inf, out-of-range and outside-AP1 pixels over a dimmed picture."
    )
    contact_sheet: bool = option(False, "--contact-sheet", "Put all the frames on one labelled image.")
