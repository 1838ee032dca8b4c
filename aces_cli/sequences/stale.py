"""Frames that lie in an output sequence and are not this conversion's. They are named, and never removed.

A farm converts one sequence with many commands, so a frame that this command does not write still belongs if
the source sequence has a frame for it, and it records nothing against that.
"""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from aces_cli.errors import AcesError
from aces_cli.exr.reader import open_digested
from aces_cli.findings import NOTE, WARNING
from aces_cli.jobs.target import Target
from aces_cli.meaning.digests import Digests, colours_agree, digests_in
from aces_cli.raster.opening import open_image
from aces_cli.sequences.frames import Frame, Pattern, pattern_of, spans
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

    def __init__(self, pattern: Pattern | None) -> None:
        """The output's `pattern`, if it has one, says which number in a name is the frame's."""
        self._pattern = pattern
        self._siblings, self._disk = Siblings(), Disk()
        self._directories: dict[str, dict[_Key, list[Frame]]] = {}

    def frame_at(self, path: str) -> Frame:
        """As its directory lists it, which may be in another case."""
        directory, name = os.path.split(path)
        return self._frame(directory, self._disk.listed_name(directory, name))

    def _frame(self, directory: str, name: str) -> Frame:
        path, pattern = os.path.join(directory, name), self._pattern
        if pattern and directory == pattern.directory:
            any_padding = rf"{re.escape(pattern.prefix)}(-?[0-9]{{1,18}}){re.escape(pattern.suffix)}"
            if found := re.fullmatch(any_padding, name):
                return Frame(path, name, (directory, pattern.prefix, pattern.suffix), found[1])
        return self._siblings.frame_at(path)

    def beside(self, frame: Frame) -> list[Frame]:
        directory = frame.sequence[0]
        if directory not in self._directories:
            sequences = self._directories[directory] = {}
            with suppress(OSError):
                for name in sorted(os.listdir(directory or ".")):
                    found = self._frame(directory, name)
                    sequences.setdefault(found.key, []).append(found)
        return self._directories[directory].get(frame.key, [])


class Asked(NamedTuple):
    """How the files were given. By a range or as one file, they may be only this machine's share."""

    by_range: bool
    one_file: bool
    output_pattern: Pattern | None


class Earlier(NamedTuple):
    """What lay at a run's targets before it began."""

    paths: frozenset[str]
    records: dict[str, Digests | None]
    """Of one frame of each sequence."""

    @classmethod
    def before_writing(cls, targets: Sequence[Target], read: ReadDigests) -> "Earlier":
        there = [target.path for target in targets if os.path.lexists(target.path)]
        samples = {Frame.at(path).key: path for path in there}
        return cls(frozenset(there), {path: read(path) for path in samples.values()})

    def was_changed(self, paths: Iterable[str], read: ReadDigests) -> bool:
        """Whether the run put other pictures in the place of those that were there."""
        pairs = ((self.records[path], read(path)) for path in paths if path in self.records)
        return any(now and (then is None or then.differences(now)) for then, now in pairs)


def stale_frames(
    sources: Sequence[Frame], targets: Sequence[Target], read: ReadDigests, asked: Asked, earlier: Earlier
) -> Iterator[Remark]:
    listings = _Listings(asked.output_pattern)
    sequences: dict[_Key, list[_Made]] = {}
    for source, target in zip(sources, targets):
        output = listings.frame_at(target.shown)
        if source.digits and output.digits:
            sequences.setdefault(output.key, []).append(_Made(source, output, target))
    for made in sequences.values():
        ours = {os.path.basename(one.output.path) for one in made}
        if others := [frame for frame in listings.beside(made[0].output) if frame.relative not in ours]:
            yield from _judge(made, others, listings, read, asked, earlier)


def _judge(
    made: Sequence[_Made],
    others: Sequence[Frame],
    listings: _Listings,
    read: ReadDigests,
    asked: Asked,
    earlier: Earlier,
) -> Iterator[Remark]:
    numbering, numbers = made[0].target.numbering, {one.output.number for one in made}
    source_of = {
        (frame.number or 0) + numbering.offset: frame
        for one in {one.source.key: one.source for one in made}.values()
        for frame in listings.beside(one)
    }
    paths = [one.target.path for one in made]
    replaced, changed = not earlier.paths.isdisjoint(paths), earlier.was_changed(paths, read)
    ours = read(paths[0])

    def from_its_source(frame: Frame, stored: Digests) -> bool:
        source = source_of.get(frame.number or 0)
        return source is not None and _digest(source.path) == stored.source

    def from_another_pull(frame: Frame) -> bool:
        stored = read(frame.path)
        if stored is None:
            return False
        if numbering.start is not None and stored.numbering.start == numbering.start:
            return True  # two commands with one start frame are two pulls of a shot, not two chunks of it
        return stored.numbering.offset != numbering.offset and not from_its_source(frame, stored)

    def made_otherwise(frame: Frame) -> bool:
        stored = read(frame.path)
        if stored is None or ours is None:
            return False
        outdated = changed and frame.number in source_of and not from_its_source(frame, stored)
        return outdated or not colours_agree(stored.colour, ours.colour)

    chunks = {frame.number or 0: frame for frame in others if frame.number not in numbers}
    sourceless = (
        [] if asked.one_file else [frame for number, frame in chunks.items() if number not in source_of]
    )
    stale = [frame for frame in others if frame.number in numbers] + _those(chunks, from_another_pull)
    # A task with a scratch folder of its own lacks the others' sources, but changes no earlier frame.
    if changed or (not asked.by_range and (replaced or len(made) > 1)):
        stale += sourceless
    verdicts = [
        (stale, WARNING, "left from another conversion", "remove what is not wanted"),
        (_those(chunks, made_otherwise), NOTE, "made from another source or transform", "convert those too"),
        (sourceless, NOTE, "which the input does not have", "check that they belong there"),
    ]
    for frames, severity, what, remedy in verdicts:
        if ranges := spans(frame.number or 0 for frame in frames):
            cause = f"the output sequence also holds {frames_named(ranges)}, {what}"
            yield (
                pattern_of([one.output for one in made]),
                about(ranges, "stale-frames", severity, cause, remedy),
            )
            return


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
