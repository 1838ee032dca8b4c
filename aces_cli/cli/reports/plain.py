"""A validation report on stdout, as text."""

from collections import Counter
from collections.abc import Iterator

from aces_cli.batch.report import CheckedSeries, Report
from aces_cli.cli import console
from aces_cli.cli.lines import finding_line, remark_line
from aces_cli.findings import ERROR, WARNING, Finding, passes
from aces_cli.jobs.check.records import ChannelStats
from aces_cli.sequences.frames import describe
from aces_cli.text import counted

_FEW_CHANNELS = 8


def finding_lines(series: CheckedSeries) -> Iterator[tuple[Finding, str]]:
    for finding, _ in series.findings:
        yield finding, remark_line(series.label, finding)
    for finding, frames in series.folded():
        yield finding, finding_line(finding, frames)


def channel_rows(series: CheckedSeries) -> list[list[str]]:
    """Each channel over all the frames, under a heading; nothing if no pixels were read."""
    channels: dict[tuple[int, str], list[ChannelStats]] = {}
    for file in series.files:
        for stats in file.channels:
            channels.setdefault((stats.part, stats.name), []).append(stats)
    multipart = any(part for part, _ in channels)
    rows = [["channel", "role", "min", "max", "nan", "inf", "out-of-range"]] if channels else []
    for (part, name), frames in channels.items():
        low = min((stats.min for stats in frames if stats.min is not None), default=None)
        high = max((stats.max for stats in frames if stats.max is not None), default=None)
        extremes = ["-" if value is None else f"{value:.6g}" for value in (low, high)]
        counts = [str(sum(column)) for column in zip(*((s.nan, s.inf, s.out_of_range) for s in frames))]
        rows.append([f"{part}:{name}" if multipart else name, frames[0].role, *extremes, *counts])
    return rows


def summary(report: Report) -> str:
    """Findings are counted as they are shown: a fault that many channels or frames share is one."""
    files = report.files
    severities = Counter(
        finding.severity for one in report.series for finding, _ in (*one.findings, *one.folded())
    )
    failed = sum(not file.ok for file in files)
    checked = f"{failed} of {counted(len(files), 'file')} failed" if failed else counted(len(files), "file")
    return f"{checked}; {counted(severities[ERROR], 'error')}, {counted(severities[WARNING], 'warning')}"


def print_text(report: Report, *, quiet: bool, dry_run: bool, verbose: bool = False) -> None:
    for series in report.series:
        rows = [] if quiet else channel_rows(series)
        if rows and (verbose or (len(rows) - 1) * len(report.series) <= _FEW_CHANNELS):
            console.result(describe([file.frame for file in series.files]))
            console.table(rows, indent="  ")
    for series in report.series:
        for finding, text in finding_lines(series):
            if not quiet or not passes([finding], report.strict):
                console.result(f"{text} [{finding.code}]")
    if dry_run and not quiet:
        console.remark(f"would check {counted(len(report.files), 'file')}")
    elif not quiet:
        console.result(f"{'passed' if report.ok else 'FAILED'}: {summary(report)}")
