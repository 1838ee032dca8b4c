"""The ASC CDLs of a CMX 3600 edit decision list, one correction for each clip of each event."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from aces_cli.errors import Failure, UsageError
from aces_cli.exr.timecode import Timecode
from aces_cli.formats.corrections import ELSEWHERE, Correction
from aces_cli.formats.locators import Locator, Marked, place_locators
from aces_cli.formats.shotnames import shot_in
from aces_cli.formats.sourcerange import SourceRange
from aces_cli.text import shortened
from aces_cli.wording import Phrase

_TIMECODE = r"\d{1,2}[:;.,]\d\d[:;.,]\d\d[:;.,]\d{1,3}"
_PLACE = rf"(?:{_TIMECODE}|\d{{1,12}})"
_EVENT = re.compile(
    r"(?P<number>\d+)[A-Z]? (?P<reel>.+?) (?P<track>[VAB][AV\d/]*|NONE) (?P<edit>C|D|W\d*|K(?: ?[BO])?)"
    rf"(?: \(F\))?(?: (?P<length>\d{{1,9}}))? (?P<source>{_TIMECODE} {_TIMECODE}|\d{{1,12}} \d{{1,12}})"
    rf" (?P<record>{_TIMECODE} {_TIMECODE}|\d+ \d+(?= |$)(?! {_TIMECODE}))(?: .*)?",
    re.IGNORECASE,
)
_SPEED = re.compile(
    rf"M2 (?P<reel>.*?) ?(?<![^ ])(?P<speed>[-+]?\d{{1,6}}(?:[.,]\d+)?) (?P<start>{_PLACE})(?: .*)?",
    re.IGNORECASE,
)
_COUNTING = re.compile(r"FCM ?: ?(NON)?", re.IGNORECASE)
_LOOKS_LIKE_EVENT = re.compile(rf"\d+[A-Z]? (.*{_TIMECODE}|\S+ \S+ (C|D|W\d*|K\w*)\b)", re.IGNORECASE)
_CLIP = re.compile(r"\W*(FROM|TO|KEY) CLIP NAME ?:? ?(.*)", re.IGNORECASE)
_FILE = re.compile(r"\W*(?:SOURCE FILE|(FROM|TO) (?:FILE|CLIP)) ?: ?(.*)", re.IGNORECASE)
_MARKER = re.compile(rf"\W*LOC ?: ?(?P<at>{_TIMECODE}) (?P<text>.+)", re.IGNORECASE)
_MARKER_COLOUR = re.compile(
    r"(red|green|blue|cyan|magenta|yellow|black|white|orange|purple|pink|violet|denim|forest|gold|grey) ",
    re.IGNORECASE,
)
_RESOLVE_MARKER = re.compile(r".*\|M:([^|]*).*")
_STATEMENT = re.compile(r"ASC[_ ]?(SOP|SAT|CC_XML)(?![A-Z])\s*[:=]?", re.IGNORECASE)
_OTHER_ASC = re.compile(r"\* ?ASC[_-](.*)", re.IGNORECASE)
_OTHER_LOOK = re.compile(
    r"\* ?(AMF|LUT|LMT|SHOW[ _]?LUT)([ _]?(NAME|FILE))?\b.*\w\.(amf|cube|clf|ctf|3dl|csp)\b.*", re.I
)
_LONGEST_LINE = 2000


@dataclass
class _Event:
    """The lines that share an event number, and the comments under them."""

    number: str
    is_disabled: bool = False
    """Its line was made a comment, so the comments under it are nobody's."""
    clips: list[Correction] = field(default_factory=list)
    """Outgoing, then incoming."""
    grades: list[Correction] = field(default_factory=list)
    grades_before: int = 0
    """How many grades came before its last event line."""
    grades_above_from: int = 0
    grades_under_from: int = 0
    """How many came after the outgoing clip's name and before the incoming one's."""
    names: list[tuple[str, str]] = field(default_factory=list)
    files: list[tuple[str, str]] = field(default_factory=list)
    locators: list[Locator] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)
    remarks: list[Failure] = field(default_factory=list)

    def grade(self, kind: str) -> Correction:
        """The CDL that a statement belongs to: a second of the same kind starts another."""
        if not self.grades or kind in self.grades[-1].values:
            self.grades.append(Correction([]))
        return self.grades[-1]

    def corrections(self, before: Correction | None) -> list[Correction]:
        """`before` is the picture that the event follows."""
        clips = self.clips or [Correction([])]
        if len(clips) == 1 and {"FROM", "TO"} <= {side for side, _ in self.names}:
            outgoing = Correction([self.number], event=self.number, is_echo=True)  # it has no line
            clips = [outgoing, *clips]
        has_to = any(side == "TO" for side, _ in self.names)
        for side, name in self.names:
            # A lone FROM on a transition from black names the clip that fades in.
            from_black = not has_to and clips[0].is_black
            clips[-1 if side == "TO" or from_black else 0].ids.append(name)
        for place, (side, path) in enumerate(self.files):
            in_turn = not side and len(self.files) == len(clips)
            clips[place if in_turn else 0 if side == "FROM" else -1].add_source_file(path)
        owners, doubts = self._owners(clips, before)
        for clip, grade in zip(owners, self.grades):
            clip.values, clip.problem, clip.remarks = grade.values, grade.problem, [*self.remarks, *doubts]
            if len(self.grades) > len(clips):
                clip.problem = Failure(
                    f"its event gives {len(self.grades)} CDLs for {len(clips)} clips", "keep one for each"
                )
        return clips

    def _owners(
        self, clips: list[Correction], before: Correction | None
    ) -> tuple[list[Correction], list[Failure]]:
        """The clip of each CDL, and a warning if that is a guess.

        Two CDLs are the outgoing and the incoming clip's, wherever the names stand. One is the incoming
        clip's, unless something shows that it is not.
        """
        if len(self.grades) != 1 or len(clips) < 2:
            return clips[-len(self.grades) :], []
        outgoing, incoming = clips[0], clips[-1]
        if self.grades_before == 1 or incoming.is_black:
            return [outgoing], []
        earlier = before.values if before and _goes_on(before, outgoing) else {}
        is_repeat = bool(earlier) and earlier == self.grades[0].values
        if outgoing.is_black or (earlier and not is_repeat) or not (is_repeat or self.grades_under_from):
            return [incoming], []
        if is_repeat and self.grades_under_from:
            return [outgoing], []
        which = "first" if self.grades_under_from else "second"
        doubt = Failure(
            f"event {self.number} has one CDL for two clips, and it is taken as the {which} clip's",
            "check that, or give each clip its own in the EDL",
        )
        return [outgoing if self.grades_under_from else incoming], [doubt]

    def name_from_comments(self, clip: Correction, doubt: str | None) -> None:
        """A comment that goes on with a note counts only where nothing else names the shot."""
        named = [found for found in map(shot_in, self.comments) if found]
        shots = [name for name, is_sure in named if is_sure]
        if not (shots or clip.shots):
            shots = [name for name, _ in named[:1]]
        clip.sources += shots
        if doubt:
            clip.doubtful_shots |= dict.fromkeys(shots, doubt)
        else:
            clip.shots = list(dict.fromkeys([*clip.shots, *shots]))


