"""Texture libraries: colour maps are converted, and data maps keep their values."""

import shutil
import struct
from pathlib import Path

import numpy as np
import OpenImageIO as oiio
import pytest
from PIL import Image, ImageCms, PngImagePlugin

import aces_cli
from tests.support import AP0, ROOT, by_ocio, header, picture, planes, read, same_bits, write

CODES = np.random.default_rng(0).integers(0, 256, (6, 8, 4), np.uint8)
RGB = CODES[..., :3]
SRGB, LINEAR = "sRGB Encoded Rec.709 (sRGB)", "Linear Rec.709 (sRGB)"


def save(path, pixels=RGB, **options):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    if pixels.dtype == np.uint8:
        Image.fromarray(pixels).save(path, **options)
    else:
        assert oiio.ImageBuf(np.ascontiguousarray(pixels)).write(str(path))


def stored(path):
    return np.asarray(Image.open(path).convert("RGB"), np.float32) / 255


def assert_converted(path, source, space):
    np.testing.assert_allclose(read(path).rgb(), by_ocio(source, space, "ACEScg"), rtol=2e-3, atol=1e-5)
    assert header(path)["colorInteropID"] == "lin_ap1_scene"


def assert_kept(path, source):
    assert same_bits(read(path).rgb(), source)
    assert header(path)["colorInteropID"] == "data" and "chromaticities" not in header(path)


def lines(run, severity):
    return [line for line in run.err.splitlines() if line.startswith(f"{severity}: ")]


@pytest.fixture
def library():
    shutil.copytree(ROOT / "tests" / "data" / "textures", "library")
    return sorted(Path("library").glob("*.png"))


@pytest.mark.parametrize(("words", "warnings"), [("--from srgb_texture", 1), ("--textures --strict", 0)])
def test_only_the_colour_map_is_converted(aces, library, words, warnings):
    run = aces(f"to-acescg -o out {words}", *library)
    assert len(library) == 10 and len(lines(run, "warning")) == warnings and not lines(run, "note")
    for path in library:
        output = Path("out", path.with_suffix(".exr").name)
        if path.stem == "rock_diff_1k":
            assert_converted(output, stored(path), SRGB)
        else:
            assert_kept(output, stored(path))


def test_from_outranks_a_raw_tag_alone_but_not_a_data_name(aces, library):
    source = "library/hero_Normal_Raw.1001.exr"
    assert "guessed-layer" in aces(f"to-acescg {source} --from lin_rec709 -o a.exr --json").codes
    assert same_bits(read("a.exr").rgb(), read(source).rgb())
    shutil.copy(source, "hero.1001.exr")
    for words in ("", "--textures"):
        aces(f"to-acescg hero.1001.exr --from lin_rec709 -o b.exr --overwrite {words}")
        assert_converted("b.exr", read(source).rgb(), LINEAR)
    aces("to-acescg hero.1001.exr --textures --strict -o c.exr")
    assert_kept("c.exr", read(source).rgb())


def test_a_whole_library_in_every_format(aces):
    floats, deep = picture(dtype=np.float32), np.arange(65535, 0, -455, np.uint16)[:144].reshape(6, 8, 3)
    for tile in (1001, 1002, 1011):
        save(f"lib/hero/hero_BaseColor.{tile}.png")
    save("lib/rough_plaster_diff_2k.jpg")
    save("lib/oak_disp_4k.tif", deep)
    save("lib/sky_4k.hdr", floats)
    write("lib/oak_diff_4k.exr", floats)
    write("lib/oak_nor_gl_4k.exr", floats, **AP0)
    write("lib/wall_albedo.exr", floats, **AP0)
    write("lib/hero_Emissive_ACES - ACEScg.1001.exr", floats)
    run = aces("to-acescg lib -r --textures -o out --strict --json")
    assert run.json["converted"] == 10 and run.codes <= {"same-space"}
    assert_converted("out/hero/hero_BaseColor.1011.exr", RGB / 255, SRGB)
    assert_converted("out/rough_plaster_diff_2k.exr", stored("lib/rough_plaster_diff_2k.jpg"), SRGB)
    assert_converted("out/sky_4k.exr", oiio.ImageBuf("lib/sky_4k.hdr").get_pixels(), LINEAR)
    assert_converted("out/oak_diff_4k.exr", floats, LINEAR)
    assert_converted("out/wall_albedo.exr", floats, "ACES2065-1")
    assert_converted("out/hero_Emissive_ACES - ACEScg.1001.exr", floats, "ACEScg")
    assert_kept("out/oak_nor_gl_4k.exr", floats)
    assert_kept("out/oak_disp_4k.exr", deep / np.float32(65535))
    assert aces("to-acescg lib -r --textures -o out --skip-existing --json").json["skipped"] == 10
    assert aces("to-aces out -r -o again --strict --json").json["converted"] == 10
    assert_kept("again/oak_nor_gl_4k.exr", floats)


