"""The check that all the frames of a sequence came through the same colour transforms."""

from collections.abc import Iterator, Sequence

from aces_cli.findings import ERROR, WARNING
from aces_cli.jobs.check.records import Facts
from aces_cli.sequences.frames import spans
from aces_cli.sequences.remarks import SequenceFinding, about, frames_named


def mixed_transforms(frames: Sequence[tuple[int, Facts]]) -> Iterator[SequenceFinding]:
    """What most frames have is taken as right. Frames that record no digests are not judged."""
    numbers: dict[str, list[int]] = {}
    digests_of_history: dict[str, set[str]] = {}
    for number, facts in frames:
        if facts.lineage:
            digest, history = facts.lineage
            numbers.setdefault(digest, []).append(number)
            digests_of_history.setdefault(history, set()).add(digest)
    grades = {dict(facts.constants).get("recorded grade") for _, facts in frames}
    if len(numbers) < 2 or len(grades) > 1:  # different grades are reported as inconsistent
        return
    usual = max(numbers, key=lambda digest: len(numbers[digest]))
    odd = spans(number for digest, own in numbers.items() if digest != usual for number in own)
    cause = f"{frames_named(odd)} came through another colour transform than the rest"
    remedy = "convert the whole sequence again with one command"
    if any(len(digests) > 1 for digests in digests_of_history.values()):
        cause += ", under the same names, as when a config, a LUT or a variable changes between runs"
        yield about(odd, "mixed-transforms", ERROR, cause, remedy)
    else:  # the histories show it, and a reel that is cut from several cameras is meant to be so
        yield about(odd, "mixed-transforms", WARNING, cause, remedy)
