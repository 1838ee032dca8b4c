"""The checks that look at a sequence as a whole."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from aces_cli.exr.timecode import USUAL_RATES, Timecode, frames_to_a_number, nominal
from aces_cli.findings import ERROR, WARNING, Finding
from aces_cli.formats.profile import Profile
from aces_cli.jobs.check.records import Facts
from aces_cli.sequences.frames import Frame, numbers_of, spans
from aces_cli.sequences.inputs import Series
from aces_cli.sequences.remarks import SequenceFinding, about, frames_named
from aces_cli.text import shortened
from aces_cli.wording import Phrase


def numbering(frames: Sequence[Frame]) -> Iterator[SequenceFinding]:
    twice = spans(number for number, files in Counter(numbers_of(frames)).items() if files > 1)
    if twice:
        yield about(
            twice,
            "duplicate-number",
            ERROR,
            f"more than one file for {frames_named(twice)}",
            "remove the extras",
        )
    digits = [frame.digits for frame in frames if frame.digits is not None]

    def misfits(padding: int) -> list[int]:
        return [int(d) for d in digits if d != f"{int(d):0{padding}}"]

    padding = min(sorted(set(map(len, digits)), reverse=True), key=lambda p: len(misfits(p)), default=1)
    if odd := spans(misfits(padding)):
        cause = f"the padding is {padding} digits, except on {frames_named(odd)}"
        yield about(odd, "mixed-padding", ERROR, cause, "rename them alike")


def consistency(frames: Sequence[tuple[int, Facts]]) -> Iterator[SequenceFinding]:
    """What most frames have is taken as right."""
    seen: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for number, facts in frames:
        for name, value in facts.constants:
            seen[name][value].append(number)
    for name, values in seen.items():
        usual = max(values, key=lambda value: len(values[value]))
        others = [value for value in values if value != usual]
        if others:
            instead = " or ".join(shortened(value, 160) for value in others[:3])
            if len(others) > 3:
                instead += " or others"
            odd = spans(number for value in others for number in values[value])
            cause = f"the {name} is {shortened(usual, 160)}, but {instead} on {frames_named(odd)}"
            yield about(odd, "inconsistent", ERROR, cause, "make them alike")


def _out_of_step(stamped: Sequence[tuple[int, Timecode]], rate: int) -> list[int]:
    """The frames whose timecodes have not advanced as their numbers have."""
    labels = [(number, own if own.rate else Timecode.unpacked(own.packed(), rate)) for number, own in stamped]
    sharing = frames_to_a_number(rate)
    # Some writers do not say which frame of a pair each is. Two steps then show what one cannot.
    is_exact = sharing == 1 or (sharing == 2 and any(label.frames % 2 for _, label in labels))
    steps = [*pairwise(labels), *(() if is_exact else zip(labels, labels[sharing:]))]
    slack = 0 if is_exact else sharing - 1
    return [
        number
        for (before, earlier), (number, later) in steps
        if number != before
        and (
            max(earlier.frames, later.frames) >= rate
            or abs(later.at(rate).since(earlier) - (number - before)) > slack
        )
    ]


def timecodes(frames: Sequence[tuple[int, Facts]]) -> Iterator[SequenceFinding]:
    stamped = [(number, facts.timecode) for number, facts in frames if facts.timecode]
    if not stamped:
        return
    stated = next((nominal(facts.frame_rate) for _, facts in frames if facts.frame_rate), None)
    # A few repeated labels are likelier a fault than a high frame rate.
    guesses = [rate for rate in USUAL_RATES if rate <= 30 or len(stamped) >= 8]
    wrong = min((_out_of_step(stamped, rate) for rate in ([stated] if stated else guesses)), key=len)
    wrong += [number for number, facts in frames if not facts.timecode]
    if odd := spans(wrong):
        cause = f"the timecode does not advance with the frame number at {frames_named(odd)}"
        yield about(odd, "timecode", WARNING, cause, "stamp it again")


def repeats(facts: Sequence[Facts | None]) -> Iterator[tuple[int, Finding]]:
    """The position of each frame whose pixels are those of the one before."""
    finding = Finding("repeated-frame", WARNING, "identical to the frame before", "check that it is a hold")
    for index, (before, frame) in enumerate(pairwise(facts), 1):
        if before and frame and frame.fingerprint and frame.fingerprint == before.fingerprint:
            yield index, finding


def numbered_as_asked(series: Series, profile: Profile) -> Iterator[SequenceFinding]:
    numbers = numbers_of(series.frames)
    if numbers and profile.first not in (None, numbers[0]) and series.missing is None:
        cause, remedy = (
            f"it starts at frame {numbers[0]}, not {profile.first}",
            Phrase("renumber it with {--start-frame}"),
        )
        yield about(spans(numbers[:1]), "wrong-first-frame", ERROR, cause, remedy)
    digits = (frame.digits for frame in series.frames if frame.digits and profile.padding)
    if odd := spans(int(d) for d in digits if d != f"{int(d):0{profile.padding}}"):
        cause = f"the padding is not {profile.padding} digits on {frames_named(odd)}"
        yield about(odd, "wrong-padding", ERROR, cause, "rename them")


def size_jumps(facts: Sequence[Facts | None], allowed: float) -> Iterator[tuple[int, Finding]]:
    """A frame is odd if it differs so from most of its four nearest, so an odd one taints no neighbour."""
    sizes = [(index, found.size) for index, found in enumerate(facts) if found]
    for place, (index, size) in enumerate(sizes):
        start = max(0, min(place - 2, len(sizes) - 5))
        others = [other for at, other in sizes[start : start + 5] if at != index]
        for word, sign in (("smaller", -1), ("larger", 1)):
            if len(others) > 1 and 2 * sum(sign * (size - other) > allowed * other for other in others) > len(
                others
            ):
                yield (
                    index,
                    Finding(
                        "size-jump",
                        WARNING,
                        f"the file is over {allowed:.0%} {word} than its neighbours",
                        "check that it rendered whole",
                    ),
                )
