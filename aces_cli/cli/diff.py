"""`aces diff`: whether two files, sequences or folders hold the same pictures."""

from typing import Any

import click

from aces_cli.cli import console, options
from aces_cli.cli.help import command
from aces_cli.cli.reporting import Reporting, Reports, report_options
from aces_cli.settings.check import DiffFiles


@command("diff", Reporting)
@click.argument("inputs", metavar="A", type=options.PATH)
@click.argument("others", metavar="B", type=options.PATH)
@options.of(DiffFiles)
@report_options
def diff(**arguments: Any) -> int:
    """Compare two files, sequences or folders.

    Colour is compared in one space, by the files' tags, so an ACEScg copy equals its source. Data must
    be equal. Exits 1 if they differ.

    \b
    Example:
      aces diff "v001/shot.####.exr" "v002/shot.####.exr" --html changes.html
    """
    from aces_cli.batch.compare import compare

    def page() -> bytes:
        from aces_cli.cli.reports.diff_page import diff_page

        return diff_page(*done)

    reports = Reports.taken_from(arguments)
    with (
        console.progress(reports.voice.quiet) as progress,
        compare(DiffFiles(**arguments, progress=progress)) as done,
    ):
        for frame, job in done.jobs.items() if reports.voice.verbose else ():
            console.remark(f"{frame.path} against {job.other_shown}")
        return reports.give(done.report, page)
