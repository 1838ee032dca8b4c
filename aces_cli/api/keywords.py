"""Making functions of settings: the same fields as the flags, and errors that name them as keywords."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, ParamSpec, TypeVar, cast

from aces_cli.errors import AcesError
from aces_cli.settings.base import Settings
from aces_cli.settings.check import DiffFiles, ValidateFiles
from aces_cli.settings.convert import ConvertFiles
from aces_cli.settings.preview import PreviewFiles
from aces_cli.wording import Flag, Spelling, spell

Fields = ParamSpec("Fields")
Kind = TypeVar("Kind", bound=Settings)
Result = TypeVar("Result")

_KINDS = (DiffFiles, PreviewFiles, ConvertFiles, ValidateFiles)
_OPTIONS = {found.flags[-1]: (name, found) for kind in _KINDS for name, found in kind.options().items()}
_POSITIONAL = {"--to": "to_space", "-o": "output"}


def as_keyword(flag: Flag) -> str:
    if flag.name in _POSITIONAL:
        return str(flag._replace(name=_POSITIONAL[flag.name]))
    if flag.name not in _OPTIONS:
        return str(flag)
    name, option = _OPTIONS[flag.name]
    if flag.value:
        return f"{name}={flag.value!r}"
    return f"{name}=True" if option.default is False else f"{name}="


AS_KEYWORDS = Spelling(flag=as_keyword)
"""A suggested command is advice for a shell, and keeps its flags."""


@contextmanager
def keyword_errors(spelling: Spelling = AS_KEYWORDS) -> Iterator[None]:
    try:
        yield
    except AcesError as error:
        error.args = (spell(error.failure.words, spelling),)
        raise


def taking(kind: Callable[Fields, Kind]) -> Callable[[Callable[[Kind], Result]], Callable[Fields, Result]]:
    """Turn a function of one settings object into a function of its fields."""

    def decorate(function: Callable[[Kind], Result]) -> Callable[Fields, Result]:
        @wraps(function)
        def call(*positional: Fields.args, **keywords: Fields.kwargs) -> Result:
            with keyword_errors():
                return function(kind(*positional, **keywords))

        parameters = list(inspect.signature(kind).parameters.values())
        cast(Any, call).__signature__ = inspect.signature(function).replace(parameters=parameters)
        return call

    return decorate
