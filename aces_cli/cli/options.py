"""Click options, made from settings or shared by several commands."""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar

import click
from click.shell_completion import CompletionItem

from aces_cli.cli import console
from aces_cli.colour.lookup import completions
from aces_cli.colour.spaces import OcioConfig
from aces_cli.errors import UsageError
from aces_cli.settings.base import Option, Settings

Function = TypeVar("Function", bound=Callable[..., Any])
Decorator = Callable[[Any], Any]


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


class SpaceName(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    """Only for shell completion: which names are known depends on the other options."""

    name = "space"

    def shell_complete(self, ctx: click.Context, param: click.Parameter, incomplete: str) -> list[Any]:
        return list(map(CompletionItem, completions(incomplete, _config_so_far(ctx))))


class ViewName(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    """As `SpaceName`, for a display or for one of its views."""

    def __init__(self, name: str) -> None:
        self.name = name

    def shell_complete(self, ctx: click.Context, param: click.Parameter, incomplete: str) -> list[Any]:
        from aces_cli.colour.ocio import views

        display = ctx.params.get("from_display" if param.name == "from_view" else "display")
        names = views.completions(
            incomplete, _config_so_far(ctx), of_views=self.name == "view", display=display
        )
        return list(map(CompletionItem, names))


def _config_so_far(ctx: click.Context) -> OcioConfig | None:
    """A config that is not there completes nothing, and is reported when the command runs."""
    from aces_cli.jobs.resolve import named_config

    try:
        return named_config(ctx.params.get("ocio_config"))
    except UsageError:
        return None


SPACE = SpaceName()


def stack(*decorators: Decorator) -> Callable[[Function], Function]:
    def apply(function: Function) -> Function:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def built(*decorators: Decorator) -> tuple[click.Parameter, ...]:
    """Parameters that many commands can share."""
    return tuple(click.command()(stack(*decorators)(lambda: None)).params)


def flag(*names: str, help: str) -> Decorator:
    return click.option(*names, is_flag=True, help=help)


def choice(*values: str) -> "click.Choice[str]":
    return click.Choice(values, case_sensitive=False)


PATH = click.Path(readable=False)  # for shell completion; the commands judge paths themselves

as_json = click.option(
    "--json",
    "as_json",
    is_flag=True,
    is_eager=True,
    callback=lambda ctx, param, value: console.promise_json() if value else False,
    help="Print the result as JSON.",
)
quiet = flag("-q", "--quiet", help="Print only what fails.")
verbose = flag("-v", "--verbose", help="Show each file, and each decision about it.")
printing = stack(quiet, verbose, as_json)
inputs = click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=PATH)
output = click.option(
    "-o",
    "--output",
    metavar="OUTPUT",
    type=PATH,
    required=True,
    help="A file, frame pattern or directory, or -.",
)


def _click_option(name: str, option: Option, default: Any) -> Decorator:
    kind: Any = None
    if option.choices:
        kind = choice(*option.choices)
    elif option.number:
        kind = Number(*option.number)
    elif option.integer:
        kind = click.IntRange(*option.integer) if option.integer[0] >= 0 else int
    elif option.metavar == "SPACE":
        kind = SPACE
    elif option.metavar in ("DISPLAY", "VIEW"):
        kind = ViewName(option.metavar.lower())
    elif option.metavar == "FILE" or name == "profile":
        kind = PATH
    return click.option(
        *option.flags,
        name,
        type=kind,
        metavar=option.metavar,
        is_flag=default is False,
        multiple=option.repeats,
        default=default,
        callback=(lambda ctx, param, values: values or None) if option.repeats and default is None else None,
        show_default=bool(default),
        help=f"{option.help} Repeatable." if option.repeats else option.help,
    )


def of(
    kind: type[Settings], *, without: Iterable[str] = (), **defaults: Any
) -> Callable[[Function], Function]:
    """The flags of some settings. `defaults` are those in which the command differs from the API."""
    defaults = {"jobs": None, **defaults}
    left_out = set(without)
    return stack(
        *(
            _click_option(name, declared, defaults.get(name, declared.default))
            for name, declared in kind.options().items()
            if name not in left_out
        )
    )


def one(kind: type[Settings], name: str) -> Callable[[Function], Function]:
    return of(kind, without=kind.options().keys() - {name})


class Voice(NamedTuple):
    """How a command prints its result."""

    as_json: bool = False
    quiet: bool = False
    verbose: bool = False

    @classmethod
    def taken_from(cls, arguments: dict[str, Any]) -> "Voice":
        as_json, quiet, verbose = (arguments.pop(name, False) for name in cls._fields)
        return cls(as_json, quiet, verbose and not quiet)
