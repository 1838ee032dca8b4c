"""`aces diff`: each code, the measure, and layouts that store the same picture differently."""

import os
import shutil
from pathlib import Path

import numpy as np
import OpenEXR
import pytest

from aces_cli import diff_files
from aces_cli.codes import DIFF_CODES
from tests import support
from tests.support import AP0, AP1, AP1_XY, ROOT, picture, planes, write

DEPTH = np.linspace(1, 9, 480, dtype="f4").reshape(20, 24)


def second(rgb=None, depth=DEPTH, tags=AP0, path="b/x.2.exr", **header):
    channels = planes(picture() if rgb is None else rgb) | ({} if depth is None else {"Z": depth})
    return write(path, channels, **tags, **header)


def changed(value, pixels=None):
    pixels = picture() if pixels is None else pixels.copy()
    pixels[3, 7] = value
    return pixels


@pytest.fixture(autouse=True)
def pair(workdir):
    for path in ("a/x.1.exr", "a/x.2.exr", "b/x.1.exr", "b/x.2.exr"):
        second(path=path)


CASES = [
    ("unreadable", lambda: os.truncate("b/x.2.exr", 900), ""),
    ("pixels-differ", lambda: second(changed(9)), ""),
    ("pixels-differ", lambda: second(tags=AP1), ""),
    ("data-differs", lambda: second(depth=np.nextafter(DEPTH, 99)), ""),
    ("nan-differs", lambda: second(changed(np.nan)), ""),
    ("nan-differs", lambda: second(changed(np.inf)), ""),
    ("window-differs", lambda: second(displayWindow=((0, 0), (9, 9))), ""),
    ("layers-differ", lambda: second(depth=None), ""),
    ("frames-differ", lambda: os.remove("b/x.2.exr"), ""),
    ("attribute-differs", lambda: second(owner="b"), "--attributes"),
    ("untagged", lambda: second(tags={}), ""),
    ("tag-conflict", lambda: second(chromaticities=AP1_XY), ""),
    ("video-range", lambda: shutil.copy(support.CASES / "images" / "legal709.dpx", "b/x.2.exr"), ""),
    ("missing-frames", lambda: [os.remove(f"{side}/x.2.exr") for side in "ab"], "--frames 1-2"),
    ("left-out", lambda: write("a/still.exr"), "--frames 1-2"),
    ("passed-over", lambda: write("a/old/x.1.exr"), ""),
    ("other-name", lambda: [write(name, **AP0) for name in ("a/y_v1.exr", "b/y_v2.exr")], ""),
]
ELSEWHERE = {"unread-images", "rounded", "video-range"}  # with the other formats, in tests/raster


@pytest.mark.parametrize(("code", "spoil", "options"), CASES, ids=[case[0] for case in CASES])
def test_each_code_fails_one_pair_and_passes_another(aces, code, spoil, options):
    words, status = f"diff a b --strict -j 1 {options}", int(code not in ("left-out", "other-name"))
    assert aces(f"{words} --json").findings == []
    spoil()
    assert code in aces(f"{words} --json", code=status).codes
    assert f"[{code}]" in aces(f"{words} --junit r.xml --html r.html", code=status).out
    assert f"[{code}]" in Path("r.xml").read_text() and f">{code}<" in Path("r.html").read_text()
    assert code not in aces(f"{words} --json --ignore {code}", code=None).codes


def test_each_code_has_a_case_and_a_row_in_the_docs():
    assert set(DIFF_CODES) <= {case[0] for case in CASES} | ELSEWHERE
    assert all(f"`{code}`" in (ROOT / "docs" / "checks.md").read_text("utf-8") for code in DIFF_CODES)


def test_the_share_and_the_worst_pixel(aces):
    rgb = picture()
    rgb[3, 7, 1], rgb[9, 2, 0] = 1, 1
    second(rgb, path="a/x.2.exr", dataWindow=((10, 100), (33, 119)))
    rgb[3, 7, 1], rgb[9, 2, 0] = 4, 1.5
    second(rgb, dataWindow=((10, 100), (33, 119)))
    same, other = aces("diff a b --json --html r.html", code=1).json["files"]
    assert (same["ok"], same["other"], same["difference"]["pixels"]) == (True, "b/x.1.exr", 0)
    worst = other["difference"]["worst"]
    assert other["difference"]["share"] == 2 / 480
    assert [worst[key] for key in ("x", "y", "channel", "a", "b", "stops")] == [17, 103, "G", 1, 4, 2]
    assert [Path("r.html").read_text().count(f'alt="{x}"') for x in ("First", "Second", "Heat map")] == [
        1
    ] * 3


