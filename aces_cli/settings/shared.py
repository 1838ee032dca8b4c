"""The options that several commands share."""

from collections.abc import Callable, Iterable, Sequence

from aces_cli.raster.formats import SUFFIXES
from aces_cli.settings.base import Path, Settings, by_keyword, by_position, option
from aces_cli.settings.reading import Reading

_FRAMES = (-(10**9), 10**9)


@by_position
class Inputs(Settings):
    """Files, directories or patterns."""

    inputs: Path | Iterable[Path]


@by_keyword
class Running(Settings):
    """Where the work runs."""

    jobs: int | None = option(1, "-j --jobs N", "CPUs to use. Default: all that we may.", integer=(1, 1024))
    scheduler: str | None = option(
        None, "--scheduler ADDRESS", "Run on this Dask cluster, over shared storage."
    )
    progress: Callable[[int, int], object] | None = None
    """Called with the files done and their total: once with none done, then after each."""


@by_keyword
class Batch(Inputs, Running):
    """Which files, and where the work on them runs."""

    frames: str | Iterable[int] | None = option(
        None, "--frames RANGE", "Only these frames, which must all exist: 1001-1100x2."
    )
    recursive: bool = option(False, "-r --recursive", "Search directories in depth; outputs keep the tree.")
    input_format: str | Sequence[str] | None = option(
        None,
        "--input-format",
        "Which files a directory means. Default: EXR, or else DPX or TIFF.",
        choices=(*SUFFIXES, "all"),
        repeats=True,
    )


@by_keyword
class Rehearsal(Settings):
    """A run that can be tried first."""

    dry_run: bool = option(
        False, "-n --dry-run", "Show what would be done, from the headers, and write nothing."
    )


@by_keyword
class Verdict(Settings):
    """Which findings fail a run."""

    strict: bool = option(False, "--strict", "Fail on warnings too.")
    ignore: Sequence[str] = option((), "--ignore CODE", "Drop these findings.")


@by_position
class Output(Batch):
    """A run with somewhere to write."""

    output: Path


@by_keyword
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


@by_keyword
class DescribeFiles(Batch, Reading):
    """`aces info`."""

    attributes: bool = option(False, "--attributes", "List every attribute of each entry's first frame.")
