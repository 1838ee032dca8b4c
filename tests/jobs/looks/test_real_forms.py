"""AMFs and LUTs in the forms that programs really write."""

import itertools
from pathlib import Path

import numpy as np
import PyOpenColorIO as ocio
import pytest

from tests.jobs.looks.test_amf import CCT, FROM_CCT, ID, SAT, amf
from tests.support import AP0, CASES, CLF, ROOT, by_ocio, from_cct, header, picture, read, to_cct, write

LOOKS = ROOT / "tests" / "data" / "editorial"
GREY = ["grade -o b.exr --type float --overwrite", CASES / "grey.exr"]


@pytest.mark.parametrize(
    ("name", "wanted"),
    [("v1-cdl-space.amf", from_cct(to_cct(0.18) * 1.1)), ("v1-lut-space.amf", from_cct(to_cct(0.18) + 0.1))],
)
def test_version_1_spells_the_working_space_otherwise(aces, name, wanted):
    aces(*GREY, "--amf", LOOKS / name)
    np.testing.assert_allclose(read("b.exr").rgb(), wanted, rtol=1e-3)


def test_a_look_cannot_go_under_one_that_is_applied(aces, refuses):
    refuses(2, [*GREY, "--amf", LOOKS / "out-of-order.amf"], "later look transform")
    steps = aces("amf --json", LOOKS / "out-of-order.amf", code=1).json["steps"]
    assert [step["status"] for step in steps] == ["unresolved", "applied"]


def test_an_older_id_is_gamut_compression(aces):
    aces(*GREY, "--amf", LOOKS / "older-id.amf")
    assert "aces:gamutCompression" in header("b.exr")


@pytest.mark.parametrize(
    ("kind", "earlier", "later"),
    [
        ("input", "ACEScsc.ACEScc_to_ACES.a1.0.0", "ACEScsc.Academy.ACEScc_to_ACES.a1.0.3"),
        ("input", "ACEScsc.Log3G10_RWG_to_ACES.a1.v1", "ACEScsc.Academy.Log3G10_RWG_to_ACES.a1.1.0"),
        ("input", "IDT.Sony.SLog3_SGamut3.a1.v1", "IDT.Sony.SLog3_SGamut3.a1.v1"),
        ("output", "ODT.Academy.Rec709_100nits_dim.a1.0.1", "ODT.Academy.Rec709_100nits_dim.a1.0.3"),
        ("output", "ODT.Academy.P3D65_709limit_48nits.a1.1", "ODT.Academy.P3D65_Rec709limited_48nits.a1.1.0"),
        (
            "output",
            "ODT.Academy.Rec2020_1000nits_15nits_HLG.a1.1",
            "RRTODT.Academy.Rec2020_1000nits_15nits_HLG.a1.1.0",
        ),
    ],
)
def test_an_id_means_what_its_registered_equivalent_does(aces, kind, earlier, later):
    amf((kind, f"<transformId>{earlier}</transformId>"), path="a.amf")
    amf((kind, ID % f"v1.5:{later}"), path="b.amf")
    one, other = (aces(f"amf {name}.amf --json").json["steps"][0]["detail"] for name in "ab")
    assert one == other


@pytest.mark.parametrize(
    ("look", "named"),
    [
        ("<file>a.clf</file><strength>0.5</strength>", "<strength>"),
        (f"<file>a.clf</file><workingSpace>{FROM_CCT}</workingSpace>", "<workingSpace>"),
        (f"<file>a.clf</file><cdlWorkingSpace>{FROM_CCT}</cdlWorkingSpace>", "<transformId>"),
        ("<file>a.clf</file><file>b.clf</file>", "twice"),
        (f"{CCT}{SAT}<file>a.clf</file>", "both a CDL and a.clf"),
    ],
)
def test_nothing_that_could_change_the_picture_is_passed_over(aces, refuses, look, named):
    Path("a.clf").write_text(CLF % "2 0 0 0 1 0 0 0 1")
    amf(("look", look))
    refuses(2, [*GREY, "--amf", "a.amf"], named)
    amf(("look", look, "true"))
    aces(*GREY, "--amf", "a.amf")


def test_a_step_outside_the_pipeline_or_with_an_unknown_attribute_is_refused(refuses):
    amf(clip=f"<lookTransform>{CCT}{SAT}</lookTransform>")
    refuses(2, "amf a.amf", "<lookTransform>", "outside")
    amf(("look", CCT + SAT, 'false" enabled="false'))
    refuses(2, [*GREY, "--amf", "a.amf"], "enabled")


def test_a_cube_with_blackmagics_title(aces):
    aces(*GREY, "--lut-space", "ap0", "--lut", LOOKS / "bmd.cube")
    np.testing.assert_allclose(read("b.exr").rgb(), 0.18, rtol=1e-3)


def test_a_3dl_has_the_bit_depth_that_it_states(aces, refuses):
    shaper = " ".join(str(min(64 * step, 1023)) for step in range(17))
    rows = [
        " ".join(str(round(n * 2007 / 16)) for n in rgb) for rgb in itertools.product(range(17), repeat=3)
    ]
    words = (
        f"grade {write('a.exr', np.full((2, 2, 3), 0.5, 'f4'), **AP0)} -o b.exr --lut-space ap0 --lut a.3dl"
    )
    Path("a.3dl").write_text("\n".join(["3DMESH", "Mesh 4 8", shaper, *rows]))
    refuses(2, words, "8 bits", "2007")
    Path("a.3dl").write_text("\n".join(["3DMESH", "Mesh 4 12", shaper, *rows]))
    aces(words)
    np.testing.assert_allclose(read("b.exr").rgb(), 0.245, atol=5e-4)


def test_the_academys_blue_light_fix(aces):
    amf(("look", ID % "v1.5:LMT.Academy.BlueLightArtifactFix.a1.1.0"))
    rgb = picture(dtype="f4")
    aces(f"grade {write('a.exr', rgb, **AP0)} -o b.exr --type float --amf a.amf")
    wanted = by_ocio(rgb, ocio.BuiltinTransform("ACES-LMT - BLUE_LIGHT_ARTIFACT_FIX"))
    np.testing.assert_allclose(read("b.exr").rgb(), wanted, rtol=1e-5)
    assert not np.allclose(wanted, rgb, rtol=1e-3)


def test_the_identity_input_transform(aces):
    amf(("input", ID % "v2.0:CSC.Academy.Unity.a2.v1"))
    assert aces("amf a.amf --json").json["steps"][0]["detail"] == "read as ACES2065-1"
