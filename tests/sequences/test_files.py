"""What INPUT and OUTPUT mean."""

import os
import stat
import sys
from pathlib import Path

import fileseq
import numpy as np
import pytest

from aces_cli.sequences.frames import format_spans, spans
from tests.support import AP0, command, header, posix_only, symlink, write, write_sequence


def tree(root="out"):
    return sorted(path.relative_to(root).as_posix() for path in Path(root).rglob("*") if path.is_file())


@pytest.mark.parametrize(
    ("pattern", "frames"),
    [
        *((f"in/s.{token}.exr", [-5, 1, 2, 3, 10000]) for token in ("####", "#", "@@@@", "%04d", "$F4")),
        ("in/s.2-3#.exr", [2, 3]),
        ("in/s.-5,1-3x2####.exr", [-5, 1, 3]),
        ("in/s.000?.exr", [1, 2, 3]),
        ("i*/s.####.exr", [-5, 1, 2, 3, 10000]),
    ],
)
def test_frame_patterns_and_globs(aces, pattern, frames):
    write_sequence("in/s.%04d.exr", [-5, 1, 2, 3, 10000], **AP0)
    write("in/s.77.exr")
    aces(f"to-acescg {pattern} -o out/t.%05d.exr")
    assert tree() == sorted(f"t.{frame:05}.exr" for frame in frames)


@pytest.mark.parametrize(
    "name",
    [
        "a#1.exr",
        "a.#.exr",
        "a@2x.exr",
        "a[1].exr",
        "UP.EXR",
        "é 雪.exr",
        pytest.param(
            "\udcff.exr",
            marks=pytest.mark.skipif(
                sys.platform != "linux", reason="only Linux has names that are not Unicode"
            ),
        ),
    ],
)
def test_a_real_name_is_that_file(aces, name):
    write(f"d#[x]/{name}", **AP0)
    write("d#[x]/a1.exr", **AP0)
    aces("to-acescg -o out", f"d#[x]/{name}")
    assert tree() == [name]


def test_a_pattern_may_sit_among_odd_characters(aces):
    write_sequence("d#[x]/a@2x sh010%04d.EXR", [1, 2], **AP0)
    aces("to-acescg -o out/b@2x.@.exr", "d#[x]/a@2x sh010####.exr")
    assert tree() == ["b@2x.1.exr", "b@2x.2.exr"]
    assert len(aces("info --json", "d#[x]/*.EXR").json["files"]) == 1


def test_directories_skip_sidecars_and_recursion_keeps_the_tree(aces):
    for name in ("a.exr", "B.EXR", "sub/deep/a.exr"):
        write(f"in/{name}", **AP0)
    Path("in/._a.exr").write_bytes(b"\0\5\x16\7")
    Path("in/notes.txt").touch()
    symlink("..", "in/sub/loop")
    aces("to-acescg in -o flat")
    assert tree("flat") == ["B.EXR", "a.exr"]
    for _ in range(2):
        aces("to-acescg in -o in/out --recursive --overwrite")
    assert tree("in/out") == ["B.EXR", "a.exr", "sub/deep/a.exr"]


def test_frames_narrow_the_input_and_missing_ones_are_listed_as_ranges(aces, refuses):
    write_sequence("in/s.%d.exr", [1001, 1002, 1003, 1009], **AP0)
    aces("to-acescg in -o out --frames 1001-1003x2")
    assert tree() == ["s.1001.exr", "s.1003.exr"]
    refuses(1, "to-acescg in/s.####.exr -o all --frames 1000-1010", "in/s.####.exr", "1000,1004-1008,1010")
    assert len(tree("all")) == 4
    assert aces("validate-range in/s.1001-1004#.exr --json", code=1).codes == {"missing-frames"}
    aces("validate-range in")
    refuses(2, "to-acescg in -o none --frames 1-5", "1-5")


