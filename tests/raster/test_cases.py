"""Files that release 0.2.0 read wrongly, or refused for a wrong reason."""

import json
import shutil
from pathlib import Path

import numpy as np
import OpenImageIO as oiio
import pytest
import tifffile

from tests.raster.writers import run_ffmpeg
from tests.support import AP1, CASES, by_ocio, from_cct, header, read, to_cct, write

RED = np.array([1.0, 0, 0])


@pytest.fixture(autouse=True)
def images(workdir):
    shutil.copytree(CASES / "images", ".", dirs_exist_ok=True)


def converted(aces, words, *more, warnings=()):
    found = aces(f"{words} -o out.exr --overwrite --type float --json", *more).findings
    assert {f["code"] for f in found if f["severity"] == "warning"} == set(warnings)
    return read("out.exr").rgb()


@pytest.mark.parametrize("name", ["luma10_w16.dpx", "luma10_scanner.dpx"])
def test_monochrome_dpx_padded_or_not(aces, name):
    codes = np.repeat((100 + 5 * np.arange(96)).reshape(6, 16, 1), 3, axis=2)
    wanted = by_ocio(codes / 1023, "ADX10", "ACES2065-1")
    np.testing.assert_allclose(converted(aces, f"to-aces {name} --from ADX10"), wanted, rtol=1e-4)


def test_a_keycode_goes_both_ways_and_a_scanner_is_no_reel(aces):
    converted(aces, "to-aces keycode.dpx --from ADX10")
    found = read("out.exr").attributes
    assert found["smpte:KeyCode"] == (1, 22, 123456, 7890, 3, 4, 64)
    assert "reelName" not in found and found["dpx:InputDevice"] == "ARRISCAN"
    aces("convert out.exr --to ADX10 --bits 10 -o back.dpx")
    theirs = oiio.ImageInput.open("back.dpx").spec()
    assert (theirs["smpte:KeyCode"], theirs["dpx:InputDevice"]) == (found["smpte:KeyCode"], "ARRISCAN")


def test_video_range_is_a_warning_until_a_flag_settles_it(aces):
    words = "to-acescg legal709.dpx --from g24_rec709"
    assert "--input-range video" in aces(f"{words} -o a.exr --json").said("video-range")
    assert "video range" in aces("info legal709.dpx").out
    expanded = converted(aces, f"{words} --input-range video")
    assert (expanded.min(), expanded.max()) == pytest.approx((0, 1), abs=1e-6)
    assert "input-range video" in header("out.exr")["aces:history"]
    assert converted(aces, f"{words} --input-range full").max() == pytest.approx(0.816, abs=1e-3)
    assert "video-range" in aces("diff legal709.dpx out.exr --from g24_rec709 --json").codes
    aces("diff legal709.dpx out.exr --from g24_rec709 --input-range video", code=1)


def test_a_tiffs_associated_alpha_multiplies_the_encoded_colour(aces):
    np.testing.assert_allclose(converted(aces, "to-acescg assoc.tif --from srgb_texture"), 128 / 255, 1e-5)
    aces("convert half_white.exr --to srgb_texture -o half.tif")
    np.testing.assert_allclose(tifffile.imread("half.tif") / 65535, 0.5, atol=3e-5)
    np.testing.assert_allclose(converted(aces, "to-acescg half.tif"), 0.5, atol=1e-4)


def test_a_tiff_of_release_0_2_keeps_its_alpha_over_light(aces):
    record = '{"aces":1,"attributes":{"colorInteropID":["string","srgb_rec709_scene"]}}'
    codes = np.full((2, 2, 4), (48192, 48192, 48192, 32768), "u2")
    tifffile.imwrite(
        "old.tif", codes, extrasamples=[1], software="aces-cli", description=record, metadata=None
    )
    np.testing.assert_allclose(converted(aces, "to-acescg old.tif"), 0.5, atol=1e-4)


