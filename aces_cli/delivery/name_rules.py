"""The rules about what a sequence is called, where it lies, and what lies beside it."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import PurePath

from aces_cli.findings import ERROR, Finding
from aces_cli.formats.profile import PLACEHOLDER, Profile
from aces_cli.sequences.frames import Frame, numbers_of, spans
from aces_cli.sequences.remarks import SequenceFinding, about, frames_named
from aces_cli.system.paths import Disk


class NameRules:
    def __init__(self, profile: Profile, roots: Sequence[str]) -> None:
        """`roots` are the directories that were given. A sidecar may lie anywhere from a sequence up to
        one.
        """
        self._profile = profile._replace(
            folder=profile.folder and profile.folder.replace("\\", "/"),
            sidecars=tuple(name.replace("\\", "/") for name in profile.sidecars),
        )
        self._disk = Disk()
        self._roots = {os.path.abspath(root) for root in roots}
        self.sidecars: set[str] = set()
        """Those found so far, as absolute paths."""

    def groups(self, frame: Frame) -> dict[str, str] | None:
        """None if the name does not fit the pattern."""
        match = re.fullmatch(self._profile.pattern or "(?s).*", frame.stem)
        return None if match is None else match.groupdict("")

    def findings(self, frame: Frame, display: tuple[int, int] | None) -> Iterator[Finding]:
        profile, groups = self._profile, self.groups(frame)
        if groups is None:
            yield Finding(
                "wrong-name", ERROR, f"the name {frame.stem!r} does not fit {profile.pattern}", "rename it"
            )
        values = {
            "name": frame.stem,
            **dict(zip(("width", "height"), map(str, display or ()))),
            **(groups or {}),
        }

        def filled(template: str) -> str | None:
            """None if something that it needs is at fault already."""
            known = set(PLACEHOLDER.findall(template)) <= values.keys()
            return PLACEHOLDER.sub(lambda word: values[word[1]], template) if known else None

        folder = os.path.abspath(frame.sequence[0])
        steps = (filled(profile.folder or "") or "").strip("/").split("/")
        if any(steps) and (found := self._disk.spelt(folder).split(os.sep)[-len(steps) :]) != steps:
            yield Finding(
                "wrong-folder", ERROR, f"it lies in {'/'.join(found)}, not {'/'.join(steps)}", "move it"
            )
        places = self._upward(folder, (profile.folder or "").count("/"))
        for name in filter(None, map(filled, profile.sidecars)):
            there = {os.path.normpath(os.path.join(place, name)) for place in places}
            there = set(filter(os.path.isfile, there))
            self.sidecars |= there
            if not there:
                yield Finding(
                    "missing-sidecar", ERROR, f"{name} is neither beside it nor above it", "deliver that too"
                )

    def in_other_capitals(self, frames: Sequence[Frame]) -> Iterator[SequenceFinding]:
        """Frames that are in their sequence only because this disk ignores case."""
        odd = [frame for frame in frames if not os.path.basename(frame.path).startswith(frame.sequence[1])]
        if numbers := spans(numbers_of(odd)):
            cause = f"the name of {frames_named(numbers)} has other capitals, so Linux would see a gap"
            yield about(numbers, "unsafe-name", ERROR, cause, "give every frame the same name")

    def _upward(self, folder: str, least: int) -> list[str]:
        """The folder and those above it: up to the outermost root, and at least `least` steps."""
        places = [folder, *map(str, PurePath(folder).parents)]
        outermost = max((step for step, place in enumerate(places) if place in self._roots), default=0)
        return places[: max(least, outermost) + 1]