def read_edl(text: str) -> list[Correction]:
    events = [_Event("")]
    drop_frame = False
    for number, line in enumerate(text.split("\n"), 1):
        line = " ".join(line[:_LONGEST_LINE].split())
        if match := _EVENT.fullmatch(line):
            if _starts_an_event(match, events[-1]):
                events.append(_Event(match["number"]))
            _add_clip(events[-1], match, drop_frame)
        elif _LOOKS_LIKE_EVENT.match(line):
            raise UsageError(
                f"line {number} looks like an event but is not one ({shortened(line)!r})",
                "give a number, a reel, a track, an edit and four timecodes",
            )
        elif line.startswith("*") and _EVENT.fullmatch(line.lstrip("* ")):
            events.append(_Event("", is_disabled=True))
        elif counting := _COUNTING.match(line):
            drop_frame = not counting[1]
        elif speed := _SPEED.fullmatch(line):
            _add_speed(events[-1], speed, drop_frame)
        elif line.startswith(">>> SOURCE"):  # Avid's table of sources follows the last event
            events.append(_Event(""))
        elif not line.upper().startswith("TITLE"):
            _add_comment(events[-1], line, number)
    is_named_ahead = any(found and found[1] for found in map(shot_in, events[0].comments))
    doubt = "the EDL may put each shot's comment above its event" if is_named_ahead else None
    return _clips_of([one for one in events if (one.clips or one.grades) and not one.is_disabled], doubt)


def _starts_an_event(line: re.Match[str], last: _Event) -> bool:
    """Where two lists are joined, a second cut may have the first one's number."""
    is_picture_cut = line["edit"].upper() == "C" and "V" in line["track"].upper()
    is_complete = bool(last.names or last.grades) and any(not clip.is_echo for clip in last.clips)
    return line["number"] != last.number or (is_picture_cut and is_complete)


def _clips_of(events: list[_Event], doubt_about_comments: str | None) -> list[Correction]:
    marked: list[Marked] = []
    before = None
    for event in events:
        own = event.corrections(before)
        marked.append(Marked(own, event.locators, before if before and _goes_on(before, own[0]) else None))
        before = before if own[-1].is_echo else own[-1]
    place_locators(marked)
    for event, one in zip(events, marked):
        event.name_from_comments(one.clips[-1], doubt_about_comments)
    clips = [clip for one in marked for clip in one.clips]
    _join_tails(clips)
    return clips


