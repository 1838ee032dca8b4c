from pathlib import Path

import numpy as np
import pytest

from tests.support import (
    AP0,
    AP1,
    TRA1,
    assert_accurate,
    picture,
    planes,
    read,
    same_bits,
    to_cct,
    without_digests,
    write,
)

RGB = picture()


def converted(aces, prefix, names="RGB", options="", **header):
    write("a.exr", planes(RGB, prefix, names), **header, **AP0)
    aces(f"to-acescg a.exr -o b.exr --overwrite {options}")
    got = read("b.exr").rgb(prefix, names)
    if same_bits(got, RGB):
        return False
    assert_accurate(got, RGB @ TRA1.T)
    return True


@pytest.mark.parametrize(
    "prefix",
    ["", "diffuse.", "ViewLayer.Combined.", "MaskLayer.Combined.", "left.", "lid.", "video.", "abnormal."],
)
@pytest.mark.parametrize("names", ["RGB", "rgb", ("red", "green", "blue")])
def test_colour_layers_are_converted(aces, prefix, names):
    assert converted(aces, prefix, names)


DATA = """N P Z Pref Nn st depth FinalImageWorldDepth MotionVectors ViewLayer.Normal object_id objectIDs UVs
velocities opacity holdout-matte mask01 albedo_variance CryptoObject00 depth.left N.right"""


@pytest.mark.parametrize("layer", DATA.split())
def test_data_layers_are_kept(aces, layer):
    assert not converted(aces, f"{layer}.")


def test_bare_channels_go_by_the_name_of_their_part(aces):
    names = ("red", "green", "blue")
    assert converted(aces, "", names, name="specular.main")
    assert not converted(aces, "", names, name="normals.main")
    assert not converted(aces, "", names, name="N_left", view="left")


def test_a_layer_named_by_a_manifest_is_cryptomatte(aces):
    manifest = {"cryptomatte/1a2b3c4/name": "assets"}
    assert not converted(aces, "assets.", **manifest) and not converted(aces, "assets01.", **manifest)
    assert converted(aces, "assets_key.", **manifest)


def test_the_users_patterns_win_and_the_more_specific_one_wins(aces):
    assert converted(aces, "motion_blur.", options="--color-layers motion*")
    assert converted(aces, "N.", "XYZ", options="--color-layers N")
    assert not converted(aces, "albedo.", options="--data-layers x --data-layers alb*")
    assert not converted(aces, "", options="--data-layers rgba")
    assert converted(aces, "albedo.", options="--data-layers * --color-layers albedo")
    assert "'albeod' matches no layer" in aces("to-acescg a.exr -o c.exr --data-layers albeod").err


def test_a_file_without_colour_is_copied_with_a_note(aces):
    write("a.exr", {"Z": RGB[..., 0], "R": RGB[..., 1], "G": RGB[..., 2]}, compression="b44")
    assert "no colour layer" in aces("to-acescct a.exr -o b.exr").err
    assert Path("a.exr").read_bytes() == without_digests("b.exr")
    assert "not an RGB triple" in aces("to-acescct a.exr -o c.exr --color-layers *").err


def test_each_decision_is_shown(aces):
    write("a.exr", planes(RGB) | planes(RGB, "N."), **AP0)
    planned = aces("to-acescg a.exr -o out/b.exr --dry-run").out
    assert (
        "N (N.R, N.G, N.B): data" in planned and "(R, G, B): colour" in planned and not Path("out").exists()
    )
    assert planned in aces("to-acescg a.exr -o out/b.exr --verbose").err


def test_a_lossy_codec_names_the_data_that_it_damages(aces):
    write("a.exr", planes(RGB) | planes(RGB, "N.", "XYZ") | planes(RGB, "crypto00."), **AP0)
    warning = aces("to-acescg a.exr -o b.exr --compression DWAA").err
    assert "N.Y, crypto00.R, crypto00.G, crypto00.B;" in warning and "N.X" not in warning


def test_ranges_bind_colour_only_and_cryptomatte_is_exempt(aces):
    wild = np.float32([[[1e9, np.nan, np.inf]]])
    write("a.exr", planes(np.ones_like(wild)) | planes(wild, "P.") | planes(wild, "crypto00."))
    found = aces("validate-range a.exr --max 2 --json").findings
    assert {(f["code"], f["channel"], f["severity"]) for f in found} == {
        ("nan", "P.G", "warning"),
        ("inf", "P.B", "warning"),
    }
    aces("validate-range a.exr --strict", code=1)


def test_unpremultiply_uses_the_layers_own_alpha_or_else_the_parts(aces):
    grey = np.full((1, 2, 3), 0.25, "f2")
    alphas = {"A": np.float16([[0.5, 0]]), "own.A": np.float16([[0.25, 1]])}
    write("a.exr", planes(grey) | planes(grey, "own.") | planes(grey, "aov.") | alphas, **AP1)
    aces("to-acescct a.exr -o b.exr --unpremultiply")
    got = read("b.exr").channels
    for name, wanted in {"R": to_cct(0.5) / 2, "aov.R": to_cct(0.5) / 2, "own.R": to_cct(1.0) / 4}.items():
        np.testing.assert_allclose(got[name][0], [wanted, to_cct(0.25)], atol=1e-6)
    aces("from-acescct b.exr -o c.exr --to acescg --unpremultiply")
    assert all(same_bits(read("c.exr").channels[n], plane) for n, plane in read("a.exr").channels.items())
