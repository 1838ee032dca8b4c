"""The process around the commands: signals, streams and exit codes.

What is set here belongs to the whole process, so the Python API does none of it.
"""

import gc
import gettext
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from types import ModuleType
from typing import NoReturn

from aces_cli.system.memory import keep_freed_blocks, on_roomy_stack
from aces_cli.system.process import HANGUP, STOP_SIGNALS, is_closed_pipe, own_streams

FAILED, USAGE, INTERRUPTED, CLOSED_PIPE = 1, 2, 130, 141


def run(arguments: Sequence[str]) -> int:
    """Run one command line, and turn whatever goes wrong into one line and an exit code."""
    import click

    from aces_cli.cli.console import complain, settle_json
    from aces_cli.cli.group import aces
    from aces_cli.errors import UsageError, explain

    try:
        try:
            if "_ACES_COMPLETE" in os.environ:
                aces.main(list(arguments), "aces")
            with aces.make_context("aces", list(arguments)) as context:
                return int(aces.invoke(context) or 0)
        finally:
            sys.stdout.flush()
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return USAGE
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "aces"
        complain(f"{' '.join(error.format_message().split()).rstrip('.')}; see `{command} --help`")
        return USAGE
    except KeyboardInterrupt:
        complain("interrupted; finished files are whole, and --skip-existing resumes a conversion")
        return INTERRUPTED
    except Exception as error:
        if is_closed_pipe(error):
            return CLOSED_PIPE
        complain(explain(error))
        if isinstance(error, UsageError):
            return USAGE
        with suppress(OSError):
            settle_json(explain(error))
        return FAILED
    finally:
        settle_json(None)


def _interrupt(number: int, frame: object) -> None:
    for other in STOP_SIGNALS:  # a second signal must not cut the clean-up short
        signal.signal(other, signal.SIG_IGN)
    raise KeyboardInterrupt


def main() -> NoReturn:
    # Imports make many objects and no garbage, so collecting at the usual rate only slows the start.
    gc.set_threshold(200_000, 20, 20)
    for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ[name] = "1"
    # These two only attach docstrings to numpy's C functions, and take a tenth of its import.
    for name in ("_add_newdocs", "_add_newdocs_scalars"):
        sys.modules.setdefault(f"numpy._core.{name}", ModuleType(name))
    # We speak English only, and click's search of the disk for translations takes 1.5 ms.
    gettext.gettext = str  # type: ignore[assignment]
    keep_freed_blocks()
    own_streams()
    for number in STOP_SIGNALS:
        if number != HANGUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
            signal.signal(number, _interrupt)
    try:
        status = on_roomy_stack(lambda: run(sys.argv[1:]))
    except KeyboardInterrupt:
        status = INTERRUPTED
    with suppress(OSError):
        sys.stderr.flush()
    os._exit(status)  # everything is closed, and tearing numpy down takes a tenth of a short run
