"""The two validators."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from aces_cli.cli import console, options
from aces_cli.cli.options import PATH, Voice, stack
from aces_cli.errors import UsageError
from aces_cli.settings.check import Delivery, ValidateFiles
from aces_cli.system.atomic import atomic_write, write_error

if TYPE_CHECKING:
    from aces_cli.batch.frames import Frame
    from aces_cli.batch.validate import Validation


_REPORTS = ("junit", "html")


def _is_report_name(path: str) -> bool:
    return not (
        path in ("", "-")
        or path.lower().endswith((".exr", ".sxr", ".dpx", ".tif", ".tiff"))
        or os.path.isdir(path)
    )


def _report_path(ctx: click.Context, param: click.Parameter, value: str | None) -> str | None:
    if value is not None and not _is_report_name(value):
        raise click.BadParameter(f"{value!r} is not a name for a report file")
    return value


class Reporting(click.Command):
    """Removes the reports of an earlier run first, so that a run which ends early, even on a mistyped
    option, cannot leave a passing one behind.
    """

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        lenient = click.Context(self, resilient_parsing=True, ignore_unknown_options=True, parent=ctx.parent)
        given, _, _ = self.make_parser(lenient).parse_args(list(args))
        if not (ctx.resilient_parsing or given.get("dry_run") is True or given.get("help") is True):
            for path in map(given.get, _REPORTS):
                if isinstance(path, str) and _is_report_name(path) and os.path.isfile(path):
                    try:
                        os.unlink(os.path.realpath(path))
                    except OSError as error:
                        raise write_error(path, error) from None
        return super().parse_args(ctx, args)


_checking = stack(
    options.inputs,
    options.of(ValidateFiles, without=[*Delivery.options, "input_format"]),
    click.option(
        "--junit", metavar="FILE", type=PATH, callback=_report_path, help="Also write a JUnit XML report."
    ),
    click.option(
        "--html", metavar="FILE", type=PATH, callback=_report_path, help="Also write a page with fault maps."
    ),
    options.printing,
)


@click.command("validate-range", cls=Reporting)
@options.one(ValidateFiles, "input_format")
@_checking
def validate_range(**arguments: Any) -> int:
    """Fail on NaN, Inf and values past +/-65504.

    Negative values and values above 1 are valid ACES. Reports each channel's minimum and maximum, and
    the first offending pixel.

    \b
    Example:
      aces validate-range 'render/shot.####.exr' --max 1000 --json
    """
    return _validate(**arguments)


@click.command("validate-delivery", cls=Reporting)
@options.of(Delivery, profile="studio")
@_checking
def validate_delivery(**arguments: Any) -> int:
    """Check shots against a delivery profile.

    Does all that validate-range does, and checks space, type, compression, tags and names, and each
    sequence for gaps and changes.

    \b
    Example:
      aces validate-delivery delivery/ -r --frames 1001-1096 --junit report.xml
    """
    return _validate(**arguments)


def _validate(junit: str | None, html: str | None, **arguments: Any) -> int:
    from aces_cli.batch.validate import validate
    from aces_cli.cli.reports import plain

    if junit and junit == html:
        raise UsageError("--junit and --html name the same file; give each its own")
    voice = Voice.taken_from(arguments)
    with console.progress(voice.quiet) as progress:
        settings = ValidateFiles(**arguments, progress=progress)
        listing = settings.dry_run and not voice.as_json

        def explain(frame: "Frame", decisions: Sequence[str]) -> None:
            for line in (frame.path, *(f"  {decision}" for decision in decisions)):
                (console.result if listing else console.remark)(line)

        with validate(settings, explain if listing or voice.verbose else None) as done:
            if not settings.dry_run:  # first, so that a closed pipe does not cost the files
                _write_files(done, junit, html)
            if voice.as_json:
                console.result_json(done.report.as_json())
            else:
                plain.print_text(done.report, quiet=voice.quiet, dry_run=settings.dry_run)
    return 0 if done.report.ok else 1


def _write_files(done: "Validation", junit: str | None, html: str | None) -> None:

    if junit:
        from aces_cli.cli.reports.junit import junit_xml

        with atomic_write(os.path.realpath(junit), replace=True, shown=junit) as stream:
            stream.write(junit_xml(done.report))
    if html:
        from aces_cli.cli.reports.page import html_page

        page = html_page(*done)
        with atomic_write(os.path.realpath(html), replace=True, shown=html) as stream:
            stream.write(page)
