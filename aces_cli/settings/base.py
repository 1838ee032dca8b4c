"""Frozen, typed settings whose fields also describe their command-line options.

They type-check as dataclasses do. Real ones would add several milliseconds to each start.
"""

import math
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, ClassVar, NamedTuple, Self, TypeVar, cast, dataclass_transform

from aces_cli.errors import UsageError

Value = TypeVar("Value")
Part = TypeVar("Part", bound="Settings")
Path = str | os.PathLike[str]

REQUIRED: Any = object()


class Option(NamedTuple):
    default: Any
    usage: str
    """As help shows it: `-j --jobs N`. Without a value's name it is a switch."""
    help: str
    choices: tuple[str, ...] = ()
    number: tuple[float, float] | None = None
    integer: tuple[int, int] | None = None

    @property
    def flags(self) -> list[str]:
        return [word for word in self.usage.split() if word.startswith("-")]

    @property
    def metavar(self) -> str | None:
        return " ".join(word for word in self.usage.split() if not word.startswith("-")) or None

    @property
    def repeats(self) -> bool:
        return self.default == ()

    def checked(self, value: Any) -> Any:
        flag = self.flags[-1]
        if self.repeats and isinstance(value, Mapping):
            return tuple(f"{name}={item}" for name, item in value.items())
        if isinstance(value, Iterator):  # it could be read only once
            value = tuple(value)
        if self.repeats:
            return texts(value, flag)
        if value is None or (self.choices and value == ""):
            return self.default if self.choices else None
        if self.choices:
            if str(value).lower() not in self.choices:
                raise UsageError(f"{flag} cannot be {value!r}; choose from {', '.join(self.choices)}")
            return str(value).lower()
        if self.number or self.integer:
            self._check_number(value, flag)
        return os.fspath(value) if isinstance(value, os.PathLike) else value

    def _check_number(self, value: Any, flag: str) -> None:
        from numbers import Integral, Real

        if self.number and not (isinstance(value, Real) and float(value) >= self.number[0]):
            floor = f" of {self.number[0]:g} or more" if math.isfinite(self.number[0]) else ""
            raise UsageError(f"{flag} cannot be {value!r}; give a number{floor}")
        if self.integer:
            least, most = self.integer
            if not (isinstance(value, Integral) and least <= int(value) <= most):
                raise UsageError(f"{flag} cannot be {value!r}; give a whole number from {least} to {most}")


def option(
    default: Value,
    usage: str,
    help: str,
    *,
    choices: Iterable[str] = (),
    number: tuple[float, float] | None = None,
    integer: tuple[int, int] | None = None,
) -> Value:
    """A field with a flag. The default `()` makes the flag repeatable."""
    return cast(Value, Option(default, usage, help, tuple(choices), number, integer))


def texts(value: Any, what: str) -> tuple[str, ...]:
    """One string or path, or any number of them."""
    try:
        return tuple(map(os.fsdecode, [value] if isinstance(value, str | os.PathLike) else value))
    except TypeError:
        raise UsageError(f"{what} cannot be {value!r}; give a string, or a list of them") from None


@dataclass_transform(kw_only_default=True, frozen_default=True)
class Settings:
    """A subclass with `kw_only=False` takes its own fields by position too."""

    defaults: ClassVar[dict[str, Any]] = {}
    options: ClassVar[dict[str, Option]] = {}
    positional: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls, kw_only: bool = True) -> None:
        own = {name: vars(cls).get(name, REQUIRED) for name in cls.__annotations__}
        parents = [base for base in cls.__bases__ if issubclass(base, Settings)]
        cls.options = {name: found for base in parents for name, found in base.options.items()}
        cls.options |= {name: found for name, found in own.items() if isinstance(found, Option)}
        cls.defaults = {name: found for base in parents for name, found in base.defaults.items()} | own
        cls.defaults |= {name: found.default for name, found in cls.options.items()}
        inherited = (name for base in parents for name in base.positional)
        cls.positional = tuple(dict.fromkeys([*inherited, *(() if kw_only else own)]))

    def __init__(self, *positional: Any, **keywords: Any) -> None:
        given = dict(zip(self.positional, positional), **keywords)
        if len(given) != len(positional) + len(keywords):
            raise TypeError(f"only {', '.join(self.positional)} may be given by position, each once")
        if unknown := given.keys() - self.defaults.keys():
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        for name, value in (self.defaults | given).items():
            if value is REQUIRED:
                raise TypeError(f"missing the argument {name!r}")
            vars(self)[name] = self.options[name].checked(value) if name in self.options else value

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("settings are frozen")

    def changed(self, **changes: Any) -> Self:
        return type(self)(**vars(self) | changes)

    def only(self, kind: type[Part]) -> Part:
        """The fields of one base class, to send to a worker without the rest."""
        return kind(**{name: getattr(self, name) for name in kind.defaults})
