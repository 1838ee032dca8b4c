"""The ASC CDLs of a CMX 3600 edit decision list, one correction for each clip of each event."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from aces_cli.errors import Failure, UsageError
from aces_cli.formats.corrections import ELSEWHERE, Correction
from aces_cli.text import shortened
from aces_cli.wording import Phrase

_TIMECODE = r"\d{1,2}[:;.,]\d\d[:;.,]\d\d[:;.,]\d{1,3}"
_EVENT = re.compile(
    r"(?P<number>\d+)[A-Z]? (?P<reel>.+?) (?P<track>[VAB][AV\d/]*|NONE) (?:C|D|W\d*|K(?: ?[BO])?)(?: \(F\))?"
    rf"(?: \d+)?(?P<times>(?: {_TIMECODE}){{4}}|(?: \d+){{4}})(?: .*)?",
    re.IGNORECASE,
)
_LOOKS_LIKE_EVENT = re.compile(rf"\d+[A-Z]? (.*{_TIMECODE}|\S+ \S+ (C|D|W\d*|K\w*)\b)", re.IGNORECASE)
_CLIP = re.compile(r"\W*(FROM|TO) CLIP NAME ?:? ?(.*)", re.IGNORECASE)
_FILE = re.compile(r"\W*(?:SOURCE FILE|(FROM|TO) (?:FILE|CLIP)) ?: ?(.*)", re.IGNORECASE)
_MARKER = re.compile(rf"\W*LOC ?: ?{_TIMECODE} \S+ (.+)", re.IGNORECASE)
_STATEMENT = re.compile(r"ASC[_ ]?(SOP|SAT|CC_XML)(?![A-Z])\s*[:=]?", re.IGNORECASE)
_OTHER_ASC = re.compile(r"\* ?ASC[_-](.*)", re.IGNORECASE)
_LONGEST_LINE = 2000


@dataclass
class _Event:
    """The lines that share an event number, and the comments under them."""

    number: str
    clips: list[Correction] = field(default_factory=list)
    """Outgoing, then incoming."""
    grades: list[Correction] = field(default_factory=list)
    grades_before: int = 0
    """How many grades came before its last event line."""
    names: list[tuple[str, str]] = field(default_factory=list)
    files: list[tuple[str, str]] = field(default_factory=list)
    markers: list[str] = field(default_factory=list)
    remarks: list[Failure] = field(default_factory=list)

    def grade(self, kind: str) -> Correction:
        """The CDL that a statement belongs to: a second of the same kind starts another."""
        if not self.grades or kind in self.grades[-1].values:
            self.grades.append(Correction([]))
        return self.grades[-1]

    def corrections(self) -> list[Correction]:
        clips = self.clips or [Correction([])]
        if len(clips) == 1 and {"FROM", "TO"} <= {side for side, _ in self.names}:
            clips = [
                Correction(clips[0].ids[:], event=clips[0].event),
                *clips,
            ]  # the outgoing clip has no line
        has_to = any(side == "TO" for side, _ in self.names)
        for side, name in self.names:
            # A lone FROM on a transition from black names the clip that fades in.
            from_black = not has_to and clips[0].sources[:1] in (["BL"], ["BLK"], ["BLACK"])
            clips[-1 if side == "TO" or from_black else 0].ids.append(name)
        for place, (side, path) in enumerate(self.files):
            in_turn = not side and len(self.files) == len(clips)
            clips[place if in_turn else 0 if side == "FROM" else -1].add_source_file(path)
        clips[-1].sources += self.markers
        # Two CDLs are the outgoing and the incoming clip's, wherever the names stand. One is the incoming
        # clip's, unless it stands above that clip's own line.
        graded = clips[:1] if len(self.grades) == self.grades_before == 1 else clips[-len(self.grades) :]
        for clip, grade in zip(graded, self.grades):
            clip.values, clip.problem, clip.remarks = grade.values, grade.problem, self.remarks
            if len(self.grades) > len(clips):
                clip.problem = Failure(
                    f"its event gives {len(self.grades)} CDLs for {len(clips)} clips", "keep one for each"
                )
        return clips


def read_edl(text: str) -> list[Correction]:
    events = [_Event("")]
    for number, line in enumerate(text.split("\n"), 1):
        line = " ".join(line[:_LONGEST_LINE].split())
        if match := _EVENT.fullmatch(line):
            if match["number"] != events[-1].number:
                events.append(_Event(match["number"]))
            _add_clip(events[-1], match)
        elif _LOOKS_LIKE_EVENT.match(line):
            raise UsageError(
                f"line {number} looks like an event but is not one ({shortened(line)!r})",
                "give a number, a reel, a track, an edit and four timecodes",
            )
        elif not line.upper().startswith("TITLE"):
            _add_comment(events[-1], line, number)
    return [clip for event in events if event.clips or event.grades for clip in event.corrections()]


def _add_clip(event: _Event, line: re.Match[str]) -> None:
    if event.clips and not re.search("[VB]", line["track"], re.IGNORECASE):
        return  # the same event's sound
    start, end, *_ = line["times"].split()
    event.clips.append(Correction([event.number], [line["reel"]], event.number, (start, end)))
    event.grades_before = len(event.grades)


def _statements(line: str) -> Iterator[tuple[str, str]]:
    _, *pieces = _STATEMENT.split(line)
    return ((kind.upper(), text.strip(" *")) for kind, text in zip(pieces[::2], pieces[1::2]))


def _add_comment(event: _Event, line: str, number: int) -> None:
    if clip := _CLIP.fullmatch(line):
        event.names += [(clip[1].upper(), clip[2])] if clip[2] else []
    elif file := _FILE.fullmatch(line):
        event.files.append(((file[1] or "").upper(), file[2]))
    elif marker := _MARKER.fullmatch(line):
        event.markers += [marker[1], *(word for word in marker[1].split() if re.search(r"[A-Za-z_]\d", word))]
    elif _STATEMENT.search(line):
        for kind, text in _statements(line):
            if kind == "SAT":
                event.grade("saturation").put("saturation", text.strip("()"))
            elif kind == "SOP":
                event.grade("slope").put_sop(text, f"line {number}")
            else:
                event.grade("").problem = ELSEWHERE
    elif other := _OTHER_ASC.fullmatch(line):
        if re.fullmatch(r"\S*[\d\s(),.:+e-]*", other[1]) and re.search(r"[ (]-?\.?\d", other[1]):
            event.grade("").problem = Failure(
                f"line {number} is neither ASC_SOP nor ASC_SAT", "correct or remove it"
            )
        else:
            said = shortened(line.lstrip("* "))
            event.remarks.append(
                Failure(f"the EDL's line {said!r} is not applied", Phrase("give a LUT with {--lut}"))
            )
