"""Sizes, depths, tags, views and the table."""

import io
import os
import struct
from pathlib import Path

import numpy as np
import OpenImageIO as oiio
import PyOpenColorIO as ocio
import pytest
from click.shell_completion import ShellComplete
from PIL import Image, ImageCms, ImageOps

import aces_cli
from aces_cli.cli.group import aces as group
from aces_cli.colour.ocio.views import find_view
from aces_cli.colour.signals import SIGNALS
from aces_cli.jobs.preview import display, painter
from aces_cli.jobs.preview.drawing import label_lines
from aces_cli.jobs.preview.icc import profile
from aces_cli.jobs.preview.table import Table
from tests.support import AP0, STUDIO, by_ocio, command, picture, planes, write

SDR = "ACES 2.0 - SDR 100 nits (Rec.709)"
ACES_1 = "ocio://studio-config-v2.2.0_aces-v1.3_ocio-v2.4"


def codes(path):
    """As OpenImageIO reads them."""
    reader = oiio.ImageInput.open(str(path))
    try:
        return reader.read_image(reader.spec().format)
    finally:
        reader.close()


def linear(aces, options):
    """The scaled values themselves, through the Raw view."""
    aces(f"preview a.exr -o raw.png --view raw --bits 16 --overwrite {options}")
    return codes("raw.png") / 65535


def chunks(path):
    data, found, at = Path(path).read_bytes(), {}, 8
    while at < len(data):
        length, kind = struct.unpack_from(">I4s", data, at)
        found[kind.decode()] = data[at + 8 : at + 8 + length]
        at += length + 12
    return found


