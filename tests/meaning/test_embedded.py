"""The spaces that PNG, JPEG and TIFF state, and the names that other programs give to spaces."""

import io
import struct

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms, PngImagePlugin

from tests.support import by_ocio, read, write

COLOURS = np.random.default_rng(0).integers(0, 256, (4, 16, 3)).astype("u1")
SRGB_PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
REC709_XY = struct.pack(">8I", 31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000)
P3_XY = struct.pack(">8I", 31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000)
# Colorants as published: Adobe RGB (1998), 4.3.6.1, and ISO 22028-2.
ADOBE = [(0.60974, 0.31111, 0.01947), (0.20528, 0.62567, 0.06087), (0.14919, 0.06322, 0.74457)]
PROPHOTO = [(0.7977, 0.2880, 0.0), (0.1352, 0.7119, 0.0), (0.0313, 0.0001, 0.8249)]


def fixed(*numbers):
    return b"".join(struct.pack(">i", round(number * 65536)) for number in numbers)


def power(gamma):
    return b"para" + bytes(8) + fixed(gamma)


def table(values):
    return b"curv" + struct.pack(f">II{len(values)}H", 0, len(values), *(round(v * 65535) for v in values))


def profile(colorants, curves, name="Test", **more):
    """An RGB profile, or without colorants a grey one."""
    tags = {"desc": b"desc" + struct.pack(">II", 0, len(name) + 1) + name.encode() + bytes(79)}
    tags["wtpt"] = b"XYZ " + bytes(4) + fixed(0.9642, 1, 0.8249)
    tags |= {f"{letter}XYZ": b"XYZ " + bytes(4) + fixed(*xyz) for letter, xyz in zip("rgb", colorants)}
    tags |= {f"{letter}TRC": curve for letter, curve in zip("rgb" if colorants else "k", curves)} | more
    entries, data, start = b"", b"", 132 + 12 * len(tags)
    for tag, value in tags.items():
        entries += struct.pack(">4sII", tag.encode(), start + len(data), len(value))
        data += value + bytes(-len(value) % 4)
    header = SRGB_PROFILE[4:16] + (b"RGB " if colorants else b"GRAY") + SRGB_PROFILE[20:128]
    return struct.pack(">I", start + len(data)) + header + struct.pack(">I", len(tags)) + entries + data


def png(icc=None, pixels=COLOURS, **chunks):
    info = PngImagePlugin.PngInfo()
    for name, data in chunks.items():
        info.add(name.encode(), struct.pack(">I", data) if isinstance(data, int) else bytes(data))
    Image.fromarray(pixels).save("a.png", pnginfo=info, icc_profile=icc)
    return "a.png"


def linear(aces, path, *flags):
    result = aces("convert --to lin_rec709 --type float -o out.exr --overwrite --json", path, *flags)
    return read("out.exr").rgb(), result


@pytest.mark.parametrize(
    ("tags", "space"),
    [
        ({"sRGB": [0], "gAMA": 45455, "cHRM": REC709_XY}, "srgb_texture"),
        ({"icc": SRGB_PROFILE}, "srgb_texture"),
        ({"cICP": (1, 13, 0, 1)}, "srgb_texture"),
        ({"cICP": (12, 13, 0, 1), "icc": SRGB_PROFILE}, "srgb_p3d65"),
        ({"cICP": (1, 1, 0, 1)}, "g24_rec709"),
        ({"cICP": (1, 4, 0, 1)}, "g22_rec709"),
        ({"cICP": (9, 8, 0, 1)}, "lin_rec2020"),
        ({"cICP": (2, 2, 0, 1), "sRGB": [0]}, "srgb_texture"),
        ({"icc": profile(ADOBE, [power(563 / 256)] * 3), "gAMA": 100000}, "adobergb"),
        ({"icc": profile(ADOBE, [table([])] * 3)}, "lin_adobergb"),
        ({"gAMA": 55556, "cHRM": REC709_XY}, "g18_rec709"),
        ({"gAMA": 100000, "cHRM": P3_XY}, "lin_p3d65"),
    ],
)
def test_the_highest_tag_settles_the_space_and_contradicts_another(aces, tags, space):
    got, result = linear(aces, png(**tags))
    np.testing.assert_allclose(got, by_ocio(COLOURS / 255, space, "lin_rec709"), atol=2e-5)
    assert result.codes <= {"same-space"} and not linear(aces, "a.png", "--from", space)[1].codes
    assert "tag-conflict" in linear(aces, "a.png", "--from", "arri_logc4")[1].codes


def test_a_gamma_of_2_2_is_a_guess_that_either_flag_settles(aces):
    got, result = linear(aces, png(gAMA=45455, cHRM=REC709_XY))
    np.testing.assert_allclose(got, by_ocio(COLOURS / 255, "srgb_texture", "lin_rec709"), atol=2e-5)
    assert "--from g22_rec709" in result.said("untagged")
    assert not any(
        linear(aces, "a.png", "--from", space)[1].codes for space in ("srgb_texture", "g22_rec709")
    )