def test_colour_brighter_than_its_alpha_is_a_warning_and_a_flag_says_how_to_read_it(aces):
    tifffile.imwrite("a.tif", np.full((2, 2, 4), (188, 188, 188, 128), "u1"), extrasamples=[1])
    words = "to-acescg a.tif --from srgb_texture"
    converted(aces, words, warnings=["bright-edges"])
    np.testing.assert_allclose(converted(aces, f"{words} --input-alpha light"), 0.503, atol=1e-3)
    np.testing.assert_allclose(converted(aces, f"{words} --input-alpha straight"), 0.252, atol=1e-3)


@pytest.mark.parametrize("space", ["srgb_texture", "arri_logc4"])
def test_a_glow_survives_an_integer_tiff(aces, space):
    pixels = np.float32([[[0.8, 0.3, 0.2, alpha] for alpha in (0, 2e-6, 1e-4, 0.01, 0.3, 0.9, 1)]])
    aces(f"convert {write('a.exr', pixels, colorInteropID='lin_rec709_scene')} --to {space} -o a.tif")
    back = converted(aces, "convert a.tif --to lin_rec709")
    np.testing.assert_allclose(back, pixels[..., :3], rtol=0.02)


def test_white_is_zero(aces):
    np.testing.assert_allclose(converted(aces, "to-acescg miniswhite16.tif --from srgb_texture"), 1, 1e-5)


def test_compressed_planes(aces):
    ramp = np.moveaxis(tifffile.imread("planar_zip.tif"), 0, 2)
    assert (np.rint(converted(aces, "to-acescg planar_zip.tif --from acescg") * 65535) == ramp).all()


def test_text_becomes_utf_8(aces):
    converted(aces, "to-acescg latin1.tif --from srgb_texture")
    assert header("out.exr")["comments"] == "File written by Adobe Photoshop\xa8 4.0"


def test_cicp_gamma_and_radiance_primaries_settle_the_space(aces):
    np.testing.assert_allclose(
        converted(aces, "to-acescg p3_cicp.png")[0, 0], (0.736, 0.047, 0.004), atol=6e-4
    )
    np.testing.assert_allclose(
        converted(aces, "to-acescg gamma1.png", warnings=["untagged"]), 0.18, atol=1e-4
    )
    # The matrix is that of the ACES 1.2 config.
    red = converted(aces, "to-aces prophoto.hdr")[0, 0]
    to_prophoto = [
        [1.24124, -0.168569, -0.0726675],
        [0.00612, 1.08315, -0.0892715],
        [-0.003285, 0.00998, 0.993306],
    ]
    np.testing.assert_allclose(to_prophoto @ red, RED, atol=1e-3)


def test_radiance_pixel_aspect_and_exposure(aces):
    stored = converted(aces, "to-acescg aspect.hdr --from acescg")
    assert header("out.exr")["pixelAspectRatio"] == 2
    lines = b"EXPOSURE=2\n\tEXPOSURE=100\nEXPOSURE= 2.0e0\nCOLORCORR=1 2 1\nFORMAT"
    Path("a.hdr").write_bytes(Path("aspect.hdr").read_bytes().replace(b"FORMAT", lines))
    assert (converted(aces, "to-acescg a.hdr --from acescg") == stored / (4, 8, 4)).all()


def test_mayas_name_for_linear_rec709(aces):
    wanted = by_ocio([0.2, 0.3, 0.4], "lin_rec709", "ACEScg")
    for words in ("to-acescg maya709.exr", "to-acescg maya709.exr --from lin_rec709"):
        np.testing.assert_allclose(converted(aces, words)[0, 0], wanted, rtol=1e-5)


def test_diff_premultiplies_straight_alpha(aces):
    assert (
        "pixels-differ" in aces("diff straight.png unmultiplied.exr --from srgb_texture --json", code=1).codes
    )
    converted(aces, "to-acescg straight.png --from srgb_texture")
    aces("diff straight.png out.exr --from srgb_texture --strict")
    aces("diff straight.png assoc.tif --from srgb_texture --strict")


