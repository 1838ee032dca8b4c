"""A validation report as one self-contained page. Every list is capped, which bounds its size."""

import base64
import html
from collections.abc import Callable, Iterator

from aces_cli import __version__
from aces_cli.batch.frames import Frame, describe, format_spans, numbers_of, spans
from aces_cli.batch.report import CheckedFile, CheckedSeries, Report
from aces_cli.cli.reports.plain import channel_rows, summary
from aces_cli.cli.reports.plot import range_plot
from aces_cli.colour.spaces import ACES2065_1
from aces_cli.errors import AcesError
from aces_cli.findings import ERROR, Finding
from aces_cli.jobs.check.criteria import Criteria
from aces_cli.text import counted, printable, shortened

_MOST_MAPS = 6
_MAP_SIZE = (560, 400)
_MAP_BYTES = 330_000  # a PNG past this becomes a JPEG
_TEXT_BYTES = 1_500_000
_MOST_ROWS = 60
_PIXEL_CODES = ("nan", "inf", "out-of-range", "outside-ap1")

_STYLE = """
body{font:15px/1.45 system-ui,sans-serif;color:#1d2125;background:#fff}
body{max-width:1160px;margin:2rem auto;padding:0 1rem}
h1{margin:0;padding:.7rem 1rem;border-radius:6px;color:#fff;font-size:1.6rem}
h1.passed{background:#1a7f37}h1.failed{background:#b42318}
h2{margin-top:2rem;border-bottom:1px solid #d5d9de}h3{margin:1.6rem 0 .4rem;overflow-wrap:anywhere}
table{border-collapse:collapse;margin:.5rem 0}th{text-align:left;color:#59636e;font-weight:600}
td,th{padding:.25rem 1rem .25rem 0;border-bottom:1px solid #e8ebee;vertical-align:top}
td{overflow-wrap:break-word;max-width:36rem}td:nth-child(-n+2){white-space:nowrap}
.error,b.failed{color:#b42318}.warning{color:#8a5a00}b.passed{color:#1a7f37}.key,footer{color:#59636e;font-size:13px}
.maps{display:flex;flex-wrap:wrap;gap:1rem}figure{margin:0;max-width:560px}img{max-width:100%}
figcaption{overflow-wrap:anywhere}footer{margin-top:2rem}summary{cursor:pointer;color:#59636e}
svg{max-width:900px;display:block}svg text{font-size:12px;fill:#59636e}.grid{stroke:#e1e4e8}
polyline{fill:none}svg .max{stroke:#c25e00;stroke-width:2}svg .min{stroke:#0969da;stroke-width:2}
b.max{color:#c25e00}b.min{color:#0969da}svg .failed{stroke:#b42318;stroke-width:3}
"""


def _text(value: object) -> str:
    return html.escape(shortened(printable(str(value)), 600))


def html_page(report: Report, criteria: Criteria, path_of: Callable[[Frame], str]) -> bytes:
    verdict = "passed" if report.ok else "failed"
    pieces = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width,initial-scale=1">',
        '<meta http-equiv="Content-Security-Policy" content="default-src \'none\'; img-src data:; '
        "style-src 'unsafe-inline'\">",
        f"<title>ACES check {verdict}</title><style>{_STYLE}</style></head><body>",
        f'<h1 class="{verdict}">{verdict.capitalize()}</h1><p>{_text(summary(report))}.</p>',
    ]
    if maps := [_fault_map(file, criteria, path_of) for file in _worst(report)]:
        pieces += ['<h2>Worst frames</h2><div class="maps">', *maps, "</div>"]
    pieces.append("<h2>Sequences</h2>")
    room = _TEXT_BYTES
    ordered = sorted(report.series, key=lambda series: series.ok)
    for shown, series in enumerate(ordered):
        section = "".join(_section(series))
        room -= len(section.encode())
        if room < 0:
            failed = sum(not other.ok for other in ordered[shown:])
            pieces.append(
                f"<p>{len(ordered) - shown} more, of which {failed} failed, are in the JSON report.</p>"
            )
            break
        pieces.append(section)
    strict = " --strict" if report.strict else ""
    pieces.append(
        f"<footer>aces {_text(report.title)}{strict}, aces-cli {__version__}</footer></body></html>"
    )
    return "\n".join(pieces).encode()


