"""The options of a conversion."""

from typing import Literal

from aces_cli.colour.spaces import ADAPTATIONS
from aces_cli.exr.compression import CHOICES
from aces_cli.settings.base import Path, Settings, option
from aces_cli.settings.shared import Looks, Reading, Verdict, Writing

Adaptation = Literal["bradford", "cat02", "none"]


class Container(Settings):
    container: bool = option(False, "--container", "Write an ST 2065-4 ACES container.")
    drop_extra: bool = option(
        False, "--drop-extra", "Leave out the layers, parts and levels that a container cannot hold."
    )


class ConvertOptions(Reading, Looks, Container, Verdict):
    """What is done to each file."""

    from_space: str | None = option(None, "--from SPACE", "The source space, whatever the tags say.")
    cat: Adaptation = option("bradford", "--cat", "Adaptation between whites.", choices=ADAPTATIONS)
    pixel_type: Literal["half", "float"] | None = option(
        None, "--type", "The colour channels' type.", choices=("half", "float")
    )
    match_alpha: bool = option(False, "--match-alpha", "Give alpha the type of its layer's colour.")
    compression: str | None = option(
        None,
        "--compression NAME",
        f"One of {', '.join(CHOICES)}. Default: the source's if it is lossless, else zip.",
        choices=CHOICES,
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


class ConvertFiles(Writing, ConvertOptions, kw_only=False):
    to_space: str | None
    """None stays in the source's space."""


class _OneFile(Settings, kw_only=False):
    source: Path
    output: Path
    to_space: str | None


class ConvertFile(_OneFile, ConvertOptions):
    overwrite: bool = False
    threads: int = 1
