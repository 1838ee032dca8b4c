"""Holding a delivery to its shot list."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from aces_cli.findings import ERROR, Finding
from aces_cli.formats.shotlist import Shot
from aces_cli.sequences.frames import numbers_of, spans
from aces_cli.sequences.inputs import Series
from aces_cli.sequences.remarks import Remark, SequenceFinding, about, frames_named, remark
from aces_cli.text import listed, name_fields
from aces_cli.wording import Phrase


class ShotRules:
    def __init__(self, shots: Sequence[Shot], asked: Collection[int] | None) -> None:
        """`asked` are the frames of --frames, outside which nothing is looked for."""
        self._shots = {name_fields(shot.name): shot for shot in shots}
        self._asked = asked
        self._seen: set[str] = set()

    def _candidates(self, stem: str, groups: Mapping[str, str] | None) -> list[Shot]:
        """`sh010_bg` outranks the `sh010` inside it."""
        if groups and groups.get("shot"):
            return list(filter(None, [self._shots.get(name_fields(groups["shot"]))]))
        own = name_fields(stem)
        found = [
            (a, b) for a in range(len(own)) for b in range(a + 1, len(own) + 1) if own[a:b] in self._shots
        ]
        widest = [
            (a, b) for a, b in found if not any(c <= a and b <= d and (c, d) != (a, b) for c, d in found)
        ]
        return list(dict.fromkeys(self._shots[own[a:b]] for a, b in widest))

    def judge(
        self, series: Series, groups: Mapping[str, str] | None
    ) -> tuple[Shot | None, Series, list[SequenceFinding]]:
        """A sequence's shot, the sequence with what it lacks of that, and its other faults."""
        shots, numbers = self._candidates(series.frames[0].stem, groups), set(numbers_of(series.frames))
        if len(shots) != 1:
            cause = (
                f"it fits {listed([shot.name for shot in shots])} alike"
                if shots
                else "it is not on the shot list"
            )
            return (
                None,
                series,
                [
                    SequenceFinding(
                        Finding("unexpected-shot", ERROR, cause, "rename it, or correct the list"), ""
                    )
                ],
            )
        (shot,) = shots
        if not numbers and len(shot.frames) > 1:  # a still of the shot, and not its frames
            return None, series, []
        self._seen.add(shot.name)
        expected = [n for n in shot.frames if self._asked is None or n in self._asked] if numbers else []
        extra = spans(number for number in numbers if number not in shot.frames)
        cause = f"the shot list does not ask for {frames_named(extra)}"
        remedy = f"deliver {shot.frames[0]} to {shot.frames[-1]}, or correct it"
        lacking = series._replace(missing=[number for number in expected if number not in numbers])
        return shot, lacking, [about(extra, "extra-frames", ERROR, cause, remedy)] if extra else []

    def missing(self) -> Iterator[Remark]:
        for shot in self._shots.values():
            if shot.name not in self._seen and (
                self._asked is None or any(n in self._asked for n in shot.frames)
            ):
                yield remark(
                    shot.name,
                    Finding(
                        "missing-shot",
                        ERROR,
                        f"the shot list has {shot.name}, but no sequence is it",
                        Phrase("deliver it, or give {--recursive}"),
                    ),
                )
