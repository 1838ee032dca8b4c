"""Weighing all that a plate's names and its header say, to give it one entry of a list or none."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from aces_cli.errors import AcesError
from aces_cli.formats.corrections import Correction
from aces_cli.formats.sourcerange import ListRate
from aces_cli.matching import names
from aces_cli.matching.by_header import HeaderIndex
from aces_cli.matching.by_name import Mentions, NameIndex, other_shot
from aces_cli.matching.candidates import ALIKE, Candidate, Reel
from aces_cli.matching.plates import Plate
from aces_cli.matching.ranges import Fit, finalists, fit_of
from aces_cli.text import listed
from aces_cli.wording import Phrase, Words

_CROWD = 400
_TRUST_ONE = Phrase(
    "give {--match-by name} if the plates were stamped afresh, or {--match-by timecode} if they were renamed"
)


class Verdict(NamedTuple):
    clip: Correction
    evidence: str
    doubt: str | None
    """Why the evidence is weak, if it is."""
    is_timed: bool
    """Whether timecodes are part of it."""


class Matcher:
    """`grade_of` is equal for entries that give the same grade, between which nothing has to be decided.

    `by` is `all`, or `name` or `timecode` to go by that alone. `settle` says how to give a grade by hand.
    """

    def __init__(
        self,
        clips: Sequence[Correction],
        list_name: str,
        grade_of: Callable[[Correction], object],
        by: str,
        settle: Words,
    ) -> None:
        candidates = [Candidate(clip) for clip in clips if _counts(clip)]
        self.rate = ListRate.of(clip.source for clip in clips if clip.source)
        self.list_name, self.grade_of, self.by, self.settle = list_name, grade_of, by, settle
        self.names = NameIndex(candidates)
        self.headers = HeaderIndex(candidates, self.rate)
        self._first_to_take: dict[Correction, Plate] = {}

    def decide(self, plate: Plate) -> Verdict:
        verdict = self._at_each_rate(plate)
        other = self._first_to_take.setdefault(verdict.clip, plate)
        if not (verdict.doubt or verdict.is_timed) and (difference := _difference(other, plate)):
            return verdict._replace(doubt=f"the plate of {difference} took that grade too")
        return verdict

    def _at_each_rate(self, plate: Plate) -> Verdict:
        readings = self.rate.readings(plate.timecodes[0].rate if plate.timecodes else None)
        verdicts, refusals = [], []
        for rate in readings:
            try:
                verdicts.append(_Evidence(self, plate, rate).verdict())
            except AcesError as error:
                refusals.append(error)
        if not verdicts:
            raise refusals[0]
        rates = " or ".join(str(rate.likeliest) for rate in readings)
        unknown = f"{self.list_name} does not show whether it counts {rates} frames to a second"
        if self.grade_of(verdicts[0].clip) != self.grade_of(verdicts[-1].clip):
            raise AcesError(
                f"{unknown}, so it may be {verdicts[0].evidence}, or {verdicts[1].evidence}", self.settle
            )
        if refusals and not self.names.find(plate):
            return verdicts[0]._replace(doubt=verdicts[0].doubt or unknown)
        return verdicts[0]


def _difference(one: Plate, other: Plate) -> str | None:
    """What shows that two plates are not of one shot or clip, as the first has it: sq01/sh010, sq02/sh010."""
    cameras = [names.camera_clip(names.fields_of(plate.name)) for plate in (one, other)]
    if cameras[0] and cameras[1] and not cameras[0].may_be(cameras[1]):
        return one.name
    for ours, theirs in zip(reversed(one.above), reversed(other.above)):
        fields = names.fields_of(ours)
        if names.identifies(fields) and names.namesakes(
            names.core(fields), names.core(names.fields_of(theirs))
        ):
            return ours
    return None


def _counts(clip: Correction) -> bool:
    """An echo does not, unless it is the only line to give its clip a grade."""
    return not clip.is_echo or (clip.graded and not (clip.reels and clip.source is None))


class _Evidence:
    """All that there is about one plate."""

    def __init__(self, matcher: Matcher, plate: Plate, rate: ListRate) -> None:
        self._matcher, self._plate, self._rate = matcher, plate, rate
        self._fits: dict[Candidate, Fit | None] = {}
        self._own = names.fields_of(plate.name) if matcher.by != "timecode" else ()
        self._own_clip = names.camera_clip(self._own)
        self._has_reel = bool(names.reel_fields(plate.reel))
        self._named: Mentions = matcher.names.find(plate) if matcher.by != "timecode" else {}
        self._has_firm_name = any(not mention.doubt for mention in self._named.values())
        self._nearby = self._near_by_header()

    def verdict(self) -> Verdict:
        plate = self._plate
        if plate.interruption:
            raise AcesError(
                plate.interruption,
                Phrase("give each clip a name of its own, or give {--match-by name}"),
            )
        stamped = self._stamped()
        if self._has_firm_name:
            return self._by_firm_name(stamped)
        possible = [candidate for candidate in self._named if not self._objection(candidate)]
        if agreed := [candidate for candidate in stamped if candidate in possible]:
            return self._by_both(agreed, stamped)
        if stamped:
            return self._by_header(stamped)
        if possible:
            return self._by_name(possible)
        raise self._contradiction([]) if self._named else self._no_match()

    def _fit(self, candidate: Candidate) -> Fit | None:
        if self._matcher.by == "name":
            return None
        if candidate not in self._fits:
            self._fits[candidate] = fit_of(self._plate, candidate.clip.source, self._rate)
        return self._fits[candidate]

    def _fitted(self, candidates: Iterable[Candidate]) -> dict[Candidate, Fit]:
        return {candidate: fit for candidate in candidates if (fit := self._fit(candidate))}

    def _near_by_header(self) -> list[Candidate]:
        plate, index = self._plate, self._matcher.headers
        near = list(islice(index.on_reel(plate), _CROWD if self._has_firm_name else None))
        # Animation often starts every clip at one timecode, which then says nothing about the other clips.
        weighed = self._named if self._has_firm_name and len(near) == _CROWD else dict.fromkeys(near)
        found = [c for c in weighed if c.compare_reel(plate.reel) in ALIKE]
        if not found and self._matcher.by == "timecode":
            found = [c for c in index.on_any_reel(plate) if c.compare_reel(plate.reel) != Reel.OTHER]
        return [candidate for candidate in found if not candidate.is_other_clip(self._own_clip)]

    def _stamped(self) -> list[Candidate]:
        """The entries that the header points to: by their timecodes, or failing those by the reel alone."""
        fits = self._fitted(self._nearby)
        if best := finalists(fits):
            return best
        return [
            candidate for candidate in self._nearby if candidate not in fits and self._reel_names(candidate)
        ]

    def _reel_names(self, candidate: Candidate) -> bool:
        """Whether the reel is enough without timecodes. A roll is only for a grade that is named after it."""
        fields = names.reel_fields(self._plate.reel)
        if candidate.compare_reel(self._plate.reel) in (Reel.SAME, Reel.CUT_SHORT) and names.identifies(
            fields
        ):
            return True
        return fields in candidate.titles and candidate.clip.source is None and bool(names.core(fields))

    def _objection(self, candidate: Candidate) -> bool:
        """Whether the header, or a camera clip in the plate's name, rules an entry out."""
        fit = self._fit(candidate)
        if fit and fit.shared <= 0:
            return True
        if self._matcher.by == "name":
            return False
        return candidate.compare_reel(self._plate.reel) == Reel.OTHER or candidate.is_other_clip(
            self._own_clip
        )

    def _by_firm_name(self, stamped: list[Candidate]) -> Verdict:
        if agreed := [candidate for candidate in stamped if candidate in self._named]:
            return self._by_both(agreed, stamped)
        if stamped and self._one_grade([*stamped, *self._named]):
            return self._verdict(stamped[0], [self._header_words(stamped[0])], None)
        possible = [candidate for candidate in self._named if not self._objection(candidate)]
        # A reel alone says little against a name: many shots are cut from one clip.
        if possible and not any(self._fit(other) or not other.clip.source for other in stamped):
            return self._by_name(possible)
        if possible and self._one_grade([*stamped, *possible]):
            return self._by_name(possible)
        raise self._contradiction(stamped)

    def _by_both(self, agreed: list[Candidate], stamped: list[Candidate]) -> Verdict:
        chosen = self._only(agreed)
        mention = self._named[chosen]
        # A weak name is as good as the header's word, unless it is what broke a tie.
        if not mention.doubt:
            doubt = self._doubt_about_range(chosen, self._named)
        elif self._one_grade(stamped):
            doubt = self._doubt_about_range(chosen, self._nearby)
        else:
            doubt = mention.doubt
        return self._verdict(chosen, [mention.evidence, self._header_words(chosen)], doubt)

    def _by_name(self, possible: list[Candidate]) -> Verdict:
        chosen = self._only(finalists(self._fitted(possible)) or possible)
        mention, fit = self._named[chosen], self._fit(chosen)
        words, doubt = [mention.evidence], mention.doubt
        if fit:
            words.append(f"it {fit.describe(chosen.kind)}")
            if not self._one_grade(possible):
                doubt = doubt or self._doubt_about_range(chosen, possible)
            if not fit.mostly_shared:
                doubt = doubt or "most of its frames are not the list's"
        if chosen.compare_reel(self._plate.reel) == Reel.UNLIKE:
            doubt = (
                doubt or f"the header's reel is {self._plate.reel} and the list's is {chosen.clip.reels[0]}"
            )
        return self._verdict(chosen, words, doubt)

    def _by_header(self, stamped: list[Candidate]) -> Verdict:
        chosen = self._only(stamped)
        if all(other_shot(candidate, self._own) for candidate in stamped):
            raise AcesError(
                f"its header ({self._plate.describe_header()}) points to {chosen.label}, "
                f"but its name is another shot's",
                Phrase("give {--match-by timecode} if the shot was renamed"),
            )
        doubt = self._doubt_about_range(chosen, self._nearby)
        if self._fit(chosen) is None and chosen.clip.source:
            doubt = "it has no timecodes to show which part of the reel it is"
        elif self._fit(chosen) is None and not names.identifies(names.reel_fields(self._plate.reel)):
            doubt = "a roll holds many clips"
        elif chosen.compare_reel(self._plate.reel) == Reel.CUT_SHORT:
            doubt = doubt or f"the list's reel {chosen.clip.reels[0]} is only the start of the header's"
        return self._verdict(chosen, [self._header_words(chosen)], doubt)

    def _doubt_about_range(self, chosen: Candidate, others: Iterable[Candidate]) -> str | None:
        fit = self._fit(chosen)
        if fit is None or fit.covered:
            return None
        if not fit.holds_plate:
            return None if self._named.get(chosen) else "it does not have all of those frames"
        for other, other_fit in self._fitted(others).items():
            is_event = other.clip.source and not other.clip.source.whole_clip
            if is_event and other_fit.within_handles and not self._one_grade([chosen, other]):
                return f"it may as well be the handles of {other.label}, which has another grade"
        return None

    def _header_words(self, candidate: Candidate) -> str:
        fit, plate = self._fit(candidate), self._plate
        if fit is None:
            return f"the header's reel is {plate.reel!r}"
        words = f"it {fit.describe(candidate.kind)}"
        return f"{words}, on reel {plate.reel}" if self._has_reel else words

    def _verdict(self, chosen: Candidate, words: list[str], doubt: str | None) -> Verdict:
        if other_shot(chosen, self._own, loosely=True) and names.identifies(self._own):
            doubt = doubt or "its name looks like another shot's"
        evidence = f"{chosen.label}: {', and '.join(words)}"
        return Verdict(chosen.clip, evidence, doubt, is_timed=self._fit(chosen) is not None)

    def _one_grade(self, candidates: Iterable[Candidate]) -> bool:
        grades = (self._matcher.grade_of(candidate.clip) for candidate in candidates)
        first = next(grades, None)
        return all(grade == first for grade in grades)

    def _only(self, candidates: list[Candidate]) -> Candidate:
        """Repeats with equal values are one grade."""
        if self._one_grade(candidates):
            return candidates[0]
        shown = [self._described(candidate) for candidate in candidates[:4]]
        raise AcesError(
            f"it matches different grades in {self._matcher.list_name}: "
            + listed(shown + [""] * (len(candidates) - len(shown)), 4),
            self._matcher.settle,
        )

    def _described(self, candidate: Candidate) -> str:
        fit = self._fit(candidate)
        if fit:
            reason = f"it {fit.describe(candidate.kind)}"
        elif candidate in self._named:
            reason = self._named[candidate].evidence
        else:
            reason = self._header_words(candidate)
        return f"{candidate.label} [{reason}]"

    def _source_of(self, candidate: Candidate) -> str:
        fit = self._fit(candidate)
        return candidate.describe_source(fit.rate if fit else self._matcher.rate.likeliest)

    def _contradiction(self, stamped: list[Candidate]) -> AcesError:
        fits = self._fitted(self._named)
        named = max(fits, key=lambda candidate: fits[candidate].closeness, default=next(iter(self._named)))
        source = self._source_of(named)
        cause = f"{self._named[named].evidence}, which is {named.label}{f' at {source}' if source else ''}, "
        cause += f"but its header has {self._plate.describe_header()}"
        if stamped:
            return AcesError(f"{cause}, which is {stamped[0].label}", _TRUST_ONE)
        return AcesError(cause, Phrase("give {--match-by name} if the plates were stamped afresh"))

    def _no_match(self) -> AcesError:
        cause = f"nothing in {self._matcher.list_name} matches it"
        nearest, remedy = self._nearest()
        return AcesError(f"{cause}: the nearest is {nearest}" if nearest else cause, remedy)

    def _nearest(self) -> tuple[str | None, Words]:
        """The entry that came closest and why it lost, and what to do."""
        matcher, plate = self._matcher, self._plate
        neighbours = matcher.headers.neighbours(plate, plate.reel)
        on_reel = [c for c in neighbours if c.compare_reel(plate.reel) != Reel.OTHER]
        if fits := self._fitted(on_reel):
            best = max(fits, key=lambda candidate: fits[candidate].shared)
            if fits[best].mostly_shared:
                return f"{best.label}, but that is another clip of the roll", matcher.settle
            where = f"{best.label} at {self._source_of(best)}"
            return f"{where}, but the header has {plate.describe_header()}", matcher.settle
        if same_time := finalists(self._fitted(matcher.headers.at_same_time(plate))):
            best = same_time[0]
            if best.compare_reel(plate.reel) == Reel.OTHER:
                return (
                    f"{best.label} at {self._source_of(best)}, but the header's reel is {plate.reel}",
                    matcher.settle,
                )
            return (
                f"{best.label}, but only the timecode agrees, and every camera on a set has the same",
                Phrase("give {--match-by timecode} if that is enough"),
            )
        if by_name := matcher.names.nearest(plate) if matcher.by != "timecode" else None:
            return by_name, matcher.settle
        if on_reel:
            return (
                f"{on_reel[0].label}, but a roll holds many clips and the header has no timecode",
                matcher.settle,
            )
        return None, matcher.settle
