"""Settings are frozen dataclasses whose fields also describe their command-line options."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from numbers import Integral, Real
from typing import Any, NamedTuple, Self, TypeVar, dataclass_transform

from aces_cli.errors import UsageError
from aces_cli.wording import Flag, Phrase, Words

Value = TypeVar("Value")
Part = TypeVar("Part", bound="Settings")
Path = str | os.PathLike[str]


class Option(NamedTuple):
    default: Any
    usage: str
    """As help shows it: `-j --jobs N`. Without a value's name it is a switch."""
    help: str
    choices: tuple[str, ...] = ()
    number: tuple[float, float] | None = None
    integer: tuple[int, int] | None = None
    repeats: bool = False

    @property
    def flags(self) -> list[str]:
        return [word for word in self.usage.split() if word.startswith("-")]

    @property
    def metavar(self) -> str | None:
        return " ".join(word for word in self.usage.split() if not word.startswith("-")) or None

    def checked(self, value: Any) -> Any:
        flag = Flag(self.flags[-1])
        if self.repeats and isinstance(value, Mapping):
            return tuple(f"{name}={item}" for name, item in value.items())
        if isinstance(value, Iterator):  # it could be read only once
            value = tuple(value)
        if self.repeats and self.choices:
            return tuple(self._chosen(word, flag) for word in texts(value or (), flag)) or self.default
        if self.repeats:
            return self.default if value is self.default else texts(value, flag)
        if value is None or (self.choices and value == ""):
            return self.default if self.choices else None
        if self.choices:
            return self._chosen(value, flag)
        if self.number or self.integer:
            self._check_number(value, flag)
        return os.fspath(value) if isinstance(value, os.PathLike) else value

    def _chosen(self, value: Any, flag: Flag) -> str:
        if str(value).lower() not in self.choices:
            raise UsageError(_cannot_be(flag, value), f"choose from {', '.join(self.choices)}")
        return str(value).lower()

    def _check_number(self, value: Any, flag: Flag) -> None:
        if self.number and not (isinstance(value, Real) and float(value) >= self.number[0]):
            floor = f" of {self.number[0]:g} or more" if math.isfinite(self.number[0]) else ""
            raise UsageError(_cannot_be(flag, value), f"give a number{floor}")
        if self.integer:
            least, most = self.integer
            if not (isinstance(value, Integral) and least <= int(value) <= most):
                raise UsageError(_cannot_be(flag, value), f"give a whole number from {least} to {most}")


def _cannot_be(what: Words, value: object) -> Phrase:
    return Phrase("{what} cannot be {value!r}", what=what, value=value)


def option(
    default: Value,
    usage: str,
    help: str,
    *,
    choices: Iterable[str] = (),
    number: tuple[float, float] | None = None,
    integer: tuple[int, int] | None = None,
    repeats: bool = False,
) -> Value:
    """A field with a flag. The default `()` makes the flag repeatable, as `repeats` does."""
    declared = Option(default, usage, help, tuple(choices), number, integer, repeats or default == ())
    return field(default=default, metadata={"option": declared})


def texts(value: Any, what: Words) -> tuple[str, ...]:
    """One string or path, or any number of them."""
    try:
        return tuple(map(os.fsdecode, [value] if isinstance(value, str | os.PathLike) else value))
    except TypeError:
        raise UsageError(_cannot_be(what, value), "give a string, or a list of them") from None


@dataclass_transform(frozen_default=True, kw_only_default=True)
def by_keyword(kind: type[Value]) -> type[Value]:
    """Settings are never compared or printed, so their dataclasses leave those methods out."""
    return dataclass(frozen=True, kw_only=True, eq=False, repr=False)(kind)


@dataclass_transform(frozen_default=True)
def by_position(kind: type[Value]) -> type[Value]:
    """As `by_keyword`, for settings whose own fields may be given by position too."""
    return dataclass(frozen=True, eq=False, repr=False)(kind)


@by_position
class Settings:
    """Checks the value of each option as it is made."""

    def __post_init__(self) -> None:
        for name, declared in self.options().items():
            object.__setattr__(self, name, declared.checked(getattr(self, name)))

    @classmethod
    def options(cls) -> dict[str, Option]:
        """The fields that have a flag, by name."""
        return {one.name: one.metadata["option"] for one in fields(cls) if "option" in one.metadata}

    def changed(self, **changes: Any) -> Self:
        return replace(self, **changes)

    def only(self, kind: type[Part]) -> Part:
        """The fields of one base class, to send to a worker without the rest."""
        return kind(**{one.name: getattr(self, one.name) for one in fields(kind)})
