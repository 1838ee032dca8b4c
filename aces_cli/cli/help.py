"""Help pages whose options stand in groups, and `aces help`."""

from collections.abc import Callable
from typing import Any

import click

from aces_cli.cli import console

_FEWEST_GROUPED = 10
_HEADINGS = {
    "Files": "--output --frames --recursive --input-format --overwrite --skip-existing --start-frame "
    "--frame-offset",
    "Delivery": "--profile --resolution --shots --shot-columns --verify --manifest --headers-only",
    "Limits": "--min --max --max-outside-ap1 --tolerance --attributes",
    "Accuracy": "--exact",
    "Picture": "--width --size --fill --display --view --exposure --layer --faults --contact-sheet "
    "--hold-missing",
    "Grade": "--slope --offset --power --saturation --cdl --cdl-id --cdl-match --match-by "
    "--cdl-space --lut --lut-space "
    "--lut-output-space --lut-is-display --amf",
    "Colour": "--to --from --ocio-config --cat --gamut-compress --clamp-negative --nonfinite --unpremultiply "
    "--input-range --input-alpha --textures --from-display --from-view",
    "Layers": "--layers --color-layers --data-layers --layer-rules --drop-alpha --drop-extra --plain",
    "Storage": "--format --container --type --match-alpha --compression --bits --allow-clipping",
    "Metadata": "--set --unset --fps --timecode",
    "Reports": "--strict --ignore --quiet --verbose --json --junit --html",
    "Running": "--jobs --scheduler --dry-run --help",
}


class Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Says when a file is missing or overridden. A script may mean that, or expect LUTs to stack."""
        values, _, given = self.make_parser(ctx).parse_args(list(args))
        rest = super().parse_args(ctx, args)
        for param in () if ctx.resilient_parsing else dict.fromkeys(given):
            if param.metavar != "FILE" or param.multiple:
                continue
            flag = param.opts[-1]
            if values.get(str(param.name)) == "":
                console.remark(f"note: {flag} is empty, and so names no file")
            elif given.count(param) > 1:
                console.remark(f"note: {flag} takes one file, so only the last that you gave is used")
        return rest

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """An option that no heading names stands first, under Options."""
        options = (param for param in self.get_params(ctx) if isinstance(param, click.Option))
        records = {max(one.opts, key=len): row for one in options if (row := one.get_help_record(ctx))}
        headings = _HEADINGS if len(records) >= _FEWEST_GROUPED else {}
        groups = {
            heading: [records.pop(flag) for flag in flags.split() if flag in records]
            for heading, flags in headings.items()
        }
        for heading, rows in {"Options": list(records.values()), **groups}.items():
            if rows:
                with formatter.section(heading):
                    formatter.write_dl(rows)


def command(name: str, kind: type[Command] = Command, **more: Any) -> Callable[[Callable[..., Any]], Command]:
    return click.command(name, cls=kind, **more)


def _command_names(ctx: click.Context, param: click.Parameter, start: str) -> list[str]:
    group = ctx.find_root().command
    assert isinstance(group, click.Group)
    return [name for name in group.list_commands(ctx) if name.startswith(start)]


@command("help")
@click.argument("name", metavar="[COMMAND]", required=False, shell_complete=_command_names)
@click.pass_context
def help(ctx: click.Context, name: str | None) -> None:
    """Show the help of a command.

    \b
    Example:
      aces help to-acescg
    """
    shown = root = ctx.find_root()
    if name is not None:
        assert isinstance(root.command, click.Group)
        _, found, _ = root.command.resolve_command(root, [name])
        assert found
        shown = click.Context(found, root, name)
    click.echo(shown.get_help())
