"""The `aces` group, which imports a command's module only when that command is wanted."""

from importlib import import_module

import click

from aces_cli import __version__
from aces_cli.text import suggestion

_COMMANDS = {
    "Convert": {
        "to-acescg": "convert",
        "to-acescct": "convert",
        "to-aces": "convert",
        "from-acescg": "convert",
        "from-acescct": "convert",
        "convert": "convert",
        "grade": "convert",
    },
    "Check": {
        "validate-range": "validate",
        "validate-delivery": "validate",
        "diff": "diff",
        "manifest": "delivery",
        "profile": "delivery",
    },
    "Look": {
        "info": "info",
        "preview": "preview",
        "views": "views",
        "amf": "amf",
    },
    "Colour science": {
        "spaces": "spaces",
        "value": "colour",
        "npm": "colour",
        "ricd": "spectral",
        "white-point": "spectral",
    },
    "Help": {
        "doctor": "doctor",
        "help": "help",
    },
}
"""Under each heading, the commands and their modules."""
_MODULES = {name: module for commands in _COMMANDS.values() for name, module in commands.items()}


def _command(name: str) -> click.Command:
    module = import_module(f"aces_cli.cli.{_MODULES[name]}")
    command: click.Command = getattr(module, name.replace("-", "_"))
    return command


def _summary(name: str) -> str:
    return (_command(name).help or "").partition("\n")[0]


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            if not ctx.resilient_parsing and (hint := suggestion(cmd_name, _MODULES)):
                ctx.fail(f"there is no command {cmd_name!r} ({hint})")
            return None
        return _command(cmd_name)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, _MODULES))
        for heading, commands in _COMMANDS.items():
            with formatter.section(heading):
                formatter.write_dl([(f"{name:{width}}", _summary(name)) for name in commands])


@click.group(
    cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, message="aces %(version)s")
def aces() -> None:
    """Convert OpenEXR frames and sequences between the ACES encodings, and check ACES deliveries.

    \b
    Example:
      aces to-acescg "plates/shot.####.exr" -o work/
      aces validate-delivery delivery/ --junit report.xml

    Exit codes: 0 success, 1 a file failed, 2 wrong usage or no input, 130 interrupted.
    """
