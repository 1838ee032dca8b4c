"""Disks, signals and workers fail for real here."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from tests.support import ACES, AP0, WINDOWS, command, picture, posix_only, wait_for, write

OLD = b"the master that was here before"


@pytest.fixture(scope="session")
def slow_frame(tmp_path_factory):
    return write(
        tmp_path_factory.mktemp("slow") / "frame.exr", picture(1200, 2048), compression="none", **AP0
    )


def start(slow_frame, jobs, frames=3):
    """A conversion over existing outputs, caught with each of its processes in mid-frame."""
    for folder in ("in", "out"):
        os.mkdir(folder)
    for frame in range(frames):
        os.link(slow_frame, f"in/a.{frame}.exr")
        Path(f"out/a.{frame}.exr").write_bytes(OLD)
    words = f"grade in -o out --overwrite --power 1.1 1.1 1.1 --compression zip -j {jobs}".split()
    # Not through aces.exe, which is a launcher: the process that the tests end must be the one at work.
    process = psutil.Popen(
        [sys.executable, "-m", "aces_cli", *words], stderr=subprocess.PIPE, text=True, start_new_session=True
    )
    wait_for(lambda: len(temporaries()) >= min(jobs, frames))
    return process, process.children()


def temporaries():
    return [name for name in os.listdir("out") if not name.endswith(".exr")]


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def untouched():
    """Every output is the old file or a whole new one. Returns how many are old."""
    paths = list(Path("out").glob("*.exr"))
    new = [path for path in paths if path.read_bytes() != OLD]
    assert not new or command("validate-range", *new).returncode == 0
    return len(paths) - len(new)


@posix_only("Windows has no process groups to signal, and its SIGTERM cannot be caught")
@pytest.mark.parametrize(("jobs", "frames"), [(1, 3), (2, 3), (2, 1)])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_cleans_up_and_stops_every_worker(slow_frame, number, jobs, frames):
    process, workers = start(slow_frame, jobs, frames)
    (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)  # Ctrl-C reaches the group
    errors = process.communicate(timeout=60)[1]
    assert process.returncode == 130 and errors.count("\n") == 1 and "interrupted" in errors
    assert all(map(gone, workers)) and not temporaries() and untouched()


@pytest.mark.parametrize("jobs", [1, 2])
def test_sigkill_harms_no_output_and_leaves_no_worker(slow_frame, jobs):
    process, workers = start(slow_frame, jobs)
    process.kill()
    assert process.communicate(timeout=60)[1] == ""
    wait_for(lambda: all(map(gone, workers)))
    assert untouched() and len(temporaries()) == (jobs == 1)
    assert command("to-acescg", "in", "-o", "out", "--skip-existing", "--overwrite").returncode == 0
    assert not untouched()


def test_a_worker_that_dies_costs_one_frame(slow_frame):
    process, workers = start(slow_frame, 2, frames=4)
    workers[0].kill()
    errors = process.communicate(timeout=60)[1]
    assert process.returncode == 1 and "converted 3 files" in errors
    assert errors.count("stopped with status" if WINDOWS else "SIGKILL") == 1
    assert untouched() == 1 and not temporaries()


def test_a_file_size_limit_leaves_the_old_file(slow_frame):
    resource = pytest.importorskip("resource", reason="Windows has no limit on the size of a file")
    Path("out.exr").write_bytes(OLD)

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))

    result = command("to-acescg", slow_frame, "-o", "out.exr", "--overwrite", preexec_fn=limit, text=True)
    assert result.returncode == 1 and "cannot write out.exr: file too large" in result.stderr
    assert os.listdir() == ["out.exr"] and Path("out.exr").read_bytes() == OLD


def test_a_full_disk_leaves_the_old_file(slow_frame):
    os.mkdir("disk")
    private = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    mount = "mount -t tmpfs -o size=1m none disk"
    if not shutil.which("unshare") or subprocess.run([*private, mount], capture_output=True).returncode:
        pytest.skip("this system does not let us mount a small disk in a private namespace")
    script = f'{mount}; echo old > disk/a.exr; "$@"; echo $?; ls -A disk; cat disk/a.exr'
    words = [*ACES, "to-acescg", slow_frame, "-o", "disk/a.exr", "--overwrite"]
    result = subprocess.run([*private, script, "sh", *words], capture_output=True, text=True)
    assert result.stdout.split() == ["1", "a.exr", "old"] and "no space left on device; free" in result.stderr


def unprivileged(*words):
    """Root ignores file modes unless it gives those capabilities up."""
    drop = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] if os.geteuid() == 0 else []
    if drop and (not shutil.which("setpriv") or subprocess.run([*drop, "true"]).returncode):
        pytest.skip("running as root, and setpriv cannot make file modes bind us")
    return subprocess.run([*drop, *ACES, *words], capture_output=True, text=True)


@posix_only("Windows has no file modes")
def test_a_read_only_directory_and_an_unreadable_file():
    write("a.exr", **AP0)
    os.mkdir("out")
    Path("out/a.exr").write_bytes(OLD)
    os.chmod("out", 0o555)
    result = unprivileged("to-acescg", "a.exr", "-o", "out", "--overwrite")
    assert result.returncode == 1 and "cannot write out/a.exr: permission denied" in result.stderr
    assert os.listdir("out") == ["a.exr"] and untouched() == 1
    os.chmod("a.exr", 0)
    result = unprivileged("info", "a.exr")
    assert result.returncode == 1 and result.stderr.startswith(
        "error: a.exr: cannot be read: permission denied"
    )


def test_a_file_is_synced_before_it_replaces_another(aces, monkeypatch):
    write("a.exr", **AP0)
    Path("b.exr").write_bytes(OLD)
    seen = []
    monkeypatch.setattr(
        os, "fsync", lambda fd: seen.append((os.fstat(fd).st_size, Path("b.exr").read_bytes()))
    )
    aces("to-acescg a.exr -o b.exr --overwrite")
    assert seen == [(os.path.getsize("b.exr"), OLD)]


@pytest.mark.parametrize("words", ["ricd --sensitivities", "info a.exr", "to-acescg a.exr -o -", "--help"])
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_ends_quietly(words, unbuffered):
    write("a.exr", **AP0)
    reader, writer = os.pipe()
    os.close(reader)
    environment = {**os.environ, "PYTHONUNBUFFERED": unbuffered}
    result = subprocess.run([*ACES, *words.split()], stdout=writer, stderr=subprocess.PIPE, env=environment)
    os.close(writer)
    assert (result.returncode, result.stderr) == (141, b"")
