"""Renumbering, choosing layers, and editing attributes."""

import os
from fractions import Fraction
from pathlib import Path

import pytest

import aces_cli
from tests.support import (
    AP0,
    header,
    offsets,
    picture,
    planes,
    read,
    read_all,
    same_bits,
    write,
    write_sequence,
)

RGB = picture()


def labels(folder):
    codes = (header(path)["timeCode"] for path in sorted(Path(folder).iterdir()))
    return [
        f"{c.hours:02}:{c.minutes:02}:{c.seconds:02}{';' if c.dropFrame else ':'}{c.frame:02}" for c in codes
    ]


def test_each_sequence_is_renumbered_with_its_gaps(aces, refuses):
    write_sequence("in/a.%07d.exr", [86400, 86401, 86404], **AP0)
    write_sequence("in/b_%d.exr", [9, 10], **AP0)
    aces("to-acescg in -o out --start-frame 1001")
    assert sorted(os.listdir("out")) == [
        "a.0001001.exr",
        "a.0001002.exr",
        "a.0001005.exr",
        "b_1001.exr",
        "b_1002.exr",
    ]
    aces("to-acescg in/b_@.exr -o asked/c.####.exr --start-frame 1 --frames 8-10", code=1)
    aces("to-acescg in/b_@.exr -o asked/c.####.exr --frame-offset -9 --frames 10")
    assert sorted(os.listdir("asked")) == ["c.0001.exr", "c.0002.exr", "c.0003.exr"]
    refuses(2, "to-acescg in/b_@.exr -o in --frame-offset 1 --overwrite", "over the input")
    refuses(2, "to-acescg in -o x --frame-offset 1 --start-frame 1", "keep one")
    refuses(2, f"to-acescg {write('still.exr')} -o x --start-frame 1", "no frame number")


def test_layers_are_kept_by_glob_with_the_manifests_that_they_need(aces, refuses, cases):
    source = "to-acescg blender5-multipart.exr"
    aces(f"{source} -o a.exr --layers Combined --layers CryptoObject --layers *.Depth")
    parts = [image.attributes["name"].partition(".")[2] for image in read_all("a.exr").values()]
    assert parts == ["Combined", "Depth", "CryptoObject00", "CryptoObject01", "CryptoObject02"]
    manifests = [value for key, value in header("a.exr").items() if key.endswith("/name")]
    assert manifests == ["ViewLayer.CryptoObject"]
    aces(f"{source} -o b.exr --layers CryptoAsset*")
    first = header("b.exr")
    assert first["Scene"] == "Scene" and [v for k, v in first.items() if k.endswith("/name")] == [
        "ViewLayer.CryptoAsset"
    ]
    refuses(1, f"{source} -o c.exr --layers nothing", "ViewLayer.Combined")
    assert "'typo'" in aces(f"{source} -o c.exr --layers typo --layers Emission --json").said("layer-pattern")


def test_layers_choose_a_containers_picture_and_alpha_can_go(aces):
    channels = planes(RGB) | planes(RGB * 2, "diffuse.") | planes(RGB, "crypto00.")
    write("a.exr", channels | dict.fromkeys(["A", "crypto00.A", "Z"], RGB[..., 0]), **AP0)
    aces("to-aces a.exr -o b.exr --container --layers diffuse")
    assert same_bits(read("b.exr").rgb(), RGB * 2)
    aces("to-aces a.exr -o c.exr --drop-alpha")
    assert read("a.exr").channels.keys() - read("c.exr").channels.keys() == {"A"}
    aces("to-aces a.exr -o d.exr --layers rgba")
    assert sorted(read("d.exr").channels) == list("ABGR")


@pytest.mark.parametrize("codec", ["piz", "dwaa"])
def test_attributes_are_set_in_their_types_and_the_chunks_are_copied(aces, codec):
    data = write(
        "a.exr", compression=codec, **{"nuke/a": "x", "nuke/b": "y", "cryptomatte/1/name": "c"}, **AP0
    ).read_bytes()
    given = ["owner=A=B", "ns:shot=010", "take:int=3", "isoSpeed=800", "lens:v2f=1,2.5", "pixelAspectRatio=2"]
    aces("to-aces a.exr -o b.exr --unset * --fps 23.976", *(f"--set={words}" for words in given))
    got = header("b.exr")
    assert [got[name] for name in ("owner", "ns:shot", "take", "isoSpeed")] == ["A=B", "010", 3, 800.0]
    assert list(got["lens"]) == [1, 2.5] and got["framesPerSecond"] == Fraction(24000, 1001)
    assert "nuke/a" not in got and {"colorInteropID", "cryptomatte/1/name"} <= got.keys()
    assert Path("b.exr").read_bytes().endswith(data[offsets(data)[0] :])
    listed = aces("info b.exr --attributes --json").json["files"][0]["parts"][0]["attributes"]
    assert listed["take"]["value"] == 3 and "24000/1001 (rational)" in aces("info b.exr --attributes").out
    aces_cli.convert_file("a.exr", "c.exr", "aces", set={"take:int": 4})
    assert header("c.exr")["take"] == 4


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--set dataWindow=0", "how the pixels are stored"),
        ("--set colorInteropID=data", "what the colour is"),
        ("--unset aces:history", "what the colour is"),
        ("--unset pixelAspectRatio", "needs"),
        ("--set owner", "NAME=VALUE"),
        ("--set isoSpeed=fast", "1 number"),
        ("--set isoSpeed:string=1", "is a float"),
        ("--set n:int=99999999999", "whole number"),
        ("--set n:flaot=1", "'float'"),
        ("--fps 0", "23.976"),
        ("--timecode 25:00:00:00", "not a timecode"),
    ],
)
def test_edits_that_are_refused(refuses, words, cause):
    refuses(2, f"to-aces {write('a.exr', **AP0)} -o b.exr {words}", cause)


@pytest.mark.parametrize(
    ("fps", "wanted"),
    [
        ("24", ["23:59:59:23", "00:00:00:00", "00:00:00:02"]),
        ("29.97", ["00:00:59;29", "00:01:00;02", "00:01:00;04"]),
        ("29.97", ["00:09:59;29", "00:10:00;00", "00:10:00;02"]),
    ],
)
def test_timecode_advances_by_frame_number(aces, fps, wanted):
    write_sequence("in/a.%d.exr", [1, 2, 4], **AP0)
    aces(f"to-aces in -o out --fps {fps} --timecode {wanted[0]}")
    aces(f"to-aces in -o chunk --fps {fps} --timecode {wanted[0]}@1 --frames 4")
    assert labels("out") == wanted and labels("chunk") == wanted[2:]


@pytest.mark.parametrize("fps", ["25", "48", "59.94"])
def test_our_own_check_accepts_the_stamps(aces, fps):
    write_sequence("in/a.%d.exr", range(1, 9), **AP0)
    aces(f"to-aces in -o out --fps {fps} --timecode 00:00:59:{round(float(fps)) - 3}")
    aces("validate-delivery out --strict")


def test_a_timecode_needs_a_rate_at_which_it_exists(refuses):
    words = f"to-aces {write('a.exr', **AP0)} -o b.exr --timecode"
    refuses(1, f"{words} 01:00:00:00", "--fps")
    refuses(1, f"{words} 01:00:00:24 --fps 24", "does not exist")
    refuses(1, f"{words} 01:01:00;00 --fps 29.97", "does not exist")
    refuses(1, f"{words} 01:00:00;00 --fps 24", "drop-frame")
