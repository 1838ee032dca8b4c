"""The options of a preview."""

from aces_cli.settings.base import by_keyword, option
from aces_cli.settings.looks import Looks
from aces_cli.settings.reading import ReadingSamples
from aces_cli.settings.shared import Writing

LARGEST_SIDE = 16384
DEFAULT_WIDTH = 1920


@by_keyword
class PreviewFiles(Writing, ReadingSamples, Looks):
    """`aces preview`."""

    format: str | None = option(
        None,
        "--format",
        "For a directory or standard output. Default: png.",
        choices=("png", "jpeg", "tiff", "ppm"),
    )
    bits: int | str | None = option(
        None, "--bits", "For each channel. Default: 8, or 16 for an HDR display.", choices=("8", "16")
    )
    width: int = option(
        DEFAULT_WIDTH,
        "--width N",
        "The most pixels across. Pictures are never enlarged.",
        integer=(1, LARGEST_SIDE),
    )
    size: str | tuple[int, int] | None = option(
        None, "--size WxH", "Exactly this size, with the picture fitted inside over black."
    )
    fill: bool = option(False, "--fill", "With --size, crop the picture to fill the frame.")
    from_space: str | None = option(None, "--from SPACE", "The source space, whatever the tags say.")
    display: str | None = option(
        None, "--display DISPLAY", "One of those that `aces views` lists. Default: sRGB."
    )
    view: str | None = option(
        None, "--view VIEW", "One of its views. Default: its first; for sRGB, ACES 2 SDR."
    )
    exact: bool = option(
        False, "--exact", "At 8 bits too, put every pixel through the output transform itself. Slower."
    )
    lut_is_display: bool = option(False, "--lut-is-display", "Use the LUT in place of the output transform.")
    exposure: float = option(0.0, "--exposure STOPS", "Brighten, or darken.", number=(-40, 40))
    layer: str | None = option(None, "--layer NAME", "The layer or part to show. Default: the main picture.")
    faults: bool = option(
        False, "--faults", "Paint NaN, Inf, out-of-range and outside-AP1 pixels over a dimmed picture."
    )
    contact_sheet: bool = option(False, "--contact-sheet", "Put all the frames on one labelled image.")
    hold_missing: bool = option(
        False, "--hold-missing", "With -o -, repeat the frame before one that is missing or fails."
    )
