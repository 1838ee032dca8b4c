"""What a command finds and does not take, how two folders are paired, and what outputs are called."""

import os
import shutil
from pathlib import Path

import pytest
from PIL import Image

import aces_cli
from tests.laws.tools import snapshot
from tests.support import AP0, symlink, write, write_sequence


@pytest.fixture
def mixed(aces):
    write_sequence("A/sh010/a.%d.exr", [1, 2], **AP0)
    aces("convert A/sh010 -o A/sh020/b.#.dpx --to arri_logc4")
    Image.new("RGB", (2, 2)).save("A/sh010/proxy.jpg")
    shutil.copytree("A", "B")


def passed(result):
    return {x["severity"]: x["message"] for x in result.findings if x["code"] == "passed-over"}


@pytest.mark.parametrize(
    "words", ["to-acescg A -o out", "diff A B", "validate-range A", "info A", "preview A -o out"]
)
def test_every_command_names_what_it_passed_over(aces, mixed, words):
    result = aces(f"{words} -r --json")
    said = {x["severity"]: x["message"] for x in result.json["findings"] if x["code"] == "passed-over"}
    assert "b.####.dpx [1-2]" in said["warning"] and "--input-format all" in said["warning"]
    assert "proxy.jpg" in said["note"]


@pytest.mark.parametrize("words", ["to-acescg A -o out", "diff A B", "validate-range A"])
def test_passed_over_frames_fail_a_strict_run_unless_the_format_was_chosen(aces, mixed, words):
    aces(f"{words} -r --strict", code=1)
    shutil.rmtree("out", ignore_errors=True)
    assert list(passed(aces(f"{words} -r --strict --input-format exr --json"))) == ["note"]


def test_formats_can_be_repeated_or_all_taken(aces, mixed):
    assert aces("to-acescg A -r -o out --input-format exr --input-format dpx --json").json["converted"] == 4
    Path("B/sh020/b.0002.dpx").write_bytes(b"junk")
    assert len(aces("diff -r A B --input-format all --json", code=1).json["files"]) == 5
    for formats, count in (("dpx", 2), (["exr", "dpx"], 4), ("all", 5)):
        assert len(aces_cli.validate_files("A", recursive=True, input_format=formats).files) == count


@pytest.mark.parametrize("words", ["diff A B", "validate-delivery A", "to-acescg A -o out"])
def test_a_subfolder_of_frames_is_a_warning_and_one_of_stills_a_note(aces, mixed, words):
    for side in "AB":
        write(f"{side}/slate.exr", **AP0)
        write(f"{side}/refs/chart.exr")
        write_sequence(f"{side}/.snapshot/a.%d.exr", [1, 2])
        Path(side, "notes").mkdir()
    said = passed(aces(f"{words} --json"))
    assert "sh010" in said["warning"] and "sh020" in said["warning"] and "--recursive" in said["warning"]
    assert "refs" in said["note"] and ".snapshot" in said["note"] and "notes" not in said["note"]


def test_what_the_command_reads_or_writes_anyway_is_not_passed_over(aces):
    write_sequence("in/a.%d.exr", [1, 2], **AP0)
    for _ in range(2):
        aces("to-acescg in -o in/out --strict --overwrite")
    assert not aces("diff in in/out --json").codes and not aces("validate-range in in/out --json").codes


def test_a_glob_names_the_other_formats_that_it_matched(aces, mixed):
    assert "b.####.dpx" in passed(aces("validate-range A/*/* --json"))["warning"]


def test_sequences_pair_across_versions_where_that_is_plain(aces):
    for shot, frames in (("sh010", [1, 2]), ("sh020", [3, 4])):
        write_sequence(f"d1/{shot}_v001/{shot}_comp_v001.%d.exr", frames, **AP0)
        write_sequence(f"d2/{shot}_v002/{shot}_comp_v002.%d.exr", frames, **AP0)
    result = aces("diff -r d1 d2 --strict --json")
    assert len(result.json["files"]) == 4 and "sh020_comp_v002" in result.said("other-name")
    write_sequence("d2/sh020_v003/sh020_comp_v003.%d.exr", [3, 4], **AP0)
    result = aces("diff -r d1 d2 --json", code=1)
    assert len(result.json["files"]) == 2 and len(result.said("frames-differ").split("|")) == 3


