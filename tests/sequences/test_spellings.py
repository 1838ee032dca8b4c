"""Inputs that spell one path in several ways, where the file system takes them as one."""

import ctypes
import os
import subprocess
from pathlib import Path
from stat import FILE_ATTRIBUTE_HIDDEN

import pytest

from tests.support import ACES, AP0, WINDOWS, write_sequence


@pytest.fixture(autouse=True)
def shot(workdir):
    write_sequence("sh010/plate.%04d.exr", [1, 2, 3], **AP0)


@pytest.mark.parametrize(
    "inputs",
    [
        "SH010/PLATE.####.exr",
        "sh010 SH010",
        "sh010/plate.0001.exr SH010/PLATE.0002.exr Sh010/Plate.0003.EXR",
        "sh010/PLATE.####.exr sh010/plate.0002.exr",
    ],
)
def test_case_counts_only_where_the_disk_says_so(aces, any_case, inputs):
    (entry,) = aces(f"info {inputs} --json").json["files"]
    assert (entry["count"], entry["frames"]) == (3, "1-3")


def test_where_case_counts_a_pattern_does_not_take_another_name(refuses):
    if os.path.exists("SH010"):
        pytest.skip("this volume ignores case")
    refuses(2, "info sh010/PLATE.####.exr", "no file matches")


def test_a_folder_given_twice_is_read_once(aces):
    assert aces("info sh010 --json", os.path.abspath("sh010")).json["files"][0]["count"] == 3
    assert len(aces("validate-range sh010 ./sh010/ --json", os.path.abspath("sh010")).json["files"]) == 3


def test_a_frame_in_other_capitals_belongs_to_its_sequence_where_the_disk_ignores_case(aces, any_case):
    os.rename("sh010/plate.0002.exr", "sh010/PLATE.0002.exr")
    for given in ("sh010", "sh010/plate.####.exr"):
        aces(f"to-acescg {given} -o out --overwrite --frames 1-3 --fps 24 --timecode 01:00:00:00")
        assert "01:00:00:01" in aces("info out/PLATE.0002.exr").out


def test_outputs_that_differ_only_in_case_clash_before_any_is_written(refuses, any_case):
    write_sequence("sh020/PLATE.%04d.exr", [1], **AP0)
    refuses(2, "to-acescg sh010 sh020 -o out --overwrite", "would both be written")
    refuses(2, "validate-range sh010 --junit r.xml --html R.XML", "the same file")
    assert not os.path.exists("out")


@pytest.mark.skipif(not WINDOWS, reason="only Windows has drives")
@pytest.mark.parametrize("given", ["K:/plates", "K:/*.exr"])
def test_a_drive_that_is_not_there_is_an_error(refuses, given):
    refuses(2, f"info {given}", "check the path")


def test_two_folders_shots_are_paired_in_any_case_where_the_disk_ignores_it(aces, any_case):
    for pattern in ("A/SH010/a.%d.exr", "B/sh010/A.%d.exr", "A/sh020/b_v1.%d.exr", "B/SH020/B_V2.%d.exr"):
        write_sequence(pattern, [1, 2], **AP0)
    assert len(aces("diff A B -r --json").json["files"]) == 4


@pytest.mark.skipif(not WINDOWS, reason="only Windows marks folders as hidden, and trims names")
def test_windows_hidden_folders_trailing_spaces_and_nul(aces, refuses):
    write_sequence("sh010/$RECYCLE.BIN/old.%d.exr", [1, 2], **AP0)
    ctypes.windll.kernel32.SetFileAttributesW(os.path.abspath("sh010/$RECYCLE.BIN"), FILE_ATTRIBUTE_HIDDEN)
    done = aces("to-acescg sh010 -r -o out --json --strict")
    assert done.json["converted"] == 3 and "$RECYCLE.BIN" in done.said("passed-over")
    refuses(2, ["to-acescg sh010 -o", "new "], "end in a space")
    piped = [*ACES, "to-acescg", "sh010/plate.0001.exr", "-o", "-"]
    subprocess.run(piped, stdout=subprocess.DEVNULL, check=True)


def test_a_delivery_is_held_to_the_capitals_on_the_disk_and_not_to_those_typed(aces, any_case):
    Path("show.toml").write_text('names.folder = "sh010"')
    aces("validate-delivery SH010 --profile show.toml")
    os.rename("sh010/plate.0002.exr", "aside")
    os.rename("aside", "sh010/Plate.0002.exr")
    assert "other capitals" in aces("validate-delivery sh010 --json", code=1).said("unsafe-name")


def test_a_folder_rule_may_have_backslashes(aces):
    write_sequence("sh020/24x20/a.%d.exr", [1], **AP0)
    Path("show.toml").write_text("names.folder = 'sh020\\{width}x{height}'")
    aces("validate-delivery sh020 -r --profile show.toml")


def test_a_lut_in_other_capitals_is_the_same_lut(aces, any_case):
    Path("show.cube").write_text("LUT_1D_SIZE 2\n0 0 0\n0.9 0.9 0.9\n")
    aces("grade sh010 -o once --lut-space acescct --lut show.cube")
    assert "regraded" in aces("grade once -o twice --json --lut-space acescct --lut SHOW.CUBE").codes