@pytest.mark.parametrize("suffix", ["png", "tif"])
@pytest.mark.parametrize("profile", [ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes(), b""])
def test_neither_a_tag_nor_an_alpha_touches_data(aces, suffix, profile):
    save(f"a_normal.{suffix}", CODES, icc_profile=profile)
    aces(f"to-acescg a_normal.{suffix} --textures --strict --unpremultiply --clamp-negative -o a.exr")
    assert same_bits(read("a.exr").rgb(names="RGBA"), CODES / np.float32(255))


def test_drop_alpha_keeps_the_colour_under_it(aces):
    save("leaf_albedo.png", CODES)
    aces("to-acescg leaf_albedo.png --textures --drop-alpha -o a.exr")
    assert_converted("a.exr", RGB / 255, SRGB)


def test_storage_options_never_cost_data_a_value(aces):
    deep = CODES[..., :3].astype(np.uint16) * 251
    save("lib/a_normal.png")
    save("lib/a_height.png", deep)
    save("lib/a_albedo.png")
    aces("to-acescg lib --textures -o out --type half --compression dwaa")
    assert_kept("out/a_normal.exr", (RGB / 255).astype(np.float16))
    assert_kept("out/a_height.exr", deep / np.float32(65535))
    assert read("out/a_albedo.exr").attributes["compression"].startswith("dwaa")


def test_data_goes_into_a_tiff_and_says_when_it_is_rounded(aces):
    save("a_normal.png")
    write("a_height.exr", picture(dtype=np.float32).clip(0, 1))
    aces("convert a_normal.png --textures --to srgb_texture --format tiff -o out --strict")
    assert (oiio.ImageBuf("out/a_normal.tif").get_pixels("uint16") == RGB.astype(int) * 257).all()
    assert "lossy" in aces("convert a_height.exr --textures --to srgb_texture -o a.tif --json").codes


def test_unknown_kinds_are_one_warning_that_patterns_settle(aces):
    for name in ("grid", "hero_wear_4k", "hero_wear.1001", "stone_albedo"):
        save(f"lib/{name}.png")
    (warning,) = lines(aces("to-acescg lib --textures -o out"), "warning")
    assert "grid" in warning and "stone" not in warning and "--data-layers" in warning
    aces("to-acescg lib --textures -o settled --strict --data-layers wear --color-layers grid.png")
    assert_kept("settled/hero_wear_4k.exr", RGB / np.float32(255))
    assert_converted("settled/grid.exr", RGB / 255, SRGB)
    assert "layer-pattern" in aces("to-acescg lib --textures -o x -n --json --data-layers waer").codes


def test_a_grey_specular_map_is_data_and_a_wide_float_picture_is_an_hdri(aces):
    save("lib/a_specular.png", RGB[..., 0])
    write("lib/goegap_4k.exr", picture(8, 16))
    write("lib/brick_n.exr", picture(8, 16))
    write("lib/lens_distort.exr", picture(8, 16))
    files = aces("to-acescg lib --textures -o out --json").json["files"]
    assert {Path(file["path"]).stem: (file["to"], len(file["findings"])) for file in files} == {
        "a_specular": (None, 1),
        "goegap_4k": ("ACEScg", 0),
        "brick_n": (None, 1),
        "lens_distort": ("ACEScg", 1),
    }


def test_evidence_against_the_name_or_the_usual_space_is_said_aloud(aces):
    save("lib/oak_diff_4k.png")
    save("lib/oak_arm_4k.png")
    save("lib/robot_arm_4k.png")
    write("lib/brooklyn_heights_4k.exr", picture(8, 16))
    write("lib/grey_albedo.exr", {"Y": picture()[..., 0]})
    for name, chunk, data in (
        ("wide_diff", b"cHRM", struct.pack(">8I", 31270, 32900, 70800, 29200, 17000, 79700, 13100, 4600)),
        ("usual_diff", b"cHRM", struct.pack(">8I", 31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000)),
        ("half_diff", b"cICP", bytes([9, 2, 0, 1])),
    ):
        chunks = PngImagePlugin.PngInfo()
        chunks.add(chunk, data)
        save(f"lib/{name}.png", pnginfo=chunks)
    files = aces("to-acescg lib --textures -o out --dry-run --json").json["files"]
    quiet = {Path(file["path"]).stem for file in files if not file["findings"]}
    assert len(files) == 8 and quiet == {"oak_diff_4k", "oak_arm_4k", "usual_diff"}


def test_a_flat_maps_recorded_colour_does_not_outlive_its_pixels(aces):
    write("red_diff.exr", **{"oiio:ConstantColor": "0.8,0.1,0.05"})
    aces("to-acescg red_diff.exr --textures -o a.exr")
    assert "oiio:ConstantColor" not in header("a.exr")


