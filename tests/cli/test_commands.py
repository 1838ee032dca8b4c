import os
import subprocess
import sys
from contextlib import suppress

import numpy as np
import pytest

import aces_cli
from aces_cli.cli.group import aces as group
from tests import support
from tests.support import ACES, AP0, PUBLISHED, ROOT, TRA1, command, write, write_sequence

HEAVY = {
    "numpy",
    "OpenEXR",
    "PyOpenColorIO",
    "imageio",
    "PIL",
    "OpenImageIO",
    "tqdm",
    "fileseq",
    "distributed",
    "multiprocessing",
    "isal",
    "deflate",
    "aces_cli.spectral",
}
SPY = "import sys; from aces_cli.cli.dispatch import run; run(sys.argv[1:]); print(*sys.modules)"


@pytest.mark.parametrize(
    ("words", "needed"),
    [
        ("--help", ""),
        ("grade --help", ""),
        ("spaces", ""),
        ("info zip.exr", ""),
        ("validate-delivery zip.exr --headers-only", ""),
        ("npm", "numpy"),
        ("value 1 1 1 --from aces --to acescc", "numpy"),
        ("to-acescg raw.exr -o out.exr", "numpy"),
        ("to-acescg zip.exr -o out.exr", "numpy OpenEXR deflate"),
        ("validate-range zip.exr", "numpy OpenEXR"),
        ("preview raw.exr -o out.png", "numpy PyOpenColorIO"),
        ("white-point", "numpy aces_cli.spectral"),
    ],
)
def test_no_command_imports_what_it_does_not_use(words, needed):
    write("zip.exr", **AP0)
    write("raw.exr", compression="none", **AP0)
    result = subprocess.run(
        [sys.executable, "-c", SPY, *words.split()], capture_output=True, text=True, check=True
    )
    assert HEAVY & set(result.stdout.splitlines()[-1].split()) == set(needed.split())


@pytest.mark.parametrize("name", group.list_commands(None))
def test_each_help_has_an_example(aces, name):
    assert f"Example:\n    aces {name}" in aces(f"{name} --help").out


@pytest.mark.parametrize("name", group.list_commands(None))
def test_the_list_of_commands_repeats_the_first_line_of_each_help(aces, name):
    first = group.get_command(None, name).help.splitlines()[0]
    assert f" {name} {first} " in " ".join([*aces("--help").out.split(), ""])


def test_version_module_and_completion(refuses):
    assert (
        subprocess.check_output([sys.executable, "-m", "aces_cli", "--version"], text=True)
        == f"aces {aces_cli.__version__}\n"
    )
    asking = {"_ACES_COMPLETE": "bash_complete", "COMP_WORDS": "aces to-acesc", "COMP_CWORD": "1"}
    assert command(env=os.environ | asking, text=True).stdout.split() == [
        "plain,to-acescg",
        "plain,to-acescct",
    ]
    refuses(2, "to-acesg", "did you mean")
    assert command().returncode == 2


def test_npm_forms(aces, refuses):
    published = PUBLISHED["npm"]["matrix"]
    assert aces("npm --json").json["matrix"] == published
    given = "npm --primaries 0.7347 0.2653 0 1 0.0001 -0.077 --white 0.32168 0.33767"
    assert np.loadtxt(aces(given).out.splitlines()).tolist() == published
    np.testing.assert_allclose(
        aces("npm AP0 --inverse --json").json["matrix"], np.linalg.inv(published), atol=1e-9
    )
    assert (
        aces("npm acescg --to aces --inverse --precision 3 --json").json["matrix"] == TRA1.round(3).tolist()
    )
    assert "-0.0000000000" not in aces("npm --inverse").out
    refuses(2, "npm --primaries 0.1 0.1 0.2 0.2 0.3 0.3 --white 0.3 0.33", "collinear")
    refuses(2, "npm --primaries 0.6 0.3 0.3 0.6 0.1 0.1 --white 0.3 0", "white")
    refuses(2, "npm --white 0.3 0.3", "together")


def test_adaptation_takes_white_to_white_unless_it_is_off(aces):
    matrices = {
        cat: np.array(aces(f"npm lin_rec709 --to aces --cat {cat} --json").json["matrix"])
        for cat in ("bradford", "cat02", "none")
    }
    assert [np.allclose(matrix.sum(axis=1), 1) for matrix in matrices.values()] == [True, True, False]
    assert not np.allclose(matrices["bradford"], matrices["cat02"], atol=1e-4)


def test_value_takes_negative_numbers_and_every_listed_name(aces):
    np.testing.assert_allclose(
        aces("value -0.5 -1e-3 2 --from aces --to ap1 --json").json["rgb"], TRA1 @ [-0.5, -1e-3, 2], atol=1e-9
    )
    for space in aces("spaces --json").json["spaces"]:
        for name in filter(None, [space["name"], space["interop_id"], *space["aliases"]]):
            assert aces("value 1 1 1 --json --to aces --from", name.upper()).json["from"] == space["name"]


def on_a_terminal(*words):
    pty, termios = (pytest.importorskip(name, reason="Windows has no pty") for name in ("pty", "termios"))
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    process = subprocess.Popen([*ACES, *words], stderr=theirs, stdout=subprocess.DEVNULL)
    os.close(theirs)
    seen = b""
    with suppress(OSError):
        while data := os.read(ours, 4096):
            seen += data
    os.close(ours)
    assert process.wait() == 0
    return seen


def test_progress_shows_on_a_terminal_only():
    write_sequence("in/a.%d.exr", [1, 2, 3], **AP0)
    assert b"/3" in on_a_terminal("to-acescg", "in", "-o", "a")
    assert on_a_terminal("to-acescg", "in", "-o", "b", "--quiet") == b""
    piped = command("to-acescg", "in", "-o", "c", text=True)
    assert (
        piped.stdout == "" and piped.stderr.startswith("converted 3 files") and piped.stderr.count("\n") == 1
    )


@pytest.mark.parametrize(
    "words",
    ["info", "info --json", "validate-delivery -v", "to-acescg -o out", "to-acescg -o out --from ap0 -v"],
)
@support.posix_only("a name cannot hold control characters on Windows")
def test_no_terminal_escape_gets_through(aces, words):
    nasty = "\x1b[2J\x9b\x07\r\u202e"
    channels = support.planes(np.full((1, 1, 3), np.nan, "f2"), f"{nasty}.")
    write(f"in/{nasty}\n.exr", channels, name=nasty, colorInteropID=nasty)
    result = aces(f"{words} in", code=None)
    assert "[2J" in result.out + result.err
    assert (result.out + result.err).replace("\n", "").isprintable()


def test_the_command_uses_every_cpu_and_the_api_one(aces, monkeypatch):
    asked = []
    monkeypatch.setattr("aces_cli.running.run.usable_cpus", lambda: asked.append(1) or 1)
    aces_cli.convert_files(write("a.exr", **AP0), "b.exr", "acescg")
    assert not asked
    aces("to-acescg a.exr -o c.exr")
    assert asked


def test_a_second_file_for_an_option_that_takes_one_is_not_dropped_in_silence(aces):
    write("a.exr", **AP0)
    lut = ROOT / "examples" / "show.cube"
    grade = ["grade a.exr -o b.exr --overwrite --lut-space acescct --lut", lut]
    assert "only the last" not in aces(*grade).err
    assert "--lut takes one file, so only the last" in aces(*grade, "--lut", lut).err
    assert "--amf is empty" in aces(*grade, "--amf", "").err
