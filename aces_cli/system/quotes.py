"""Noticing what cmd has made of an argument's quotes and percent signs, before it becomes a file's name."""

import os
import re
from collections.abc import Sequence

from aces_cli.errors import UsageError
from aces_cli.system import process

_FLAG = re.compile(r"--[\w-]+=")
_SWALLOWED_QUOTE = re.compile(r'([^"=]*[^"=\s])"(\s|$)')
_QUOTED_PIECE = re.compile(r"(?:^|(?<=[=/\\]))'([^']+)'[^/\\]*")
_BATCH_FILES_NAME = re.compile(r"(?i)\.(?:bat|cmd)(\d+)d[._-]")


def refuse_stray_quotes(arguments: Sequence[str]) -> None:
    """cmd passes single quotes on, and a backslash before a closing double quote makes it a character."""
    if not process.WINDOWS:
        return
    for place, argument in enumerate(arguments):
        flag = _FLAG.match(argument)
        value = argument[flag.end() :] if flag else argument
        if swallowed := _SWALLOWED_QUOTE.match(value):
            raise UsageError(
                f'"{swallowed[1]}\\" ends in a backslash, so Windows took its closing quote for a letter',
                f'write "{swallowed[1]}/"',
            )
        if not os.path.lexists(value) and (text := _single_quoted(value, arguments[place + 1 :])):
            raise UsageError(
                f"{text} is in single quotes, which cmd keeps as part of the argument",
                f'write "{text[1:-1]}"',
            )
        if (piece := _QUOTED_PIECE.search(value)) and not os.path.lexists(value[: piece.end()]):
            raise UsageError(
                f"'{piece[1]}' is in single quotes, which cmd keeps as part of the argument",
                'write "{}"'.format(value.replace(f"'{piece[1]}'", piece[1])),
            )
        if (padding := _BATCH_FILES_NAME.search(value)) and not os.path.lexists(value):
            raise UsageError(
                f"{value} holds a batch file's name, which is what %0 stands for there",
                f"write the frame number as #### or %%0{padding[1]}d",
            )


def _single_quoted(value: str, following: Sequence[str]) -> str | None:
    """The quoted text that starts here. cmd has split it at each space."""
    if "='" in value and not value.startswith("'") and not value.endswith("'"):
        value = value.partition("=")[2]  # as in comments='two words'
    if not value.startswith("'"):
        return None
    texts = (" ".join([value, *following[:count]]) for count in range(len(following) + 1))
    return next((text for text in texts if len(text) > 1 and text.endswith("'")), None)
