"""Which digits of a name are its frame number."""

import os
from pathlib import Path

import pytest

from tests.support import AP0, write, write_sequence


@pytest.mark.parametrize(
    "name",
    [
        "Image%d_L.exr",
        "img%d_suffix.exr",
        "shot.%d.lgt01.exr",
        "sh010_%d_v003.exr",
        "f_%d_1920x1080.exr",
        "a_v003_%d.exr",
    ],
)
def test_a_gap_is_found_wherever_the_number_stands(aces, name):
    write_sequence(f"in/{name}", [1001, 1002, 1004], **AP0)
    (found,) = aces("validate-delivery in --strict --json", code=1).findings
    assert (found["code"], found["frames"]) == ("missing-frames", "1003")
    aces(f"to-acescg in/{name % 1002} -o out/b.####.exr")
    assert os.listdir("out") == ["b.1002.exr"]


@pytest.mark.parametrize(
    "names",
    [
        "still_v001 still_v002 still_v004",
        "sh010_plate sh011_plate sh030_plate",
        "ABC_0010_comp ABC_0020_comp ABC_0040_comp",
        "A001C003_ref A001C004_ref A001C007_ref",
        "ABC_100.1001 ABC_101.1001 ABC_103.1001",
        "ABC_0100_0001 ABC_0101_0001 ABC_0103_0001",
        "shot.1001.lgt01 shot.1001.lgt03 shot.1002.lgt01 shot.1002.lgt03",
    ],
)
def test_versions_shots_and_lights_are_not_frames(aces, names):
    for seed, name in enumerate(names.split()):
        write_sequence(f"in/{name}%.0s.exr", [seed], **AP0)
    assert not aces("validate-delivery in --strict --json").codes


def test_a_colon_is_a_step_and_what_is_left_out_is_said(aces, refuses):
    write_sequence("in/s.%d.exr", range(1, 11), **AP0)
    write("in/still.exr", **AP0)
    assert "in/still.exr" in aces("to-acescg in -o out --frames 1-10:5 --json").said("left-out")
    assert sorted(os.listdir("out")) == ["s.1.exr", "s.6.exr"]
    assert "left-out" in aces("validate-range in --frames 1 --strict --json").codes
    refuses(2, "info in --frames 1001-1100", "s.@.exr [1-10]")


def test_converting_across_a_gap_is_a_note(aces):
    write_sequence("in/s.%d.exr", [1, 2, 5], **AP0)
    assert "note: in/s.@.exr: the sequence lacks frames 3-4" in aces("to-acescg in -o out --strict").err


@pytest.mark.parametrize("name", ["s.3.dpx", "s.3.exr.part", ".aces-00-11.tmp", "s.0003.tif"])
def test_what_looks_like_a_frame_and_was_not_checked_warns(aces, name):
    write_sequence("in/s.%d.exr", [1, 2], **AP0)
    for harmless in ("notes.txt", "thumb.jpg", "s.1.exr.md5", "._s.1.exr"):
        Path("in", harmless).touch()
    os.mkdir("in/more")
    assert "more" in aces("validate-delivery in --strict --json").said("subfolders")
    Path("in", name).touch()
    assert name in aces("validate-delivery in --strict --json", code=1).said("unchecked")


def test_a_change_of_pixel_aspect_or_grade_is_inconsistent(aces):
    write_sequence("in/s.%d.exr", [1, 2, 3], **AP0)
    write("in/s.4.exr", pixelAspectRatio=2.0, **AP0)
    aces("grade in/s.2.exr -o in --overwrite --saturation 0.5")
    found = [(f["code"], f["frames"]) for f in aces("validate-delivery in --json", code=1).findings]
    assert found == [("inconsistent", "4"), ("inconsistent", "2")]
