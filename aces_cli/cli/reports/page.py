"""A report as one self-contained page. Every list is capped, which bounds its size."""

import html
import re
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from pathlib import Path

from aces_cli import __version__
from aces_cli.batch.report import CheckedSeries, Report
from aces_cli.cli.lines import runnable
from aces_cli.cli.reports.plain import channel_rows, summary
from aces_cli.cli.reports.plot import range_plot
from aces_cli.findings import Finding
from aces_cli.sequences.frames import describe, format_spans, numbers_of, spans
from aces_cli.text import printable, shortened

_MOST_BYTES = 4_800_000
_KEPT_FOR_TEXT = 1_000_000
_MOST_THUMBNAILS = 300
_MOST_ROWS = 60


def text(value: object) -> str:
    return html.escape(shortened(printable(str(value)), 600))


def html_page(
    report: Report,
    title: str,
    worst: Sequence[str],
    thumbnail: Callable[[CheckedSeries], str],
    terms: str = "",
) -> bytes:
    """`worst` and the thumbnails are markup. `terms` says what the files were held to."""
    verdict = "passed" if report.ok else "failed"
    style = Path(__file__).with_suffix(".css").read_text("ascii")
    facts = [
        f"{datetime.now().astimezone():%Y-%m-%d %H:%M %Z}",
        terms,
        "warnings fail" if report.strict else "",
    ]
    pieces = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width,initial-scale=1">',
        '<meta http-equiv="Content-Security-Policy" content="default-src \'none\'; img-src data:; '
        "style-src 'unsafe-inline'\">",
        f"<title>{title}: {verdict}</title><style>{style}</style></head><body>",
        f'<h1>{title}</h1><p class="key">{" &middot; ".join(map(text, filter(None, facts)))}</p>',
        f'<p class="verdict {verdict}"><b>{verdict.capitalize()}</b> {text(summary(report))}.</p>',
    ]
    if worst:
        pieces += ['<h2>Worst frames</h2><div class="maps">', *worst, "</div>"]
    pieces += ["<h2>Sequences</h2>", *_sections(report, thumbnail, _MOST_BYTES - sum(map(len, pieces)))]
    pieces.append(f"<footer>aces {text(report.title)}, aces-cli {__version__}</footer></body></html>")
    return "\n".join(pieces).encode()


def _sections(report: Report, thumbnail: Callable[[CheckedSeries], str], room: int) -> Iterator[str]:
    ordered = sorted(report.series, key=lambda series: series.ok)
    pictured = True
    for shown, series in enumerate(ordered):
        if pictured and (room < _KEPT_FOR_TEXT or shown >= _MOST_THUMBNAILS):
            pictured = False
            yield '<p class="key">To keep this page small, the rest have no thumbnails.</p>'
        section = "".join(_section(series, thumbnail(series) if pictured else ""))
        room -= len(section.encode())
        if room < 0:
            failed = sum(not other.ok for other in ordered[shown:])
            yield f"<p>{len(ordered) - shown} more, of which {failed} failed, are in the JSON report.</p>"
            return
        yield section


def _table(kind: str, heading: list[str], rows: list[list[str]]) -> str:
    """The rows' cells are markup already."""
    cells = [f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in rows[:_MOST_ROWS]]
    more = (
        f"<p>{len(rows) - _MOST_ROWS} more rows are in the JSON report.</p>" if len(rows) > _MOST_ROWS else ""
    )
    head = f"<tr><th>{'</th><th>'.join(heading)}</th></tr>"
    return f'<div class="wide"><table class="{kind}">{head}{"".join(cells)}</table></div>{more}'


def _finding_row(finding: Finding, frames: str, message: str) -> list[str]:
    part = f"part {finding.part}: " if finding.part else ""
    return [
        f'<span class="{finding.severity}">{finding.severity}</span>',
        f"<code>{finding.code}</code>",
        text(frames),
        re.sub("`([^`]*)`", r"<code>\1</code>", text(part + message)),
        "" if finding.count is None else str(finding.count),
        "{}, {}".format(*finding.first) if finding.first else "",
    ]


def _section(series: CheckedSeries, thumbnail: str) -> Iterator[str]:
    verdict = "passed" if series.ok else "failed"
    name = describe([file.frame for file in series.files]) if series.files else series.label
    yield f'<h3><b class="{verdict}">{verdict.capitalize()}</b> {text(name)}</h3><section>{thumbnail}<div>'
    rows = [_finding_row(finding, frames, finding.message) for finding, frames in series.findings]
    for finding, group in series.folded():
        frames = format_spans(spans(numbers_of(group)), 20)
        rows.append(_finding_row(finding, frames, runnable(finding, group)))
    heading = ["Severity", "Code", "Frames", "Finding", "Count", "First x, y"]
    yield _table("findings", heading, rows) if rows else "<p>No findings.</p>"
    yield range_plot(series)
    if channels := channel_rows(series):
        table = _table("channels", channels[0], [[text(cell) for cell in row] for row in channels[1:]])
        yield f"<details><summary>Channels</summary>{table}</details>"
    yield "</div></section>"