@pytest.mark.parametrize(
    ("prefixes", "target", "warned"),
    [(["ViewLayer.Combined."], None, False), (["ViewLayer.Emit."], None, True), (["", "N."], "ACEScg", True)],
)
def test_a_data_maps_name_counts_when_its_layers_have_names(aces, prefixes, target, warned):
    write("rock_normal.exr", {k: v for prefix in prefixes for k, v in planes(picture(), prefix).items()})
    run = aces("to-acescg rock_normal.exr --textures -o a.exr --json")
    assert (run.json["files"][0]["to"], "guessed-layer" in run.codes) == (target, warned)


@pytest.mark.parametrize(
    "name", ["wood_ap1_diff", "wood_AdobeRGB_diff", "studio_4k_AP0", "studio_rec2020_4k"]
)
def test_a_name_that_only_hints_at_a_space_is_said_aloud(aces, name):
    write(f"{name}.exr", picture(8, 16))
    assert aces(f"to-acescg {name}.exr --textures -o a.exr --json").codes == {"untagged"}


def test_a_name_that_says_linear_rules_out_the_srgb_curve(aces):
    save("lib/oak_diff_lin.png")
    write("lib/elm_diff_linear.exr", **AP0)
    aces("to-acescg lib --textures -o out --strict")
    assert_converted("out/oak_diff_lin.exr", RGB / 255, LINEAR)
    write("ash_diff_sRGB.exr")
    assert "float" in aces("to-acescg ash_diff_sRGB.exr --textures -o out --json").said("untagged")


def test_a_dry_run_gives_kind_space_and_evidence(aces, library):
    said = aces("to-acescg library --textures -n -o out").out
    assert "data, its name ends in 'Roughness'" in said and "colour, its name ends in 'diff'" in said
    assert f"space: {SRGB}, it holds integers and no tag gives its space" in said
    assert not Path("out").exists()


def test_a_tag_outranks_the_name_aloud(aces):
    write("a_BaseColor_ACEScg.exr", **AP0)
    run = aces("to-acescg a_BaseColor_ACEScg.exr --textures -o out --json")
    assert run.json["files"][0]["from"] == "ACES2065-1" and "ACEScg" in run.said("tag-conflict")


def test_one_map_in_two_formats_gives_two_outputs(aces):
    for name in ("rock_disp.png", "rock_disp.jpg", "h_nrm.1001.png", "h_nrm.1001.jpg", "h_nrm.1002.jpg"):
        save(f"lib/{name}")
    assert aces("to-acescg lib --textures -o out --strict --json").codes == {"renamed"}
    assert {path.stem for path in Path("out").glob("*.exr")} == {
        "rock_disp",
        "rock_disp_jpg",
        "h_nrm.1001",
        "h_nrm_jpg.1001",
        "h_nrm_jpg.1002",
    }
    assert_kept("out/rock_disp.exr", RGB / np.float32(255))


def test_nothing_is_renamed_beside_the_inputs(aces, refuses):
    save("lib/rock_disp.png")
    aces("to-acescg lib --textures -o lib")
    refuses(2, "to-acescg lib --textures -o lib --overwrite", "rock_disp.png", "another folder")


def test_a_data_map_that_was_once_converted_as_colour_is_pointed_out(aces):
    aces("to-acescg -o a_normal.exr", write("a.exr", **AP0))
    assert "before" in aces("to-aces a_normal.exr --textures -o out --json").said("guessed-layer")


@pytest.mark.parametrize(
    ("name", "pixels", "target", "warned"),
    [
        ("logo-with-alpha", CODES, "ACEScg", False),
        ("logo_alpha", CODES, "ACEScg", True),
        ("leaf_alpha", RGB, None, True),
        ("oak_normal_no_alpha", RGB, None, True),
    ],
)
def test_a_picture_with_an_alpha_is_no_alpha_map(aces, name, pixels, target, warned):
    save(f"{name}.png", pixels)
    run = aces(f"to-acescg {name}.png --from srgb_texture -o a.exr --json")
    assert (run.json["files"][0]["to"], "guessed-layer" in run.codes) == (target, warned)


def test_a_normal_map_under_any_name_is_noticed(aces):
    slopes = np.dstack([np.random.default_rng(0).normal(0, 0.2, (16, 16, 2)), np.ones((16, 16))])
    vectors = slopes / np.linalg.norm(slopes, axis=-1, keepdims=True)
    save("brick2.png", np.rint(vectors * 127.5 + 127.5).astype(np.uint8))
    assert "looks-like-data" in aces("to-acescg brick2.png --from srgb_texture -o a.exr --json").codes


def test_from_python(library):
    assert aces_cli.convert_files("library", "out", "acescg", textures=True, strict=True).ok
    assert_kept("out/rock_arm_1k.exr", stored("library/rock_arm_1k.png"))
