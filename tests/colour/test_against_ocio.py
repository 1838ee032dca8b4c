import subprocess
from pathlib import Path

import numpy as np
import PyOpenColorIO as ocio
import pytest

import aces_cli
from tests.support import (
    AP0,
    OCIOCONVERT,
    STUDIO,
    by_ocio,
    command,
    header,
    picture,
    read,
    to_cct,
    without_digests,
    write,
)

WIDE = np.random.default_rng(0).normal(0.3, 0.4, (40, 50, 3)).astype(np.float32) * picture(40, 50, np.float32)
CONFIG = """
ocio_profile_version: 2
roles: {aces_interchange: reference, default: reference}
displays: {monitor: [!<View> {name: halved, colorspace: doubled}]}
colorspaces:
  - !<ColorSpace> {name: reference, encoding: scene-linear}
  - !<ColorSpace>
    name: doubled
    encoding: scene-linear
    to_scene_reference: !<MatrixTransform> {matrix: [2,0,0,0, 0,2,0,0, 0,0,2,0, 0,0,0,1]}
"""


def close(got, wanted, share=2e-5):
    return (np.abs(got - wanted) <= share * np.abs(wanted).max(axis=-1, keepdims=True) + 1e-7).all()


@pytest.mark.parametrize(
    "name", ["ACEScg", "ACEScct", "ACEScc", "lin_rec709_scene", "lin_p3d65_scene", "lin_rec2020_scene"]
)
def test_our_spaces_agree_both_ways(name):
    rgb = picture(40, 50, np.float32) * np.float32([[[1e-4]], [[1]]] * 20)
    encoded = aces_cli.transform(rgb, "aces", name)
    np.testing.assert_allclose(
        encoded, by_ocio(rgb, "ACES2065-1", name), 2e-5, 5e-5 if name == "ACEScc" else 1e-7
    )
    assert close(aces_cli.transform(encoded, name, "aces"), by_ocio(encoded, name, "ACES2065-1"))


def test_xyz_d65_agrees():
    builtin = ocio.BuiltinTransform("UTILITY - ACES-AP0_to_CIE-XYZ-D65_BFD")
    assert close(aces_cli.transform(WIDE, "aces", "lin_ciexyzd65_scene"), by_ocio(WIDE, builtin))


def test_gamut_compression_agrees_is_recorded_and_is_not_repeated(aces):
    write("a.exr", WIDE, **AP0)
    aces("to-aces a.exr -o b.exr --gamut-compress --type float")
    wanted = by_ocio(WIDE, ocio.BuiltinTransform("ACES-LMT - ACES 1.3 Reference Gamut Compression"))
    assert close(read("b.exr").rgb(), wanted) and not close(WIDE, wanted)
    assert "not applied again" in aces("to-aces b.exr -o c.exr --gamut-compress --type float").err
    assert without_digests("b.exr") == without_digests("c.exr")


@pytest.mark.parametrize("target", ["ACES2065-1", "ACEScct"])
def test_the_cdl_agrees_and_is_recorded(aces, target):
    write("a.exr", WIDE, **AP0)
    numbers = "--slope 1.1 0.9 1 --offset -.05 0.02 -2e-2 --power 1.2 0.8 1 --saturation 1.3"
    aces(f"grade a.exr -o b.exr --type float {numbers}", *(["--to", target] if target == "ACEScct" else []))
    cdl = ocio.CDLTransform(slope=(1.1, 0.9, 1), offset=(-0.05, 0.02, -0.02), power=(1.2, 0.8, 1), sat=1.3)
    cdl.setStyle(ocio.CDL_NO_CLAMP)
    graded = by_ocio(by_ocio(WIDE, "ACES2065-1", "ACEScct"), cdl)
    assert graded.min() < 0
    if target != "ACEScct":  # OpenColorIO leaves out the cap of Equation 3
        graded = np.minimum(graded, to_cct(65504))
    assert close(read("b.exr").rgb(), by_ocio(graded, "ACEScct", target), 1e-4)
    assert (
        "slope 1.1 0.9 1.0 offset -0.05 0.02 -0.02 power 1.2 0.8 1.0 saturation 1.3"
        in header("b.exr")["aces:cdl"]
    )


def test_a_second_grade_adds_to_the_record_and_acescct_is_not_capped(aces):
    write("a.exr", np.full((2, 2, 3), 1.0, np.float32), colorInteropID="ocio:acescct_ap1_scene")
    aces("grade a.exr -o b.exr --slope 2 2 2")
    aces("grade b.exr -o c.exr --offset 1 1 1")
    assert (read("c.exr").rgb() == 3).all() and header("c.exr")["aces:cdl"].count("ASC CDL") == 2


@pytest.mark.parametrize("name", ["ARRI LogC4", "S-Log3 S-Gamut3.Cine", "sRGB - Texture"])
def test_a_camera_frame_converts_as_ocioconvert_does(aces, name):
    write("log.exr", to_cct(picture(dtype=float)).astype(np.float32))
    subprocess.run([OCIOCONVERT, "--iconfig", STUDIO, "log.exr", name, "theirs.exr", "ACEScg"], check=True)
    aces("convert log.exr -o ours.exr --to acescg --type float --from", name)
    assert close(read("ours.exr").rgb(), read("theirs.exr").rgb(), 1e-4)
    assert header("ours.exr")["colorInteropID"] == "lin_ap1_scene"


def test_a_foreign_target_is_tagged_and_read_back_by_its_tag(aces):
    write("a.exr", **AP0)
    aces("convert a.exr -o log.exr --to", "arri logc4")
    tags = header("log.exr")
    assert tags["colorInteropID"] == "ocio:arrilogc4_awg4_scene" and "chromaticities" not in tags
    aces("to-aces log.exr -o back.exr")
    assert close(read("back.exr").rgb(), picture(), 1e-3)


def test_a_studio_config_adds_spaces_and_keeps_the_built_in_ones(aces, monkeypatch):
    Path("studio.ocio").write_text(CONFIG)
    assert aces("value 1 2 3 --from doubled --to aces --ocio-config studio.ocio --json").json["rgb"] == [
        2,
        4,
        6,
    ]
    monkeypatch.setenv("OCIO", "studio.ocio")
    write("a.exr", **AP0)
    aces("convert a.exr -o b.exr --to doubled --type float")
    aces("to-aces b.exr -o c.exr")
    assert (read("c.exr").rgb() == picture()).all()
    aces("value 1 1 1 --from aces --to", "ARRI LogC4")
    aces("preview a.exr -o a.png --display monitor --view halved")
    assert "doubled" in aces("spaces --ocio").out


def test_a_broken_config_affects_only_foreign_spaces(monkeypatch, refuses):
    Path("broken.ocio").write_text("not: [a config")
    monkeypatch.setenv("OCIO", "broken.ocio")
    write("a.exr", **AP0)
    assert command("to-acescg", "a.exr", "-o", "b.exr").returncode == 0
    assert command("preview", "a.exr", "-o", "b.png").returncode == 0
    refuses(2, "convert a.exr -o c.exr --to logc4", "broken.ocio", "$OCIO")


def test_bad_names_get_the_closest_matches(refuses):
    refuses(2, "value 1 1 1 --from acesgc --to aces", "did you mean", "'ACEScg'")
    refuses(2, "value 1 1 1 --from logc4 --to aces", "'ARRI LogC4'")
    refuses(2, ["value 1 1 1 --from aces --to", "sRGB - Display"], "display-referred")
