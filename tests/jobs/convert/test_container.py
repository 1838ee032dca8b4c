import subprocess

import numpy as np
import OpenEXR
import pytest

from tests import support
from tests.support import AP0, AP0_XY, AP1, header, picture, planes, read, same_bits, write, write_parts

RGB = picture(40, 50)
GOOD = {"compression": "none", "acesImageContainerFlag": 1, "chromaticities": AP0_XY}


def assert_conforms(aces, path):
    assert aces("validate-delivery --profile st2065-4 --strict --json", path).findings == []
    assert OpenEXR.checkColorMetadata(header(path)) == 0
    strict = [support.OIIOTOOL, path, "--attrib", "openexr:ACESContainerPolicy", "strict", "-o", "copy.exr"]
    subprocess.run(strict, check=True)
    assert header("copy.exr")["acesImageContainerFlag"] == 1


@pytest.mark.parametrize(
    "layout", [{}, {"tiles": (16, 9), "lineOrder": OpenEXR.RANDOM_Y}, {"lineOrder": OpenEXR.DECREASING_Y}]
)
def test_a_container_conforms_and_keeps_bits_and_camera_metadata(aces, layout):
    alpha = RGB[..., 0].astype("f4")
    write(
        "a.exr",
        {**planes(RGB), "A": alpha},
        compression="piz",
        cameraMake="ARRI",
        lensModel="",
        **layout,
        **AP0,
    )
    aces("to-aces a.exr -o b.exr --container")
    assert_conforms(aces, "b.exr")
    image = read("b.exr")
    assert same_bits(image.rgb(), RGB) and same_bits(image.channels["A"], RGB[..., 0])
    assert header("b.exr")["cameraMake"] == "ARRI"


def test_the_strict_policy_can_fail():
    write("a.exr", **AP0)
    strict = [support.OIIOTOOL, "a.exr", "--attrib", "openexr:ACESContainerPolicy", "strict", "-o", "b.exr"]
    assert subprocess.run(strict, capture_output=True).returncode


@pytest.mark.parametrize(
    "words",
    [
        "from-acescg",
        "from-acescct --from acescg",
        "convert --to ap0",
        "grade --saturation 0.5 --to aces",
        "to-aces",
    ],
)
def test_every_command_that_gives_aces_can_write_one(aces, words):
    write("a.exr", planes(RGB.astype("f4"), "ViewLayer.Combined."), **AP1)
    aces(f"{words} a.exr -o b.exr --container")
    assert_conforms(aces, "b.exr")


def test_stereo_fits(aces):
    write("a.exr", planes(RGB) | planes(RGB[::-1], "left."), multiView=["right", "left"], **AP0)
    aces("to-aces a.exr -o b.exr --container")
    assert_conforms(aces, "b.exr")
    assert same_bits(read("b.exr").rgb("left."), RGB[::-1])


def test_what_does_not_fit_is_refused_by_name_or_dropped(aces, refuses):
    beauty = {**planes(RGB), **planes(RGB[::-1], "diffuse."), "Z": RGB[..., 0]}
    write_parts("a.exr", {"depth": ({"Z": RGB[..., 0]}, AP0), "rgba": (beauty, {})})
    refuses(1, "to-aces a.exr -o b.exr --container", "part depth", "layer diffuse", "layer Z", "--drop-extra")
    aces("to-aces a.exr -o b.exr --container --drop-extra")
    assert_conforms(aces, "b.exr")
    assert same_bits(read("b.exr").rgb(), RGB)
    support.write_levels("mip.exr", 20, 30, (8, 8), 0)
    refuses(1, "to-aces mip.exr -o c.exr --container --from aces", "4 mip levels")
    aces("to-aces mip.exr -o c.exr --container --from aces --drop-extra")
    assert same_bits(read("c.exr").rgb(), read("mip.exr").rgb())


def test_options_that_contradict_a_container_are_refused(refuses):
    write("a.exr", **AP1)
    for words in ("--type float", "--compression zip", "--to acescg"):
        refuses(2, f"from-acescg a.exr -o b.exr --container {words}", "container")
    refuses(1, "grade a.exr -o b.exr --saturation 1 --container", "--to ACES2065-1")


def test_the_flag_is_derived_and_never_copied(aces):
    write("a.exr", **GOOD)
    aces("grade a.exr -o same.exr --saturation 0.5")
    aces("to-aces a.exr -o zip.exr --compression zip")
    assert_conforms(aces, "same.exr")
    assert "acesImageContainerFlag" not in header("zip.exr")


SUBSAMPLED = {name: OpenEXR.Channel(name, np.ascontiguousarray(RGB[..., 0]), 2, 2) for name in "RGB"}
P_LINEAR = {name: OpenEXR.Channel(name, np.ascontiguousarray(RGB[..., 0]), 1, 1, True) for name in "RGB"}


@pytest.mark.parametrize(
    ("change", "code", "severity", "word"),
    [
        ({"compression": "zip"}, "wrong-compression", "error", "uncompressed"),
        ({"channels": RGB.astype("f4")}, "wrong-type", "error", "half"),
        ({"tiles": (8, 8)}, "container", "error", "scanline"),
        ({"channels": {**planes(RGB), "Z": RGB[..., 0]}}, "container", "error", "Z"),
        ({"acesImageContainerFlag": 2}, "container", "error", "int 1"),
        ({"chromaticities": None}, "container", "error", "chromaticities"),
        ({"comments": "x" * (1 << 20)}, "container", "warning", "1 MiB"),
        ({"channels": SUBSAMPLED}, "container", "warning", "subsampled"),
        ({"channels": P_LINEAR}, "container", "warning", "pLinear"),
        ({"adoptedNeutral": (0.3127, 0.329)}, "container", "warning", "adoptedNeutral"),
        ({"cameraMake": ""}, "container", "warning", "cameraMake"),
    ],
)
def test_each_container_rule(aces, change, code, severity, word):
    write("a.exr", **{name: value for name, value in (GOOD | change).items() if value is not None})
    for profile in ("st2065-4", "studio"):
        found = aces(
            f"validate-delivery a.exr --profile {profile} --json", code=int(severity == "error")
        ).findings
        wanted = (code if profile == "st2065-4" else "container", severity)
        assert any((f["code"], f["severity"]) == wanted and word in f["message"] for f in found)


def test_a_missing_required_attribute_is_found_and_supplied(aces):
    support.edit_header(write("a.exr", **GOOD), b"screenWindowWidth", b"somethingElse")
    assert "lacks screenWindowWidth" in aces("validate-delivery a.exr", code=1).out
    aces("to-aces a.exr -o b.exr --container")
    assert_conforms(aces, "b.exr")