@pytest.mark.parametrize("name", ["wood.tx", "x.MOV", "a.####.jp2", "a.####.xyz", "a.%04d", "show.cube"])
def test_an_output_of_a_kind_that_we_do_not_write_is_refused(refuses, name):
    write("a.1.exr", **AP0)
    refuses(2, f"to-acescg a.1.exr -o {name}", name, ".exr")
    assert os.listdir() == ["a.1.exr"]


@pytest.mark.parametrize("folder", ["sh010.v002", "out.acescg", "x.mov/"])
def test_a_directory_may_have_a_dot(aces, folder):
    aces(f"to-acescg -o {folder}", write("a.exr", **AP0))
    assert os.listdir(folder) == ["a.exr"]


@pytest.mark.parametrize(
    ("given", "made"), [("wood.tx", "wood.exr"), ("a.1001", "a.1001.exr"), ("a.sxr", "a.sxr")]
)
def test_an_output_in_a_directory_has_its_own_formats_extension(aces, given, made):
    aces("to-acescg -o out", write(given, **AP0))
    assert os.listdir("out") == [made]


@pytest.mark.parametrize("words", ["in -o in", "in/a.png -o in/a.png", "in -o in/b.png --contact-sheet"])
def test_a_preview_never_replaces_an_input(refuses, words):
    os.mkdir("in")
    for name in "ab":
        Image.new("RGB", (2, 2)).save(f"in/{name}.png")
    before = snapshot()
    refuses(2, f"preview {words} --from srgb_texture --input-format png --overwrite", "over the input")
    assert snapshot() == before


def test_a_further_file_for_a_frame_is_compared_or_reported(aces):
    for folder in "AB":
        write_sequence(f"{folder}/a.%d.exr", [1, 2], **AP0)
    write("B/a.0001.exr", **AP0)
    for pair in ("A B", "B A"):
        assert aces(f"diff {pair} --json", code=1).codes == {"frames-differ"}
    assert len(aces("diff B B --json").json["files"]) == 3


def test_lone_sequences_of_other_names_pair_with_a_note(aces):
    write_sequence("A/sh010/a.%d.exr", [1, 2], **AP0)
    write_sequence("B/sh020/b.%d.exr", [1, 2], **AP0)
    assert "b.@.exr" in aces("diff A B -r --strict --json").said("other-name")


def test_frames_that_lie_in_the_output_folder_already_are_named(aces):
    write_sequence("in/a.%d.exr", [1, 2], **AP0)
    write_sequence("in/plates/b.%d.exr", [1, 2], **AP0)
    assert "plates" in passed(aces("to-acescg in -r -o in/plates --strict --json"))["note"]


def test_a_delivery_that_ignores_its_subfolders_still_may(aces):
    write_sequence("in/a.%d.exr", [1, 2], **AP0)
    write_sequence("in/proxy/a.%d.exr", [1, 2], **AP0)
    aces("validate-delivery in --strict --ignore subfolders")


def test_a_derived_profile_says_what_it_does_not_cover(aces, mixed):
    assert "# warning: frames were passed over" in aces("profile A").out


@pytest.mark.parametrize(
    "words", ["to-acescg d -o out", "diff d d", "validate-range d", "validate-delivery d"]
)
def test_a_shot_that_links_to_a_volume_that_is_not_there_is_named(aces, words):
    write_sequence("d/sh010/a.%d.exr", [1, 2], **AP0)
    for name in ("sh020", "notes.txt", ".#lock"):
        symlink("/gone/away", f"d/{name}")
    assert passed(aces(f"{words} -r --json"))["warning"].partition("over: ")[2].startswith("d/sh020; mount")
