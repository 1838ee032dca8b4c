"""A signal at any moment stops the run, and leaves whole files or none."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tests.laws.tools import empty_folder, law, snapshot
from tests.support import AP0, command, picture, write

FRAMES = 4

# The moment is a count of Python's calls, not a time, so that an example can be repeated. The command sends
# itself the signal there. With `lost`, whatever the handler raises is swallowed, as a library may do.
SIGNALLED = """
import os, signal, sys
from aces_cli.cli import entry

number, moment, lost = map(int, sys.argv[1:4])
del sys.argv[1:4]
ours, calls = os.getpid(), 0

def count(frame, event, argument):
    global calls
    if os.getpid() != ours:
        return sys.setprofile(None)
    calls += event == "call" and callable(signal.getsignal(signal.SIGTERM))
    if calls == moment:
        sys.setprofile(None)
        with open("signalled", "w") as record:
            record.write(str(len(os.listdir("out"))))
        try:
            signal.raise_signal(number)
        except KeyboardInterrupt:
            if not lost:
                raise

sys.setprofile(count)
entry.main()
"""


@pytest.fixture(scope="module")
def shot(tmp_path_factory):
    """The frames, and the digests of their whole conversions."""
    folder = tmp_path_factory.mktemp("stopping")
    for frame in range(FRAMES):
        write(folder / "in" / f"a.{frame}.exr", picture(200, 300, seed=frame), **AP0)
    command("to-acescg", folder / "in", "-o", folder / "out", check=True)
    return folder / "in", snapshot(folder / "out")


@law(10)
@given(
    number=st.sampled_from([signal.SIGINT, signal.SIGTERM]),
    moment=st.integers(1, 1000).map(lambda step: 97 * step),
    lost=st.booleans(),
    jobs=st.sampled_from([1, 2]),
)
@example(number=signal.SIGTERM, moment=30_000, lost=True, jobs=1)
def test_a_signal_at_any_moment_stops_the_run_and_leaves_whole_files(shot, number, moment, lost, jobs):
    frames, whole = shot
    with empty_folder():
        os.mkdir("out")
        words = [number.value, moment, int(lost), "to-acescg", frames, "-o", "out", "--jobs", jobs]
        done = subprocess.run(
            [sys.executable, "-c", SIGNALLED, *map(str, words)], capture_output=True, text=True
        )
        left = snapshot("out")
        assert left.items() <= whole.items() and "Traceback" not in done.stderr
        if done.returncode == 0:
            # A signal may come too late to stop anything, but only once the command has said that it is done.
            assert left == whole and f"converted {FRAMES} files" in done.stderr
            assert not Path("signalled").exists() or int(Path("signalled").read_text()) == FRAMES
        else:
            assert done.returncode == 130 and "interrupted" in done.stderr.splitlines()[-1]
            assert jobs > 1 or len(left) <= int(Path("signalled").read_text())


IN_A_FINALIZER = """
import signal
from aces_cli.cli import dispatch, entry

class Signals:
    def __del__(self):
        signal.raise_signal(signal.SIGTERM)

refuse_stray_quotes = dispatch.refuse_stray_quotes
dispatch.refuse_stray_quotes = lambda arguments: Signals() and refuse_stray_quotes(arguments)
entry.main()
"""


def test_a_signal_inside_a_finalizer_stops_the_run_without_a_traceback(shot):
    words = [sys.executable, "-c", IN_A_FINALIZER, "to-acescg", shot[0], "-o", "out"]
    done = subprocess.run(words, capture_output=True, text=True)
    assert done.returncode == 130 and len(done.stderr.splitlines()) == 1, done.stderr
