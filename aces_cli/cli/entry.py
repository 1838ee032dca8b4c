"""The process around the commands: signals, streams and exit codes.

What is set here belongs to the whole process, so the Python API does none of it.
"""

import gc
import os
import signal
import sys
from contextlib import suppress
from typing import NoReturn

from aces_cli.system import stopping
from aces_cli.system.memory import keep_freed_blocks
from aces_cli.system.process import HANGUP, STOP_SIGNALS, own_streams


def main() -> NoReturn:
    # Imports make many objects and no garbage, so collecting at the usual rate only slows the start.
    gc.set_threshold(200_000, 20, 20)
    for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ[name] = "1"
    keep_freed_blocks()
    own_streams()
    sys.unraisablehook = stopping.report_unraisable
    with stopping.deferred():
        for number in STOP_SIGNALS:
            if number != HANGUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
                signal.signal(number, stopping.handle_signal)
        from aces_cli.cli.dispatch import run  # after the handlers, since it takes a while

        status = run(sys.argv[1:])
        with suppress(OSError):
            sys.stderr.flush()
        os._exit(status)  # everything is closed, and tearing numpy down takes a tenth of a short run
