"""Inputs that spell one path in several ways, where the file system takes them as one."""

import os

import pytest

from tests.support import AP0, write_sequence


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
