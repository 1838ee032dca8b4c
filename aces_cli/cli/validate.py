"""The two validators."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from aces_cli.cli import console, options
from aces_cli.cli.options import PATH, Voice, stack
from aces_cli.errors import UsageError
from aces_cli.settings.check import Delivery, ValidateFiles

if TYPE_CHECKING:
    from aces_cli.batch.frames import Frame
    from aces_cli.batch.validate import Validation


def _report_path(ctx: click.Context, param: click.Parameter, value: str | None) -> str | None:
    if value is not None and (value in ("", "-") or value.lower().endswith(".exr") or os.path.isdir(value)):
        raise click.BadParameter(f"{value!r} is not a name for a report file")
    return value


_checking = stack(
    options.inputs,
    options.of(ValidateFiles, without=Delivery.options),
    click.option(
        "--junit", metavar="FILE", type=PATH, callback=_report_path, help="Also write a JUnit XML report."
    ),
    click.option(
        "--html", metavar="FILE", type=PATH, callback=_report_path, help="Also write a page with fault maps."
    ),
    options.printing,
)


@click.command("validate-range")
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


@click.command("validate-delivery")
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
            try:
                if voice.as_json:
                    console.result_json(done.report.as_json())
                else:
                    plain.print_text(done.report, quiet=voice.quiet, dry_run=settings.dry_run)
            finally:  # a closed pipe does not cost the files
                if not settings.dry_run:
                    _write_files(done, junit, html)
    return 0 if done.report.ok else 1


def _write_files(done: "Validation", junit: str | None, html: str | None) -> None:
    from aces_cli.system.atomic import atomic_write

    if junit:
        from aces_cli.cli.reports.junit import junit_xml

        with atomic_write(junit, replace=True) as stream:
            stream.write(junit_xml(done.report))
    if html:
        from aces_cli.cli.reports.page import html_page

        page = html_page(*done)
        with atomic_write(html, replace=True) as stream:
            stream.write(page)
