"""Giving each sequence its own grade, by its names or else by its reel and timecode."""

import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from aces_cli.errors import AcesError
from aces_cli.exr.timecode import Timecode
from aces_cli.formats.corrections import Correction
from aces_cli.raster.opening import open_image
from aces_cli.sequences.frames import Frame
from aces_cli.text import listed, name_fields, span_of


class Hit(NamedTuple):
    clip: Correction
    evidence: str


class Clips:
    def __init__(self, clips: Sequence[Correction]) -> None:
        self._names = [
            (clip, name, fields)
            for clip in clips
            for name in dict.fromkeys([*clip.ids, *clip.sources])
            if name != clip.event
            and (fields := name_fields(name))
            and re.search(r"[^\W\d_]|\d\D+\d|\d{3}", name)
        ]

    def find(self, frame: Frame, path: str) -> list[Hit]:
        """The clips that fit a sequence best. `frame` is its first."""
        stem = frame.stem
        folder = os.path.basename(os.path.abspath(frame.sequence[0]))
        by_name, by_folder = self._within(stem, "name"), self._within(folder, "folder")
        agreed = [hit for hit in by_name if any(hit.clip is other.clip for other in by_folder)]
        hits = agreed or by_name + by_folder or self._around(stem, "name") or self._around(folder, "folder")
        if len({id(hit.clip) for hit in hits}) == 1:
            return hits
        reel, timecode = _stamps(path)
        hits = hits or [
            Hit(clip, f"the header's reel is {name!r}")
            for clip, name, fields in self._names
            if fields == name_fields(reel)
        ]
        if timecode is None or not any(hit.clip.timecodes for hit in hits):
            return hits
        timed = [Hit(clip, f"{evidence}, at {timecode}") for clip, evidence in hits if _holds(clip, timecode)]
        return timed or (hits if agreed or by_name or by_folder else [])

    def _within(self, text: str, what: str) -> list[Hit]:
        """Clips whose name is whole fields of the text. `sh010_bg` outranks the `sh010` inside it."""
        own = name_fields(text)
        found = [(span, clip, name) for clip, name, fields in self._names if (span := span_of(fields, own))]
        return [
            Hit(clip, f"the {what} holds {name!r}")
            for span, clip, name in found
            if not any(set(span) < set(other) for other, _, _ in found)
        ]

    def _around(self, text: str, what: str) -> list[Hit]:
        """Clips whose longer name holds the text. A bare word such as `plate` is too weak for that."""
        own = name_fields(text) if re.search(r"\d", text) and re.search(r"[^\W\d_]", text) else ()
        return [
            Hit(clip, f"{name!r} holds the {what}")
            for clip, name, fields in self._names
            if span_of(own, fields)
        ]


def _stamps(path: str) -> tuple[str, Timecode | None]:
    with suppress(AcesError), open_image(path) as image:
        return image.parts[0].text("reelName") or "", image.parts[0].timecode
    return "", None


def _holds(clip: Correction, timecode: Timecode) -> bool:
    start, end = (Timecode.parse(text) for text in clip.timecodes or ("", ""))
    if not (start and end):
        return False
    after, before = start[:4] <= timecode[:4], timecode[:4] < end[:4]
    return (after and before) if start[:4] <= end[:4] else (after or before)  # across midnight


def settle(
    hits: Sequence[Hit], source: str, grade_of: Callable[[Correction], object], all_graded: bool
) -> Hit:
    """Repeats with equal values are one grade."""
    if not hits:
        raise AcesError(
            f"nothing in {source} matches this sequence's name, folder or reel",
            "rename it, or grade it alone",
        )
    graded = [hit for hit in hits if all_graded or hit.clip.graded]
    # A clip's sound, and its tail in a dissolve, are listed under its own name without its grade.
    ungraded = [hit for hit in hits if hit.evidence not in {x.evidence for x in graded}]
    grades = {grade_of(hit.clip) for hit in graded}
    if len(grades) + bool(ungraded) > 1:
        clips = listed(list(dict.fromkeys(f"{' '.join(hit.clip.ids)} ({hit.evidence})" for hit in hits)), 6)
        raise AcesError(
            f"it matches different grades in {source}: {clips}", "grade it alone, with the one that is meant"
        )
    return (graded or ungraded)[0]
