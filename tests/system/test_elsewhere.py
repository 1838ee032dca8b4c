"""The product on a Python that lacks what Windows lacks."""

import errno
import ntpath
import os
from pathlib import Path

import pytest

from aces_cli.sequences import frames
from aces_cli.system import atomic, process
from tests.support import AP0, ROOT, command, posix_only, read, same_bits, write_sequence

POSIX_ONLY = {
    "os": "pread preadv pwrite fchmod uname fork register_at_fork sched_getaffinity posix_fadvise "
    "posix_fallocate killpg setsid getuid O_NONBLOCK O_CLOEXEC O_NOFOLLOW",
    "signal": "SIGHUP SIGKILL SIGPIPE pthread_sigmask pthread_kill alarm",
}


@pytest.fixture
def elsewhere():
    """Runs a command whose process, and workers, start without those names."""
    Path("site").mkdir()
    Path("site/sitecustomize.py").write_text(
        f"for module, names in {POSIX_ONLY}.items():\n"
        "    for name in names.split():\n"
        "        vars(__import__(module)).pop(name, None)\n"
        "import os, sys\n"
        "os.supports_dir_fd.clear()\n"  # Windows has none, so its shutil does without O_NONBLOCK
        "if '--multiprocessing-fork' in sys.argv or '--multiprocessing-fork' in sys.orig_argv:\n"
        "    open('spawned', 'w').close()\n"
    )

    # On Linux, numpy calls uname unless it is told what to do about huge pages.
    environment = {"PYTHONPATH": "site", "NUMPY_MADVISE_HUGEPAGE": "0"}

    def run(words, **options):
        done = command(*words.split(), env=os.environ | environment, **options)
        assert done.returncode == 0, done.stderr
        return done

    return run


@posix_only("this imitates Windows, on which the other tests do the same for real")
def test_every_kind_of_run_works_without_posix_calls_and_with_spawn(elsewhere, aces):
    write_sequence("in/a.%04d.exr", range(1, 5), **AP0)
    aces("to-acescg in -o here")
    for words in (
        "to-acescg in/a.%%04d.exr -o there -j 2",
        "to-aces there -o there --overwrite -j 2",
        "convert in -o dpx --to arri_logc4 --format dpx -j 2",
        "preview in -o sheet.png --contact-sheet -j 2",
        "manifest in -j 2",
        "validate-delivery in --verify --html r.html -j 2",
        "diff here there -j 2",
        "doctor",
    ):
        elsewhere(words)
    assert Path("spawned").exists()
    Path("piped.exr").write_bytes(
        elsewhere("to-acescg - -o -", input=Path("in/a.0001.exr").read_bytes()).stdout
    )
    assert same_bits(read("piped.exr").rgb(), read("here/a.0001.exr").rgb())


def test_only_the_system_package_names_such_calls():
    names = [f"{module}.{name}" for module, names in POSIX_ONLY.items() for name in names.split()]
    sources = (path for path in (ROOT / "aces_cli").rglob("*.py") if path.parent.name != "system")
    assert [
        (path.name, name) for path in sources for name in names if name in path.read_text(encoding="utf-8")
    ] == []


@pytest.mark.parametrize("placeholder", ["%04d", "%%04d", "####"])
def test_a_windows_pattern(monkeypatch, placeholder):
    with monkeypatch.context() as patch:
        frames.parse_pattern("a.#.exr")  # imports what it needs
        patch.setattr(os, "path", ntpath)
        pattern = frames.parse_pattern(rf"C:\show #2\1001\shot.{placeholder}.exr")
        found = pattern.path(7)
    assert found == r"C:\show #2\1001\shot.0007.exr"


def test_replacing_a_file_that_a_viewer_holds_is_tried_again(monkeypatch):
    replace, refusals = os.replace, [PermissionError(13, "in use")] * 2

    def busy(*paths):
        if refusals:
            raise refusals.pop()
        replace(*paths)

    monkeypatch.setattr(process, "WINDOWS", True)
    monkeypatch.setattr(os, "replace", busy)
    Path("a").write_text("old")
    with atomic.atomic_write("a", replace=True) as stream:
        stream.write(b"new")
    assert Path("a").read_text() == "new" and os.listdir() == ["a"]


def test_an_invalid_argument_is_not_taken_for_a_closed_pipe(aces, monkeypatch):
    def invalid(*arguments, **options):
        raise OSError(errno.EINVAL, "Invalid argument")

    write_sequence("a.%d.exr", [1], **AP0)
    monkeypatch.setattr(process, "WINDOWS", True)
    monkeypatch.setattr("aces_cli.running.session.find_inputs", invalid)
    assert "invalid argument" in aces("info a.1.exr", code=1).err
