"""The grading of each sequence of a run."""

import os
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from aces_cli.errors import AcesError, Failure, naming
from aces_cli.findings import WARNING, Finding
from aces_cli.jobs.looks.grading import Grading, shared_grading, with_cdl
from aces_cli.meaning.tags import SourceRule
from aces_cli.sequences.frames import Frame, label
from aces_cli.settings.looks import Looks
from aces_cli.system import stopping
from aces_cli.wording import Phrase, spell

if TYPE_CHECKING:
    from aces_cli.formats.amf import Amf
    from aces_cli.formats.corrections import Correction
    from aces_cli.matching.decision import Matcher, Verdict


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
        self._gradings: dict[Correction, Grading | Failure] = {}
        self._matcher: Matcher | None = None
        choice = Phrase("its own file as {--amf}") if settings.amf else Phrase("{--cdl-id}")
        self._settle = Phrase("grade it alone, with {choice}", choice=choice)
        if clips := self._read(source):
            from aces_cli.matching import decision

            self._matcher = decision.Matcher(
                clips, self._source, self._identity, settings.match_by, self._settle
            )

    def _read(self, source: SourceRule) -> list["Correction"]:
        """The entries to choose among, if each sequence is to have its own."""
        if self._settings.amf:
            from aces_cli.formats.amf import read_amf, read_amfs
            from aces_cli.jobs.looks.amf import amf_grading

            if os.path.isdir(self._source):
                self._amfs = {amf.clip: amf for amf in read_amfs(self._source)}
            else:
                self._shared = amf_grading(read_amf(self._source), source, with_output=self._with_output)
            return list(self._amfs)
        if self._settings.cdl_match:
            from aces_cli.formats.cdlfile import read_corrections

            return read_corrections(self._source)
        return []

    def of(self, frames: Sequence[Frame], path_of: Callable[[Frame], str]) -> Grading | Failure:
        if self._matcher is None:
            return self._shared
        from aces_cli.matching.plates import named_plate, read_plate

        stopping.check()
        if self._settings.match_by == "name":
            plate = named_plate(frames)
        else:
            plate = read_plate(frames, path_of, self._matcher.rate.likeliest)
        try:
            verdict = self._matcher.decide(plate)
        except AcesError as error:
            return self._refused(frames, error.failure)
        grading = self._grading(verdict.clip)
        if isinstance(grading, Failure):
            return self._refused(frames, grading)
        amf = self._amfs.get(verdict.clip)
        grade = os.path.basename(amf.path) if amf else str(grading.looks[0])
        if verdict.doubt is None:
            self.matches.append(Match(label(frames), grade, verdict.evidence))
            return grading
        self.matches.append(Match(label(frames), grade, f"{verdict.evidence} (a guess: {verdict.doubt})"))
        return grading._replace(findings=(*grading.findings, self._weak(verdict)))

    def _refused(self, frames: Sequence[Frame], failure: Failure) -> Failure:
        self.matches.append(Match(label(frames), None, spell(failure.cause)))
        return failure

    def _weak(self, verdict: "Verdict") -> Finding:
        return Finding(
            "weak-match",
            WARNING,
            f"its grade is a guess ({verdict.evidence}), as {verdict.doubt}",
            Phrase("if that is wrong, {settle}", settle=self._settle),
        )

    def _identity(self, clip: "Correction") -> object:
        """Equal for entries that do the same to a picture."""
        grading = self._grading(clip)
        return grading if isinstance(grading, Failure) else grading._replace(findings=())

    def _grading(self, clip: "Correction") -> Grading | Failure:
        if clip not in self._gradings:
            try:
                self._gradings[clip] = self._resolved(clip)
            except AcesError as error:
                self._gradings[clip] = error.failure
        return self._gradings[clip]

    def _resolved(self, clip: "Correction") -> Grading:
        if (amf := self._amfs.get(clip)) and not clip.problem:
            from aces_cli.jobs.looks.amf import amf_grading

            return amf_grading(amf, self._shared.source, with_output=self._with_output)
        with naming(f"{self._source}: {' '.join(clip.ids)}"):
            return with_cdl(self._shared, self._settings, clip.cdl(), clip.remarks)
