"""The options of a conversion."""

from collections.abc import Mapping, Sequence
from typing import Literal

from aces_cli.colour.spaces import ADAPTATIONS
from aces_cli.exr.compression import CHOICES
from aces_cli.raster.formats import WRITTEN
from aces_cli.settings.base import Path, Settings, by_keyword, by_position, option
from aces_cli.settings.looks import Looks
from aces_cli.settings.reading import ReadingSamples
from aces_cli.settings.shared import Verdict, Writing

Adaptation = Literal["bradford", "cat02", "none"]


@by_keyword
class Container(Settings):
    """For the commands that can write ACES2065-1."""

    container: bool = option(False, "--container", "Write an ST 2065-4 ACES container.")


@by_keyword
class Metadata(Settings):
    """The user's own edits to a header."""

    set: Sequence[str] | Mapping[str, object] = option(
        (), "--set NAME=VALUE", "Set an attribute: a string, its standard type, or NAME:TYPE=VALUE."
    )
    unset: Sequence[str] = option((), "--unset GLOB", "Remove these attributes.")
    fps: str | float | None = option(None, "--fps RATE", "Set the frame rate: 24, 23.976 or 24000/1001.")
    timecode: str | None = option(
        None,
        "--timecode HH:MM:SS:FF",
        "Stamp the first frame, or with @N input frame N, and count on from it. A ; before FF is drop-frame.",
    )


@by_keyword
class ConvertOptions(ReadingSamples, Looks, Container, Metadata, Verdict):
    """What is done to each file."""

    from_space: str | None = option(None, "--from SPACE", "The source space, whatever the tags say.")
    from_display: str | None = option(
        None,
        "--from-display DISPLAY",
        "The source is a finished picture for this display: undo the output transform.",
    )
    from_view: str | None = option(
        None, "--from-view VIEW", "The view to undo. Default: the display's first. `aces views` lists them."
    )
    textures: bool = option(
        False,
        "--textures",
        "The inputs are texture maps, in any format: convert colour maps, and keep the values of data maps.",
    )
    cat: Adaptation = option("bradford", "--cat", "How to adapt between white points.", choices=ADAPTATIONS)
    pixel_type: Literal["half", "float"] | None = option(
        None, "--type", "The colour channels' type. float also makes a TIFF float.", choices=("half", "float")
    )
    match_alpha: bool = option(False, "--match-alpha", "Give alpha the type of its layer's colour.")
    compression: str | None = option(
        None,
        "--compression NAME",
        f"One of {', '.join(CHOICES)}. Default: the source's if it is lossless, else zip.",
        choices=CHOICES,
    )
    format: str | None = option(
        None, "--format", "Default: by the output's name, or else exr.", choices=WRITTEN
    )
    bits: int | str | None = option(
        None, "--bits", "For DPX and TIFF. Default: 16.", choices=("10", "12", "16")
    )
    allow_clipping: bool = option(
        False, "--allow-clipping", "Write a linear space or ACEScct as integers, clipped."
    )
    layers: Sequence[str] = option((), "--layers GLOB", "Keep only these layers.")
    plain: bool = option(
        False, "--plain", "Write only the main picture, or the one that --layers chooses, as R, G, B and A."
    )
    drop_alpha: bool = option(False, "--drop-alpha", "Leave out the alpha of the colour layers.")
    drop_extra: bool = option(
        False,
        "--drop-extra",
        "Leave out the layers, levels and overscan that a container, DPX or TIFF cannot hold.",
    )
    nonfinite: Literal["keep", "fix", "error"] = option(
        "keep",
        "--nonfinite",
        "Pass NaN and Inf on with a warning, make them 0 and +/-65504, or fail the frame.",
        choices=("keep", "fix", "error"),
    )
    clamp_negative: bool = option(False, "--clamp-negative", "Make negative linear results 0.")
    gamut_compress: bool = option(
        False, "--gamut-compress", "Apply the ACES Reference Gamut Compression, unless the file records it."
    )
    unpremultiply: bool = option(False, "--unpremultiply", "Divide by alpha around non-linear steps.")


@by_position
class ConvertFiles(Writing, ConvertOptions):
    """The conversion commands."""

    to_space: str | None
    """None stays in the source's space."""


@by_position
class _OneFile(Settings):
    """One file, named outright."""

    source: Path
    output: Path
    to_space: str | None


@by_keyword
class ConvertFile(_OneFile, ConvertOptions):
    """`convert_file`."""

    overwrite: bool = False
    threads: int = 1
