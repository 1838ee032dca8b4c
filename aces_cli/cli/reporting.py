"""What the commands that give a verdict share: their report options, and writing the reports."""

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from aces_cli.cli import console, options
from aces_cli.cli.help import Command
from aces_cli.cli.options import PATH, Voice, stack
from aces_cli.errors import UsageError
from aces_cli.sequences.kinds import names_an_image
from aces_cli.system.atomic import atomic_write
from aces_cli.system.paths import would_be_one
from aces_cli.wording import Phrase

if TYPE_CHECKING:
    from aces_cli.batch.report import Report


def _is_report_name(path: str) -> bool:
    return not (path in ("", "-") or names_an_image(path) or os.path.isdir(path))


def _report_path(ctx: click.Context, param: click.Parameter, value: str | None) -> str | None:
    if value is not None and not _is_report_name(value):
        raise click.BadParameter(f"{value!r} is not a name for a report file")
    return value


class Reporting(Command):
    """Removes the reports of an earlier run first, so that a run which ends early, even on a mistyped
    option, cannot leave a passing one behind.
    """

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        lenient = click.Context(self, resilient_parsing=True, ignore_unknown_options=True, parent=ctx.parent)
        given, unparsed, _ = self.make_parser(lenient).parse_args(list(args))
        named = {kind: given.pop(kind, None) for kind in ("junit", "html")}
        reports = {
            kind: path for kind, path in named.items() if isinstance(path, str) and _is_report_name(path)
        }
        if reports and not (ctx.resilient_parsing or given.get("help") is True):
            values = [
                x for value in given.values() for x in (value if isinstance(value, list | tuple) else [value])
            ]
            from aces_cli.cli.reports.earlier import clear_reports  # which loads the manifests' engine

            manifests = given.get("manifest")
            clear_reports(
                reports,
                inputs=[value for value in (*values, *unparsed) if isinstance(value, str)],
                manifests=manifests if isinstance(manifests, list) else (),
                dry_run=given.get("dry_run") is True,
            )
        return super().parse_args(ctx, args)


report_options = stack(
    click.option(
        "--junit", metavar="FILE", type=PATH, callback=_report_path, help="Also write a JUnit XML report."
    ),
    click.option(
        "--html", metavar="FILE", type=PATH, callback=_report_path, help="Also write a page with pictures."
    ),
    options.printing,
)


class Reports(NamedTuple):
    """Those that the user asked for."""

    voice: Voice
    junit: str | None
    html: str | None

    @classmethod
    def taken_from(cls, arguments: dict[str, Any]) -> "Reports":
        reports = cls(Voice.taken_from(arguments), arguments.pop("junit"), arguments.pop("html"))
        if reports.junit and reports.html and would_be_one(reports.junit, reports.html):
            raise UsageError(Phrase("{--junit} and {--html} name the same file"), "give each its own")
        return reports

    def give(self, report: "Report", page: Callable[[], bytes], *, dry_run: bool = False) -> int:
        """The files come first, so that a closed pipe does not cost them. Returns the exit code."""
        from aces_cli.cli.reports import plain

        if self.junit and not dry_run:
            from aces_cli.cli.reports.junit import junit_xml

            _write(self.junit, junit_xml(report))
        if self.html and not dry_run:
            _write(self.html, page())
        if self.voice.as_json:
            console.result_json(report.as_json())
        else:
            plain.print_text(report, quiet=self.voice.quiet, dry_run=dry_run, verbose=self.voice.verbose)
        return 0 if report.ok else 1


def _write(path: str, data: bytes) -> None:
    with atomic_write(os.path.realpath(path), replace=True, shown=path) as stream:
        stream.write(data)
