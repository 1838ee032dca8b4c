"""The user's own edits to a header: --set, --unset, --fps and --timecode."""

import re
import struct
from typing import NamedTuple

from aces_cli.errors import AcesError, Failure, UsageError
from aces_cli.exr.attributes import FORMATS, MAX_NAME, Attribute, to_bytes
from aces_cli.exr.part import DEFAULTS, STRUCTURE, Changes, Part
from aces_cli.exr.timecode import Timecode, nominal, parse_rate
from aces_cli.findings import WARNING, Finding
from aces_cli.meaning.layers import matches_any
from aces_cli.meaning.tags import is_colour_tag
from aces_cli.settings.convert import Metadata
from aces_cli.text import counted
from aces_cli.wording import Flag, Phrase, Words

# OpenEXR's standard attributes that are not strings.
_STANDARD = {
    name: kind
    for kind, names in {
        "float": "pixelAspectRatio screenWindowWidth whiteLuminance xDensity utcOffset longitude "
        "latitude altitude "
        "focus expTime aperture isoSpeed dwaCompressionLevel shutterAngle tStop nominalFocalLength "
        "pinholeFocalLength effectiveFocalLength entrancePupilOffset cameraCCTSetting cameraTintSetting "
        "sensorPhotositePitch",
        "int": "imageCounter Orientation",
        "rational": "framesPerSecond captureRate",
        "timecode": "timeCode",
        "keycode": "keyCode",
        "envmap": "envmap",
        "v2f": "screenWindowCenter sensorCenterOffset sensorOverallDimensions cameraColorBalance",
        "m44f": "worldToCamera worldToNDC",
        "box2i": "originalDataWindow sensorAcquisitionRectangle",
    }.items()
    for name in names.split()
}
_TYPES = ("string", *(kind for kind in FORMATS if kind not in ("compression", "lineOrder", "tiledesc")))
_MOST_FRAME_NUMBERS = 40  # that a packed timecode has room for


class Edits(NamedTuple):
    set: tuple[tuple[str, Attribute | Timecode], ...] = ()
    """A timecode is packed once the file's rate is known."""
    unset: tuple[str, ...] = ()
    timecode: Timecode | None = None
    anchor: int | None = None
    """The input frame that has that timecode, if the user named one."""
    elapsed: int = 0

    @property
    def changes_header(self) -> bool:
        return bool(self.set or self.unset or self.timecode)

    def at(self, frame: int | None, first: int | None) -> "Edits":
        """For one frame of a sequence."""
        anchor = first if self.anchor is None else self.anchor
        return self if frame is None or anchor is None else self._replace(elapsed=frame - anchor)

    def changes(self, part: Part, first: Part) -> Changes:
        changes: Changes = {
            name: None
            for glob in self.unset
            for name in part.attributes
            # A manifest is half of a Cryptomatte, so a wide glob spares it.
            if matches_any(glob, [name]) and not _refusal(name) and name not in DEFAULTS
            if glob.startswith("cryptomatte") or not name.startswith("cryptomatte/")
        }
        assigned: Changes = {name: value for name, value in self.set if isinstance(value, Attribute)}
        changes |= assigned
        rate = first.changed(assigned).frame_rate
        for name, value in self.set:
            if isinstance(value, Timecode):
                changes[name] = _stamp(_at_rate(value, rate, Flag("--set")))
        if self.timecode:
            if rate is None:
                raise AcesError(
                    "the file states no frame rate for the timecode to advance at", Phrase("give {--fps}")
                )
            changes["timeCode"] = _stamp(_at_rate(self.timecode, rate, Flag("--timecode")).plus(self.elapsed))
        return changes

    def findings(self, part: Part) -> list[Finding]:
        """A timecode that is kept under another rate no longer advances with the frames."""
        changes = self.changes(part, part)
        before, after = nominal(part.frame_rate), nominal(part.changed(changes).frame_rate)
        if part.timecode is None or "timeCode" in changes or not (before and after) or before == after:
            return []
        cause = (
            f"its timecode counts {before} frames to a second, which does not suit the new rate of {after}"
        )
        return [Finding("timecode", WARNING, cause, Phrase("stamp it afresh with {--timecode}"))]


def _stamp(timecode: Timecode) -> Attribute:
    return Attribute.of("timecode", timecode.packed(), 0)