def _place(text: str, drop_frame: bool) -> Timecode | int | None:
    if text.isdecimal():
        return int(text)
    label = Timecode.parse(text, past_midnight=True)
    return label._replace(drop_frame=True) if label and drop_frame else label


def _add_clip(event: _Event, line: re.Match[str], drop_frame: bool) -> None:
    is_sound = not re.search("[VB]", line["track"], re.IGNORECASE)
    if event.clips and is_sound:
        return  # the same event's sound
    if not is_sound and event.clips and event.clips[-1].is_echo:
        event.clips.pop()  # its sound came first
    if event.clips and (outgoing := event.clips[-1]).source and line["edit"][0] in "DWdw":
        outgoing.source = outgoing.source._replace(tail=int(line["length"] or 0))
    clip = Correction([event.number], event=event.number, is_echo=is_sound)
    clip.add_reel(line["reel"])
    start, end, cut_in, cut_out = (
        _place(text, drop_frame) for text in f"{line['source']} {line['record']}".split()
    )
    if start is not None and end is not None:
        record = (cut_in, cut_out) if isinstance(cut_in, Timecode) and isinstance(cut_out, Timecode) else None
        clip.source = SourceRange(start, end, record)
    event.clips.append(clip)
    event.grades_before = len(event.grades)


def _add_speed(event: _Event, line: re.Match[str], drop_frame: bool) -> None:
    """In a transition, the reel and the timecode say which clip is retimed."""
    start = _place(line["start"], drop_frame)
    clip = max(
        reversed(event.clips),
        key=lambda clip: (line["reel"] in clip.reels, clip.source is not None and clip.source.start == start),
        default=None,
    )
    if clip and clip.source:
        # Some programs give a reversed clip's range from low to high, and start it here at the high end.
        ends = clip.source.start, clip.source.end
        speed = float(line["speed"].replace(",", "."))
        if speed < 0 and start is not None and start != ends[0] and type(start) is type(ends[0]):
            ends = start, ends[0]
        clip.source = clip.source._replace(start=ends[0], end=ends[1], speed=speed)


def _join_tails(clips: list[Correction]) -> None:
    """A transition's first line only goes on with the event before it, which therefore plays longer."""
    before = None
    for clip in clips:
        if clip.is_echo or clip.source is None:
            continue
        if before and before.source and _goes_on(before, clip):
            before.source = before.source._replace(tail=clip.source.tail)
            if not clip.graded or (clip.values, clip.problem) == (before.values, before.problem):
                clip.is_echo, clip.source = True, None
                before.shots += clip.shots
                before.doubtful_shots |= clip.doubtful_shots
                continue
            if not before.graded:  # the clip's grade is given only here
                clip.source, before.is_echo = before.source, True
                clip.shots += before.shots
                clip.files += [*before.files, *before.ids[1:]]
        before = clip


def _goes_on(before: Correction, clip: Correction) -> bool:
    if before.source is None or clip.source is None or before.reels != clip.reels:
        return False
    is_empty = clip.source.start == clip.source.end and clip.source.tail > 0
    return is_empty and (before.source.end == clip.source.start or before.source.speed is not None)


def _statements(line: str) -> Iterator[tuple[str, str]]:
    _, *pieces = _STATEMENT.split(line)
    return ((kind.upper(), text.strip(" *")) for kind, text in zip(pieces[::2], pieces[1::2]))


def _add_comment(event: _Event, line: str, number: int) -> None:
    if clip := _CLIP.fullmatch(line):
        side = "FROM" if clip[1].upper() == "FROM" else "TO"
        if side == "FROM":
            event.grades_above_from = len(event.grades)
        elif event.names:
            event.grades_under_from = len(event.grades) - event.grades_above_from
        if clip[2]:
            event.names.append((side, clip[2]))
    elif file := _FILE.fullmatch(line):
        event.files.append(((file[1] or "").upper(), file[2]))
    elif marker := _MARKER.fullmatch(line):
        colour = _MARKER_COLOUR.match(marker["text"])
        text = marker["text"][colour.end() :] if colour else marker["text"]
        event.locators.append(Locator(Timecode.parse(marker["at"]), text))
    elif marker := _RESOLVE_MARKER.fullmatch(line):
        event.locators.append(Locator(None, marker[1].strip()))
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
    elif _OTHER_LOOK.fullmatch(line):
        said = shortened(line.lstrip("* "))
        remedy = Phrase("give a LUT with {--lut}, or AMFs with {--amf}")
        event.remarks.append(Failure(f"the EDL's line {said!r} is not applied", remedy))
    elif line.startswith("*") or line.upper().startswith(("VFX", "SHOT", "COMMENT")):
        event.comments.append(line.lstrip("* "))