def _table(heading: list[str], rows: list[list[str]]) -> str:
    """The rows' cells are markup already."""
    cells = [f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in rows[:_MOST_ROWS]]
    more = (
        f"<p>{len(rows) - _MOST_ROWS} more rows are in the JSON report.</p>" if len(rows) > _MOST_ROWS else ""
    )
    return f"<table><tr><th>{'</th><th>'.join(heading)}</th></tr>{''.join(cells)}</table>{more}"


def _finding_row(finding: Finding, frames: str) -> list[str]:
    part = f"part {finding.part}: " if finding.part else ""
    return [
        f'<span class="{finding.severity}">{finding.severity}</span>',
        f"<code>{finding.code}</code>",
        _text(frames),
        _text(part + finding.message),
        "" if finding.count is None else str(finding.count),
        "{}, {}".format(*finding.first) if finding.first else "",
    ]


def _section(series: CheckedSeries) -> Iterator[str]:
    verdict = "passed" if series.ok else "failed"
    name = describe([file.frame for file in series.files]) if series.files else series.label
    yield f'<h3><b class="{verdict}">{verdict.capitalize()}</b> {_text(name)}</h3>'
    rows = [_finding_row(finding, frames) for finding, frames in series.findings]
    for finding, group in series.folded():
        rows.append(_finding_row(finding, format_spans(spans(numbers_of(group)), 20)))
    heading = ["Severity", "Code", "Frames", "Finding", "Count", "First x, y"]
    yield _table(heading, rows) if rows else "<p>No findings.</p>"
    yield range_plot(series.files)
    if channels := channel_rows(series):
        table = _table(channels[0], [[_text(cell) for cell in row] for row in channels[1:]])
        yield f"<details><summary>Channels</summary>{table}</details>"


def _pixel_faults(file: CheckedFile) -> list[Finding]:
    return [finding for finding in file.findings if finding.code in _PIXEL_CODES and finding.count]


def _weight(finding: Finding) -> tuple[bool, bool, int]:
    return finding.severity == ERROR, finding.code in ("nan", "inf"), finding.count or 0


def _worst(report: Report) -> list[CheckedFile]:
    def badness(file: CheckedFile) -> tuple[tuple[bool, ...], int]:
        faults = _pixel_faults(file)
        return max(map(_weight, faults))[:2], sum(finding.count or 0 for finding in faults)

    return sorted(filter(_pixel_faults, report.files), key=badness, reverse=True)[:_MOST_MAPS]


def _fault_map(file: CheckedFile, criteria: Criteria, path_of: Callable[[Frame], str]) -> str:
    from aces_cli.colour.ocio.views import find_view
    from aces_cli.jobs.preview.drawing import encode
    from aces_cli.jobs.preview.faultmap import with_legend
    from aces_cli.jobs.preview.reduce import Size
    from aces_cli.jobs.preview.render import PreviewOptions, render
    from aces_cli.meaning.tags import SourceRule

    faults = _pixel_faults(file)
    worst = max(faults, key=_weight)
    preview = PreviewOptions(
        SourceRule(criteria.source, ACES2065_1, ocio_config=criteria.ocio_config),
        find_view(),
        Size(*_MAP_SIZE),
        faults=True,
        limits=criteria.limits,
        layers=criteria.layers,
        holding=(worst.part or 0, worst.channel) if worst.channel else None,
    )
    name = _text(file.frame.path)
    try:
        picture, _, counts, hidden = render(path_of(file.frame), preview, 1)
    except AcesError as error:
        return f"<figure><figcaption>{name}: no map: {_text(error)}</figcaption></figure>"
    picture = with_legend(picture, counts, hidden)
    kind, data = "png", encode(picture, ".png")
    if len(data) > _MAP_BYTES:
        kind, data = "jpeg", encode(picture, ".jpg")
    total = counted(sum(finding.count or 0 for finding in faults), "fault")
    image = f'<img alt="Fault map" src="data:image/{kind};base64,{base64.b64encode(data).decode()}">'
    return f"<figure>{image}<figcaption>{name}: {total}</figcaption></figure>"