def _at_rate(timecode: Timecode, rate: float | None, flag: Flag) -> Timecode:
    """Refuses a label that no frame has at the file's rate."""
    if rate is None:
        if timecode.frames >= _MOST_FRAME_NUMBERS:
            raise AcesError(
                f"the timecode {timecode} needs a frame rate, and the file states none",
                Phrase("give {--fps}"),
            )
        return timecode
    if timecode.drop_frame and (round(rate) % 30 or round(rate) == rate):
        raise AcesError(
            f"drop-frame timecode is for 29.97 and 59.94 fps, not {rate:.5g}", "write it with colons"
        )
    timecode = timecode.at(nominal(rate))
    if not timecode.exists:
        raise AcesError(
            f"the timecode {timecode} does not exist at {rate:.5g} fps",
            Phrase("correct {flag} or {--fps}", flag=flag),
        )
    return timecode


def _refusal(name: str) -> Failure | None:
    if name in STRUCTURE or name == "deepImageState":
        return Failure(
            f"{name} says how the pixels are stored",
            Phrase("it changes only with them, as by {--compression}"),
        )
    if is_colour_tag(name) or name.startswith("aces:"):
        return Failure(
            f"{name} says what the colour is", Phrase("it changes only with the space, as by {--from}")
        )
    return None


def edits_for(settings: Metadata) -> Edits:
    for name in settings.unset:
        if refusal := _refusal(name):
            raise UsageError(*refusal)
        if name in DEFAULTS:
            raise UsageError(f"every header needs {name}", Phrase("{--set} changes it"))
    assigned = list(map(_assignment, settings.set))
    if settings.fps is not None:
        assigned.append(("framesPerSecond", _value(Flag("--fps"), "rational", str(settings.fps))))
    if settings.timecode is None:
        return Edits(tuple(assigned), tuple(settings.unset))
    text, at, anchor = settings.timecode.partition("@")
    timecode = Timecode.parse(text)
    if timecode is None or (at and not re.fullmatch(r"-?\d{1,18}", anchor)):
        raise UsageError(
            f"{settings.timecode!r} is not a timecode", Phrase("write {--timecode} like 01:00:00:00")
        )
    return Edits(tuple(assigned), tuple(settings.unset), timecode, int(anchor) if at else None)


def _assignment(text: str) -> tuple[str, Attribute | Timecode]:
    name, equals, value = text.partition("=")
    stem, _, kind = name.rpartition(":")
    if stem and kind in _TYPES:
        name = stem
    elif (
        stem
        and 2 < len(kind) < 9
        and kind.islower()
        and (near := [t for t in _TYPES if sorted(t) == sorted(kind)])
    ):
        raise UsageError(
            Phrase("{kind!r} is not a type for {--set}", kind=kind), f"did you mean {near[0]!r}?"
        )
    else:
        kind = _STANDARD.get(name, "string")
    if not equals or not 0 < len(to_bytes(name)) <= MAX_NAME or "\0" in name:
        raise UsageError(
            f"{text!r} is not an assignment", Phrase("write {--set} NAME=VALUE or NAME:TYPE=VALUE")
        )
    if refusal := _refusal(name):
        raise UsageError(*refusal)
    if _STANDARD.get(name, kind) != kind:
        raise UsageError(f"the standard attribute {name} is a {_STANDARD[name]}", "leave the type out")
    if kind == "timecode" and (timecode := Timecode.parse(value)):
        return name, timecode
    attribute = _value(name, kind, value)
    if name == "pixelAspectRatio" and not 1e-6 <= attribute.numbers[0] <= 1e6:
        raise UsageError(f"a pixel aspect of {value} makes the file unreadable", "give one above 0")
    return name, attribute


def _value(name: Words, kind: str, text: str) -> Attribute:
    if kind == "string":
        return Attribute.string(text)
    if kind == "rational" and (rate := parse_rate(text)):
        return Attribute.of(kind, *rate.as_integer_ratio())
    number = float if FORMATS[kind][-1] in "fd" else int
    try:
        if kind not in ("rational", "timecode"):
            return Attribute.of(kind, *map(number, text.replace(",", " ").split()))
    except (ValueError, OverflowError, struct.error):
        pass
    count = len(Attribute(kind, bytes(struct.calcsize(FORMATS[kind]))).numbers)
    numbers = counted(count, "whole number" if number is int else "number")
    form = {"rational": "a rate such as 24, 23.976 or 24000/1001", "timecode": "HH:MM:SS:FF"}.get(
        kind, numbers
    )
    raise UsageError(Phrase("{name} cannot be {text!r}", name=name, text=text), f"give {form}")
