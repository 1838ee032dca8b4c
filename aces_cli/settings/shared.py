"""The options that several commands share."""

from collections.abc import Callable, Iterable, Sequence
from typing import Protocol

from aces_cli.raster.formats import SUFFIXES
from aces_cli.settings.base import Path, Settings, option

_FRAMES = (-(10**9), 10**9)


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


class Inputs(Settings, kw_only=False):
    inputs: Path | Iterable[Path]


class Running(Settings):
    jobs: int | None = option(1, "-j --jobs N", "CPUs to use. Default: all that we may.", integer=(1, 1024))
    scheduler: str | None = option(
        None, "--scheduler ADDRESS", "Run on this Dask cluster, over shared storage."
    )
    progress: Callable[[int, int], object] | None = None
    """Called with the files done and their total: once with none done, then after each."""


class Batch(Inputs, Running):
    """Which files, and where the work on them runs."""

    frames: str | Iterable[int] | None = option(
        None, "--frames RANGE", "Only these frames, which must all exist: 1001-1100x2."
    )
    recursive: bool = option(False, "-r --recursive", "Search directories in depth; outputs keep the tree.")
    input_format: str | None = option(
        None,
        "--input-format",
        "Which files a directory means. Default: EXR, or else DPX or TIFF.",
        choices=SUFFIXES,
    )


class Rehearsal(Settings):
    dry_run: bool = option(
        False, "-n --dry-run", "Show what would be done, from the headers, and write nothing."
    )


class Verdict(Settings):
    strict: bool = option(False, "--strict", "Fail on warnings too.")
    ignore: Sequence[str] = option((), "--ignore CODE", "Drop these findings.")


class Output(Batch, kw_only=False):
    output: Path


class Writing(Output, Rehearsal):
    """A run that writes a file for each input."""

    overwrite: bool = option(False, "--overwrite", "Replace outputs that exist.")
    skip_existing: bool = option(
        False, "--skip-existing", "Resume: keep the outputs that this command would have made."
    )
    start_frame: int | None = option(
        None,
        "--start-frame N",
        "Renumber each sequence so that the first frame asked for is N.",
        integer=_FRAMES,
    )
    frame_offset: int | None = option(
        None, "--frame-offset N", "Add N to each frame number.", integer=_FRAMES
    )


class Grade(Protocol):
    @property
    def slope(self) -> Sequence[float] | float: ...
    @property
    def offset(self) -> Sequence[float] | float: ...
    @property
    def power(self) -> Sequence[float] | float: ...
    @property
    def saturation(self) -> float: ...


class Looks(Settings):
    grade: Grade | None = None
    cdl: Path | None = option(
        None, "--cdl FILE", "Take the grade from a .cc, .ccc, .cdl, EDL or ALE file, or a directory of them."
    )
    cdl_id: str | None = option(
        None, "--cdl-id ID", "Which correction: an id, event, clip, reel or source file, or #position."
    )
    cdl_match: bool = option(
        False, "--cdl-match", "Give each sequence its own correction, by its names or its reel."
    )
    cdl_space: str | None = option(
        None, "--cdl-space SPACE", "The space that the CDL was made in. Default: ACEScct."
    )
    lut: Path | None = option(
        None, "--lut FILE", "Then apply this CLF, CTF, .cube, .3dl, .spi1d, .spi3d or .csp."
    )
    lut_space: str | None = option(None, "--lut-space SPACE", "The space that the LUT expects.")
    lut_output_space: str | None = option(
        None, "--lut-output-space SPACE", "The space that it gives, if another."
    )
    amf: Path | None = option(
        None, "--amf FILE", "Apply an ACES Metadata File, or from a directory each sequence's own."
    )


class DescribeFiles(Batch, Reading):
    attributes: bool = option(False, "--attributes", "List every attribute of each entry's first frame.")
