"""The options that say how an image is understood."""

from collections.abc import Sequence

from aces_cli.settings.base import Path, Settings, by_keyword, option


@by_keyword
class Reading(Settings):
    """How a header is understood."""

    ocio_config: Path | None = option(
        None,
        "--ocio-config FILE",
        "Where to look for spaces that are not ours, before the built-in config. Default: $OCIO.",
    )
    color_layers: Sequence[str] = option((), "--color-layers GLOB", "Treat these layers as colour.")
    data_layers: Sequence[str] = option((), "--data-layers GLOB", "Treat these layers as data.")
    layer_rules: Path | None = option(
        None, "--layer-rules FILE", "A TOML file of `color` and `data` globs. Default: $ACES_LAYER_RULES."
    )


@by_keyword
class ReadingSamples(Reading):
    """How the pixels are understood too."""

    input_range: str | None = option(
        None,
        "--input-range",
        "video: black and white are at 64 and 940 of 1023, and become 0 and 1. Default: full.",
        choices=("full", "video"),
    )
    input_alpha: str | None = option(
        None,
        "--input-alpha",
        "What the alpha of a DPX, TIFF or PNG has multiplied: nothing (straight), the encoded colour, or the "
        "light. Default: as the file says.",
        choices=("straight", "encoded", "light"),
    )
