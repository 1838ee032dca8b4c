"""A NamedTuple that is quick to define. Type checkers see the standard one.

The standard one compiles a constructor for each class, and a command defines up to seventy before it reads
a file: 5 to 8 ms of every start. These share one constructor. They have no `_make`, and
cannot be subclassed.
"""

from operator import itemgetter
from typing import TYPE_CHECKING, Any, ClassVar, Self

__all__ = ["NamedTuple"]


class _Slotted(type):
    """Without a `__dict__`, an instance is frozen and as small as a tuple."""

    def __new__(cls, name: str, bases: tuple[type, ...], namespace: dict[str, Any]) -> type:
        return super().__new__(cls, name, bases, {**namespace, "__slots__": ()})


class _NamedTuple(tuple[Any, ...], metaclass=_Slotted):
    _fields: ClassVar[tuple[str, ...]]
    _field_defaults: ClassVar[dict[str, Any]]

    def __init_subclass__(cls) -> None:
        cls._fields = cls.__match_args__ = tuple(cls.__annotations__)  # type: ignore[misc,attr-defined]
        cls._field_defaults = {name: vars(cls)[name] for name in cls._fields if name in vars(cls)}
        for index, name in enumerate(cls._fields):
            setattr(cls, name, property(itemgetter(index)))

    def __new__(cls, /, *values: Any, **named: Any) -> Self:
        if not named and len(values) == len(cls._fields):
            return tuple.__new__(cls, values)
        rest, given = cls._fields[len(values) :], cls._field_defaults | named
        try:
            made = (*values, *[given[name] for name in rest])
        except KeyError as missing:
            raise TypeError(f"{cls.__name__} needs the field {missing}") from None
        if len(made) > len(cls._fields) or named.keys() - rest:
            raise TypeError(f"{cls.__name__} takes {', '.join(cls._fields)}, each once")
        return tuple.__new__(cls, made)

    def _replace(self, /, **changes: Any) -> Self:
        made = tuple.__new__(type(self), map(changes.pop, self._fields, self))
        if changes:
            raise TypeError(f"{type(self).__name__} has no field {min(changes)!r}")
        return made

    def _asdict(self) -> dict[str, Any]:
        return dict(zip(self._fields, self))

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(self)

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in zip(self._fields, self))
        return f"{type(self).__name__}({fields})"


if TYPE_CHECKING:
    from typing import NamedTuple
else:
    NamedTuple = _NamedTuple
