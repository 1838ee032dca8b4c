"""From the OUTPUT argument to a target for each input, with every clash found before any writing."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from aces_cli.errors import AcesError, UsageError
from aces_cli.jobs.target import Target
from aces_cli.raster.formats import WRITTEN_SUFFIXES, format_named
from aces_cli.sequences.frames import Frame, parse_pattern
from aces_cli.sequences.kinds import names_a_file, names_an_image, suffix_of
from aces_cli.system.atomic import new_token
from aces_cli.system.files import absolute
from aces_cli.system.paths import folded, identity, would_be_one
from aces_cli.system.process import WINDOWS
from aces_cli.text import either
from aces_cli.wording import Phrase


class Naming(NamedTuple):
    suffixes: tuple[str, ...] = WRITTEN_SUFFIXES
    """What an output file may be called."""
    in_directory: str = ".exr"
    """The suffix that inputs are given in an output directory."""
    in_place: bool = False
    """An output may take the place of its own input."""

    def name_in_directory(self, name: str) -> str:
        """A name is kept if it suits the output's format."""
        if format_named(name) and format_named(name) == format_named(f"a{self.in_directory}"):
            return name
        return (os.path.splitext(name)[0] if names_an_image(name) else name) + self.in_directory

    def check(self, output: str) -> None:
        """Refuse a name that promises another kind of file."""
        if names_a_file(output) and suffix_of(output) not in self.suffixes:
            raise UsageError(
                f"{output}: this command does not write {suffix_of(output)}",
                f"use {either(self.suffixes)}, or end a directory's name with a slash",
            )


def is_one_file(output: str) -> bool:
    """Whether an OUTPUT argument is neither a directory nor a frame pattern."""
    if os.path.isdir(output) or not names_a_file(output):
        return False
    return os.path.isfile(output) or parse_pattern(output) is None


def _paths(frames: Sequence[Frame], output: str, naming: Naming) -> list[str]:
    if not output:
        raise UsageError("the output is empty", "give a file, a pattern or a directory")
    if WINDOWS and re.search(r" ([/\\]|$)", output):
        raise UsageError(f'"{output}": on Windows a name cannot end in a space', "remove the space")
    if os.path.isdir(output) or not names_a_file(output):
        if not os.path.lexists(output) and (parse_pattern(output) or parse_pattern(f"{output}.exr")):
            raise UsageError(
                f"{output}: this frame pattern is not for a format that this command writes",
                f"end it with {either(naming.suffixes)}",
            )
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
    frames: Sequence[Frame],
    output: str,
    naming: Naming,
    *,
    overwrite: bool,
    skip_existing: bool,
    inputs: Sequence[Frame],
) -> list[Target]:
    """`frames` are numbered as their outputs will be. `inputs` are all the files that the run reads."""
    paths = _paths(frames, output, naming)
    _refuse_clashes(frames, paths, inputs, naming.in_place)
    exists = [os.path.lexists(path) for path in paths]
    if any(exists) and not (overwrite or skip_existing):
        more = f" and {sum(exists) - 1} more outputs exist" if sum(exists) > 1 else " exists"
        raise AcesError(
            f"{paths[exists.index(True)]}{more}", Phrase("give {--overwrite}, or {--skip-existing} to resume")
        )
    # Names that differ only in case may turn out to be one file, so neither replaces what it did not see.
    spellings = Counter(map(folded, paths))
    token = new_token()
    return [
        Target(
            absolute(path),
            path,
            overwrite and (there or spellings[folded(path)] == 1),
            skip_existing and there,
            token,
        )
        for path, there in zip(paths, exists)
    ]


def _refuse_clashes(
    frames: Sequence[Frame], paths: Sequence[str], inputs: Sequence[Frame], in_place: bool
) -> None:
    readers: dict[object, list[Frame]] = defaultdict(list)
    for frame in inputs:
        for file in {identity(frame.path, follow=True), identity(frame.path, follow=False)}:
            readers[file].append(frame)
    writers: dict[object, Frame] = {}
    spellings: dict[str, tuple[str, Frame]] = {}
    for frame, path in zip(frames, paths):
        file = identity(path, follow=False)
        # Hard links under other names, as holds often are, are each replaced on their own.
        folder, name = os.path.split(path)
        entry = file, identity(folder or ".", follow=True), folded(name)
        other = writers.setdefault(entry, frame)
        alike, its_frame = spellings.setdefault(folded(path), (path, frame))
        if alike != path and not os.path.lexists(path) and would_be_one(path, alike):
            other = its_frame
        if other is not frame:
            raise UsageError(
                f"{other.path} and {frame.path} would both be written to {path}",
                Phrase("give a directory or a frame pattern, or keep the tree with {--recursive}"),
            )
        victims = readers.get(file, [])
        if victims and not (in_place and any(victim.path == frame.path for victim in victims)):
            raise UsageError(
                f"the output {path} would be written over the input {victims[0].path}", "give another output"
            )