@pytest.mark.parametrize("bits", [8, 16])
@pytest.mark.parametrize("suffix", ["png", "tif", "ppm"])
def test_each_lossless_format_holds_the_exact_codes_and_resumes(aces, suffix, bits):
    write("a.exr", **AP0)
    command = f"preview a.exr -o a.{suffix} --bits {bits} --json --skip-existing"
    aces(command)
    transform = ocio.DisplayViewTransform(src="ACES2065-1", display="sRGB - Display", view=SDR)
    wanted = by_ocio(picture(), transform).clip(0, 1) * (2**bits - 1)
    got = codes(f"a.{suffix}")
    assert got.dtype == f"uint{bits}" and np.abs(got - wanted).max() < (0.51 if bits == 8 else 2)
    assert aces(command).json["skipped"] == 1
    assert "is not what this command makes" in aces(f"{command} --size 24x20", code=1).said("failed")
    whole = Path(f"a.{suffix}").read_bytes()
    for length in (3, len(whole) // 2, len(whole) - 9):
        Path(f"a.{suffix}").write_bytes(whole[:length])
        assert aces(command).json["converted"] == 1 and Path(f"a.{suffix}").read_bytes() == whole


@pytest.mark.parametrize(
    ("config", "screen", "bits", "cicp", "other"),
    [
        (STUDIO, "sRGB", 8, (1, 13), "sRGB"),
        (STUDIO, "Display P3", 8, (12, 13), "iCCP"),
        (STUDIO, "Rec.1886 Rec.709", 8, (1, 1), "iCCP"),
        (STUDIO, "Gamma 2.2 Rec.709", 8, (1, 4), "iCCP"),
        (STUDIO, "Gamma 2.6 P3-D65", 8, None, "iCCP"),
        (STUDIO, "Rec.2100-PQ", 16, (9, 16), None),
        (STUDIO, "ST2084-P3-D65", 16, (12, 16), None),
        (STUDIO, "Rec.2100-HLG", 16, (9, 18), None),
        (ACES_1, "Rec.1886 Rec.2020", 8, (9, 1), "iCCP"),
        (ACES_1, "P3-DCI", 8, None, "iCCP"),
    ],
)
def test_a_png_is_tagged_for_its_display(aces, config, screen, bits, cicp, other):
    write("a.exr", **AP0)
    assert not aces(f"preview a.exr -o a.png --json --ocio-config {config} --display", screen).codes
    found = chunks("a.png")
    assert found["IHDR"][8] == bits and found.get("cICP") == (cicp and bytes([*cicp, 0, 1]))
    assert found.keys() & {"sRGB", "iCCP"} == {other} - {None}


@pytest.mark.parametrize("signal", [one for one in SIGNALS if not one.hdr], ids=lambda one: one.name)
def test_little_cms_reads_a_profile_as_opencolorio_means_the_display(signal):
    def from_xyz(name):
        transform = ocio.BuiltinTransform(f"DISPLAY - CIE-XYZ-D65_to_{name}")
        return ocio.Config.CreateRaw().getProcessor(transform).getDefaultCPUProcessor()

    xyz = np.float32([[0.3, 0.25, 0.15], [0.25, 0.3, 0.2], [0.2, 0.17, 0.45], [0.05, 0.05, 0.05]])
    ours, srgb = xyz.copy(), xyz.copy()
    from_xyz(signal.builtin).applyRGB(ours)
    from_xyz("sRGB").applyRGB(srgb)
    image = Image.fromarray(np.rint(ours[None] * 255).astype(np.uint8))
    managed = ImageCms.profileToProfile(image, io.BytesIO(profile(signal)), ImageCms.createProfile("sRGB"))
    assert np.abs(np.array(managed)[0] - srgb * 255).max() < 2.5


def test_jpeg_and_tiff_carry_the_profile_and_what_is_not_colour_has_no_tag(aces):
    write("a.exr", **AP0)
    write("z.exr", {"Z": picture(dtype="f4")[..., 0]})
    for name in ("a.jpg", "a.tif"):
        aces(f"preview a.exr -o {name} --display", "Display P3")
        with Image.open(name) as image:
            assert (
                ImageCms.getProfileDescription(io.BytesIO(image.info["icc_profile"])).strip() == "Display P3"
            )
    aces("preview a.exr -o raw.png --view raw")
    aces("preview z.exr -o z.png")
    assert chunks("raw.png").keys() == chunks("z.png").keys() == {"IHDR", "tEXt", "IDAT", "IEND"}


def test_what_a_picture_cannot_hold_is_said(aces, refuses):
    write("a.exr", **AP0)
    assert aces("preview a.exr -o a.png --json --display Rec.2100-PQ --bits 8").codes == {"hdr-8-bit"}
    assert aces("preview a.exr -o a.jpg --json --display Rec.2100-HLG").codes == {"hdr-8-bit"}
    assert aces("preview a.exr -o b.png --json --display", "Display P3 HDR").codes == {"display-clipped"}
    refuses(2, "preview a.exr -o b.jpg --bits 16", "8 bits")


def test_a_studios_display_is_known_by_its_transform_and_not_its_name(aces):
    write("a.exr", **AP0)
    config = ocio.Config.CreateFromFile(STUDIO).serialize()
    Path("show.ocio").write_text(config.replace("Rec.2100-PQ - Display", "Suite 2"), encoding="utf-8")
    aces("preview a.exr -o a.png --ocio-config show.ocio --display", "Suite 2")
    assert chunks("a.png")["cICP"] == bytes([9, 16, 0, 1])
    Path("odd.ocio").write_text(
        config.replace("D65_to_sRGB - MIRROR NEGS", "D65_to_DCDM-D65"), encoding="utf-8"
    )
    assert aces("preview a.exr -o b.png --ocio-config odd.ocio --display sRGB --json").codes == {
        "untagged-output"
    }
    assert aces("preview a.exr -o c.png --ocio-config odd.ocio --json").codes == {"unused-config"}
    assert not aces("preview a.exr -o d.png --ocio-config odd.ocio --json --from", "ARRI LogC4").said(
        "unused-config"
    )
    assert "absent.ocio" in aces("preview a.exr -o e.png --ocio-config absent.ocio", code=2).err


@pytest.mark.parametrize(
    ("size", "aspect", "rows", "columns"),
    [
        ("48x48", 1, (12, 36), (0, 48)),
        ("100x10", 1, (0, 10), (40, 60)),
        ("48x48", 2, (18, 30), (0, 48)),
        ("30x20", 0.5, (0, 20), (5, 25)),
        ("7x50 --fill", 1, (0, 50), (0, 7)),
    ],
)
def test_a_size_is_exact_with_the_picture_centred_over_black(aces, size, aspect, rows, columns):
    write("a.exr", np.full((16, 32, 3), 0.5, "f2"), pixelAspectRatio=float(aspect), **AP0)
    width, height = map(int, size.split()[0].split("x"))
    wanted = np.zeros((height, width, 3))
    wanted[slice(*rows), slice(*columns)] = 0.5
    np.testing.assert_allclose(linear(aces, f"--size {size}"), wanted, atol=1e-4)


@pytest.mark.parametrize("layout", [{}, {"tiles": (32, 32)}, {"compression": "none"}])
@pytest.mark.parametrize(("size", "rows"), [((1000, 1400), 1400), ((250, 350), 350), ((1000, 200), 1400)])
def test_scaling_matches_pillows_linear_and_box_filters(aces, layout, size, rows):
    rgb = np.random.default_rng(1).random((700, 500, 3), np.float32)
    write("a.exr", rgb, **{"compression": "none", **layout}, **AP0)
    method = Image.Resampling.BILINEAR if size[0] > 500 else Image.Resampling.BOX
    wanted = np.array(Image.fromarray(rgb[..., 1]).resize((size[0], rows), method))
    top = (rows - size[1]) // 2
    got = linear(aces, f"--size {size[0]}x{size[1]} --fill -j 2")
    np.testing.assert_allclose(got[..., 1], wanted[top : top + size[1]], atol=1e-4)


@pytest.mark.parametrize("size", ["13x13", "61x61"])
def test_a_highlight_does_not_ring(aces, size):
    rgb = np.full((20, 20, 3), 0.25, "f2")
    rgb[9, 9] = 5000
    write("a.exr", rgb, **AP0)
    assert linear(aces, f"--size {size}").min() == pytest.approx(0.25, abs=1e-4)


def test_a_fault_map_keeps_an_exact_size_and_does_not_glare_in_hdr(aces):
    rgb = picture()
    rgb[3, 3] = np.nan
    write("a.exr", rgb, **AP0)
    aces("preview a.exr -o a.png --faults --size 640x360 --display Rec.2100-PQ")
    got = codes("a.png")
    assert got.shape == (360, 640, 3) and got.max() == round(0.58 * 65535)
    assert (got[:300] == (got.max(), 0, got.max())).all(axis=-1).sum() > 200


@pytest.mark.parametrize(
    "words",
    ["--size 0x5", "--size 1920", "--fill", "--size 8x8 --width 8", "--size 8x8 --faults", "--hold-missing"],
)
def test_options_that_make_no_sense_are_refused(refuses, words):
    write("a.exr", **AP0)
    refuses(2, f"preview a.exr -o a.png {words}")


def test_data_that_is_read_twice_gives_the_same_picture_and_fault_counts(aces, monkeypatch):
    depth = picture(dtype="f4")[..., 0]
    depth[2, 2] = np.nan
    write("z.exr", {"Z": depth})
    aces("preview z.exr -o kept.png --faults")
    monkeypatch.setattr(painter, "_MOST_KEPT_PIXELS", 0)
    aces("preview z.exr -o twice.png --faults")
    assert Path("kept.png").read_bytes() == Path("twice.png").read_bytes()


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_picture_is_turned_upright_as_pillow_turns_it(aces, orientation):
    rgb = np.random.default_rng(0).integers(0, 256, (6, 10, 3), np.uint8)
    write("a.exr", np.float32(rgb / 255), Orientation=orientation, **AP0)
    image = Image.fromarray(rgb)
    image.getexif()[274] = orientation
    wanted = ImageOps.exif_transpose(image)
    got = linear(aces, f"--size {wanted.width}x{wanted.height}")
    np.testing.assert_allclose(got * 255, np.array(wanted), atol=0.01)


def test_a_grade_reaches_outside_the_data_window_but_not_the_bars(aces):
    whole = np.zeros((20, 24, 3), "f2")
    whole[5:12, 7:16] = picture(7, 9)
    write("in/a.1.exr", whole, **AP0)
    write("in/a.2.exr", picture(7, 9), dataWindow=((7, 5), (15, 11)), displayWindow=((0, 0), (23, 19)), **AP0)
    grade = aces_cli.Cdl(offset=(0.2, 0.2, 0.25))
    assert aces_cli.preview_files("in", "out", grade=grade, size="40x15").ok
    first, second = (codes(f"out/a.{number}.png").astype(int) for number in (1, 2))
    assert np.abs(first - second).max() <= 1 and second[0, 12].min() > 10 and not second[:, :10].any()


def test_luminance_alone_is_a_grey_picture_unless_it_is_called_data(aces):
    grey = picture()[..., :1].repeat(3, axis=2)
    write("y.exr", {"Y": grey[..., 0]}, **AP0)
    write("rgb.exr", grey, **AP0)
    write("yaz.exr", {"Y": grey[..., 0], "A": np.ones_like(grey[..., 0]), "Z": grey[..., 0] * 2}, **AP0)
    aces("preview y.exr yaz.exr rgb.exr -o out")
    assert (codes("out/yaz.png") == codes("out/rgb.png")).all()
    assert (codes("out/y.png") == codes("out/rgb.png")).all()
    assert "no-colour" in aces("preview y.exr -o data.png --data-layers Y --json").codes


def test_a_frame_whose_main_picture_is_another_layer_is_named(aces):
    for number in (1, 3):
        write(f"in/a.{number}.exr", planes(picture()) | planes(picture(), "diffuse."), **AP0)
    write("in/a.2.exr", planes(picture(), "diffuse."), **AP0)
    assert "in frame 2," in aces("preview in -o out --json").said("inconsistent")
    assert not aces("preview in -o one --layer diffuse --json").codes


def test_a_studios_default_view_that_is_passed_over_is_named(aces, monkeypatch):
    write("a.exr", **AP0)
    monkeypatch.setenv("OCIO", ACES_1)
    assert "ACES 1.0 - SDR Video" in aces("preview a.exr -o a.png --json").said("unused-config")
    assert not aces("preview a.exr -o b.png --display sRGB --json").codes
    assert aces("preview a.exr -o d.png --json --display", "Gamma 2.2 Rec.709").codes == {"unused-config"}
    monkeypatch.setenv("OCIO", "absent.ocio")
    assert not aces("preview a.exr -o c.png --json").codes


def test_a_display_alone_keeps_the_aces_version_of_the_amf(aces):
    write("a.exr", **AP0)
    amf = """<aces:acesMetadataFile xmlns:aces="urn:ampas:aces:amf:v2.0" version="2.0"><aces:pipeline>
    <aces:outputTransform applied="false">
    <aces:transformId>urn:ampas:aces:transformId:v1.5:ODT.Academy.{}.a1.0.3</aces:transformId>
    </aces:outputTransform></aces:pipeline></aces:acesMetadataFile>"""
    Path("a.amf").write_text(amf.format("Rec709_100nits_dim"))
    assert not aces("preview a.exr -o a.png --amf a.amf --display sRGB --json").codes
    aces(f"preview a.exr -o b.png --ocio-config {ACES_1} --display sRGB")
    assert (codes("a.png") == codes("b.png")).all()
    assert aces("preview a.exr -o c.png --amf a.amf --display Rec.2100-PQ --json").codes == {"other-view"}
    named = "preview a.exr -o e.png --overwrite --amf a.amf --json --view"
    assert not aces(named, "ACES 1.0 - SDR Video").codes
    aces("preview a.exr -o f.png --amf a.amf")
    assert Path("e.png").read_bytes() == Path("f.png").read_bytes()
    assert not aces(named, "ACES 1.0 - SDR Video", "--display", "sRGB").codes
    assert not aces(named, SDR).codes and chunks("e.png")["cICP"] == chunks("f.png")["cICP"]
    assert aces(named, "ACES 2.0 - HDR 1000 nits (P3 D65)", code=2).refused(2, "displays that have it")
    Path("a.amf").write_text(amf.format("Unheard_of"))
    aces("preview a.exr -o d.png --amf a.amf --display sRGB")


def test_python_takes_a_size_as_a_pair():
    write("a.exr", **AP0)
    assert aces_cli.preview_files("a.exr", "out", size=(64, 36), fill=True, bits=16, format="tiff").ok
    assert codes("out/a.tif").shape == (36, 64, 3)


def test_the_table_spares_the_transform_and_does_not_depend_on_earlier_pixels():
    view, shown = find_view(), []
    ours, others = (picture(60, 60, np.float32, seed).reshape(-1, 3).T for seed in (1, 2))
    used = Table(lambda pixels: (shown.append(len(pixels)), view.show(pixels)))
    used.codes(others)
    assert (used.codes(ours) == Table(view.show).codes(ours)).all()
    shown.clear()
    used.codes(ours)
    assert sum(shown) < ours.shape[1] / 4


def test_bytes_depend_neither_on_jobs_nor_on_other_frames_and_exact_leaves_the_table_out(aces, monkeypatch):
    monkeypatch.setattr(display, "FEWEST_FOR_TABLE", 0)
    for number in (1, 2):
        write(f"in/a.{number}.exr", picture(40, 40, seed=number), **AP0)
    aces("preview in -o all -j 1")
    display._table.cache_clear()
    aces("preview in/a.2.exr -o one -j 2")
    assert Path("all/a.2.png").read_bytes() == Path("one/a.2.png").read_bytes()
    aces("preview in/a.2.exr -o exact.png --exact")
    transform = ocio.DisplayViewTransform(src="ACES2065-1", display="sRGB - Display", view=SDR)
    wanted = by_ocio(picture(40, 40, seed=2), transform).clip(0, 1) * 255
    assert np.abs(codes("exact.png") - wanted).max() < 0.51 < np.abs(codes("one/a.2.png") - wanted).max()


def test_a_highlight_that_opencolorio_turns_black_is_white(aces):
    write("a.exr", np.float16([[[139.75, 126.125, 41.59375]]]), **AP0)
    aces("preview a.exr -o a.png")
    assert codes("a.png").min() == 255


def test_views_lists_what_opencolorio_does_and_the_shell_completes_it(aces, refuses):
    config = ocio.Config.CreateFromFile(STUDIO)
    listed = aces("views --json").json["displays"]
    assert {one["name"]: one["views"] for one in listed} == {
        name: list(config.getViews(name)) for name in config.getDisplays()
    }
    assert listed == aces_cli.list_views() and f"{SDR}  (default)" in aces("views").out
    assert [one["name"] for one in listed if one["default"]] == ["sRGB - Display"]
    assert aces_cli.list_views(ocio_config=ACES_1)[0]["default_view"] == "ACES 1.0 - SDR Video"

    def completed(words, incomplete):
        items = ShellComplete(group, {}, "aces", "").get_completions(words.split(), incomplete)
        return [item.value for item in items]

    assert completed("preview --display", "rec.2") == ["Rec.2100-HLG", "Rec.2100-PQ"]
    assert completed("preview --display Rec.2100-HLG --view", "A") == ["ACES 2.0 - HDR 1000 nits (P3 D65)"]
    write("a.exr", **AP0)
    refuses(2, ["preview a.exr -o a.png --view", "ACES 2.0 - HDR 500 nits (P3 D65)"], "Rec.2100-PQ")


def test_a_label_keeps_the_shots_name_and_the_frame():
    name = "SHOW_101_sh0420_comp_main_acescg_v003.1001.exr"
    assert "".join(label_lines(name, 160)) == name
    lines = label_lines(f"sh0420_{'long_' * 60}v003.1001.exr", 160)
    assert len(lines) == 4 and lines[0].startswith("sh0420_") and lines[-1].endswith(".1001.exr")


def test_a_sheet_tells_shots_apart_whose_frames_have_one_name(aces):
    for shot in ("sh010", "sh020"):
        write(f"{shot}/plate.1001.exr", picture(90, 160), **AP0)
    aces("preview sh010 sh020 -o sheet.png --contact-sheet --width 328 --bits 16")
    first, second = np.split(codes("sheet.png"), 2, axis=1)
    assert (first[:92] == second[:92]).all() and (first[92:] != second[92:]).any()


@pytest.mark.parametrize("space", ["acescg", "acescct", "arri_logc4"])
def test_the_raw_view_shows_the_files_own_values(aces, space):
    write("a.exr", np.full((2, 2, 3), (0.5, 0.1, 0.05), "f4"))
    np.testing.assert_allclose(linear(aces, f"--from {space}")[0, 0], (0.5, 0.1, 0.05), atol=1e-5)


def test_a_studios_active_lists_leave_the_built_in_config_alone(aces):
    write("a.exr", **AP0)
    aces("preview a.exr -o usual.png")
    studio = {"OCIO_ACTIVE_VIEWS": "Rec.709,Raw", "OCIO_ACTIVE_DISPLAYS": "Rec.2100-PQ - Display"}
    command("preview", "a.exr", "-o", "studio.png", env=os.environ | studio, check=True)
    assert Path("studio.png").read_bytes() == Path("usual.png").read_bytes()


def test_a_layer_name_that_fits_several_is_a_guess_and_a_views_name_is_its_picture(aces):
    depth = np.ones((20, 24), "f4")
    masks = {f"{name}.{eye}.mask": depth for name in "ab" for eye in ("left", "right")}
    write("a.exr", planes(picture()) | masks, multiView=["right", "left"], **AP0)
    aces("preview a.exr -o main.png")
    assert not aces("preview a.exr -o right.png --layer right --json").codes
    assert (codes("right.png") == codes("main.png")).all()
    assert "also fits b.left" in aces("preview a.exr -o left.png --layer left --json").said("guessed-layer")
