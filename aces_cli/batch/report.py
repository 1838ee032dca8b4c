"""One validation result, which text, JSON, JUnit and HTML all render."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from aces_cli.batch.folding import Folded, fold
from aces_cli.findings import Finding, Verdicts, passes
from aces_cli.jobs.check.records import ChannelStats, FileReport
from aces_cli.sequences.frames import Frame
from aces_cli.sequences.inputs import Series
from aces_cli.sequences.remarks import Remark, SequenceFinding


class CheckedFile(NamedTuple):
    frame: Frame
    ok: bool
    findings: tuple[Finding, ...]
    channels: tuple[ChannelStats, ...]
    extra: Mapping[str, object] | None = None


class CheckedSeries(NamedTuple):
    label: str
    ok: bool
    files: list[CheckedFile]
    findings: list[SequenceFinding]
    missing: list[int] | None = None
    """As in `Series`."""

    def folded(self) -> list["Folded"]:
        """The findings of its files."""
        return fold((file.frame, finding) for file in self.files for finding in file.findings)


class Report(NamedTuple):
    title: str
    strict: bool
    series: list[CheckedSeries]

    @property
    def ok(self) -> bool:
        return all(one.ok for one in self.series)

    @property
    def files(self) -> list[CheckedFile]:
        return [file for one in self.series for file in one.files]

    def as_json(self) -> dict[str, object]:
        files = (
            {
                "path": file.frame.path,
                "ok": file.ok,
                "findings": [finding.as_json() for finding in file.findings],
                "channels": [stats._asdict() for stats in file.channels],
                **(file.extra or {}),
            }
            for file in self.files
        )
        findings = (found.as_json(series.label) for series in self.series for found in series.findings)
        return {"ok": self.ok, "files": files, "findings": findings}


def checked_series(
    series: Series, reports: Sequence[FileReport], whole: Iterable[SequenceFinding], verdicts: Verdicts
) -> CheckedSeries:
    files = []
    for frame, report in zip(series.frames, reports):
        kept = verdicts.weighed(report.findings)
        files.append(CheckedFile(frame, passes(kept, verdicts.strict), kept, report.channels, report.extra))
    findings = [
        SequenceFinding(x, found.frames) for found in whole for x in verdicts.weighed([found.finding])
    ]
    ok = all(file.ok for file in files) and passes((found.finding for found in findings), verdicts.strict)
    return CheckedSeries(series.label, ok, files, findings, series.missing)


def checked_remarks(remarks: Iterable[Remark], verdicts: Verdicts) -> list[CheckedSeries]:
    """Findings that belong to no sequence, such as a folder's, as series without files."""
    by_label: dict[str, list[SequenceFinding]] = {}
    for label, found in remarks:
        by_label.setdefault(label, []).append(found)
    checked = (
        checked_series(Series(label, [], None), [], found, verdicts) for label, found in by_label.items()
    )
    return [series for series in checked if series.findings]
