"""The two validators."""

import os
import re
from itertools import islice
from typing import TYPE_CHECKING, Any

import click

from aces_cli.cli import console, options
from aces_cli.cli.options import PATH, Arguments, Number, choice, flag, stack
from aces_cli.errors import UsageError
from aces_cli.jobs.findings import CHECK_CODES
from aces_cli.text import suggestion

if TYPE_CHECKING:
    from aces_cli.batch.report import Report
    from aces_cli.cli.session import Session
    from aces_cli.jobs.checks import CheckOptions


def _codes(ctx: click.Context, param: click.Parameter, values: tuple[str, ...]) -> set[str]:
    codes = {code.strip().lower() for value in values for code in value.split(",")}
    for code in sorted(codes.difference(CHECK_CODES)):
        hint = suggestion(code, CHECK_CODES) or f"the codes are {', '.join(CHECK_CODES)}"
        raise click.BadParameter(f"{code!r} is not a code ({hint})")
    return codes


def _resolution(ctx: click.Context, param: click.Parameter, value: str | None) -> tuple[int, int] | None:
    if value is None:
        return None
    match = re.fullmatch(r"([1-9][0-9]{0,8})[xX]([1-9][0-9]{0,8})", value)
    if match is None:
        raise click.BadParameter(f"{value!r} is not a size like 4096x2160")
    return int(match[1]), int(match[2])


def _report_path(ctx: click.Context, param: click.Parameter, value: str | None) -> str | None:
    if value is not None and (value in ("", "-") or value.lower().endswith(".exr") or os.path.isdir(value)):
        raise click.BadParameter(f"{value!r} is not a name for a report file")
    return value


_checking = stack(
    options.inputs,
    click.option("--min", "minimum", type=Number(), help="Also fail on colour values below this."),
    click.option("--max", "maximum", type=Number(), help="Also fail on colour values above this."),
    click.option(
        "--max-outside-ap1",
        metavar="PERCENT",
        type=Number(0, 100),
        help="Fail if more of a layer's pixels than this have a negative AP1 component.",
    ),
    click.option(
        "--from", "source", metavar="SPACE", help="The space to measure gamut and draw fault maps in."
    ),
    options.ocio,
    flag("--strict", help="Fail on warnings too."),
    click.option(
        "--ignore", metavar="CODE", multiple=True, callback=_codes, help="Drop these findings. Repeatable."
    ),
    click.option(
        "--junit", metavar="FILE", type=PATH, callback=_report_path, help="Also write a JUnit XML report."
    ),
    click.option(
        "--html", metavar="FILE", type=PATH, callback=_report_path, help="Also write a page with fault maps."
    ),
    options.layers,
    options.running,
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
    return _validate("validate-range", arguments)


@click.command("validate-delivery")
@click.option(
    "--profile",
    type=choice("studio", "st2065-4"),
    default="studio",
    show_default=True,
    help="What studios commonly accept, or the strict ACES container.",
)
@click.option(
    "--resolution", metavar="WxH", callback=_resolution, help="The display window that is expected."
)
@flag("--headers-only", help="Skip the checks that read pixels.")
@_checking
def validate_delivery(**arguments: Any) -> int:
    """Check shots against a delivery profile.

    Does all that validate-range does, and checks space, type, compression, tags and names, and each
    sequence for gaps and changes.

    \b
    Example:
      aces validate-delivery delivery/ -r --frames 1001-1096 --junit report.xml
    """
    return _validate(f"validate-delivery --profile {arguments['profile']}", arguments)


def _validate(title: str, arguments: Arguments) -> int:
    from aces_cli.cli.session import Session, layer_rules
    from aces_cli.jobs.checks import CheckOptions

    wanted = CheckOptions(
        minimum=arguments["minimum"],
        maximum=arguments["maximum"],
        max_outside_ap1=arguments["max_outside_ap1"],
        profile=arguments.get("profile"),
        resolution=arguments.get("resolution"),
        headers_only=arguments.get("headers_only", False),
        source=options.space(arguments, "source"),
        layers=layer_rules(arguments),
        ocio_config=options.ocio_config(arguments),
    ).checked()
    if arguments["junit"] and arguments["junit"] == arguments["html"]:
        raise UsageError("--junit and --html name the same file; give each its own")
    if arguments["dry_run"]:
        # Only what every command checks: that the files are there, and that their headers can be read.
        wanted = CheckOptions(headers_only=True, layers=wanted.layers)
    elif not wanted.headers_only:
        import aces_cli.jobs.pixelchecks  # noqa: F401  (once, before the workers fork)

    with Session(arguments) as session:
        report = _check(title, session, wanted)
        try:
            _print(session, report)
        finally:  # a closed pipe does not cost the files
            if not arguments["dry_run"]:
                _write_files(session, report, wanted)
    return 0 if report.ok else 1


def _check(title: str, session: "Session", wanted: "CheckOptions") -> "Report":
    from aces_cli.batch.report import Report, check_series
    from aces_cli.jobs.checks import FileReport
    from aces_cli.jobs.outcome import Failure
    from aces_cli.jobs.validate import ValidateJob, unreadable

    arguments = session.arguments
    listing = arguments["dry_run"] and not arguments["as_json"]
    say = console.result if listing else console.remark
    explain = session.verbose or listing
    jobs = [
        ValidateJob(session.path_of(f), os.path.basename(f.path), wanted, explain) for f in session.frames
    ]
    reports = []
    for result, frame in zip(session.run(jobs), session.frames):
        reports.append(FileReport((unreadable(result.message),)) if isinstance(result, Failure) else result)
        if explain:
            say(frame.path)
            for line in reports[-1].decisions:
                say(f"  {line}")
    remaining = iter(reports)
    checked = [
        check_series(
            series,
            list(islice(remaining, len(series.frames))),
            delivery=bool(wanted.profile),
            strict=arguments["strict"],
            ignore=arguments["ignore"],
        )
        for series in session.series
    ]
    return Report(title, arguments["strict"], checked)


def _print(session: "Session", report: "Report") -> None:
    from aces_cli.cli.reports import plain

    if session.arguments["as_json"]:
        plain.print_json(report)
    else:
        plain.print_text(report, quiet=session.quiet, dry_run=session.arguments["dry_run"])


def _write_files(session: "Session", report: "Report", wanted: "CheckOptions") -> None:
    from aces_cli.exr.atomic import atomic_write

    if path := session.arguments["junit"]:
        from aces_cli.cli.reports.junit import junit_xml

        with atomic_write(path, replace=True) as stream:
            stream.write(junit_xml(report))
    if path := session.arguments["html"]:
        from aces_cli.cli.reports.page import html_page

        page = html_page(report, wanted, session.path_of)
        with atomic_write(path, replace=True) as stream:
            stream.write(page)
