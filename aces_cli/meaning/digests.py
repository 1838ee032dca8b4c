"""`aces:digests`: what an output was made from, so that resuming can tell whether it is still right.

It is one line of JSON, and holds no path and no time. docs/files.md describes the fields.
"""

import json
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import xxhash

from aces_cli.exr.part import Part

DIGESTS = "aces:digests"
_VERSION = 1
_MOST_RUNS = 16


class Numbering(NamedTuple):
    """How an output's frame number came from its source's."""

    offset: int = 0
    start: int | None = None
    """The start frame, if one was asked for."""


class Digests(NamedTuple):
    source: str
    """Of the source's bytes."""
    work: str
    """Of the resolved transform, and of every option that shapes the output."""
    colour: str = ""
    """A short digest of each run's colour steps, oldest first and between spaces, as far back as is known."""
    numbering: Numbering = Numbering()
    clean: bool = False
    """The pixels raised no warning, so a gate need not look at them again."""

    def __str__(self) -> str:
        """The length does not depend on `clean`, so that it can be filled in once the pixels are written."""
        fields: dict[str, object] = {"v": _VERSION, "source": self.source, "work": self.work}
        if self.colour:
            fields["colour"] = self.colour
        if self.numbering.offset:
            fields["offset"] = self.numbering.offset
        if self.numbering.start is not None:
            fields["start"] = self.numbering.start
        return json.dumps(fields | {"clean": int(self.clean)}, separators=(",", ":"))

    @classmethod
    def parse(cls, text: str | None) -> "Digests | None":
        """None unless it is a sound record of a version that we know."""
        try:
            fields = json.loads(text or "")
            if fields["v"] != _VERSION:
                return None
            numbering = Numbering(int(fields.get("offset", 0)), fields.get("start"))
            source, work, colour = str(fields["source"]), str(fields["work"]), str(fields.get("colour", ""))
            return cls(source, work, colour, numbering, fields.get("clean") == 1)
        except (ValueError, LookupError, TypeError, OverflowError, RecursionError):
            return None

    def differences(self, wanted: "Digests") -> list[str]:
        """How a stored record differs from the one that this run would write."""
        found = []
        if self.source != wanted.source:
            found.append("it was made from another source file, or the source has changed since")
        if self.work != wanted.work:
            found.append(
                "it came through another transform or other options, as when a config or LUT is edited"
            )
        return found


def digests_in(part: Part) -> Digests | None:
    return Digests.parse(part.text(DIGESTS))


def digest_of_words(words: Iterable[object]) -> str:
    return xxhash.xxh3_128_hexdigest(json.dumps(list(map(str, words))).encode())


def colour_after(earlier: str, steps: Sequence[str]) -> str:
    """The `colour` of a file, once it has been through these steps too."""
    if not steps:
        return earlier
    return " ".join([*earlier.split(), digest_of_words(steps)[:16]][-_MOST_RUNS:])


def colours_agree(one: str, other: str) -> bool:
    """One may reach further back, since an earlier release or another program records nothing."""
    return all(a == b for a, b in zip(reversed(one.split()), reversed(other.split())))
