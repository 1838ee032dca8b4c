"""Which frames of a sequence came through other colour transforms than the rest."""

from collections import Counter
from collections.abc import Sequence

from aces_cli.meaning.digests import colours_agree
from aces_cli.sequences.frames import spans

_MOST_COMPARED = 50


def odd_frames(colours: Sequence[tuple[int, str]]) -> list[range]:
    """From each frame's number and the `colour` of its digests. What most agree with counts as right."""
    counts = Counter(colour for _, colour in colours)
    common = [colour for colour, _ in counts.most_common(_MOST_COMPARED)]
    # A short record agrees with longer ones that contradict each other, so it cannot be the measure.
    fullest = [a for a in common if not any(len(b) > len(a) and colours_agree(a, b) for b in common)]
    usual = max(fullest, key=lambda a: sum(counts[b] for b in common if colours_agree(a, b)), default="")
    return spans(number for number, colour in colours if not colours_agree(colour, usual))
