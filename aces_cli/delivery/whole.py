"""The checks of a whole delivery, beyond those of its files."""

import os
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from aces_cli.delivery import folder_rules, sequence_rules
from aces_cli.delivery.name_rules import NameRules
from aces_cli.delivery.shot_rules import ShotRules
from aces_cli.delivery.transform_rules import mixed_transforms
from aces_cli.errors import UsageError
from aces_cli.findings import Finding
from aces_cli.formats.profile import Profile
from aces_cli.formats.shotlist import read_shots
from aces_cli.jobs.check.records import FileReport
from aces_cli.running.session import Session
from aces_cli.sequences.frames import parse_frames
from aces_cli.sequences.inputs import STDIO, Series
from aces_cli.sequences.remarks import Remark, SequenceFinding, missing_frames, remark
from aces_cli.settings.check import ValidateFiles
from aces_cli.wording import Phrase


class Expected(NamedTuple):
    """A sequence, as the shot list sees it."""

    series: Series
    profile: Profile
    findings: list[SequenceFinding]


class Delivery:
    def __init__(self, settings: ValidateFiles, profile: Profile, session: Session) -> None:
        self._settings, self._profile, self._session = settings, profile, session
        self._names = NameRules(profile, [folder.path for folder in session.folders])
        self._changed: dict[str, list[tuple[str, Finding]]] = {}
        self._shots = None
        if settings.shots is not None:
            asked = None if settings.frames is None else set(parse_frames(settings.frames))
            path = os.fspath(settings.shots)
            self._shots = ShotRules(path, read_shots(path, settings.shot_columns), asked)
        elif settings.shot_columns:
            raise UsageError(Phrase("{--shot-columns} needs {--shots}"), "give the shot list")

    def expect(self, series: Series) -> Expected:
        profile = self._profile
        if self._shots is None or not series.frames:
            return Expected(series, profile, [])
        shot, series, findings = self._shots.judge(series, self._names.groups(series.frames[0]))
        if shot:
            profile = profile._replace(fps=shot.fps or profile.fps)
        if shot and shot.resolution:
            profile = profile._replace(resolution=(shot.resolution,), min_resolution=None)
        return Expected(series, profile, findings)

    def verify(self) -> None:
        settings, session = self._settings, self._session
        if not (settings.verify or settings.manifests):
            return
        if STDIO in session.inputs:
            raise UsageError("standard input is in no manifest", "give the folder")
        from aces_cli.delivery.manifests.verify import verify_delivery  # with the XML and hashing libraries

        for path, finding in dict.fromkeys(verify_delivery(settings, session)):
            self._changed.setdefault(os.path.abspath(path), []).append((path, finding))

    def judge(
        self, expected: Expected, reports: Sequence[FileReport]
    ) -> tuple[list[FileReport], list[SequenceFinding]]:
        """The files' reports with what their neighbours and the manifests show, and the sequence's own
        faults.
        """
        series, profile, findings = expected
        facts = [report.facts for report in reports]
        known = [(frame.number or 0, found) for frame, found in zip(series.frames, facts) if found]
        whole = [
            *missing_frames(series, find_gaps=True),
            *findings,
            *sequence_rules.numbering(series.frames),
            *sequence_rules.numbered_as_asked(series, profile),
            *sequence_rules.consistency(known),
            *mixed_transforms(known),
            *self._names.in_other_capitals(series.frames),
            *sequence_rules.timecodes(known),
        ]
        if series.frames and series.frames[0].path != STDIO:
            display = known[0][1].display if known else None
            whole += [SequenceFinding(found, "") for found in self._names.findings(series.frames[0], display)]
        added = [
            *sequence_rules.repeats(facts),
            *(sequence_rules.size_jumps(facts, profile.size_jump) if profile.size_jump else ()),
        ]
        for index, frame in enumerate(series.frames if self._changed else ()):
            added += [(index, finding) for _, finding in self._changed.pop(os.path.abspath(frame.path), ())]
        reports = list(reports)
        for index, finding in added:
            reports[index] = reports[index]._replace(findings=(*reports[index].findings, finding))
        return reports, whole

    def remarks(self) -> Iterator[Remark]:
        """For after every sequence has been judged."""
        settings = self._settings
        given = {
            os.path.abspath(path) for path in (settings.profile, settings.shots, *settings.manifests) if path
        }
        expected = given | self._names.sidecars
        for folder in self._session.folders:
            found = [
                *folder_rules.passed_over(folder),
                *folder_rules.other_files(folder, self._profile.other_files, expected),
            ]
            yield from (remark(folder.path, finding) for finding in found)
        yield from self._shots.remarks() if self._shots else ()
        yield from (
            remark(path, finding) for problems in self._changed.values() for path, finding in problems
        )
