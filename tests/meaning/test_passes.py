"""Layer roles: known, or guessed aloud."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from aces_cli.meaning import passes
from tests.support import AP0, header, picture, planes, read, read_all, same_bits, write, write_parts

RGB = picture()
DOUBTS = {"guessed-layer", "looks-like-data"}
RENDERERS = [name[:-5] for name in passes.vocabulary() if name.endswith(" data")]


def roles(aces, path, *more):
    parts = aces("info --json", path, *more).json["files"][0]["parts"]
    return {layer["name"]: layer["role"] for part in parts for layer in part["layers"]}


def layered(path, names):
    return write(
        path, planes(RGB) | {k: v for name in names for k, v in planes(RGB, f"{name}.").items()}, **AP0
    )


def by_part(path):
    return {image.attributes["name"]: image for image in read_all(path).values()}


@pytest.mark.parametrize("renderer", RENDERERS)
def test_every_stock_pass_together_has_its_role_and_raises_no_doubt(aces, renderer):
    wanted = {name: role for role in ("colour", "data") for name in passes.vocabulary()[f"{renderer} {role}"]}
    layered("a.exr", wanted)
    assert wanted.items() <= roles(aces, "a.exr").items()
    assert not DOUBTS & aces("to-acescg a.exr -o b.exr --json").codes


@pytest.mark.parametrize(
    ("role", "names"),
    [
        (
            "data",
            "worldposition objectids worldP N_world Pcam VRayZDepth VRayBumpNormals rsObjectID puzzlematte02",
        ),
        (
            "data",
            "hero_mask RGBA_variance ViewLayer.Denoising_Normal CGeometry_Anything FinalImageWorldNormal",
        ),
        (
            "colour",
            "RGBA_depth Combined_id C_mask_light Combined_crypto_sign LightSelect_matte VRayRawLighting",
        ),
        ("colour", "diffuse_key specularindirect GIRaw VRaySelfIllumination OctLightPass7 Combined_left"),
    ],
)
def test_names_that_are_run_together_prefixed_or_light_groups(aces, role, names):
    layered("a.exr", names.split())
    found = roles(aces, "a.exr")
    assert {name: found[name] for name in names.split()} == dict.fromkeys(names.split(), role)
    assert not DOUBTS & aces("to-acescg a.exr -o b.exr --json").codes


def test_one_lights_share_of_a_pass_is_colour_whatever_the_light_is_called(aces):
    layered("a.exr", ["RGBA_mask", "diffuse_mask", "sss_matte_painting", "coat_matte_painting", "sss_depth"])
    assert [name for name, role in roles(aces, "a.exr").items() if role == "data"] == ["sss_depth"]


def test_the_data_names_of_real_renders_keep_their_values(aces, cases):
    aces("from-acescg data-names.exr -o b.exr")
    channels = {name: plane for name, plane in read("b.exr").channels.items() if "." in name}
    assert len(channels) == 39 and all(
        (plane == name.endswith(".R")).all() for name, plane in channels.items()
    )


def test_blender_5(aces, cases):
    result = aces("to-acescg blender5-multipart.exr -o b.exr --json")
    before, after = by_part("blender5-multipart.exr"), by_part("b.exr")
    for name, tag in (("ViewLayer.Pworld", "data"), ("ViewLayer.Combined_rim_mask_light", "lin_ap1_scene")):
        assert after[name].attributes["colorInteropID"] == tag
    assert same_bits(*(parts["ViewLayer.Pworld"].rgb("ViewLayer.Pworld.") for parts in (before, after)))
    assert result.said("guessed-layer").startswith(
        "layers ViewLayer.Pworld, ViewLayer.AO_mask are taken as data"
    )
    assert "looks-like-data" not in result.codes


def test_a_curve_on_the_passes_names_them(aces, cases, samples):
    said = aces("grade blender5-multipart.exr --offset .02 .02 .02 -o b.exr --json").said("nonlinear-passes")
    assert all(name in said for name in ("Shadow Catcher", "Ambient Occlusion", "Denoising Albedo"))
    for stereo in ("multipart.0001.exr", "singlepart.0001.exr"):
        assert "nonlinear-passes" not in aces("to-acescct -n -o c.exr --json", samples / stereo).codes


def test_the_composite_is_the_main_picture_and_is_named(aces, cases):
    source = "blender3-view-layers.exr --from lin_rec709 --json"
    assert "Composite.Combined" in aces(f"preview {source} -o a.png").said("main-picture")
    assert "Composite.Combined" in aces(f"to-aces {source} -o a.exr --container --drop-extra").said(
        "main-picture"
    )
    assert read("a.exr").rgb().max() > 0.1
    checked = aces("validate-delivery blender3-view-layers.exr --json", code=None)
    assert "black-frame" not in checked.codes
    assert "lin_rec709" in aces("to-acescg blender3-view-layers.exr -o b.exr --json").said("untagged")


def test_a_container_from_a_later_part_inherits_the_first_parts_metadata(aces):
    first = {"owner": "studio", "reelName": "A001", "view": "left", **AP0}
    write_parts("a.exr", {"depth": ({"Z": RGB[..., 0]}, first), "rgba": (RGB, {"owner": "artist"})})
    aces("to-aces a.exr -o b.exr --container --drop-extra")
    got = header("b.exr")
    assert (got["owner"], got["reelName"], "view" in got) == ("artist", "A001", False)


def test_a_guess_is_one_warning_for_a_sequence_and_a_note_in_a_check(aces):
    for frame in (1, 2):
        layered(f"in/a.{frame}.exr", ["foo", "bar", "matte_painting"])
    lines = [line for line in aces("to-acescg in -o out").err.splitlines() if line.startswith("warning")]
    assert (
        len(lines) == 2
        and "bar, foo are taken as colour" in lines[0]
        and "matte_painting is taken as data" in lines[1]
    )
    assert not same_bits(read("out/a.1.exr").rgb("foo."), RGB)
    assert aces("validate-range in --strict --json").codes == {"guessed-layer"}
    settled = "--color-layers foo --data-layers bar --color-layers matte_painting"
    assert not aces(f"to-acescg in -o settled --strict --json {settled}").codes


def test_values_that_look_like_vectors_warn_but_do_not_decide(aces, cases):
    for name in ("normal", "position"):
        shutil.copy(f"passes/{name}.1001.exr", "x.exr")
        assert (
            "looks-like-data" in aces("to-acescg x.exr -o y.exr --from lin_rec709 --overwrite --json").codes
        )
        assert not same_bits(read("x.exr").rgb(), read("y.exr").rgb())
        assert "looks-like-data" in aces("validate-range x.exr --strict --json").codes
    assert not aces("to-acescg x.exr -o z.exr --from lin_rec709 --color-layers rgba --json").codes


def test_no_photograph_looks_like_vectors(aces, samples):
    files = aces("validate-range --json", samples, code=1).json["files"]
    flagged = {
        Path(f["path"]).stem for f in files if any(x["code"] == "looks-like-data" for x in f["findings"])
    }
    assert flagged <= {"AllHalfValues"}


def test_one_file_for_each_pass(aces, cases):
    result = aces("to-acescg passes --from lin_rec709 -o out --json")
    for name in ("beauty", "normal", "position"):
        kept = same_bits(read(f"passes/{name}.1001.exr").rgb(), read(f"out/{name}.1001.exr").rgb())
        assert kept == (name != "beauty")
    assert [bool(file["findings"]) for file in result.json["files"]] == [False, True, True]


@pytest.mark.parametrize(
    ("name", "role", "warned"),
    [
        ("shot.N.1001", "data", True),
        ("Normal1001", "data", True),
        ("shot.motionvector_1001", "data", True),
        ("the_mask_returns.1001", "colour", False),
        ("time.p2.1001", "colour", False),
        ("shot_normal.1001", "data", True),
        ("shot_velocity.1001", "colour", True),
        ("robot_arm.1001", "colour", True),
        ("depth_charge.1001", "colour", False),
        ("NOR_0010_v001.1001", "colour", False),
        ("shot_AO.1001", "colour", False),
        ("plate_R.1001", "colour", False),
    ],
)
def test_a_files_name_counts_by_a_whole_field_or_a_last_word(aces, name, role, warned):
    write(f"{name}.exr", **AP0)
    assert roles(aces, f"{name}.exr") == {"rgba": role}
    assert ("guessed-layer" in aces(f"to-acescg {name}.exr -o out --json").codes) == warned


def test_patterns_match_that_field_and_a_converted_picture_stays_colour(aces):
    assert roles(aces, write("shot.wear.1001.exr"), "--data-layers", "wear") == {"rgba": "data"}
    assert roles(aces, write("shot.N.1001.exr"), "--color-layers", "N") == {"rgba": "colour"}
    aces("to-acescg shot.wear.1001.exr -o mask.exr")
    assert roles(aces, "mask.exr") == {"rgba": "colour"}


def test_what_the_user_said_holds_in_the_next_run(aces, cases):
    aces("to-aces data-parts.exr --data-layers bent -o b.exr")
    assert [header("b.exr", part)["colorInteropID"] for part in range(3)] == ["lin_ap0_scene", "data", "data"]
    layered("a.exr", ["wear", "motion_blur"])
    aces("to-acescg a.exr -o c.exr --data-layers wear --color-layers motion_blur")
    assert not aces("from-acescg c.exr -o d.exr --json").codes
    assert same_bits(read("d.exr").rgb("wear."), RGB)
    np.testing.assert_allclose(read("d.exr").rgb("motion_blur."), RGB, rtol=2e-3)
    assert roles(aces, "d.exr", "--color-layers", "wear")["wear"] == "colour"


def test_a_studios_rules(aces, refuses, monkeypatch):
    layered("a.exr", ["wear_a", "glow"])
    Path("rules.toml").write_text('data = ["wear_*", "absent"]\ncolor = "glow"\n')
    assert not aces("to-acescg a.exr -o b.exr --layer-rules rules.toml --json").codes
    monkeypatch.setenv("ACES_LAYER_RULES", "rules.toml")
    assert roles(aces, "a.exr")["wear_a"] == "data"
    assert roles(aces, "a.exr", "--color-layers", "w*")["wear_a"] == "colour"
    for text, cause in (
        ('dta = ["x"]', "did you mean 'data'"),
        ("data = [1]", "strings"),
        ("data = [", "TOML"),
    ):
        Path("rules.toml").write_text(text)
        refuses(2, "info a.exr", "rules.toml", cause)
