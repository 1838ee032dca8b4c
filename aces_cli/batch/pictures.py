"""Each frame chooses its own main picture, so one that lacks a layer may give another than its neighbours."""

from collections.abc import Iterable, Iterator

from aces_cli.batch.writing import Written
from aces_cli.findings import WARNING
from aces_cli.sequences.frames import Frame, label, numbers_of, spans
from aces_cli.sequences.remarks import Remark, about, frames_named
from aces_cli.wording import Flag, Phrase


def changes_of_layer(files: Iterable[Written], flag: Flag) -> Iterator[Remark]:
    """For outputs of one picture, which the first of their decisions describes. `flag` chooses a layer."""
    sequences: dict[tuple[str, str, str], dict[str, list[Frame]]] = {}
    for file in files:
        if file.outcome.decisions:
            by_layer = sequences.setdefault(file.frame.key, {})
            by_layer.setdefault(file.outcome.decisions[0], []).append(file.frame)
    remedy = Phrase("render those again, or choose one layer with {flag}", flag=flag)
    for by_layer in sequences.values():
        usual, *others = sorted(by_layer, key=lambda layer: -len(by_layer[layer]))
        name = label([frame for frames in by_layer.values() for frame in frames])
        for layer in others:
            ranges = spans(numbers_of(by_layer[layer]))
            cause = f'the picture is "{layer}" in {frames_named(ranges)}, but "{usual}" in the others'
            yield name, about(ranges, "inconsistent", WARNING, cause, remedy)
