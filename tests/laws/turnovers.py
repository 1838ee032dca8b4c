"""Generated turnovers: a cut, the list that editorial would send for it, and plates whose grades are known.

Nothing here uses the package: labels are counted here, and OpenEXR's own module writes the headers.
"""

import os
import random
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

import numpy as np
import OpenEXR

PIXELS = {"RGB": np.zeros((1, 1, 3), "f2")}
RATES = [(24, False)] * 3 + [(25, False), (30, False), (30, True), (48, False), (50, False), (60, True)]
NOTES = ["", " wire removal", " use BG01 only", " match {other}", " as {other} v001"]


@dataclass(frozen=True)
class Clock:
    rate: int
    drop: bool

    @property
    def skipped(self):
        return self.rate // 15 if self.drop else 0

    @property
    def day(self):
        return 86400 * self.rate - self.skipped * (1440 - 144)

    def fields(self, frame):
        """By walking through the minutes of its ten."""
        tens, frame = divmod(frame % self.day, self.day // 144)
        minute, first_label = tens * 10, 0
        while frame >= 60 * self.rate - first_label:
            frame -= 60 * self.rate - first_label
            minute, first_label = minute + 1, self.skipped
        return (*divmod(minute, 60), *divmod(frame + first_label, self.rate))

    def label(self, frame):
        return "{:02}:{:02}:{:02}:{:02}".format(*self.fields(frame))

    def stamp(self, frame):
        code = OpenEXR.TimeCode()
        code.hours, code.minutes, code.seconds, number = self.fields(frame)
        code.frame, code.fieldPhase = (number // 2, number % 2 == 1) if self.rate > 30 else (number, False)
        code.dropFrame = self.drop
        return code


@dataclass(eq=False)
class Clip:
    roll: str
    number: int
    start: int
    slate: str
    slope: float

    @property
    def name(self):
        return f"{self.roll}C{self.number:03}_250412_R1AB"


@dataclass(eq=False)
class Event:
    clip: Clip
    start: int
    """The lowest source frame that it shows."""
    length: int
    shown: int
    speed: float
    slope: float | None
    shot: str
    is_named: bool
    dissolve: int = 0
    tail: int = 0

    @property
    def locator(self):
        """Frames from its start to its locator."""
        return self.shown // 4

    @property
    def end(self):
        return self.start + self.length


@dataclass
class Plate:
    name: str
    start: int
    length: int
    reel: str | None
    has_timecode: bool
    slope: float | None
    """Its own grade, or None if it has none."""
    is_determined: bool
    """Whether its name and header leave only that grade possible."""
    paths: list[str] = field(default_factory=list)


class Turnover:
    def __init__(self, seed, events=20):
        self.random = draw = random.Random(seed)
        self.clock = Clock(*draw.choice(RATES))
        self.is_log = draw.random() < 0.15
        self.listed_reel = draw.choice(["name", "name", "short", "roll"])
        self.header_reel = draw.choice(["name", "name", "short", "roll"])
        self.naming = draw.choice(["locator", "locator", "comment", "clip"])
        self.pattern = draw.choice(
            ["ZED_{:04}", "ZED-{:04}", "079_{:04}", "079{:04}", "sh{:03}", "101_ZD_{:04}"]
        )
        self.states_rate = self.clock.rate > 30 or draw.random() < 0.6
        self.slopes = (round(1 + step / 10_000, 4) for step in range(1, 10**7))
        self.shots = (self.pattern.format(number) for number in range(10, 10**7, 10))
        self.clips, self.events = [], []
        while len(self.events) < events:
            self._cut_from(self._new_clip())
        draw.shuffle(self.events)
        for before, event in zip(self.events, self.events[1:]):
            if before.speed == 1 and event.shown > 12 and draw.random() < 0.12:
                event.dissolve = before.tail = draw.choice([6, 12])
        self.plates = [self._pull(event) for event in self.events]
        self.plates += [self._stray() for _ in range(events // 4)]

    def _new_clip(self):
        """Each roll's clips are ten minutes apart, and some run through midnight."""
        draw, rate = self.random, self.clock.rate
        roll, number = divmod(len(self.clips), 4)
        if number == 0:
            start = (
                self.clock.day - draw.randrange(4 * rate)
                if draw.random() < 0.2
                else draw.randrange(self.clock.day)
            )
        else:
            start = self.clips[-1].start + 600 * rate
        slate = f"{draw.choice([12, 47])}{draw.choice(['', 'A'])}-{draw.randint(1, 2)}"
        self.clips.append(Clip(f"{'AB'[roll % 2]}{roll + 1:03}", number + 1, start, slate, next(self.slopes)))
        return self.clips[-1]

    def _cut_from(self, clip):
        """Events that abut, lie apart, or show the same frames again."""
        draw, start = self.random, clip.start
        for _ in range(draw.choice([1, 1, 2, 3, 5])):
            shown = draw.choice([draw.randint(4, 20), draw.randint(20, 150), draw.randint(20, 150)])
            speed = draw.choice([-1, -2, 2, 0.5, 1.32, 0]) if draw.random() < 0.12 else 1
            length = max(1, round(shown * abs(speed)))
            slope = clip.slope if self.is_log or draw.random() < 0.2 else next(self.slopes)
            if not self.is_log and draw.random() < 0.04:
                slope = None
            is_named = not self.is_log and draw.random() < 0.6
            self.events.append(Event(clip, start, length, shown, speed, slope, next(self.shots), is_named))
            start += length + draw.choice(
                [0, 0, draw.randint(1, 16), draw.randint(16, 300), -draw.randint(0, length)]
            )

    def _reel(self, clip, style):
        return {"name": clip.name, "short": clip.name[:8], "roll": clip.roll}[style]

    def _pull(self, event):
        draw = self.random
        head = tail = draw.choice([0, 4, 8, 8, 8, 12, 24])
        if draw.random() < 0.1:  # the clip ran out
            head, tail = draw.sample([head, draw.randint(0, head)], 2)
        end = event.end + (event.tail if draw.random() < 0.7 else 0)
        has_reel, has_timecode = draw.choice(
            [(True, True)] * 7 + [(True, False), (False, True), (False, False)]
        )
        by_clip = draw.random() < 0.1
        name = f"{event.clip.name}_{self.events.index(event)}x" if by_clip else event.shot
        is_marked_on_two_clips = self.naming == "locator" and event.locator < event.dissolve
        is_named = event.is_named and not by_clip and not is_marked_on_two_clips

        rivals = [other for other in self.events if other.clip is event.clip and other.slope != event.slope]
        same_frames = [
            other for other in rivals if other.start < end and event.start < other.end + other.tail
        ]
        in_handles = [
            other for other in rivals if event.start - head <= other.start and other.end <= end + tail
        ]
        knows_clip = by_clip or (has_reel and "roll" not in (self.header_reel, self.listed_reel))
        by_range = (
            (has_reel or by_clip) and has_timecode and not same_frames and (head == tail or not in_handles)
        )
        is_determined = is_named or by_range or (knows_clip and not rivals and self.listed_reel != "roll")
        if by_clip and self.listed_reel == "roll" and not has_reel:
            is_determined = False  # the list may not know the clip's name
        return Plate(
            name + draw.choice(["", "_pl01", "_bg01_v001", "_plate"]),
            event.start - head,
            end + tail - event.start + head,
            self._reel(event.clip, self.header_reel) if has_reel else None,
            has_timecode,
            event.slope,
            is_determined and event.slope is not None,
        )

    def _stray(self):
        """A plate that is in no event, and as like one that is as it can be."""
        draw, event = self.random, self.random.choice(self.events)
        clip, start, has_timecode = event.clip, event.start - 8, True
        kind = draw.choice(["other camera", "same roll", "same clip", "brushing", "no timecode", "bare"])
        if kind == "other camera":
            clip = Clip("C900", clip.number, clip.start, clip.slate, 0)
        elif kind in ("same roll", "no timecode"):
            clip, start = Clip(clip.roll, 77, 0, "", 0), start + 4 * 3600 * self.clock.rate
            has_timecode = kind == "same roll"
        elif kind == "same clip" or (kind == "brushing" and self.is_log):
            start = clip.start + 300 * self.clock.rate
        elif kind == "brushing":  # its handles reach a little way into the clip's first event
            first = next(other for other in self.events if other.clip is clip and other.start == clip.start)
            shortest = min(other.length for other in self.events if other.clip is clip)
            start = first.start - (event.length + 16) + min(shortest // 2, 8)
        reel = None if kind == "bare" else self._reel(clip, self.header_reel)
        name = next(self.shots) + draw.choice(["", "_bg01_v001"])
        return Plate(name, start, event.length + 16, reel, has_timecode, None, False)

    def _sop(self, slope):
        return f"({slope} 1 1)(0 0 0)(1 1 1)"

    def log(self):
        label, rate = self.clock.label, self.clock.rate
        lines = ["Heading", "FIELD_DELIM\tTABS", f"FPS\t{rate}", "", "Column"]
        lines += ["Name\tTape\tStart\tEnd\tShot\tASC_SOP", "", "Data"]
        for clip in self.clips:
            ends = [label(clip.start - 30), label(clip.start + 120 * rate)]
            ends = [end[:8] + ";" + end[9:] for end in ends] if self.clock.drop else ends
            cells = [clip.name, self._reel(clip, self.listed_reel), *ends, "010", self._sop(clip.slope)]
            lines.append("\t".join(cells))
        return lines

    def edit(self):
        draw, label = self.random, self.clock.label
        lines = ["TITLE: REEL 1", f"FCM: {'' if self.clock.drop else 'NON-'}DROP FRAME"]
        at = 3600 * self.clock.rate
        for number, (before, event) in enumerate(zip([None, *self.events], self.events), 1):
            reel = self._reel(event.clip, self.listed_reel)
            start = event.end - 1 if event.speed < 0 else event.start
            # Programs differ in the source out that they give a retime.
            end = event.end if event.speed == 1 else start + draw.choice([1, event.shown])
            edit, shown_name = "C", "FROM"
            if event.dissolve:
                outgoing = self._reel(before.clip, self.listed_reel)
                places = " ".join(map(label, (before.end, before.end, at, at)))
                lines.append(f"{number:03} {outgoing} V C {places}")
                edit, shown_name = f"D {event.dissolve:03}", "TO"
            places = " ".join(map(label, (start, end, at, at + event.shown)))
            lines.append(f"{number:03} {reel} V {edit} {places}")
            if event.speed != 1:
                lines.append(f"M2 {reel} {event.speed * self.clock.rate:05.1f} {label(start)}")
            if event.dissolve:
                lines.append(f"* FROM CLIP NAME: {self._clip_name(before)}")
            lines.append(f"* {shown_name} CLIP NAME: {self._clip_name(event)}")
            note = draw.choice(NOTES).format(other=draw.choice(self.events).shot)
            if event.is_named and self.naming == "locator":
                text = f"{draw.choice(['', 'VFX '])}{event.shot}{note}"
                lines.append(f"* LOC: {label(at + event.locator)} RED     {text}")
            elif event.is_named and self.naming == "comment":
                lines.append(f"*{event.shot}")
            elif note:
                lines.append(f"* LOC: {label(at + 1)} GREEN {note}")
            if event.dissolve and before.slope and event.slope and draw.random() < 0.5:
                lines.append(f"* ASC_SOP {self._sop(before.slope)}")
            if event.slope:
                lines.append(f"* ASC_SOP {self._sop(event.slope)}")
            at += event.shown
        return lines

    def _clip_name(self, event):
        return event.shot if event.is_named and self.naming == "clip" else event.clip.slate

    def write(self, folder):
        """Only each plate's first and last frames, which give its range. Returns the list's path."""
        for plate in self.plates:
            os.makedirs(os.path.join(folder, plate.name))
            for offset in sorted({0, plate.length - 1}):
                header = {"colorInteropID": "lin_ap0_scene", "compression": OpenEXR.NO_COMPRESSION}
                if plate.reel:
                    header["reelName"] = plate.reel
                if plate.has_timecode:
                    header["timeCode"] = self.clock.stamp(plate.start + offset)
                if self.states_rate:
                    header["framesPerSecond"] = Fraction(
                        self.clock.rate * 1000, 1001 if self.clock.drop else 1000
                    )
                plate.paths.append(os.path.join(folder, plate.name, f"{plate.name}.{1001 + offset}.exr"))
                OpenEXR.File(header, dict(PIXELS)).write(plate.paths[-1])
        path = Path(folder, "list.txt")
        path.write_text("\n".join(self.log() if self.is_log else self.edit()), encoding="utf-8")
        return str(path)