@pytest.mark.parametrize(
    ("a", "b", "options", "code"),
    [
        (10, 10.019, "", 0),
        (10, 10.021, "", 1),
        (0.001, 0.00119, "", 0),
        (0.001, 0.00121, "", 1),
        (10, 10.9, "--tolerance 0.1", 0),
        (10, 10.000001, "--exact", 1),
        (np.nan, np.nan, "--exact", 0),
        (np.inf, -np.inf, "", 1),
    ],
)
def test_the_tolerance_is_relative_above_a_tenth(aces, a, b, options, code):
    for name, value in (("a.exr", a), ("b.exr", b)):
        write(name, np.full((2, 2, 3), value, "f4"), **AP0)
    assert aces(f"diff a.exr b.exr --json {options}", code=code).json["ok"] == (not code)


@pytest.mark.parametrize("target", ["acescg", "acescct", "arri_logc4 --type float"])
def test_a_converted_copy_equals_its_source(aces, target):
    aces(f"convert a -o c --to {target}")
    assert diff_files("a", "c").ok and diff_files("c", "a").ok
    aces("diff a c --exact", code=1)


def test_real_pictures_equal_their_acescg_copies_and_not_their_lossy_ones(aces, samples):
    aces("to-acescg -o cg.exr", samples / "Carrots.exr")
    aces("to-acescg -o lossy.exr --compression dwaa", samples / "Carrots.exr")
    assert aces("diff --json", samples / "Carrots.exr", "cg.exr").json["ok"]
    assert "pixels-differ" in aces("diff --json", samples / "Carrots.exr", "lossy.exr", code=1).codes


@pytest.mark.parametrize("seed", range(8))
def test_storage_does_not_matter_and_every_changed_pixel_is_counted(aces, monkeypatch, seed):
    monkeypatch.setattr("aces_cli.jobs.compare.strips.CODED_REGION_BYTES", 1)
    rng = np.random.default_rng(seed)
    layouts = [
        {"tiles": (7, 5)},
        {"compression": "piz"},
        {"lineOrder": OpenEXR.DECREASING_Y},
        {"tiles": (16, 48)},
    ]
    rgb = picture(*rng.integers(30, 120, 2), seed=seed)
    mask = rng.random(rgb.shape[:2]) < 0.02
    write("a.exr", rgb, **layouts[seed % 4], **AP0)
    write("b.exr", (rgb * (1 + mask[..., None]) + mask[..., None]).astype("f4"), **rng.choice(layouts), **AP0)
    assert aces("diff a.exr b.exr --json", code=1).json["files"][0]["difference"]["pixels"] == mask.sum()


def test_deep_samples_and_lower_levels_are_compared(aces):
    channels = support.deep_channels()
    deep = {"type": OpenEXR.deepscanline, "compression": "zips", **AP0}
    write("a.exr", channels, **deep)
    write("b.exr", channels, tiles=(4, 4), **deep)
    aces("diff a.exr b.exr --exact")
    channels["Z"][0, 0] = channels["Z"][0, 0] + 1
    write("b.exr", channels, **deep)
    assert aces("diff a.exr b.exr --json", code=1).codes == {"data-differs"}
    for name, seed in (("a.exr", 0), ("b.exr", 1)):
        support.write_levels(name, 8, 8, (8, 8), 0, seed=seed)
    assert aces("diff a.exr b.exr --json", code=1).findings[0]["count"] == 64 + 16 + 4 + 1


def test_folders_are_paired_by_name_and_lone_files_whatever_their_numbers(aces):
    aces("diff a/x.1.exr b/x.2.exr")
    shutil.copy("a/x.1.exr", "a/y.exr")
    assert aces("diff a b --json", code=1).json["findings"][0]["sequence"] == "a/y.exr"


def test_a_multipart_render_equals_its_converted_copy(aces, cases):
    aces("to-aces blender5-multipart.exr -o out.exr")
    assert aces("diff blender5-multipart.exr out.exr --json --strict").findings == []


def test_rounding_a_saturated_light_in_another_space_is_no_difference(aces):
    lights = (np.eye(3)[:, None] * np.geomspace(1, 5000, 200)[:, None]).astype("f2")
    write("cg.exr", lights, **AP1)
    aces("to-aces cg.exr -o aces.exr")
    assert aces("diff cg.exr aces.exr --json").json["ok"]
    write("brighter.exr", lights * np.float16(1.01), **AP1)
    assert "100 %" in aces("diff brighter.exr aces.exr --json", code=1).said("pixels-differ")
