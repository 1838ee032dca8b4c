"""One ASC CDL correction as a file gives it, with the names that it goes by."""

import re
from dataclasses import dataclass, field
from typing import Any

from aces_cli.colour.cdl import Cdl
from aces_cli.errors import Failure, UsageError
from aces_cli.formats.sourcerange import SourceRange
from aces_cli.formats.textfile import parse_number
from aces_cli.text import shortened

SOP = ("slope", "offset", "power")
ELSEWHERE = Failure("it only refers to a correction kept elsewhere", "give the file that has it")
_GROUPS = re.compile(r"\s*\(([^()]*)\)[\s,]*" * 3)
_MEDIA_ENDING = re.compile(
    r"([._]?(#+|%\d*d|\[[\d-]+\])|\.\d+(-\d+)?)?\.(exr|dpx|cin|tiff?|png|jpe?g|dng|mov|mxf|mp4|r3d|ari|arx|braw|crm)$",
    re.IGNORECASE,
)


@dataclass(eq=False)
class Correction:
    """The values stay text until it is chosen, so one bad entry does not block a whole collection."""

    ids: list[str]
    """An id, or an event's number and its clip's name."""
    sources: list[str] = field(default_factory=list)
    """All else that it can be chosen by: its reel, its source file and the like."""
    event: str | None = None
    source: SourceRange | None = None
    reels: list[str] = field(default_factory=list)
    files: list[str] = field(default_factory=list)
    """Its source files' names, without folders, extensions and frame numbers."""
    shots: list[str] = field(default_factory=list)
    """The names that its locators and comments start with."""
    doubtful_shots: dict[str, str] = field(default_factory=dict)
    """Such names that may be another clip's, each with the reason."""
    is_echo: bool = False
    """It is sound, or the tail of the event before it, which a list gives without repeating the grade."""
    remarks: list[Failure] = field(default_factory=list)
    values: dict[str, str] = field(default_factory=dict)
    problem: Failure | None = None

    def put(self, name: str, text: str) -> None:
        if name in self.values:
            self.problem = Failure(f"it gives the {name} twice", "keep one")
        self.values[name] = text

    def put_sop(self, text: str, where: str) -> None:
        groups = _GROUPS.fullmatch(text)
        if groups is None:
            self.problem = Failure(f"{where} is not ASC_SOP (s s s)(o o o)(p p p)", "correct it")
            return
        for name, values in zip(SOP, groups.groups()):
            self.put(name, values)

    @property
    def graded(self) -> bool:
        return bool(self.values or self.problem)

    @property
    def is_black(self) -> bool:
        return any(reel.upper() in ("BL", "BLK", "BLACK") for reel in self.reels)

    def add_reel(self, reel: str) -> None:
        self.reels.append(reel)
        self.sources.append(reel)

    def add_source_file(self, path: str) -> None:
        """It answers to the path, to its last part, and to that without its extension and frame numbers."""
        name = re.split(r"[/\\]", path.rstrip("/\\"))[-1]
        stem = re.sub(r"\.[A-Za-z][A-Za-z0-9]{1,3}$", "", name)
        unnumbered = re.sub(r"[._]?(#+|%\d*d|\[[\d-]+\])$|\.\d+$", "", stem)
        self.sources += filter(None, dict.fromkeys([path, name, stem, unnumbered]))
        self.files += filter(None, [media_name(name)])

    def cdl(self) -> Cdl:
        if self.problem:
            raise UsageError(*self.problem)
        if not self.values:
            raise UsageError(
                "it has no slope, offset, power or saturation", "choose another, or export it again"
            )
        lacking = [name for name in SOP if name not in self.values]
        if 0 < len(lacking) < len(SOP):
            raise UsageError(f"it has no {' or '.join(lacking)}", "a SOP needs slope, offset and power")
        fields: dict[str, Any] = {
            name: numbers_in(name, text, 3) if name in SOP else numbers_in(name, text, 1)[0]
            for name, text in self.values.items()
        }
        return Cdl(**fields).checked()


def media_name(name: str) -> str:
    """A file's name without its extension and frame numbers. Any other name is left as it is."""
    return _MEDIA_ENDING.sub("", name)


def numbers_in(name: str, text: str, count: int) -> tuple[float, ...]:
    """Commas may separate the numbers or be their decimal marks, as long as only one reading fits."""
    words = [word.rstrip(",") for word in re.split(r"[\s;]+", text.strip()) if word.strip(",")]
    if len(words) != count and (len(words) == 1 or "." in text):
        words = [piece for word in words for piece in word.split(",")]
    numbers = tuple(number for number in map(parse_number, words) if number is not None)
    if len(numbers) == len(words) == count:
        return numbers
    shown = shortened(" ".join(text.split()))
    if "," in text:
        raise UsageError(
            f"the commas in the {name} {shown!r} could be decimal commas or separators",
            f"write {count} with decimal points, between spaces",
        )
    raise UsageError(
        f"the {name} {shown!r} is not {('a number', 'two numbers', 'three numbers')[count - 1]}", "correct it"
    )
