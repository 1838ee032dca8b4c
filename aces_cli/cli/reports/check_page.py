"""A validation's page: fault maps of the worst frames, and a thumbnail of each sequence."""

from collections.abc import Callable

from aces_cli.batch.report import CheckedFile, CheckedSeries, Report
from aces_cli.cli.reports.page import html_page, text
from aces_cli.cli.reports.pictures import figure, image
from aces_cli.colour.ocio.views import find_view
from aces_cli.colour.spaces import ACES2065_1
from aces_cli.errors import AcesError
from aces_cli.findings import ERROR, Finding
from aces_cli.jobs.check.criteria import Criteria
from aces_cli.jobs.preview.faultmap import CODES, with_legend
from aces_cli.jobs.preview.layout import Size
from aces_cli.jobs.preview.options import PreviewOptions
from aces_cli.jobs.preview.render import render
from aces_cli.meaning.tags import SourceRule
from aces_cli.sequences.frames import Frame
from aces_cli.text import counted

_MOST_MAPS = 6
_MAP, _THUMBNAIL = Size(560, 400), Size(240, 160)


def check_page(report: Report, criteria: Criteria, path_of: Callable[[Frame], str]) -> bytes:
    preview = PreviewOptions(
        SourceRule(criteria.source, ACES2065_1, ocio_config=criteria.ocio_config, samples=criteria.samples),
        find_view(),
        _THUMBNAIL,
        limits=criteria.limits,
        layers=criteria.layers,
    )

    def thumbnail(series: CheckedSeries) -> str:
        """Of the middle frame. --headers-only reads no pixels, even for this."""
        readable = [file.frame for file in series.files if file.channels]
        if not readable:
            return ""
        frame = readable[len(readable) // 2]
        try:
            return image(render(path_of(frame), preview, 1).picture, "Thumbnail")
        except AcesError as error:
            return f'<p class="key">No thumbnail: {text(error)}</p>'

    maps = [_fault_map(file, path_of(file.frame), preview) for file in _worst(report)]
    if criteria.profile:
        return html_page(report, "ACES delivery check", maps, thumbnail, f"Profile {criteria.profile.name}")
    return html_page(report, "ACES range check", maps, thumbnail)


def _pixel_faults(file: CheckedFile) -> list[Finding]:
    return [finding for finding in file.findings if finding.code in CODES and finding.count]


def _weight(finding: Finding) -> tuple[bool, bool, int]:
    return finding.severity == ERROR, finding.code in ("nan", "inf"), finding.count or 0


def _worst(report: Report) -> list[CheckedFile]:
    def badness(file: CheckedFile) -> tuple[tuple[bool, ...], int]:
        faults = _pixel_faults(file)
        return max(map(_weight, faults))[:2], sum(finding.count or 0 for finding in faults)

    return sorted(filter(_pixel_faults, report.files), key=badness, reverse=True)[:_MOST_MAPS]


def _fault_map(file: CheckedFile, path: str, preview: PreviewOptions) -> str:
    faults = _pixel_faults(file)
    worst, marked = max(faults, key=_weight), tuple(finding.code for finding in faults)
    holding = (worst.part or 0, worst.channel) if worst.channel else None
    name = text(file.frame.path)
    try:
        drawn = render(path, preview._replace(size=_MAP, faults=True, marked=marked, holding=holding), 1)
    except AcesError as error:
        return figure("", f"{name}: no map: {text(error)}")
    total = counted(sum(finding.count or 0 for finding in faults), "fault")
    return figure(
        image(
            with_legend(drawn.picture, drawn.fault_counts, drawn.hidden_faults, marked),
            "Fault map",
            exact=True,
        ),
        f"{name}: {total}",
    )
