"""The conversion commands: one general form, and the named ones that fix its source or target."""

from typing import TYPE_CHECKING, Any

import click

from aces_cli.cli import options
from aces_cli.cli.options import Arguments, Number, choice, flag, stack
from aces_cli.colour.spaces import ACES2065_1, ACESCCT, ACESCG, Space
from aces_cli.exr.compression import CHOICES, find_codec

if TYPE_CHECKING:
    from aces_cli.colour.cdl import Cdl

_conversion = stack(
    options.inputs,
    options.output,
    options.source,
    options.cat,
    options.ocio,
    click.option("--type", "pixel_type", type=choice("half", "float"), help="The colour channels' type."),
    click.option(
        "--compression",
        metavar="NAME",
        type=choice(*CHOICES),
        help=f"One of {', '.join(CHOICES)}. Default: the source's if it is lossless, else zip.",
    ),
    click.option(
        "--nonfinite",
        type=choice("keep", "fix", "error"),
        default="keep",
        show_default=True,
        help="Pass NaN and Inf on with a warning, make them 0 and +/-65504, or fail the frame.",
    ),
    flag("--clamp-negative", help="Make negative linear results 0."),
    flag("--gamut-compress", help="Apply the ACES Reference Gamut Compression, unless the file records it."),
    flag("--unpremultiply", help="Divide by alpha around non-linear steps."),
    options.layers,
    options.running,
)
_container = stack(
    flag("--container", help="Write an ST 2065-4 ACES container."),
    flag("--drop-extra", help="Leave out the layers, parts and levels that a container cannot hold."),
)
_to_aces_by_default = click.option(
    "--to", "target", metavar="SPACE", default=ACES2065_1.name, show_default=True, help="The target space."
)


def _convert(
    arguments: Arguments,
    target: Space | None,
    assumed: Space | None = None,
    *,
    only_assumed: bool = False,
    cdl: "Cdl | None" = None,
) -> int:
    from aces_cli.batch.outputs import Naming
    from aces_cli.cli.session import Session, layer_rules
    from aces_cli.cli.writing import write_each
    from aces_cli.jobs.convert import ConvertJob
    from aces_cli.jobs.options import ConvertOptions
    from aces_cli.jobs.tags import SourceRule

    wanted = ConvertOptions(
        source=SourceRule(
            options.space(arguments, "source"), assumed, only_assumed, options.ocio_config(arguments)
        ),
        target=target,
        cat=arguments["cat"],
        pixel_type=arguments["pixel_type"],
        codec=arguments["compression"] and find_codec(arguments["compression"]),
        clamp_negative=arguments["clamp_negative"],
        nonfinite=arguments["nonfinite"],
        unpremultiply=arguments["unpremultiply"],
        gamut_compress=arguments["gamut_compress"],
        grade=cdl,
        container=arguments.get("container", False),
        drop_extra=arguments.get("drop_extra", False),
        layers=layer_rules(arguments),
    ).checked()
    with Session(arguments) as session:
        return write_each(
            session, Naming(), lambda path, to: ConvertJob(path, to, wanted, arguments["dry_run"])
        )


@click.command("to-acescg")
@_conversion
def to_acescg(**arguments: Any) -> int:
    """Convert to ACEScg, for rendering and compositing.

    INPUT is a file, a directory, a glob, a frame pattern, or - for standard input. An untagged file
    is read as ACES2065-1, with a warning.

    \b
    Example:
      aces to-acescg 'plates/shot.####.exr' -o work/ --frames 1001-1100
    """
    return _convert(arguments, ACESCG, ACES2065_1)


@click.command("to-acescct")
@_conversion
def to_acescct(**arguments: Any) -> int:
    """Convert to ACEScct, for grading.

    ACEScct is written as float. It is a working space: do not deliver or archive it. An untagged file
    is read as ACES2065-1, with a warning.

    \b
    Example:
      aces to-acescct plates/ -o grading/
    """
    return _convert(arguments, ACESCCT, ACES2065_1)


@click.command("to-aces")
@_conversion
@_container
def to_aces(**arguments: Any) -> int:
    """Convert any space to ACES2065-1, for delivery.

    An untagged file needs --from.

    \b
    Example:
      aces to-aces comp/ -o delivery/ --from acescg --container
    """
    return _convert(arguments, ACES2065_1)


@click.command("from-acescg")
@_to_aces_by_default
@_conversion
@_container
def from_acescg(**arguments: Any) -> int:
    """Convert ACEScg to ACES2065-1.

    A file that is tagged as anything else is refused.

    \b
    Example:
      aces from-acescg 'comp/shot.%04d.exr' -o delivery/ --compression piz
    """
    return _convert(arguments, options.space(arguments, "target"), ACESCG, only_assumed=True)


@click.command("from-acescct")
@_to_aces_by_default
@_conversion
@_container
def from_acescct(**arguments: Any) -> int:
    """Convert ACEScct to ACES2065-1 or ACEScg.

    A file that is tagged as anything else is refused.

    \b
    Example:
      aces from-acescct graded/ -o work/ --to acescg
    """
    return _convert(arguments, options.space(arguments, "target"), ACESCCT, only_assumed=True)


@click.command("convert")
@click.option("--to", "target", metavar="SPACE", required=True, help="The target space; see `aces spaces`.")
@_conversion
@_container
def convert(**arguments: Any) -> int:
    """Convert between any two spaces.

    An untagged file needs --from.

    \b
    Example:
      aces convert camera/ -o plates/ --from 'ARRI LogC4' --to acescg
    """
    return _convert(arguments, options.space(arguments, "target"))


@click.command("grade")
@click.option("--slope", metavar="R G B", type=Number(), nargs=3, help="Default: 1 1 1.")
@click.option("--offset", metavar="R G B", type=Number(), nargs=3, help="Default: 0 0 0.")
@click.option("--power", metavar="R G B", type=Number(), nargs=3, help="Default: 1 1 1.")
@click.option("--saturation", metavar="S", type=Number(), help="Default: 1.")
@options.cdl_file
@click.option("--to", "target", metavar="SPACE", help="The target space. Default: the source's.")
@_conversion
@_container
def grade(**arguments: Any) -> int:
    """Apply an ASC CDL in ACEScct.

    The grade is unclamped, and is recorded in the header. An untagged file is read as ACES2065-1,
    with a warning.

    \b
    Example:
      aces grade plates/ -o graded/ --slope 1.1 1 0.9 --saturation 0.8
      aces grade plates/ -o graded/ --cdl reel1.ccc --cdl-id sh010
    """
    from aces_cli.colour.cdl import Cdl

    given = {name: arguments[name] for name in Cdl._fields if arguments[name] is not None}
    if given and arguments["cdl"] is not None:
        raise click.UsageError(f"give the grade as --cdl or as numbers, not both (--{next(iter(given))})")
    cdl = options.grade_from_file(arguments)
    if cdl is None and not given:
        raise click.UsageError("no grade: give --cdl, or --slope, --offset, --power or --saturation")
    return _convert(
        arguments, options.space(arguments, "target"), ACES2065_1, cdl=cdl or Cdl(**given).checked()
    )
