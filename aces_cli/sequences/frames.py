"""Frame numbers in file names, frame patterns, and frame ranges."""

import operator
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from aces_cli.errors import UsageError
from aces_cli.system.paths import Disk, folded
from aces_cli.wording import Phrase

MAX_FRAMES = 1_000_000

# These stay text, to be compiled when first used: most runs need only two of them.
# A dash is a minus sign only after a separator: shot.-001 is negative, shot-001 is not.
_NUMBER = r"(?P<digits>(?:(?<![^._])-)?(?<![0-9])[0-9]{1,18})"
_AT_THE_END = rf"(?s)(?P<prefix>.*?){_NUMBER}(?P<suffix>\.[A-Za-z]+)"
_BETWEEN_DOTS = rf"(?s)(?P<prefix>.*\.){_NUMBER}(?P<suffix>\..+)"
_VERSION = r"(^|[._-])[vV]$"
_PLACEHOLDER = r"(#+|@+|%?%\d*d|\$F\d*|<UDIM>)(?=[._-][^#@%$]*$)"
_SPAN = r"-?\d+(?:--?\d+(?:[xy:]\d+)?)?"
_RANGE_BEFORE = rf"(?:(?<![^._])|(?<![\d,-])(?=\d+[-,])){_SPAN}(?:,{_SPAN})*$"


class Frame(NamedTuple):
    """One input file."""

    path: str
    relative: str
    """Its place under an output directory."""
    sequence: tuple[str, str, str]
    """Directory, and the name before and after the frame number."""
    digits: str | None

    @classmethod
    def at(cls, path: str, relative: str | None = None) -> "Frame":
        directory, name = os.path.split(path)
        match = re.fullmatch(_AT_THE_END, name)
        if match is None or re.search(_VERSION, match["prefix"]):
            match = re.fullmatch(_BETWEEN_DOTS, name)
        if match is None:
            return cls(path, relative or name, (directory, name, ""), None)
        return cls(path, relative or name, (directory, match["prefix"], match["suffix"]), match["digits"])

    @property
    def number(self) -> int | None:
        return None if self.digits is None else int(self.digits)

    @property
    def stem(self) -> str:
        """The name before the frame number and its separator, or without a number before the extension."""
        before = self.sequence[1]
        return os.path.splitext(before)[0] if self.digits is None else re.sub(r"[._-]$", "", before)

    def moved(self, offset: int, padding: int) -> "Frame":
        """The same input, as it is called once its number has moved."""
        if self.digits is None:
            raise UsageError(
                f"{self.path} has no frame number to change",
                Phrase("leave {--start-frame} and {--frame-offset} out"),
            )
        digits = f"{int(self.digits) + offset:0{padding}}"
        _, prefix, suffix = self.sequence
        name = prefix + digits + os.path.basename(self.relative)[-len(suffix) :]
        return self._replace(digits=digits, relative=os.path.join(os.path.dirname(self.relative), name))

    @property
    def key(self) -> tuple[str, str, str]:
        """Equal for the frames of one sequence."""
        directory, prefix, suffix = self.sequence
        return os.path.normpath(directory), prefix, suffix.lower()


class Pattern(NamedTuple):
    directory: str
    prefix: str
    padding: int
    suffix: str
    frames: tuple[int, ...] | None

    def path(self, number: int) -> str:
        return os.path.join(self.directory, f"{self.prefix}{number:0{self.padding}}{self.suffix}")

    def match(self, name: str, disk: Disk) -> Frame | None:
        """A name in another case or Unicode form fits if the file system takes it as the same."""
        found = re.fullmatch(
            rf"(?s){re.escape(folded(self.prefix))}(-?[0-9]{{1,18}}){re.escape(folded(self.suffix))}",
            folded(name),
        )
        if found is None or found[1] != f"{int(found[1]):0{self.padding}}":
            return None
        digits = found[1]
        as_typed = name.startswith(self.prefix + digits)  # a suffix's case has never counted
        if not as_typed and disk.listed_name(self.directory, self.prefix + digits + self.suffix) != name:
            return None
        prefix = self.prefix if as_typed else name[: name.rindex(digits, 0, len(name) - len(self.suffix))]
        return Frame(os.path.join(self.directory, name), name, (self.directory, prefix, self.suffix), digits)


