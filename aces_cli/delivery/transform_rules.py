"""The check that all the frames of a sequence came through the same colour transforms."""

from collections.abc import Iterator, Sequence

from aces_cli.findings import ERROR, WARNING
from aces_cli.jobs.check.records import Facts
from aces_cli.sequences.lineage import odd_frames
from aces_cli.sequences.remarks import SequenceFinding, about, frames_named


def mixed_transforms(frames: Sequence[tuple[int, Facts]]) -> Iterator[SequenceFinding]:
    """Frames that record no digests are not judged."""
    if len({dict(facts.constants).get("recorded grade") for _, facts in frames}) > 1:
        return  # that is reported as inconsistent
    recorded = [(number, *facts.lineage) for number, facts in frames if facts.lineage]
    odd = odd_frames([(number, colour) for number, colour, _ in recorded])
    if not odd:
        return
    cause = f"{frames_named(odd)} came through another colour transform than the rest"
    remedy = "make the whole sequence again from its originals"
    by_history: dict[str, list[tuple[int, str]]] = {}
    for number, colour, history in recorded:
        by_history.setdefault(history, []).append((number, colour))
    if any(map(odd_frames, by_history.values())):
        cause += ", under the same names, as when a config, a LUT or a variable changes between runs"
        yield about(odd, "mixed-transforms", ERROR, cause, remedy)
    else:  # the histories show it, and a reel that is cut from several cameras is meant to be so
        yield about(odd, "mixed-transforms", WARNING, cause, remedy)
