"""One validation result, which text, JSON, JUnit and HTML all render."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from aces_cli.batch import sequence_rules
from aces_cli.batch.folding import Folded, fold
from aces_cli.batch.frames import Frame
from aces_cli.batch.inputs import Series
from aces_cli.batch.remarks import SequenceFinding, missing_frames
from aces_cli.findings import Finding, passes
from aces_cli.jobs.check.records import ChannelStats, FileReport


class CheckedFile(NamedTuple):
    frame: Frame
    ok: bool
    findings: tuple[Finding, ...]
    channels: tuple[ChannelStats, ...]


class CheckedSeries(NamedTuple):
    label: str
    ok: bool
    files: list[CheckedFile]
    findings: list[SequenceFinding]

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

    def findings(self) -> Iterator[Finding]:
        for one in self.series:
            yield from (found.finding for found in one.findings)
            yield from (finding for file in one.files for finding in file.findings)

    def as_json(self) -> dict[str, object]:
        files = (
            {
                "path": file.frame.path,
                "ok": file.ok,
                "findings": [finding._asdict() for finding in file.findings],
                "channels": [stats._asdict() for stats in file.channels],
            }
            for file in self.files
        )
        findings = (found.as_json(series.label) for series in self.series for found in series.findings)
        return {"ok": self.ok, "files": files, "findings": findings}


def check_series(
    series: Series, reports: Sequence[FileReport], *, delivery: bool, strict: bool, ignore: Collection[str]
) -> CheckedSeries:
    whole = missing_frames(series, find_gaps=delivery)
    added: dict[int, Finding] = {}
    if delivery:
        known = [
            (frame.number or 0, report.facts) for frame, report in zip(series.frames, reports) if report.facts
        ]
        whole += [
            *sequence_rules.numbering(series.frames),
            *sequence_rules.consistency(known),
            *sequence_rules.timecodes(known),
        ]
        added = dict(sequence_rules.repeats([report.facts for report in reports]))
    whole = [found for found in whole if found.finding.code not in ignore]

    files = []
    for index, (frame, report) in enumerate(zip(series.frames, reports)):
        found = (*report.findings, added[index]) if index in added else report.findings
        kept = tuple(finding for finding in found if finding.code not in ignore)
        files.append(CheckedFile(frame, passes(kept, strict), kept, report.channels))
    ok = all(file.ok for file in files) and passes((found.finding for found in whole), strict)
    return CheckedSeries(series.label, ok, files, whole)


def check_of(
    label: str, findings: Iterable[Finding], *, strict: bool, ignore: Collection[str]
) -> list[CheckedSeries]:
    """Findings that belong to no sequence, such as a folder's, as a series without files."""
    kept = [finding for finding in findings if finding.code not in ignore]
    return (
        [CheckedSeries(label, passes(kept, strict), [], [SequenceFinding(x, "") for x in kept])]
        if kept
        else []
    )