def parse_pattern(text: str) -> Pattern | None:
    """fileseq misreads a `#` or `@` elsewhere in a path, so it is shown only the placeholder."""
    directory, name = os.path.split(text)
    placeholder = re.search(_PLACEHOLDER, name)
    if placeholder is None:
        return None
    import fileseq

    # A batch file must double its %, and some pass that on.
    # One # is four digits, as in oiiotool; a run of them is one digit each, as in Nuke.
    style = fileseq.PAD_STYLE_HASH4 if placeholder[0] == "#" else fileseq.PAD_STYLE_HASH1
    padding = fileseq.FileSequence.getPaddingNum(placeholder[0].replace("%%", "%"), pad_style=style)
    if padding > 18:
        raise UsageError(f"{text}: {padding} digits are too many for a frame number", "use 18 or fewer")
    before = name[: placeholder.start()]
    span = re.search(_RANGE_BEFORE, before)
    frames = parse_frames(span[0]) if span else None
    return Pattern(
        directory, before[: span.start()] if span else before, padding, name[placeholder.end() :], frames
    )


def parse_frames(text: str | Iterable[int]) -> tuple[int, ...]:
    if not isinstance(text, str):
        try:
            text = format_spans(spans(map(operator.index, text)))
        except TypeError:
            raise UsageError(
                f"{text!r} is not a frame range", Phrase("give {--frames} whole numbers or text")
            ) from None
    import fileseq

    compact = "".join(text.split())
    if not re.fullmatch(rf"{_SPAN}(,{_SPAN})*", compact):
        raise UsageError(f"{text!r} is not a frame range", "write it like 1001-1100, 1-100x5 or 1,5,9-12")
    if sum(abs(int(b) - int(a)) for a, b in re.findall(r"(-?\d+)-(-?\d+)", compact)) > MAX_FRAMES:
        raise UsageError(f"the range {text} spans more than {MAX_FRAMES} frames", "give a shorter one")
    try:  # to fileseq a colon means every frame, in a staggered order; to a farm it is a step
        frames = tuple(sorted(int(frame) for frame in fileseq.FrameSet(compact.replace(":", "x"))))
    except (fileseq.FileSeqException, ValueError):
        frames = ()
    if not frames:
        raise UsageError(f"the range {text} holds no frames", "give a step of 1 or more")
    return frames


def spans(numbers: Iterable[int]) -> list[range]:
    """Runs of consecutive frames, or of three or more at an even step."""
    ordered = sorted(set(numbers))
    found = []
    at = 0
    while at < len(ordered):
        end = at + 1
        step = ordered[end] - ordered[at] if end < len(ordered) else 1
        while end < len(ordered) and ordered[end] - ordered[end - 1] == step:
            end += 1
        if step > 1 and end < len(ordered) and ordered[end] - ordered[end - 1] == 1:
            end -= 1  # that frame opens a consecutive run
        if step > 1 and end - at < 3:
            end, step = at + 1, 1
        found.append(range(ordered[at], ordered[end - 1] + 1, step))
        at = end
    return found


def gaps(numbers: Iterable[int]) -> Iterator[range]:
    return (range(a + 1, b) for a, b in pairwise(sorted(set(numbers))) if b - a > 1)


def absent(frames: Iterable[Frame], missing: Iterable[int] | None) -> list[range]:
    """The frames that were asked for and are `missing`; if none were asked for, the gaps."""
    return list(gaps(numbers_of(frames))) if missing is None else spans(missing)


def format_spans(ranges: Iterable[range], most: int | None = None) -> str:
    """In the form that --frames takes."""
    words = [
        str(r[0]) if len(r) == 1 else f"{r[0]}-{r[-1]}" + (f"x{r.step}" if r.step > 1 else "") for r in ranges
    ]
    return ",".join(words[:most]) + (",..." if most and len(words) > most else "")


def pattern_of(frames: Sequence[Frame]) -> str:
    """For numbered frames of one sequence."""
    directory, prefix, suffix = frames[0].sequence
    padding = min(len(frame.digits or "") for frame in frames)
    return os.path.join(directory, prefix + ("#" * padding if padding > 1 else "@") + suffix)


def label(frames: Sequence[Frame]) -> str:
    return frames[0].path if len(frames) == 1 else pattern_of(frames)


def by_sequence(frames: Iterable[Frame]) -> list[list[Frame]]:
    groups: dict[tuple[str, str, str], list[Frame]] = {}
    for frame in frames:
        groups.setdefault(frame.key, []).append(frame)
    return [sorted(group, key=lambda frame: frame.number or 0) for group in groups.values()]


def numbers_of(frames: Iterable[Frame]) -> list[int]:
    return [int(frame.digits) for frame in frames if frame.digits is not None]


def describe(frames: Sequence[Frame]) -> str:
    """Frames of one sequence, as `shot.####.exr [1001-1100]`."""
    if len(frames) == 1:
        return frames[0].path
    return f"{pattern_of(frames)} [{format_spans(spans(numbers_of(frames)), 20)}]"
