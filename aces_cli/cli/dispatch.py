"""Running one command line, and turning whatever goes wrong into one line and an exit code."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress

import click

from aces_cli.cli.console import complain, settle_json
from aces_cli.cli.group import aces
from aces_cli.errors import UsageError, explain
from aces_cli.system import stopping
from aces_cli.system.process import is_closed_pipe
from aces_cli.system.quotes import refuse_stray_quotes

FAILED, USAGE, INTERRUPTED, CLOSED_PIPE = 1, 2, 130, 141


def run(arguments: Sequence[str]) -> int:
    try:
        with stopping.allowed():
            return _invoke(list(arguments))
    except KeyboardInterrupt:
        return _interrupted()
    except Exception as error:
        # A library may have turned the interruption into an error of its own.
        return _interrupted() if stopping.requested() else _report(error)
    finally:
        settle_json(None)


def _invoke(arguments: list[str]) -> int:
    refuse_stray_quotes(arguments)
    try:
        if "_ACES_COMPLETE" in os.environ:
            aces.main(arguments, "aces")
        with aces.make_context("aces", arguments) as context:
            return int(aces.invoke(context) or 0)
    finally:
        if not stopping.requested():  # a full pipe must not keep a stopped command waiting
            sys.stdout.flush()


def _interrupted() -> int:
    complain("interrupted; finished files are whole, and --skip-existing resumes a conversion")
    return INTERRUPTED


def _report(error: Exception) -> int:
    if isinstance(error, click.exceptions.Exit):
        return error.exit_code
    if isinstance(error, click.exceptions.NoArgsIsHelpError):
        error.show()
        return USAGE
    if isinstance(error, click.UsageError):
        command = error.ctx.command_path if error.ctx else "aces"
        complain(f"{' '.join(error.format_message().split()).rstrip('.')}; see `{command} --help`")
        return USAGE
    if is_closed_pipe(error):
        return CLOSED_PIPE
    complain(str(explain(error)))
    if isinstance(error, UsageError):
        return USAGE
    with suppress(OSError):
        settle_json(explain(error))
    return FAILED