@pytest.mark.parametrize("seed", range(20))
def test_ranges_that_we_print_are_ranges_that_fileseq_reads(seed):
    rng = np.random.default_rng(seed)
    frames = set(rng.integers(-20, 40, rng.integers(1, 50)).tolist())
    assert set(fileseq.FrameSet(format_spans(spans(frames)))) == frames


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("nothing.exr -o out", "no such file"),
        ("in/x.####.exr -o out", "no file matches"),
        ("empty -o out", "no EXR files"),
        ("in -o out.exr", "both be written"),
        ("in other -o out", "both be written"),
        ("in other/s.1.exr -o out/t.#.exr", "both be written"),
        ("in/s.1.exr other/s.1.exr -o other/ --overwrite", "over the input"),
        ("other/still.exr -o out/t.#.exr", "no frame number"),
        ("in -o out.png", ".exr"),
        ("in -o -", "standard output"),
        ("in -o /dev/null", "not a directory"),
        ("in -o out --frames 5-", "not a frame range"),
        ("in -o out --frames 1-9x0", "no frames"),
        ("in -o out --frames 1-99999999999", "shorter"),
        ("in -o out --compression lzw", "lzw"),
        ("in -o out --jobs 0", "--jobs"),
    ],
)
def test_wrong_usage_is_refused_before_anything_is_written(refuses, words, cause):
    write_sequence("in/s.%d.exr", [1, 2])
    write("other/s.1.exr")
    write("other/still.exr")
    os.mkdir("empty")
    refuses(2, f"to-acescg {words}", cause)
    assert sorted(os.listdir()) == ["empty", "in", "other"]


def test_an_existing_output_needs_overwrite_or_skip_existing(aces, refuses):
    write_sequence("in/s.%d.exr", [1, 2, 3, 4], **AP0)
    aces("to-acescg in/s.2.exr -o out")
    whole = Path("out/s.2.exr").read_bytes()
    refuses(1, "to-acescg in -o out", "out/s.2.exr", "--overwrite", "--skip-existing")
    assert tree() == ["s.2.exr"]
    Path("out/s.3.exr").write_bytes(whole[:-9])
    Path("out/s.4.exr").touch()
    statuses = [file["status"] for file in aces("to-acescg in -o out --skip-existing --json").json["files"]]
    assert statuses == ["converted", "skipped", "converted", "converted"]
    assert Path("out/s.2.exr").read_bytes() == whole
    write("out/s.2.exr", owner="earlier")
    aces("to-acescg in -o out --overwrite")
    assert "owner" not in header("out/s.2.exr")


def test_one_bad_frame_does_not_stop_the_others(aces):
    write_sequence("in/s.%d.exr", [1, 2, 3], **AP0)
    os.truncate("in/s.2.exr", 700)
    result = aces("to-acescg in -o out", code=1)
    assert result.out == "" and result.err.splitlines()[-1].endswith(", 1 failed")
    assert tree() == ["s.1.exr", "s.3.exr"]


@posix_only("Windows has no file modes")
def test_outputs_get_normal_permissions_and_keep_those_of_the_file_replaced(aces):
    write("a.exr", **AP0).chmod(0o400)
    assert command("to-acescg", "a.exr", "-o", "b.exr", umask=0o027).returncode == 0
    assert stat.S_IMODE(os.stat("b.exr").st_mode) == 0o640
    aces("to-acescct a.exr -o b.exr --overwrite")
    assert "acescct" in header("b.exr")["colorInteropID"]
    assert stat.S_IMODE(os.stat("b.exr").st_mode) == 0o640


def test_a_file_can_be_converted_in_place(aces):
    write("a.exr", **AP0)
    aces("to-acescg a.exr -o b.exr")
    aces("to-acescg a.exr -o a.exr --overwrite")
    assert Path("a.exr").read_bytes() == Path("b.exr").read_bytes()


def test_stdin_and_stdout_carry_only_the_image(aces, tmp_path):
    data = write("a.exr").read_bytes()
    aces("to-acescg a.exr -o b.exr")
    piped = command("to-acescg", "-", "-o", "-", input=data, env={**os.environ, "TMPDIR": str(tmp_path)})
    assert piped.stdout == Path("b.exr").read_bytes() and sorted(os.listdir()) == ["a.exr", "b.exr"]
    assert command("validate-delivery", "-", input=piped.stdout).stdout.count(b"wrong-space") == 1
    cut = command("to-acescg", "-", "-o", "-", input=data[:-1])
    assert (cut.returncode, cut.stdout) == (1, b"")
