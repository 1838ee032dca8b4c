"""From the OUTPUT argument to a target for each input, with every clash found before any writing."""

import os
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from aces_cli.errors import AcesError, UsageError
from aces_cli.jobs.target import Target
from aces_cli.raster.formats import SUFFIXES, WRITTEN_SUFFIXES, format_named
from aces_cli.sequences.frames import Frame, parse_pattern
from aces_cli.system.atomic import identity, new_token
from aces_cli.system.files import absolute
from aces_cli.wording import Phrase

_IMAGE_SUFFIXES = (
    *(suffix for suffixes in SUFFIXES.values() for suffix in suffixes),
    ".mov",
    ".mp4",
    ".webp",
)


class Naming(NamedTuple):
    suffixes: tuple[str, ...] = WRITTEN_SUFFIXES
    """What an output file may be called."""
    in_directory: str = ".exr"
    """The suffix that inputs are given in an output directory."""

    def name_in_directory(self, name: str) -> str:
        """A name is kept if it suits the output's format. For an EXR, one that names no format does."""
        if (format_named(name) or "exr") == format_named(f"a{self.in_directory}"):
            return name
        return os.path.splitext(name)[0] + self.in_directory

    def check(self, output: str) -> None:
        """Refuse a name that promises another format."""
        suffix = os.path.splitext(output)[1].lower()
        if suffix in _IMAGE_SUFFIXES and suffix not in self.suffixes:
            raise UsageError(
                f"{output}: this command does not write {suffix}", f"use {' or '.join(self.suffixes)}"
            )


def _paths(frames: Sequence[Frame], output: str, naming: Naming) -> list[str]:
    suffix = os.path.splitext(output)[1].lower()
    if not output:
        raise UsageError("the output is empty", "give a file, a pattern or a directory")
    if os.path.isdir(output) or suffix not in _IMAGE_SUFFIXES:
        if os.path.lexists(output) and not os.path.isdir(output):
            raise UsageError(
                f"{output} is not a directory", f"name a file {naming.suffixes[0]}, or use - for stdout"
            )
        names = [frame.relative for frame in frames]
        if "-" in (frame.path for frame in frames):
            raise UsageError(
                "standard input has no name to give a file in a directory", Phrase("give {-o} a file name")
            )
        return [os.path.join(output, naming.name_in_directory(name)) for name in names]
    naming.check(output)
    pattern = None if os.path.isfile(output) else parse_pattern(output)
    if pattern is None:
        return [output] * len(frames)
    allowed = set(pattern.frames or ())
    paths = []
    for frame in frames:
        if frame.number is None:
            raise UsageError(
                f"{frame.path} has no frame number to put in {output}", "give a file or a directory"
            )
        if allowed and frame.number not in allowed:
            raise UsageError(
                f"{frame.path} is outside the range of {output}",
                Phrase("correct the range, or give {--start-frame}"),
            )
        paths.append(pattern.path(frame.number))
    return paths


def plan_outputs(
    frames: Sequence[Frame], output: str, naming: Naming, *, overwrite: bool, skip_existing: bool
) -> list[Target]:
    paths = _paths(frames, output, naming)
    _refuse_clashes(frames, paths)
    exists = [os.path.lexists(path) for path in paths]
    if any(exists) and not (overwrite or skip_existing):
        more = f" and {sum(exists) - 1} more outputs exist" if sum(exists) > 1 else " exists"
        raise AcesError(
            f"{paths[exists.index(True)]}{more}", Phrase("give {--overwrite}, or {--skip-existing} to resume")
        )
    # Names that differ only in case may turn out to be one file, so neither replaces what it did not see.
    spellings = Counter(map(_folded, paths))
    token = new_token()
    return [
        Target(
            absolute(path),
            path,
            overwrite and (there or spellings[_folded(path)] == 1),
            skip_existing and there,
            token,
        )
        for path, there in zip(paths, exists)
    ]


def _folded(path: str) -> str:
    if path.isascii():
        return path.lower()
    return unicodedata.normalize("NFC", path).casefold()


def _refuse_clashes(frames: Sequence[Frame], paths: Sequence[str]) -> None:
    readers: dict[object, list[Frame]] = defaultdict(list)
    for frame in frames:
        for file in {identity(frame.path, follow=True), identity(frame.path, follow=False)}:
            readers[file].append(frame)
    writers: dict[object, Frame] = {}
    for frame, path in zip(frames, paths):
        file = identity(path, follow=False)
        # Hard links under other names, as holds often are, are each replaced on their own.
        folder, name = os.path.split(path)
        entry = file, identity(folder or ".", follow=True), _folded(name)
        if (other := writers.setdefault(entry, frame)) is not frame:
            raise UsageError(
                f"{other.path} and {frame.path} would both be written to {path}",
                Phrase("give a directory or a frame pattern, or keep the tree with {--recursive}"),
            )
        if (victims := readers.get(file)) and not any(victim is frame for victim in victims):
            raise UsageError(
                f"{frame.path} would be written over the input {victims[0].path}", "give another output"
            )
