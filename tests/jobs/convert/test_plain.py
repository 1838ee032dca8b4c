"""One picture as bare R, G, B and A; a finished picture brought back; and one line for one cause."""

import numpy as np
import pytest
from PIL import Image

from tests.support import AP0, header, picture, planes, read, read_all, same_bits, write

BLENDER = "blender5-multipart.exr"
RGB, ALPHA = picture(), picture(seed=1)[..., 0].clip(0, 1)


def test_a_blender_render_becomes_one_part_in_any_space_and_codec(aces, cases):
    run = aces(f"to-acescg {BLENDER} --plain --compression piz -o a.exr --json")
    aces(f"to-acescg {BLENDER} -o whole.exr")
    (plain,) = read_all("a.exr").values()
    name = run.said("main-picture").split()[0]
    whole = next(image for image in read_all("whole.exr").values() if image.attributes["name"] == name)
    assert list(plain.channels) == list("RGBA") and plain.attributes["compression"] == "piz"
    assert same_bits(plain.rgb(names="RGBA"), whole.rgb(f"{name}.", "RGBA"))
    assert not any(key.startswith("cryptomatte") for key in plain.attributes) and "dropped" in run.codes


@pytest.mark.parametrize(
    ("words", "names", "tag"),
    [
        ("diffuse", "RGBA", "lin_ap0_scene"),
        ("diffuse --drop-alpha", "RGB", "lin_ap0_scene"),
        ("N", "RGB", "data"),
    ],
)
def test_layers_chooses_the_picture(aces, words, names, tag):
    other = picture(seed=2)
    write("a.exr", planes(other) | {"A": ALPHA} | planes(RGB, "diffuse.") | planes(RGB, "N."), **AP0)
    aces(f"to-aces a.exr -o b.exr --strict --plain --layers {words}")
    assert list(read("b.exr").channels) == list(names) and same_bits(read("b.exr").rgb(), RGB)
    assert header("b.exr")["colorInteropID"] == tag


def test_a_pass_never_stands_in_for_the_beauty_in_silence(aces):
    write("in/a.1.exr", planes(RGB) | planes(RGB, "diffuse."), **AP0)
    write("in/a.2.exr", planes(RGB, "diffuse."), **AP0)
    files = aces("to-aces in -o out --plain --strict --json", code=1).json["files"]
    assert [file["ok"] for file in files] == [True, False] and "no beauty" in str(files[1])
    aces("to-aces in -o chosen --plain --strict --layers diffuse")


@pytest.mark.parametrize("words", ["--plain", "--container --drop-extra"])
def test_a_frame_that_gives_another_layer_than_its_sequence_is_named(aces, words):
    for frame in (1, 2, 3):
        composite = {} if frame == 2 else planes(RGB, "Composite.Combined.")
        write(f"in/a.{frame}.exr", planes(RGB, "ViewLayer.Combined.") | composite, **AP0)
    assert "frame 2" in aces(f"to-aces in -o out {words} --strict --json", code=1).said("inconsistent")
    aces(f"to-aces in -o chosen {words} --strict --layers ViewLayer.Combined")


def test_a_display_that_the_users_config_lacks_is_said_aloud(aces, cases):
    Image.new("RGB", (4, 4)).save("logo.png")
    run = aces("to-acescg logo.png -o a.exr --json --ocio-config v1.ocio --from-display Rec.2100-PQ")
    assert "unused-config" in run.codes


def test_a_blender_pass_has_its_view_layers_alpha_or_says_that_it_has_none(aces, cases):
    write("a.exr", planes(RGB, "fg.Combined.") | {"fg.Combined.A": ALPHA} | planes(RGB, "fg.DiffCol."), **AP0)
    aces("to-aces a.exr -o b.exr --plain --layers DiffCol")
    assert same_bits(read("b.exr").channels["A"], ALPHA)
    assert "no-alpha" in aces(f"to-aces {BLENDER} -o c.exr --plain --layers Emission --json").codes


def test_a_vector_becomes_rgb_and_one_channel_is_refused(aces, refuses):
    write("a.exr", planes(RGB) | planes(RGB, "N.", "XYZ") | {"Z": ALPHA}, **AP0)
    aces("to-acescg a.exr -o b.exr --plain --layers N")
    assert same_bits(read("b.exr").rgb(), RGB) and header("b.exr")["colorInteropID"] == "data"
    refuses(1, "to-acescg a.exr -o c.exr --plain --layers Z", "three channels", "ordinary EXR")


def test_a_lossy_codec_is_still_named(aces):
    write("a.exr", planes(RGB, "beauty.", "rgb"), **AP0)
    assert "lossy" in aces("to-acescg a.exr -o b.exr --plain --compression dwaa --json").codes


@pytest.mark.parametrize(
    ("words", "code"),
    [
        ("to-acescg --compression pxr24", "lossy"),
        ("to-acescg --compression dwaa", "lossy"),
        ("to-acescct --unpremultiply --drop-alpha", "no-alpha"),
        ("to-acescg --color-layers *", "layer-pattern"),
    ],
)
def test_one_cause_is_one_finding_for_all_the_parts(aces, cases, words, code):
    run = aces(f"{words} {BLENDER} -o a.exr --dry-run --json")
    assert [finding["code"] for finding in run.findings].count(code) == 1


def test_from_display_is_recorded_and_comes_before_a_grade(aces):
    Image.fromarray(np.full((4, 4, 3), 98, np.uint8)).save("logo.png")  # ACES 2 shows 0.18 as 0.383
    aces("to-acescg logo.png -o a.exr --strict --from-display", "sRGB - Display")
    assert "inverse of" in header("a.exr")["aces:history"]
    aces("grade logo.png -o b.exr --saturation 0.5 --from-display", "sRGB - Display")
    assert header("b.exr")["colorInteropID"] == "lin_ap0_scene"
    np.testing.assert_allclose(read("a.exr").rgb(), read("b.exr").rgb(), rtol=2e-3)
    assert 0.18 < read("a.exr").rgb().mean() < 0.25


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("to-acescg --from-view Raw", "needs --from-display"),
        ("to-acescg --from-display sRGB --from acescg", "both say"),
        ("from-acescg --from-display sRGB", "reads ACEScg"),
    ],
)
def test_from_display_refuses_a_second_source(refuses, words, cause):
    refuses(2, f"{words} {write('a.exr')} -o b.exr", cause)