@pytest.mark.parametrize("suffix", ["png", "tif", "jpg"])
@pytest.mark.parametrize(
    "curves", [[power(1.8)] * 3, [table(np.linspace(0, 1, 256) ** gamma) for gamma in (1.5, 2, 2.6)]]
)
def test_a_profile_that_no_config_names_gives_what_littlecms_gives(aces, refuses, curves, suffix):
    icc, path = profile(PROPHOTO, curves), f"a.{suffix}"
    Image.fromarray(COLOURS // 8 + 120).save(path, icc_profile=icc)
    with Image.open(path) as picture:
        theirs = ImageCms.profileToProfile(picture, io.BytesIO(icc), io.BytesIO(SRGB_PROFILE), 1)
    ours = by_ocio(linear(aces, path)[0], "lin_rec709", "srgb_texture").clip(0, 1)
    np.testing.assert_allclose(ours * 255, np.asarray(theirs), atol=1.5)
    refuses(1, f"grade {path} --saturation 0.5 -o b.exr", "read but not written", "--to")


def test_a_grey_profile(aces):
    got, _ = linear(aces, png(profile([], [power(1.6)]), COLOURS[..., 0]))
    np.testing.assert_allclose(got[..., 1], (COLOURS[..., 0] / 255) ** 1.6, atol=1e-4)


@pytest.mark.parametrize(
    ("tags", "words"),
    [
        ({"cICP": (9, 16, 0, 1), "sRGB": [0]}, "--from-display Rec.2100-PQ"),
        ({"cICP": (12, 16, 0, 1)}, "--from-display ST2084-P3-D65"),
        ({"icc": profile(ADOBE, [power(2.2)] * 3, cicp=b"cicp\0\0\0\0\x09\x12\0\1")}, "Rec.2100-HLG"),
        ({"cICP": (2, 16, 0, 1)}, "--from-display Rec.2100-PQ"),
        ({"cICP": (9, 2, 0, 1)}, "says only cICP primaries 9"),
        ({"cICP": (22, 9, 0, 1)}, "cICP says 22 9 0 1"),
        ({"icc": profile(ADOBE, [], "Scanner")}, "'Scanner' cannot be used: it is made of tables"),
        ({"icc": b"no profile"}, "ICC profile cannot be read"),
        ({"cHRM": P3_XY}, "only that its primaries are those of Linear P3-D65"),
        ({"gAMA": 100000, "cHRM": bytes(32)}, "gAMA with cHRM says"),
    ],
)
def test_a_tag_that_gives_no_space_is_named_for_what_it_is(aces, refuses, tags, words):
    refuses(1, f"to-acescg {png(**tags)} -o b.exr", words)
    aces("to-acescg a.png --from srgb_texture -o b.exr")
    aces("info a.png")


def test_exif_and_narrow_range(aces):
    exif = Image.Exif()
    exif.get_ifd(34665)[40961] = 1
    Image.fromarray(COLOURS).save("a.jpg", exif=exif)
    assert linear(aces, "a.jpg")[1].json["files"][0]["from"].startswith("sRGB")
    assert linear(aces, png(cICP=(1, 1, 0, 0)))[1].codes == {"video-range"}


def test_a_curve_on_float_samples_is_said_aloud(aces):
    tifffile.imwrite("a.tif", np.ones((2, 2, 3), "f4"), photometric="rgb", iccprofile=SRGB_PROFILE)
    assert "most float pictures are linear" in linear(aces, "a.tif")[1].said("untagged")


def test_diff_lets_from_overrule_a_profile_unless_the_other_file_needs_it(aces):
    aces(f"to-aces {png(SRGB_PROFILE)} --from g24_rec709 -o b.exr")
    assert aces("diff a.png b.exr --from g24_rec709 --json").codes == {"tag-conflict"}
    write("c.exr", by_ocio(COLOURS / 255, "srgb_texture", "ACEScg"))
    aces("diff a.png c.exr --from acescg --strict")


@pytest.mark.parametrize(
    ("name", "space"),
    [
        ("scene-linear Rec 709/sRGB", "lin_rec709"),
        ("scene-linear DCI-P3 D65", "lin_p3d65"),
        ("Gamma2.2 / Rec.709", "g22_rec709"),
        ("ARRI LogC (v3-EI800) / AlexaWideGamut", "arri_logc3_ei800"),
        ("Linear Rec.709 (sRGB)", "lin_rec709"),
        ("Linear BT.2020", "lin_rec2020"),
        ("Linear ACES", "aces"),
        ("sRGB", "srgb_texture"),
        ("Utility - Linear - sRGB", "lin_rec709"),
    ],
)
def test_other_programs_names(aces, name, space):
    write("a.exr", np.float32(COLOURS / 255), **{"arnold/color_space": name})
    wanted = by_ocio(COLOURS / 255, space, "lin_rec709")
    for flags in ([], ["--from", name], ["--from", space]):
        got, result = linear(aces, "a.exr", *flags)
        np.testing.assert_allclose(got, wanted, rtol=1e-4, atol=1e-4)
        assert result.codes <= {"same-space"}


def test_every_other_name_leads_to_a_space_and_an_output_is_sent_to_from_display(refuses):
    from aces_cli.colour import other_names

    assert all(map(other_names.space_called, other_names._BY_KEY))
    refuses(2, ["to-aces a.exr -o b.exr --from", "Output - sRGB"], "display-referred", "--from-display")


@pytest.mark.parametrize(
    ("cicp", "right", "wrong"), [((12, 13), "Display P3", "sRGB"), ((12, 16), "ST2084-P3-D65", "Rec.2100-PQ")]
)
def test_a_tag_contradicts_another_display(aces, cicp, right, wrong):
    png(cICP=(*cicp, 0, 1))
    assert [linear(aces, "a.png", "--from-display", name)[1].codes for name in (right, wrong)] == [
        set(),
        {"tag-conflict"},
    ]
