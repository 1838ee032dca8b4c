"""Messages as data, which become sentences only where they are shown.

Most words are a plain string, shown as it is. Words that name an option, suggest a command or hold one
file's own figures are a `Phrase`, so that each reader can be given its own form: the command line says
`--overwrite`, the Python API says `overwrite=True`, and a report folds messages that differ only in figures.
"""

from collections.abc import Callable, Iterable
from string import Formatter
from typing import NamedTuple, Union


class Flag(NamedTuple):
    """One of our options, perhaps with a value."""

    name: str
    value: str = ""

    def __str__(self) -> str:
        return f"{self.name} {self.value}" if self.value else self.name


class Command(NamedTuple):
    """A suggested command. A report adds the input, and an output if it `writes`."""

    name: str
    flags: tuple[Flag, ...] = ()
    writes: bool = False

    def line(self, *files: str) -> str:
        return f"`{' '.join(['aces', self.name, *files, *map(str, self.flags)])}`"


class Figure(NamedTuple):
    """Text that differs from frame to frame while the fault is the same, such as an output's name."""

    text: "Words"


class Phrase:
    """A template and its parts.

    `{name}` stands for a part, `{--flag}` or `{--flag value}` for an option, and `{channels}` for the
    channels of the finding. A part that is a number is a figure. Text from a file belongs in a part, never in
    the template, since it may hold braces.
    """

    def __init__(self, template: str, /, **parts: object) -> None:
        self.template, self.parts = template, parts

    def __str__(self) -> str:
        return spell(self)

    def __repr__(self) -> str:
        return f"Phrase({str(self)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Phrase) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))


Words = Union[str, Phrase, Flag, Command, Figure]  # noqa: UP007  (`Figure` refers to it)


class Spelling(NamedTuple):
    """How one reader is shown the parts of a phrase."""

    flag: Callable[[Flag], str] = str
    command: Callable[[Command], str] = Command.line
    figures: bool = True
    channels: str = ""


AS_TYPED = Spelling()
_FORMATTER = Formatter()


def spell(words: Words, spelling: Spelling = AS_TYPED) -> str:
    match words:
        case Phrase():
            return "".join(_pieces(words, spelling))
        case Flag():
            return spelling.flag(words)
        case Command():
            return spelling.command(words)
        case Figure():
            return spell(words.text, spelling) if spelling.figures else ""
    return words


def _pieces(phrase: Phrase, spelling: Spelling) -> Iterable[str]:
    for text, name, number_format, conversion in _FORMATTER.parse(phrase.template):
        yield text
        if name is None:
            continue
        if name.startswith("-"):
            yield spelling.flag(Flag(*name.split(" ", 1)))
        elif name == "channels" and name not in phrase.parts:
            yield spelling.channels
        elif isinstance(part := phrase.parts[name], Phrase | Flag | Command | Figure):
            yield spell(part, spelling)
        elif spelling.figures or not isinstance(part, int | float):
            yield format(_FORMATTER.convert_field(part, conversion), number_format or "")


def joined(separator: str, pieces: Iterable[Words]) -> Words:
    """Like `str.join`, leaving out what is empty."""
    kept = [piece for piece in pieces if piece != ""]
    if all(isinstance(piece, str) for piece in kept):
        return separator.join(map(str, kept))
    parts = {f"piece{number}": piece for number, piece in enumerate(kept)}
    return Phrase(separator.join(f"{{{name}}}" for name in parts), **parts)


def sentence(cause: Words, remedy: Words = "") -> Words:
    return joined("; ", [cause, remedy])
