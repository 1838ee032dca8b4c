"""The grading of each sequence of a run."""

import os
from collections.abc import Callable, Sequence
from typing import NamedTuple

from aces_cli.errors import AcesError, Failure, naming
from aces_cli.formats.amf import Amf, read_amf, read_amfs
from aces_cli.formats.cdlfile import read_corrections
from aces_cli.formats.corrections import Correction
from aces_cli.jobs.looks.grading import Grading, shared_grading, with_cdl
from aces_cli.matching.clips import Clips, settle
from aces_cli.meaning.tags import SourceRule
from aces_cli.sequences.frames import Frame, label
from aces_cli.settings.looks import Looks


class Match(NamedTuple):
    """A row of the table that a dry run prints."""

    shot: str
    grade: str | None
    evidence: str


class Grades:
    """`with_output` also resolves an AMF's output transform."""

    def __init__(self, settings: Looks, source: SourceRule, *, with_output: bool = False) -> None:
        self.matches: list[Match] = []
        self._settings, self._with_output = settings, with_output
        self._shared = shared_grading(settings, source)
        self._source = os.fspath(settings.amf or settings.cdl or "")
        self._amfs: dict[Correction, Amf] = {}
        clips: list[Correction] = []
        if settings.amf:
            from aces_cli.jobs.looks.amf import amf_grading

            if os.path.isdir(self._source):
                self._amfs = {amf.clip: amf for amf in read_amfs(self._source)}
                clips = list(self._amfs)
            else:
                self._shared = amf_grading(read_amf(self._source), source, with_output=with_output)
        elif settings.cdl_match:
            clips = read_corrections(self._source)
        self._clips = None
        if clips:
            self._clips = Clips(clips)

    def of(self, frames: Sequence[Frame], path_of: Callable[[Frame], str]) -> Grading | Failure:
        if self._clips is None:
            return self._shared
        try:
            hits = self._clips.find(frames[0], path_of(frames[0]))
            hit = settle(
                hits,
                self._source,
                lambda clip: self._grading(clip)._replace(findings=()),
                bool(self._settings.amf),
            )
            grading = self._grading(hit.clip)
        except AcesError as error:
            self.matches.append(Match(label(frames), None, str(error.failure.cause)))
            return error.failure
        amf = self._amfs.get(hit.clip)
        grade = os.path.basename(amf.path) if amf else str(grading.looks[0])
        self.matches.append(Match(label(frames), grade, hit.evidence))
        return grading

    def _grading(self, clip: "Correction") -> Grading:
        if (amf := self._amfs.get(clip)) and not clip.problem:
            from aces_cli.jobs.looks.amf import amf_grading

            return amf_grading(amf, self._shared.source, with_output=self._with_output)
        with naming(f"{self._source}: {' '.join(clip.ids)}"):
            return with_cdl(self._shared, self._settings, clip.cdl(), clip.remarks)
