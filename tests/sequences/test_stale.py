"""Frames that an output sequence holds beside those that a command writes."""

import os

import pytest

from tests.support import AP0, picture, write, write_sequence


@pytest.fixture(autouse=True)
def scan(workdir):
    write_sequence("scan/a.%04d.exr", range(1, 11), **AP0)


def stale(result):
    return [(x["severity"], x["frames"]) for x in result.findings if x["code"] == "stale-frames"]


@pytest.mark.parametrize("output", ["out", "out/b.####.exr"])
@pytest.mark.parametrize("given", ["short", "short/*.exr", "short --frames 1-6"])
def test_six_frames_over_ten(aces, given, output):
    write_sequence("short/a.%04d.exr", range(1, 7), owner="version 2", **AP0)
    aces(f"to-acescg scan -o {output}")
    words = f"to-acescg {given} -o {output} --overwrite --json --strict"
    result = aces(f"{words} --quiet", code=1)
    assert stale(result) == [("warning", "7-10")] and "frames 7-10" in result.err
    assert len(os.listdir("out")) == 10
    assert "stale-frames" not in aces(f"{words} --ignore stale-frames").codes


@pytest.mark.parametrize("frames", ["1-6", "3-8"])
def test_a_shorter_pull_from_the_same_scan(aces, frames):
    aces("to-acescg scan -o out --start-frame 1001")
    again = aces(f"to-acescg scan -o out --frames {frames} --start-frame 1001 --overwrite --json")
    assert stale(again) == [("warning", "1007-1010")]


def test_an_offset_added_to_a_finished_run(aces):
    aces("to-acescg scan -o out")
    again = aces("to-acescg scan -o out --frame-offset 1 --skip-existing --overwrite --json")
    assert again.json["converted"] == 10 and stale(again) == [("warning", "1")]


def test_another_padding_is_stale(aces):
    aces("to-acescg scan -o out/a.###.exr")
    assert stale(aces("to-acescg scan -o out --json")) == [("warning", "1-10")]


@pytest.mark.parametrize("output", ["out", "out/b.####.exr", "scan/out/b.####.exr", "scan/b.####.dpx"])
@pytest.mark.parametrize(
    "tasks",
    [
        ["scan --frames 6-10", "scan --frames 1-5"],
        ["scan --frames 1-9x2 --frame-offset 1000", "scan --frames 2-10x2 --frame-offset 1000"],
        ["scan --frames 1-5 --start-frame 1001", "scan --frames 6-10 --start-frame 1006"],
        ["scan/a.0002.exr", "scan/a.0001.exr", "scan/a.0003.exr"],
    ],
)
def test_a_farms_other_tasks_belong(aces, tasks, output):
    for task in tasks * 2:
        result = aces(
            f"convert {task} --to arri_logc4 -o {output} --strict --ignore clipped --overwrite --json"
        )
        assert not result.codes


def test_frames_that_each_machine_renders_for_itself_belong(aces):
    for frame in (1, 2, 3):
        aces("to-acescg -o out --strict", write(f"node{frame}/a.{frame}.exr", **AP0))
        aces(f"to-acescg node{frame} -o named/a.{frame * 7}.exr --strict")


def test_chunks_that_a_farm_has_yet_to_redo_are_only_a_note(aces):
    aces("grade scan -o out --saturation 0.5")
    again = "grade scan -o out --frames 1-4 --overwrite --strict --json --saturation"
    assert stale(aces(f"{again} 0.6")) == [("note", "5-10")]
    assert not stale(aces(f"{again} 0.5"))
    for frame in range(1, 11):
        write(f"scan/a.{frame:04}.exr", picture(seed=99), **AP0)
    assert stale(aces(f"{again} 0.5")) == [("note", "5-10")]


def test_one_new_frame_over_ten(aces):
    aces("to-acescg scan -o out")
    write("short/a.0001.exr", **AP0)
    assert stale(aces("to-acescg short -o out --overwrite --json")) == [("warning", "2-10")]


def test_tasks_with_scratch_folders_of_their_own_pass_even_when_run_again(aces):
    for first in (1, 3, 1):
        write_sequence(f"task{first}/a.%d.exr", [first, first + 1], **AP0)
        aces(f"to-acescg task{first} --frames {first}-{first + 1} -o out --skip-existing --strict")


def test_one_renumbering_asked_for_in_several_ways(aces):
    aces("to-acescg scan --frames 1-4 --start-frame 1001 -o out")
    aces("to-acescg scan/a.0005.exr -o out/a.1005.exr")
    again = "to-acescg scan --frame-offset 1000 -o out --skip-existing --strict --json --frames"
    assert not aces(f"{again} 6-10").codes and aces(f"{again} 1-10").json["skipped"] == 10


def test_the_outputs_pattern_says_which_number_is_the_frame(aces):
    write_sequence("short/a.%04d.exr", [1, 2], **AP0)
    aces("to-acescg scan -o out/s.####.2048.exr")
    assert stale(aces("to-acescg short -o out/s.####.2048.exr --overwrite --json")) == [("warning", "3-10")]


def test_previews_of_another_exposure_are_named(aces):
    aces("preview scan -o out --frames 1-3 -j 1")
    assert stale(aces("preview scan -o out --frames 1 --exposure 1 --overwrite --json")) == [("note", "2-3")]
