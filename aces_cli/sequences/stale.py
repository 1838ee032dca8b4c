"""Frames that lie in an output sequence and are not this conversion's. They are named, and never removed.

A farm converts one sequence with many commands, so a frame that this command does not write still belongs if
the source sequence has a frame for it, and it records nothing against that.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from aces_cli.errors import AcesError
from aces_cli.exr.reader import open_digested
from aces_cli.findings import NOTE, WARNING
from aces_cli.jobs.target import Target
from aces_cli.meaning.digests import Digests, Numbering, digests_in
from aces_cli.raster.opening import open_image
from aces_cli.sequences.frames import Frame, pattern_of, spans
from aces_cli.sequences.remarks import Remark, about, frames_named
from aces_cli.sequences.siblings import Siblings
from aces_cli.system.paths import Disk

ReadDigests = Callable[[str], Digests | None]
_Key = tuple[str, str, str]


def image_digests(path: str) -> Digests | None:
    with suppress(AcesError), open_image(path) as image:
        return digests_in(image.parts[0])
    return None


class _Made(NamedTuple):
    """One of this run's outputs."""

    source: Frame
    output: Frame
    target: Target


class _Listings:
    """The frames on disk, by sequence. Each directory is listed once."""

    def __init__(self) -> None:
        self._siblings, self._disk = Siblings(), Disk()
        self._directories: dict[str, dict[_Key, list[Frame]]] = {}

    def frame_at(self, path: str) -> Frame:
        """As its directory lists it, which may be in another case."""
        directory, name = os.path.split(path)
        return self._siblings.frame_at(os.path.join(directory, self._disk.listed_name(directory, name)))

    def beside(self, frame: Frame) -> list[Frame]:
        directory = frame.sequence[0]
        if directory not in self._directories:
            sequences = self._directories[directory] = {}
            with suppress(OSError):
                for name in sorted(os.listdir(directory or ".")):
                    found = self._siblings.frame_at(os.path.join(directory, name))
                    sequences.setdefault(found.key, []).append(found)
        return self._directories[directory].get(frame.key, [])


def stale_frames(
    sources: Sequence[Frame], targets: Sequence[Target], read: ReadDigests, *, replacing: bool
) -> Iterator[Remark]:
    """`replacing` is whether some of the targets were there before the run."""
    listings = _Listings()
    sequences: dict[_Key, list[_Made]] = {}
    for source, target in zip(sources, targets):
        output = listings.frame_at(target.shown)
        if source.digits and output.digits:
            sequences.setdefault(output.key, []).append(_Made(source, output, target))
    for made in sequences.values():
        ours = {os.path.basename(one.output.path) for one in made}
        others = [frame for frame in listings.beside(made[0].output) if frame.relative not in ours]
        # One file may be all that this machine has of its sequence.
        whole = len(sources) > 1
        yield from _judge(made, others, listings, read, whole=whole, replacing=replacing)


def _judge(
    made: Sequence[_Made],
    others: Sequence[Frame],
    listings: _Listings,
    read: ReadDigests,
    *,
    whole: bool,
    replacing: bool,
) -> Iterator[Remark]:
    if not others:
        return
    numbering, numbers = made[0].target.numbering, {one.output.number for one in made}
    source_of = {
        (frame.number or 0) + numbering.offset: frame
        for one in {one.source.key: one.source for one in made}.values()
        for frame in listings.beside(one)
    }
    foreign = [one for one in others if one.number in numbers or (whole and one.number not in source_of)]
    chunks = {one.number or 0: one for one in set(others).difference(foreign)}
    ours = read(made[0].target.path)

    def renumbered_otherwise(frame: Frame) -> bool:
        stored = read(frame.path)
        return stored is not None and not _same_numbering(stored.numbering, numbering)

    def made_otherwise(frame: Frame) -> bool:
        stored, source = read(frame.path), source_of.get(frame.number or 0)
        if stored is None or ours is None:
            return False
        changed = replacing and source is not None and _digest(source.path) != stored.source
        return changed or stored.colour != ours.colour

    foreign += _those(chunks, renumbered_otherwise)
    label = pattern_of([one.output for one in made])
    if ranges := spans(frame.number or 0 for frame in foreign):
        cause = f"the output sequence also holds {frames_named(ranges)}, left from another conversion"
        yield label, about(ranges, "stale-frames", WARNING, cause, "remove what is not wanted")
    elif ranges := spans(frame.number or 0 for frame in _those(chunks, made_otherwise)):
        # On a farm that is making a shot again, these are the chunks that have yet to run.
        cause = (
            f"the output sequence also holds {frames_named(ranges)}, made from another source or transform"
        )
        yield label, about(ranges, "stale-frames", NOTE, cause, "convert the rest of the sequence too")


def _same_numbering(stored: Numbering, ours: Numbering) -> bool:
    """Two commands with one start frame are two pulls of a shot, not two chunks of it."""
    return stored.offset == ours.offset and (ours.start is None or stored.start != ours.start)


def _those(frames: dict[int, Frame], is_odd: Callable[[Frame], bool]) -> list[Frame]:
    """Looks within a run of frames only if its ends differ, or a farm's tasks would each read all."""
    found = []
    for run in spans(frames):
        first, last = is_odd(frames[run[0]]), is_odd(frames[run[-1]])
        if first or last:
            found += [frames[number] for number in run if (first and last) or is_odd(frames[number])]
    return found


def _digest(path: str) -> str | None:
    with suppress(AcesError, OSError), open_digested(path) as file:
        return file.digest()
    return None
