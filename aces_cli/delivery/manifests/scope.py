"""What a verification was asked about, however its paths were typed."""

import os
import re
from collections.abc import Iterator, Sequence
from functools import cached_property

from aces_cli.delivery.manifests.wildcards import Wildcard
from aces_cli.formats import mhl
from aces_cli.system.paths import Disk, folded, is_within


class Scope:
    """Each mapping is from a real path to the path as it was given."""

    def __init__(
        self, folders: Sequence[str], frames: Sequence[str], whole: Sequence[str], typed: Sequence[str]
    ) -> None:
        """`whole` has one frame of each sequence that was given without a range. `typed` are such inputs as
        they were given, of which those with wildcards count.
        """
        self.disk = Disk()
        self.folders: dict[str, str] = {}
        """Without those that lie inside another."""
        for folder in sorted(folders, key=lambda folder: len(self.disk.real(folder))):
            if not self._in_a_folder(self.disk.real(folder)):
                self.folders[self.disk.real(folder)] = folder
        self.frames = {self.disk.entry(frame): frame for frame in frames}
        self.files = {real: given for real, given in self.frames.items() if not self._in_a_folder(real)}
        """The frames that were named one by one, or by a pattern."""
        self.parts = self.folders | self.files
        self._sequences = {_without_number(self.disk.entry(frame)) for frame in whole}
        self._wildcards = [one for text in typed if (one := Wildcard.typed_as(text, self.disk))]

    def _in_a_folder(self, real: str) -> bool:
        return any(folder in self.folders for folder in _upwards(real))

    def holds(self, real: str) -> bool:
        return real in self.files or self._in_a_folder(real)

    def lacks(self, real: str) -> bool:
        """Whether this is a file that a pattern or a wildcard would have matched, had it been there."""
        in_a_sequence = bool(self.files) and _without_number(real) in self._sequences
        matches = in_a_sequence or any(wildcard.matches(real) for wildcard in self._wildcards)
        folder, name = os.path.split(real)
        if name == mhl.FOLDER:  # without it, we cannot know what the folder held
            matches = any(wildcard.reaches_into(folder) for wildcard in self._wildcards)
        return matches and not os.path.lexists(real)

    @cached_property
    def sealed_within_reach(self) -> list[str]:
        """The real paths of the folders with a history, in which a wildcard could have matched."""
        return [folder for wildcard in self._wildcards for folder in wildcard.sealed_folders()]

    def as_given(self, path: str) -> str:
        """A frame's path as the rest of the report has it."""
        return self.frames.get(self.disk.entry(path), path)

    def by_history(self) -> dict[str, list[str]]:
        """The real paths of the parts, under the nearest folder at or above each that has a history.

        What a wildcard matched is looked at from where the wildcard starts.
        """
        roots: dict[str, str] = {}
        parts: dict[str, list[str]] = {}
        for real, given in self.parts.items():
            folder = given if real in self.folders else os.path.dirname(given) or os.curdir
            folder = next((one.start for one in self._wildcards if is_within(real, one.root)), folder)
            if folder not in roots:
                sealed = os.path.isdir(os.path.join(folder, mhl.FOLDER))
                root = folder if sealed else next(iter(self.sealed_above(folder)), folder)
                roots[folder] = roots.setdefault(self.disk.real(root), root)
            parts.setdefault(roots[folder], []).append(real)
        return parts

    def roots_for(self, manifest: str) -> list[str]:
        """Where a list's paths may start, the likeliest first."""

        def holds_everything(root: str) -> bool:
            return all(is_within(real, self.disk.real(root)) for real in self.parts)

        beside = os.path.dirname(manifest) or os.curdir
        if os.path.basename(os.path.abspath(beside)) == mhl.FOLDER:
            beside = os.path.normpath(os.path.join(beside, os.pardir))
        roots = [beside] if holds_everything(beside) else []
        roots += self.folders.values()
        roots += [os.curdir] if holds_everything(os.curdir) else []
        roots += [beside, *(os.path.dirname(given) or os.curdir for given in self.files.values())]
        given = list(dict.fromkeys(roots))
        return list(dict.fromkeys([*given, *(above for root in given for above in self._above(root))]))

    def _above(self, folder: str) -> Iterator[str]:
        """In the terms in which the folder was given, if a link does not stand in the way."""
        for steps, real in enumerate(_upwards(self.disk.real(folder))[1:], 1):
            given = os.path.normpath(os.path.join(folder, *[os.pardir] * steps))
            yield given if self.disk.real(given) == real else real

    def sealed_above(self, folder: str) -> list[str]:
        """The nearest first."""
        return [above for above in self._above(folder) if os.path.isdir(os.path.join(above, mhl.FOLDER))]


def _without_number(path: str) -> tuple[str, str]:
    """A file that is lost cannot show how the disk would have spelt it, so its capitals do not count."""
    folder, name = os.path.split(path)
    return folder, re.sub(r"\d+(?=\.\w+$)", "#", folded(name))


def _upwards(real: str) -> list[str]:
    """A path, and each folder above it."""
    paths = [real]
    while os.path.dirname(paths[-1]) != paths[-1]:
        paths.append(os.path.dirname(paths[-1]))
    return paths