def test_unpremultiplying_spares_a_glow_and_still_divides_a_bright_edge(aces):
    words = "grade --slope 1.01 1.01 1.01 --unpremultiply --match-alpha"
    assert converted(aces, words, "fire.exr")[0, 0, 0] == pytest.approx(from_cct(1.01 * to_cct(8)), rel=1e-4)
    write("edge.exr", np.float32([[[8, 8, 8, 0.01]]]), **AP1)
    np.testing.assert_allclose(converted(aces, words, "edge.exr"), from_cct(1.01 * to_cct(800)) / 100, 1e-4)


def test_an_empty_pixel_is_0_in_a_log_tiff_and_comes_back_so(aces):
    aces(f"convert {write('a.exr', np.zeros((2, 2, 4), 'f4'), **AP1)} --to arri_logc4 -o a.tif")
    assert not tifffile.imread("a.tif").any() and not converted(aces, "to-acescg a.tif").any()


def test_every_command_says_what_it_does_not_look_at(aces):
    for name, shape, dtype in (("pages.tif", (2, 4, 4, 3), "u1"), ("wide.tif", (4, 4, 3), "u4")):
        tifffile.imwrite(name, np.ones(shape, dtype), photometric="rgb")
    assert aces("validate-range pages.tif --json").codes == {"unread-images"}
    assert aces("diff pages.tif pages.tif --json").codes == {"unread-images"}
    assert aces("diff wide.tif wide.tif --exact --json").codes == {"rounded"}
    tifffile.imwrite("turned.tif", np.ones((4, 4, 3), "u4"), photometric="rgb", extratags=[(274, "H", 1, 3)])
    assert "orientation" in aces("diff wide.tif turned.tif --json", code=1).said("window-differs")


def test_a_keycode_with_letters_is_kept_as_text(aces):
    data = bytearray(Path("keycode.dpx").read_bytes())
    data[1664:1666] = b"KJ"
    Path("a.dpx").write_bytes(data)
    converted(aces, "to-aces a.dpx --from ADX10")
    assert header("out.exr")["dpx:FilmEdgeCode"] == "KJ 22 123456 7890 03"


def test_ffmpegs_video_range_jpeg(aces):
    run_ffmpeg("-i straight.png -pix_fmt yuv420p -color_range tv -strict unofficial a.jpg")
    converted(aces, "to-acescg a.jpg --from srgb_texture", warnings=["video-range"])
    np.testing.assert_allclose(
        converted(aces, "to-acescg a.jpg --from srgb_texture --input-range video"), 1, 0.01
    )


def test_alpha_is_found_after_an_unmarked_channel_and_never_made_of_one(aces, refuses):
    pixels = np.full((2, 2, 5), (255, 255, 255, 9, 51), "u1")
    tifffile.imwrite("a.tif", pixels, photometric="rgb", planarconfig="contig", extrasamples=[0, 2])
    np.testing.assert_allclose(converted(aces, "to-acescg a.tif --from srgb_texture"), 0.2, 1e-5)
    tifffile.imwrite("a.tif", pixels[..., :4], photometric="rgb", extrasamples=[0])
    refuses(1, "to-acescg a.tif --from srgb_texture --input-alpha straight -o b.exr", "does not mark")


def test_a_tiff_that_release_0_2_unpremultiplied_is_read_as_then_but_with_a_warning(aces):
    line = json.dumps({"v": 1, "from": "ACEScg", "to": "sRGB", "options": ["unpremultiply"]})
    attributes = {"colorInteropID": ["string", "srgb_rec709_scene"], "aces:history": ["string", line]}
    record = json.dumps({"aces": 1, "attributes": attributes})
    codes = np.full((2, 2, 4), 32768, "u2")
    tifffile.imwrite("a.tif", codes, extrasamples=[1], software="aces-cli", description=record, metadata=None)
    np.testing.assert_allclose(
        converted(aces, "to-acescg a.tif", warnings=["tag-conflict"]), 0.214, atol=1e-3
    )
    for flag in ("--unpremultiply", "--input-alpha encoded"):
        np.testing.assert_allclose(converted(aces, f"to-acescg a.tif {flag}"), 0.5, atol=1e-4)
    assert "tag-conflict" in aces("diff a.tif out.exr --json", code=1).codes
    aces("diff a.tif out.exr --input-alpha encoded --strict")
