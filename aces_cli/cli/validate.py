"""The two validators."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from aces_cli.cli import console, options
from aces_cli.cli.help import command
from aces_cli.cli.options import stack
from aces_cli.cli.reporting import Reporting, Reports, report_options
from aces_cli.settings.check import Delivery, ValidateFiles, WholeDelivery

if TYPE_CHECKING:
    from aces_cli.sequences.frames import Frame


_checking = stack(
    options.inputs,
    options.of(ValidateFiles, without=[*Delivery.options(), *WholeDelivery.options(), "input_format"]),
    report_options,
)


@command("validate-range", Reporting)
@options.one(ValidateFiles, "input_format")
@_checking
def validate_range(**arguments: Any) -> int:
    """Fail on NaN, Inf and values past +/-65504.

    Negative values and values above 1 are valid ACES. Reports the first offending pixel, and each channel's
    minimum and maximum: for more than a few channels, only with --verbose.

    \b
    Example:
      aces validate-range "render/shot.####.exr" --max 1000 --json
    """
    return _validate(**arguments)


@command("validate-delivery", Reporting)
@options.of(Delivery, profile="studio")
@options.of(WholeDelivery)
@_checking
def validate_delivery(**arguments: Any) -> int:
    """Check shots against a delivery profile.

    Does all that validate-range does, and checks space, type, compression, tags and names, and each
    sequence for gaps and changes.

    \b
    Example:
      aces validate-delivery delivery/ -r --frames 1001-1096 --junit report.xml
      aces validate-delivery delivery/ -r --profile show.toml --shots shots.csv --verify
    """
    return _validate(**arguments)


def _validate(**arguments: Any) -> int:
    from aces_cli.batch.validate import validate

    reports = Reports.taken_from(arguments)
    with console.progress(reports.voice.quiet) as progress:
        settings = ValidateFiles(**arguments, progress=progress)
        listing = settings.dry_run and not reports.voice.as_json

        def explain(frame: "Frame", decisions: Sequence[str]) -> None:
            for line in (frame.path, *(f"  {decision}" for decision in decisions)):
                (console.result if listing else console.remark)(line)

        def page() -> bytes:
            from aces_cli.cli.reports.check_page import check_page

            return check_page(*done)

        with validate(settings, explain if listing or reports.voice.verbose else None) as done:
            return reports.give(done.report, page, dry_run=settings.dry_run)
