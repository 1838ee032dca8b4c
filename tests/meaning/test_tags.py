from pathlib import Path

import numpy as np
import OpenEXR
import pytest

from tests.support import (
    AP0,
    AP0_XY,
    AP1,
    AP1_XY,
    CCT,
    TRA1,
    assert_accurate,
    header,
    picture,
    planes,
    read,
    read_all,
    same_bits,
    write,
    write_parts,
)

FLAG = {"acesImageContainerFlag": 1}


@pytest.mark.parametrize(
    ("tags", "space", "warning"),
    [
        ({}, "ACES2065-1", "untagged"),
        ({"colorInteropID": "unknown"}, "ACES2065-1", "untagged"),
        ({"oiio:ColorSpace": "Linear"}, "ACES2065-1", "untagged"),
        ({"com.arri.camera.ColorGamma": "LOG-C", **AP0}, "ACES2065-1", None),
        (FLAG, "ACES2065-1", None),
        (CCT, "ACEScct", None),
        ({"oiio:ColorSpace": "ACES - ACEScg"}, "ACEScg", None),
        ({"chromaticities": tuple(n + 0.0009 for n in AP1_XY)}, "ACEScg", None),
        ({"chromaticities": AP1_XY, **CCT}, "ACEScct", None),
        ({"chromaticities": AP0_XY, **AP1}, "ACEScg", "tag-conflict"),
        ({"oiio:ColorSpace": "ACEScg", **AP0}, "ACES2065-1", "tag-conflict"),
        (
            {"colorInteropID": "ocio:arrilogc4_awg4_scene", "chromaticities": AP0_XY},
            "ARRI LogC4",
            "tag-conflict",
        ),
    ],
)
def test_the_source_space_comes_from_the_most_trusted_tag(aces, tags, space, warning):
    write("a.exr", picture().clip(0, 1), **tags)
    result = aces("to-acescg a.exr -o b.exr --json")
    assert result.json["files"][0]["from"] == space
    assert {f["code"] for f in result.findings if f["severity"] == "warning"} - {"saturated"} == {warning} - {
        None
    }


def test_from_wins_with_a_warning(aces):
    write("a.exr", colorInteropID="mystery", **FLAG)
    assert "mystery" in aces("to-acescg a.exr -o b.exr --from AP0").err
    assert_accurate(read("b.exr").rgb(), picture() @ TRA1.T)


def test_tags_that_cannot_be_trusted_are_refused(refuses):
    write("a.exr", **AP1, **FLAG)
    refuses(1, "to-acescg a.exr -o b.exr", "acesImageContainerFlag", "lin_ap1_scene", "--from")
    write("a.exr", colorInteropID="studio:mystery", chromaticities=AP0_XY)
    refuses(1, "to-acescg a.exr -o b.exr", "studio:mystery", "--from")
    write("a.exr", chromaticities=(0.1, 0.1, 0.2, 0.2, 0.3, 0.3, 0.3, 0.33))
    refuses(1, "to-acescg a.exr -o b.exr", "collinear", "--from")
    write("a.exr")
    refuses(1, "to-aces a.exr -o b.exr", "no colour tags", "--from")
    refuses(1, "convert a.exr -o b.exr --to acescg", "no colour tags", "--from")


def test_a_from_command_takes_only_its_own_space(aces, refuses):
    write("a.exr", **AP1)
    refuses(1, "from-acescct a.exr -o b.exr", "lin_ap1_scene", "not ACEScct")
    write("a.exr", picture().clip(0, 1), chromaticities=AP1_XY)
    assert aces("from-acescct a.exr -o b.exr --json").json["files"][0]["from"] == "ACEScct"


def test_untagged_files_get_one_warning_for_the_run(aces):
    for name in ("a.1.exr", "a.2.exr", "b.exr"):
        write(f"in/{name}")
    (warning,) = [line for line in aces("to-acescg in -o out").err.splitlines() if "warning" in line]
    assert "--from" in warning and "[1-2]" in warning


