"""The conversion commands: one general form, and the named ones that fix its source or target."""

from functools import partial
from typing import Any

import click

from aces_cli.cli import console, options
from aces_cli.cli.help import command
from aces_cli.cli.options import Number, Voice
from aces_cli.colour.spaces import ACES2065_1, ACESCCT, ACESCG, Space
from aces_cli.settings.convert import Container, ConvertFiles
from aces_cli.settings.looks import Looks

_CONVERSION = options.built(
    options.inputs,
    options.output,
    options.of(ConvertFiles, without=Looks.options() | Container.options()),
    options.printing,
)
_WITH_CONTAINER = (*_CONVERSION, *options.built(options.of(Container)))
_to_aces_by_default = click.option(
    "--to",
    "to_space",
    metavar="SPACE",
    type=options.SPACE,
    default=ACES2065_1.name,
    show_default=True,
    help="The target space.",
)


def _convert(
    arguments: dict[str, Any], *, assumed: Space | None = None, only: bool = False, to: Space | None = None
) -> int:
    from aces_cli.batch import convert as engine
    from aces_cli.cli.writing import narrate
    from aces_cli.jobs.convert.recipe import Habit

    voice = Voice.taken_from(arguments)
    arguments.setdefault("to_space", None)
    with console.progress(voice.quiet) as progress:
        settings = ConvertFiles(**arguments, progress=progress)
        return narrate(partial(engine.convert, settings, Habit(assumed, only, to)), settings, voice)


@command("to-acescg", params=[*_CONVERSION])
def to_acescg(**arguments: Any) -> int:
    """Convert to ACEScg, for rendering and compositing.

    INPUT is a file, a directory, a glob, a frame pattern, or - for standard input. An untagged file
    is read as ACES2065-1, with a warning.

    \b
    Example:
      aces to-acescg "plates/shot.####.exr" -o work/ --frames 1001-1100
      aces to-acescg library/ -r --textures -o textures/
    """
    return _convert(arguments, assumed=ACES2065_1, to=ACESCG)


@command("to-acescct", params=[*_CONVERSION])
def to_acescct(**arguments: Any) -> int:
    """Convert to ACEScct, for grading.

    ACEScct is written as float. It is a working space: do not deliver or archive it. An untagged file
    is read as ACES2065-1, with a warning.

    \b
    Example:
      aces to-acescct plates/ -o grading/
    """
    return _convert(arguments, assumed=ACES2065_1, to=ACESCCT)


@command("to-aces", params=[*_WITH_CONTAINER])
def to_aces(**arguments: Any) -> int:
    """Convert any space to ACES2065-1, for delivery.

    An untagged file needs --from.

    \b
    Example:
      aces to-aces comp/ -o delivery/ --from acescg --container
    """
    return _convert(arguments, to=ACES2065_1)


@command("from-acescg", params=[*_WITH_CONTAINER])
@_to_aces_by_default
def from_acescg(**arguments: Any) -> int:
    """Convert ACEScg to ACES2065-1.

    A file that is tagged as anything else is refused.

    \b
    Example:
      aces from-acescg "comp/shot.%04d.exr" -o delivery/ --compression piz
    """
    return _convert(arguments, assumed=ACESCG, only=True)


@command("from-acescct", params=[*_WITH_CONTAINER])
@_to_aces_by_default
def from_acescct(**arguments: Any) -> int:
    """Convert ACEScct to ACES2065-1 or ACEScg.

    A file that is tagged as anything else is refused.

    \b
    Example:
      aces from-acescct graded/ -o work/ --to acescg
    """
    return _convert(arguments, assumed=ACESCCT, only=True)


@command("convert", params=[*_WITH_CONTAINER])
@click.option(
    "--to",
    "to_space",
    metavar="SPACE",
    type=options.SPACE,
    required=True,
    help="The target space; see `aces spaces`.",
)
def convert(**arguments: Any) -> int:
    """Convert between any two spaces.

    An untagged file needs --from.

    \b
    Example:
      aces convert camera/ -o plates/ --from "ARRI LogC4" --to acescg
    """
    return _convert(arguments)


@command("grade", params=[*_WITH_CONTAINER])
@click.option("--slope", metavar="R G B", type=Number(), nargs=3, help="Default: 1 1 1.")
@click.option("--offset", metavar="R G B", type=Number(), nargs=3, help="Default: 0 0 0.")
@click.option("--power", metavar="R G B", type=Number(), nargs=3, help="Default: 1 1 1.")
@click.option("--saturation", metavar="S", type=Number(), help="Default: 1.")
@options.of(Looks)
@click.option(
    "--to",
    "to_space",
    metavar="SPACE",
    type=options.SPACE,
    help="The target space. Default: the source's, or with --amf ACES2065-1.",
)
def grade(**arguments: Any) -> int:
    """Apply a CDL, a LUT or an ACES Metadata File.

    The order is gamut compression, CDL, LUT. The CDL is unclamped, and everything is recorded in the
    header. An untagged file is read as ACES2065-1, with a warning.

    \b
    Example:
      aces grade plates/ -o graded/ --slope 1.1 1 0.9 --saturation 0.8
      aces grade plates/ -o graded/ --cdl reel1.ccc --cdl-id sh010
      aces grade plates/ -r -o graded/ --cdl cut.edl --cdl-match --lut show.cube --lut-space acescct
    """
    from aces_cli.colour.cdl import Cdl

    numbers = {name: value for name in Cdl._fields if (value := arguments.pop(name)) is not None}
    if not numbers and all(arguments[name] is None for name in ("cdl", "cdl_id", "lut", "amf")):
        raise click.UsageError(
            "no grade is given; give --cdl, --lut or --amf, or --slope, --offset, --power or --saturation"
        )
    return _convert({**arguments, "grade": Cdl(**numbers) if numbers else None}, assumed=ACES2065_1)
