"""Describing many files from their headers."""

from typing import Any, NamedTuple

from aces_cli.errors import Failure
from aces_cli.findings import Finding, passes, unreadable
from aces_cli.jobs import resolve
from aces_cli.jobs.describe import DescribeJob, Description
from aces_cli.running.session import Session
from aces_cli.sequences.frames import Frame, format_spans, label, numbers_of, spans
from aces_cli.sequences.remarks import Remark
from aces_cli.settings.shared import DescribeFiles


class Survey(NamedTuple):
    entries: list[dict[str, Any]]
    """As `aces info --json` prints them: one for the frames of a sequence that are alike."""
    failures: list[tuple[Frame, Finding]]
    findings: list[Remark]

    @property
    def ok(self) -> bool:
        return not self.failures and passes(found.finding for _, found in self.findings)

    def as_json(self) -> dict[str, object]:
        findings = [{**finding.as_json(), "path": frame.path} for frame, finding in self.failures]
        findings += [found.as_json(label) for label, found in self.findings]
        return {"ok": self.ok, "files": iter(self.entries), "findings": iter(findings)}


def describe(settings: DescribeFiles) -> Survey:
    groups: dict[object, list[tuple[Frame, Description]]] = {}
    failures = []
    rules, config = resolve.layer_rules(settings), resolve.ocio_config(settings)
    with Session(settings) as session:
        jobs = [
            DescribeJob(session.path_of(frame), rules, config, settings.attributes)
            for frame in session.frames
        ]
        for result, frame in zip(session.run(jobs), session.frames):
            if isinstance(result, Failure):
                failures.append((frame, unreadable(result)))
                continue
            group = groups.setdefault((frame.key, result.likeness()), [])
            group.append((frame, result._replace(parts=result.parts if not group else result.windows_only())))
        return Survey(list(map(_entry, groups.values())), failures, session.findings())


def _entry(group: list[tuple[Frame, Description]]) -> dict[str, Any]:
    frames = [frame for frame, _ in group]
    first, last = group[0][1], group[-1][1]
    for index, part in enumerate(first.parts):
        part["data_window_varies"] = any(
            d.parts[index]["data_window"] != part["data_window"] for _, d in group
        )
    return {
        "path": label(frames),
        "count": len(frames),
        "frames": format_spans(spans(numbers_of(frames))) or None,
        "space": next((part["space"] for part in first.parts if part["space"]), None),
        "timecode": first.timecode,
        "last_timecode": last.timecode,
        "frames_per_second": first.frames_per_second,
        "parts": first.parts,
        "history": [entry.as_json() for entry in first.history],
    }
