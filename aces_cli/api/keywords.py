"""Making functions of settings: the same fields as the flags, and errors that name them as keywords."""

import inspect
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, ParamSpec, TypeVar, cast

from aces_cli.errors import AcesError
from aces_cli.settings.base import REQUIRED, Settings
from aces_cli.settings.check import DiffFiles, ValidateFiles
from aces_cli.settings.convert import ConvertFiles
from aces_cli.settings.preview import PreviewFiles

Fields = ParamSpec("Fields")
Kind = TypeVar("Kind", bound=Settings)
Result = TypeVar("Result")

_KINDS = (DiffFiles, PreviewFiles, ConvertFiles, ValidateFiles)
_OPTIONS = {found.flags[-1]: (name, found) for kind in _KINDS for name, found in kind.options.items()}
_POSITIONAL = {"--to": "to_space", "-o": "output"}
# A whole command between backticks is advice for a shell, and stays as it is.
_FLAG = re.compile(r"`[^`]*`|(?<![^\s(])(--[a-z][a-z0-9-]*|-o)(?=[\s,;)]|$)(?: ([\w:.-]+))?")


def with_keywords(message: str) -> str:
    def keyword(match: re.Match[str]) -> str:
        flag, word = match.groups()
        rest = f" {word}" if word else ""
        if flag in _POSITIONAL:
            return _POSITIONAL[flag] + rest
        if flag not in _OPTIONS:
            return match[0]
        name, option = _OPTIONS[flag]
        if word in option.choices:
            return f"{name}={word!r}"
        return f"{name}={'True' if option.default is False else ''}{with_keywords(rest)}"

    return _FLAG.sub(keyword, message)


@contextmanager
def keyword_errors() -> Iterator[None]:
    try:
        yield
    except AcesError as error:
        error.args = (with_keywords(str(error)),)
        raise


def taking(kind: Callable[Fields, Kind]) -> Callable[[Callable[[Kind], Result]], Callable[Fields, Result]]:
    """Turn a function of one settings object into a function of its fields."""

    def decorate(function: Callable[[Kind], Result]) -> Callable[Fields, Result]:
        @wraps(function)
        def call(*positional: Fields.args, **keywords: Fields.kwargs) -> Result:
            with keyword_errors():
                return function(kind(*positional, **keywords))

        cast(Any, call).__signature__ = _signature(cast(type[Settings], kind), function)
        return call

    return decorate


def _signature(kind: type[Settings], function: Callable[..., Any]) -> inspect.Signature:
    types = {
        name: hint for base in kind.__mro__[::-1] for name, hint in inspect.get_annotations(base).items()
    }
    Parameter = inspect.Parameter
    parameters = [
        Parameter(
            name,
            Parameter.POSITIONAL_OR_KEYWORD if name in kind.positional else Parameter.KEYWORD_ONLY,
            default=Parameter.empty if kind.defaults[name] is REQUIRED else kind.defaults[name],
            annotation=types[name],
        )
        for name in dict.fromkeys([*kind.positional, *kind.defaults])
    ]
    return inspect.signature(function).replace(parameters=parameters)
