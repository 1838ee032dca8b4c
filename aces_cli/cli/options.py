"""The options that several commands share."""

import math
import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

import click

from aces_cli.colour.spaces import ADAPTATIONS, Space

if TYPE_CHECKING:
    from aces_cli.colour.cdl import Cdl

Function = TypeVar("Function", bound=Callable[..., Any])
Decorator = Callable[[Any], Any]
Arguments = dict[str, Any]


class Number(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    name = "number"

    def __init__(self, least: float = -math.inf, most: float = math.inf) -> None:
        self._least, self._most = least, most

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        try:
            number = float(value)
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            self.fail(f"{value!r} is not a finite number", param, ctx)
        if not self._least <= number <= self._most:
            self.fail(f"{value} is not between {self._least:g} and {self._most:g}", param, ctx)
        return number


def stack(*decorators: Decorator) -> Callable[[Function], Function]:
    def apply(function: Function) -> Function:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def flag(*names: str, help: str) -> Decorator:
    return click.option(*names, is_flag=True, help=help)


def choice(*values: str) -> "click.Choice[str]":
    return click.Choice(values, case_sensitive=False)


PATH = click.Path(readable=False)  # for shell completion; the commands judge paths themselves

as_json = flag("--json", "as_json", help="Print the result as JSON.")
cat = click.option(
    "--cat",
    type=choice(*ADAPTATIONS),
    default="bradford",
    show_default=True,
    help="Adaptation between whites.",
)
ocio = click.option(
    "--ocio-config",
    metavar="FILE",
    type=PATH,
    help="Where to look for spaces that are not ours, before the built-in config. Default: $OCIO.",
)
source = click.option("--from", "source", metavar="SPACE", help="The source space, whatever the tags say.")
cdl_file = stack(
    click.option(
        "--cdl", metavar="FILE", type=PATH, help="Take the grade from a .cc, .ccc, .cdl or EDL file."
    ),
    click.option(
        "--cdl-id", metavar="ID", help="Which correction: an id, EDL event, clip name, or #position."
    ),
)
inputs = stack(
    click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=PATH),
    click.option("--frames", metavar="RANGE", help="Only these frames, which must all exist: 1001-1100x2."),
    flag("-r", "--recursive", help="Search directories in depth; outputs keep the tree."),
)
output = stack(
    click.option(
        "-o",
        "--output",
        metavar="OUTPUT",
        type=PATH,
        required=True,
        help="A file, frame pattern or directory, or -.",
    ),
    flag("--overwrite", help="Replace outputs that exist."),
    flag("--skip-existing", help="Resume: keep outputs that are complete, and redo the others."),
)
layers = stack(
    click.option(
        "--color-layers", metavar="GLOB", multiple=True, help="Treat these layers as colour. Repeatable."
    ),
    click.option(
        "--data-layers", metavar="GLOB", multiple=True, help="Treat these layers as data. Repeatable."
    ),
)
jobs = click.option(
    "-j", "--jobs", metavar="N", type=click.IntRange(1, 1024), help="CPUs to use. Default: all that we may."
)
running = stack(
    jobs,
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster, over shared storage."),
    flag("-n", "--dry-run", help="Show what would be done, from the headers, and write nothing."),
    flag("-q", "--quiet", help="Print only what fails."),
    flag("-v", "--verbose", help="Show each file, and each decision about it."),
    as_json,
)


def ocio_config(arguments: Arguments) -> str | None:
    """Absolute, so that a cluster's workers load the same config."""
    config: str | None = arguments.get("ocio_config") or os.environ.get("OCIO") or None
    return config if config is None or config.startswith("ocio://") else os.path.abspath(config)


def space(arguments: Arguments, key: str) -> Space | None:
    from aces_cli.colour.lookup import find_space

    return None if arguments.get(key) is None else find_space(arguments[key], ocio_config(arguments))


def grade_from_file(arguments: Arguments) -> "Cdl | None":
    if arguments["cdl"] is None:
        if arguments["cdl_id"] is not None:
            raise click.UsageError("--cdl-id needs --cdl")
        return None
    from aces_cli.formats.cdlfile import read_cdl

    return read_cdl(arguments["cdl"], arguments["cdl_id"])
