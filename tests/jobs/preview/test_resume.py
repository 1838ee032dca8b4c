"""A picture is kept only if its source and its work are as they were."""

import os
from pathlib import Path

import pytest
from PIL import Image, PngImagePlugin

from aces_cli.jobs.preview.record import picture_digests
from tests.support import AP0, picture, write

CONFIG = """ocio_profile_version: 2
environment: {SHOT: a}
search_path: .
roles: {default: aces, aces_interchange: aces}
displays:
  monitor:
    - !<View> {name: show, colorspace: shown}
colorspaces:
  - !<ColorSpace> {name: aces}
  - !<ColorSpace> {name: shown, from_scene_reference: !<FileTransform> {src: $SHOT.spi1d}}
"""
OUTPUTS = ["-o out", "-o out --format jpeg", "-o sheet.png --contact-sheet"]


def lut(name, white):
    Path(f"{name}.spi1d").write_text(f"Version 1\nFrom 0 1\nLength 2\nComponents 1\n{{\n0\n{white}\n}}\n")


@pytest.fixture
def made(aces):
    """Runs a resuming preview, and gives the number of frames that it made."""
    for number in (1, 2):
        write(f"in/a.{number}.exr", picture(seed=number), **AP0)
    return lambda words: aces(f"preview in --skip-existing --overwrite --json {words}").json["converted"]


@pytest.mark.parametrize("output", OUTPUTS)
def test_a_sources_bytes_count_and_its_date_does_not(made, output):
    assert made(output) == 2
    os.utime("in/a.1.exr", (4e9, 4e9))
    assert made(output) == 0
    write("in/a.1.exr", picture(seed=9), **AP0)
    os.utime("in/a.1.exr", (1e9, 1e9))
    assert made(output) == (2 if "sheet" in output else 1)


@pytest.mark.parametrize("output", OUTPUTS[::2])
def test_an_edited_lut_in_the_config_or_another_shot_variable_counts(made, output, monkeypatch):
    Path("show.ocio").write_text(CONFIG)
    lut("a", 1)
    lut("b", 0.7)
    words = f"{output} --ocio-config show.ocio --display monitor"
    assert [made(words), made(words)] == [2, 0]
    lut("a", 0.5)
    assert [made(words), made(words)] == [2, 0]
    monkeypatch.setenv("SHOT", "b")
    assert made(words) == 2


@pytest.mark.parametrize(
    "option",
    ["--exposure 1e-7", "--bits 16", "--exact", "--width 9", "--faults", "--from acescg", "--view raw"],
)
def test_each_shaping_option_counts(made, option):
    assert [made("-o out"), made(f"-o out {option}"), made(f"-o out {option}")] == [2, 2, 0]


def test_equal_work_in_another_folder_has_equal_digests(made, aces):
    made("-o out")
    os.rename("in", "moved")
    aces("preview moved -o again --display srgb --from aces")
    assert (
        picture_digests("out/a.1.png") == picture_digests("again/a.1.png") != picture_digests("out/a.2.png")
    )


def test_a_sheet_with_a_failed_frame_is_never_kept(made, aces):
    Path("in/a.2.exr").write_bytes(b"")
    for _ in range(2):
        aces("preview in -o sheet.png --contact-sheet --skip-existing --overwrite", code=1)


def test_frames_left_from_a_longer_run_are_named(made, aces):
    made("-o out")
    assert "stale-frames" in aces("preview in -o out --frame-offset 1 --overwrite --json").codes


@pytest.mark.parametrize(
    "comment", ["", "aces preview: {layer}; steps: {view}; sRGB - Display; width 1920; exposure 0"]
)
def test_a_picture_of_an_earlier_release_is_judged_by_its_words_and_its_date(made, aces, comment):
    made("-o out")
    text = PngImagePlugin.PngInfo()
    text.add_text(
        "comment",
        comment.format(
            layer="rgba (R, G, B): colour, it is the picture", view="ACES 2.0 - SDR 100 nits (Rec.709)"
        ),
    )
    Image.new("RGB", (24, 20)).save("out/a.1.png", pnginfo=text)
    assert made("-o out") == 0
    os.utime("in/a.1.exr", (4e9, 4e9))
    assert aces("preview in -o out --skip-existing --json").codes == {"newer-input"}
    assert made("-o out") == 1


@pytest.mark.parametrize("suffix", ["png", "jpg", "tif", "ppm"])
def test_a_picture_that_is_cut_anywhere_is_made_again(made, aces, suffix):
    words = f"preview in/a.1.exr -o a.{suffix} --skip-existing"
    aces(words)
    whole = Path(f"a.{suffix}").read_bytes()
    for length in (0, 2, 9, 30, 150, len(whole) // 2, len(whole) - 1):
        Path(f"a.{suffix}").write_bytes(whole[:length])
        aces(words)
        assert Path(f"a.{suffix}").read_bytes() == whole


@pytest.mark.parametrize(
    ("name", "mode", "tail", "options"),
    [
        ("a.jpg", "RGB", bytes(64), ""),  # as a phone appends a film
        ("a.png", "RGB", bytes(64), ""),
        ("a.jpg", "CMYK", b"", ""),
        ("a.tif", "RGB", b"", ""),
        ("a.tif", "F", b"", ""),
        ("a.ppm", "RGB", b"", ""),
        ("a.png", "RGB", b"", "--size 24x20"),
    ],
)
def test_another_programs_picture_is_neither_kept_nor_replaced_unasked(made, aces, name, mode, tail, options):
    Image.new(mode, (24, 20)).save(name)
    Path(name).write_bytes(theirs := Path(name).read_bytes() + tail)
    words = f"preview in/a.1.exr -o {name} --skip-existing --json {options}"
    assert "--overwrite" in aces(words, code=1).said("failed") and Path(name).read_bytes() == theirs
    assert aces(f"{words} --overwrite").json["converted"] == 1
