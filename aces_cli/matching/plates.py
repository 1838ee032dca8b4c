"""What a sequence says about itself: its names, its reel and its whole range of timecodes."""

import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from aces_cli.errors import AcesError
from aces_cli.exr.timecode import USUAL_RATES, Timecode, nominal
from aces_cli.matching.names import core
from aces_cli.raster.opening import open_image
from aces_cli.sequences.frames import Frame
from aces_cli.system import stopping
from aces_cli.text import name_fields

_MOST_LOOKED_AT = 500  # of the frames between its ends, evenly spread
_FOLDERS_UP = 3
_FRAMES_TRIED = 3  # at each end, so that one damaged frame does not hide the header


class Plate(NamedTuple):
    name: str
    folder: str
    """The nearest folder above it whose name says more than `exr` or `v001` does."""
    above: tuple[str, ...]
    """The nearest few folders, outermost first."""
    frames: range
    reel: str = ""
    interruption: str | None = None
    """How some of its frames show that they are another clip's."""
    timecodes: tuple[Timecode, Timecode] | None = None
    """Its earliest and its latest. Both know their rate."""

    def describe_header(self) -> str:
        reel = f"reel {self.reel}" if self.reel else "no reel"
        return f"{reel}, {self.timecodes[0]} to {self.timecodes[1]}" if self.timecodes else reel


class _Header(NamedTuple):
    number: int
    reel: str
    bits: int | None
    rate: int | None


def named_plate(frames: Sequence[Frame]) -> Plate:
    """Without reading a header."""
    first = frames[0]
    name = first.stem
    if _may_be_a_still(frames):
        name = os.path.splitext(os.path.basename(first.path))[0]
    folders = os.path.abspath(first.sequence[0]).split(os.sep)[-_FOLDERS_UP:]
    folder = next((folder for folder in reversed(folders) if core(name_fields(folder))), "")
    return Plate(name, folder, tuple(folders), _numbers(frames))


def read_plate(frames: Sequence[Frame], path_of: Callable[[Frame], str], likely_rate: int) -> Plate:
    """`likely_rate` is for headers that state none.

    The frames that adjoin these on disk count too. Otherwise a farm's task that had only the handles would
    take them for a piece of the neighbouring event.
    """
    named = named_plate(frames)
    whole = [*reversed(_adjoining(frames[0], -1)), *frames, *_adjoining(frames[-1], 1)]
    plate = _with_headers(named, whole, path_of, likely_rate)
    if _may_be_a_still(frames) and len(whole) > 1 and not _is_one_take(plate):
        return _with_headers(named, frames, path_of, likely_rate)
    ends = whole[0], whole[-1]
    between = [frame for frame in frames[:: 1 + len(frames) // _MOST_LOOKED_AT] if frame not in ends]
    return plate if plate.interruption else plate._replace(interruption=_cutaway(plate, between, path_of))


def _cutaway(plate: Plate, frames: Sequence[Frame], path_of: Callable[[Frame], str]) -> str | None:
    """The first of these frames that is on another reel, or far outside the plate's timecodes."""
    for frame in frames if plate.reel or plate.timecodes else ():
        stopping.check()
        header = _header([frame], path_of)
        if header is None:
            continue
        if header.reel and name_fields(header.reel) != name_fields(plate.reel):
            return (
                f"frame {header.number} is on reel {header.reel}, but its ends have {plate.describe_header()}"
            )
        if header.bits and plate.timecodes and _is_one_take(plate):
            first, last = plate.timecodes
            label = Timecode.unpacked(header.bits, first.rate)
            if min(label.since(first), last.since(label)) < -(first.rate or 0):  # by over a second
                return f"frame {header.number} is at {label}, but its ends have {plate.describe_header()}"
    return None


def _may_be_a_still(frames: Sequence[Frame]) -> bool:
    """The digits of a lone sh010.exr may be part of its name."""
    return len(frames) == 1 and frames[0].digits is not None and not frames[0].sequence[1].endswith(".")


def _is_one_take(plate: Plate) -> bool:
    if plate.timecodes is None or plate.interruption:
        return False
    first, last = plate.timecodes
    return last.since(first) + 1 == len(plate.frames)


def _with_headers(
    plate: Plate, frames: Sequence[Frame], path_of: Callable[[Frame], str], likely_rate: int
) -> Plate:
    first, last = _header(frames, path_of), _header(reversed(frames), path_of)
    first, last = first or last, last or first
    if first is None or last is None:
        return plate
    numbers = _numbers(frames)
    is_two_reels = first.reel and last.reel and name_fields(first.reel) != name_fields(last.reel)
    return plate._replace(
        frames=numbers,
        reel=first.reel or last.reel,
        interruption=f"it starts on reel {first.reel} and ends on reel {last.reel}" if is_two_reels else None,
        timecodes=_timecodes(first, last, numbers, likely_rate),
    )


def _numbers(frames: Sequence[Frame]) -> range:
    ends = frames[0].number or 0, frames[-1].number or 0
    return range(min(ends), max(ends) + 1)


def _adjoining(frame: Frame, step: int) -> list[Frame]:
    """The unbroken run of files that goes on from a frame, nearest first."""
    directory, prefix, suffix = frame.sequence
    found: list[Frame] = []
    if frame.digits is None:
        return found
    # 0999 shows its padding, but the frame before 1000 may be 0999 or 999.
    paddings = {len(frame.digits), len(frame.digits) if frame.digits.startswith("0") else 1}
    number = int(frame.digits)
    while True:
        stopping.check()
        number += step
        spellings = {f"{number:0{padding}}" for padding in paddings}
        paths = {os.path.join(directory, prefix + digits + suffix): digits for digits in spellings}
        path = next(filter(os.path.isfile, sorted(paths)), None)
        if path is None:
            return found
        found.append(frame._replace(path=path, digits=paths[path]))


def _header(frames: Iterable[Frame], path_of: Callable[[Frame], str]) -> _Header | None:
    """That of the first frame that can be read. The others' own jobs report them."""
    for frame in islice(frames, _FRAMES_TRIED):
        with suppress(AcesError, OSError), open_image(path_of(frame)) as image:
            part = image.parts[0]
            packed = part.numbers("timeCode", "timecode")
            reel = (part.text("reelName") or "").strip()
            return _Header(frame.number or 0, reel, packed[0] if packed else None, nominal(part.frame_rate))
    return None


def _timecodes(
    first: _Header, last: _Header, frames: range, likely_rate: int
) -> tuple[Timecode, Timecode] | None:
    stamped = [(header.number, header.bits) for header in (first, last) if header.bits is not None]
    if not any(bits for _, bits in stamped):  # many programs write zero for none
        return None
    (first_number, first_bits), (last_number, last_bits) = stamped[0], stamped[-1]
    stated = first.rate or last.rate or likely_rate
    # Off-speed footage may state one rate and count its timecode at another.
    for rate in (stated, *USUAL_RATES):
        start, end = Timecode.unpacked(first_bits, rate), Timecode.unpacked(last_bits, rate)
        if max(start.frames, end.frames) < rate and end.since(start) == last_number - first_number:
            return start.plus(frames[0] - first_number), end.plus(frames[-1] - last_number)
        if rate == stated and abs(end.since(start) - (last_number - first_number)) == 1 and rate > 30:
            break  # pairs of frames, without the flag that tells them apart
    start, end = Timecode.unpacked(first_bits, stated), Timecode.unpacked(last_bits, stated)
    if start == end:  # every frame has the first one's label
        return start, start.plus(len(frames) - 1)
    return (start, end) if end.since(start) > 0 else (end, start)  # a retime was rendered into it