def test_any_chromaticities_are_a_source(aces):
    numbers = (0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.314, 0.351)
    write("a.exr", chromaticities=numbers)
    aces("to-aces a.exr -o b.exr --cat cat02")
    words = "npm --to aces --cat cat02 --json --primaries {} {} {} {} {} {} --white {} {}".format(*numbers)
    assert_accurate(read("b.exr").rgb(), picture() @ np.transpose(aces(words).json["matrix"]))


def test_xyz_is_the_npm_alone_and_reads_back(aces):
    write("a.exr", np.ones((1, 1, 3), "f4"), **AP0)
    aces("convert a.exr -o xyz.exr --to XYZ")
    np.testing.assert_allclose(read("xyz.exr").rgb()[0, 0], [0.9526460746, 1, 1.0088251844], 1e-6)
    aces("to-aces xyz.exr -o back.exr")
    assert (read("back.exr").rgb() == 1).all()


STALE = ["colorInteropId", "arnold/color_space", "ColorSpace/name", "oiio:ColorSpace"]
OF_THE_PIXELS = ["headerChecksum", "imageChecksum", "oiio:SHA-1", "oiio:AverageColor", "originalImageFlag"]


@pytest.mark.parametrize(
    ("target", "tags"), [("acescg", {**AP1, "chromaticities": AP1_XY}), ("acescct", CCT)]
)
def test_old_tags_are_replaced(aces, target, tags):
    old = dict.fromkeys(STALE + OF_THE_PIXELS, "aces")
    write("a.exr", owner="me", adoptedNeutral=(0.3, 0.3), chromaticities=AP0_XY, **old, **FLAG, **AP0)
    aces(f"to-{target} a.exr -o b.exr")
    new = header("b.exr")
    assert (
        new.keys() - {"aces:history", "aces:digests"} == header(write("plain.exr", owner="me", **tags)).keys()
    )
    assert new["colorInteropID"] == tags["colorInteropID"] and OpenEXR.checkColorMetadata(new) == 0
    assert new.get("chromaticities", ()) == pytest.approx(tags.get("chromaticities", ()))


def test_a_file_in_the_target_space_keeps_its_pixels(aces):
    rgb = picture()
    rgb[0, 0] = np.nan, -np.inf, -0.0
    write("a.exr", rgb, imageChecksum="sum", **AP1)
    assert "note: a.exr: already ACEScg" in aces("to-acescg a.exr -o b.exr").err
    assert same_bits(read("b.exr").rgb(), rgb) and header("b.exr")["imageChecksum"] == "sum"


@pytest.mark.parametrize("data_first", [False, True])
def test_parts_share_their_tags_and_a_data_part_stays_data(aces, data_first):
    parts = [("beauty", (None, AP0)), ("table", (None, {"colorInteropID": "data"}))]
    write_parts(
        "a.exr", dict([*parts[:: -1 if data_first else 1], ("spec", (None, AP0 if data_first else {}))])
    )
    assert "untagged" not in aces("to-acescg a.exr -o b.exr --json").codes
    for image in read_all("b.exr").values():
        if image.attributes["name"] == "table":
            assert same_bits(image.rgb(), picture()) and image.attributes["colorInteropID"] == "data"
        else:
            assert_accurate(image.rgb(), picture() @ TRA1.T)
    OpenEXR.File("b.exr").write("again.exr")  # the writer refuses parts that disagree
    if not data_first:
        assert not any(OpenEXR.checkColorMetadata(header("b.exr", n), header("b.exr")) for n in range(3))


def test_parts_in_different_spaces_are_each_read_as_their_own(aces):
    write_parts("a.exr", {"one": (None, AP1), "two": (planes(picture()), AP0)})
    aces("to-acescg a.exr -o b.exr")
    images = read_all("b.exr")
    assert same_bits(images[0, 0].rgb(), picture())
    assert_accurate(images[1, 0].rgb(), picture() @ TRA1.T)
    assert Path("b.exr").read_bytes().count(b"lin_ap1_scene") == 2
