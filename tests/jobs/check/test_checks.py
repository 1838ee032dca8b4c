"""Each code has a failing delivery, a passing one, and a row in the docs."""

import os
import shutil
from fractions import Fraction

import numpy as np
import OpenEXR
import pytest

from aces_cli.codes import CHECK_CODES
from tests import support
from tests.delivery.test_delivery import CASES as DELIVERY_CASES
from tests.support import AP0, AP0_XY, AP1, AP1_XY, ROOT, picture, planes, to_cct, write, write_sequence

SECOND = "shot/a.1002.exr"


def with_pixel(value, dtype="f2"):
    rgb = picture(dtype=dtype, seed=5)
    rgb[3, 7] = value
    return lambda: write(SECOND, rgb, **AP0)


def timecode(hours, minutes, seconds, frames, drop=False):
    code = OpenEXR.TimeCode()
    code.hours, code.minutes, code.seconds, code.frame, code.dropFrame = hours, minutes, seconds, frames, drop
    return code


def stamp(*codes, **header):
    for frame, code in enumerate(codes, 1001):
        write(f"shot/a.{frame}.exr", picture(seed=frame), timeCode=timecode(*code), **header, **AP0)


# The code, its severity, how to break a good delivery, and the options that look for it.
CASES = [
    ("unreadable", "error", lambda: os.truncate(SECOND, 500), ""),
    ("nan", "error", with_pixel(np.nan), ""),
    ("inf", "error", with_pixel(-np.inf), ""),
    ("out-of-range", "error", with_pixel(65505, "f4"), ""),
    ("out-of-range", "error", with_pixel(-1.5), "--min -1"),
    ("out-of-range", "error", with_pixel(9000), "--max 8000"),
    (
        "outside-ap1",
        "error",
        lambda: write(SECOND, picture() * np.float16([0, 0, 1]), **AP0),
        "--max-outside-ap1 5",
    ),
    ("wrong-space", "error", lambda: write(SECOND, **AP1), ""),
    ("wrong-space", "error", lambda: write(SECOND, colorInteropID="mystery"), ""),
    ("wrong-type", "error", with_pixel(1, "f4"), ""),
    ("wrong-compression", "error", lambda: write(SECOND, compression="dwaa", **AP0), ""),
    ("wrong-resolution", "error", lambda: write(SECOND, picture(20, 25), **AP0), "--resolution 24x20"),
    ("tag-conflict", "error", lambda: write(SECOND, chromaticities=AP1_XY, **AP0), ""),
    ("tag-conflict", "error", lambda: write(SECOND, acesImageContainerFlag=1, **AP1), ""),
    ("untagged", "warning", lambda: write(SECOND), ""),
    ("container", "error", lambda: write(SECOND, acesImageContainerFlag=1, chromaticities=AP0_XY), ""),
    ("unsafe-name", "warning", lambda: write("shot/é b.exr", **AP0), ""),
    (
        "layer-pattern",
        "warning",
        lambda: write(SECOND, planes(picture(), "x."), **AP0),
        "--color-layers rgba",
    ),
    ("missing-frames", "error", lambda: os.remove(SECOND), ""),
    ("missing-frames", "error", lambda: os.remove("shot/a.1003.exr"), "--frames 1001-1003"),
    ("duplicate-number", "error", lambda: write("shot/a.1002.EXR", **AP0), ""),
    ("mixed-padding", "error", lambda: os.rename(SECOND, "shot/a.01002.exr"), ""),
    ("inconsistent", "error", lambda: write(SECOND, compression="piz", **AP0), ""),
    ("inconsistent", "error", lambda: write(SECOND, picture(20, 25), **AP0), ""),
    (
        "inconsistent",
        "error",
        lambda: write(SECOND, {**planes(picture()), "A": picture()[..., 0]}, **AP0),
        "",
    ),
    ("inconsistent", "error", lambda: write(SECOND), ""),
    ("timecode", "warning", lambda: stamp(*[(1, 0, 0, 0)] * 3), ""),
    ("timecode", "warning", lambda: stamp((1, 0, 0, 0), (1, 0, 0, 1), (1, 0, 0, 3)), ""),
    ("black-frame", "warning", lambda: write(SECOND, np.zeros((20, 24, 3), "f2"), **AP0), ""),
    ("repeated-frame", "warning", lambda: write(SECOND, picture(seed=1001), owner="another", **AP0), ""),
    ("looks-log", "warning", lambda: write(SECOND, to_cct(picture(dtype=float)).astype("f2"), **AP0), ""),
    ("unchecked", "warning", lambda: write("shot/a.1004.exr.part"), ""),
    ("subfolders", "note", lambda: os.mkdir("shot/old"), ""),
    ("passed-over", "warning", lambda: write("shot/old/a.1001.exr"), ""),
    ("left-out", "note", lambda: write("shot/still.exr"), "--frames 1001-1003"),
    ("guessed-layer", "note", lambda: write("shot/b.exr", planes(picture(), "foo."), **AP0), ""),
    ("looks-like-data", "note", lambda: write(SECOND, -picture(), **AP0), ""),
    (
        "adopted-neutral",
        "note",
        lambda: write(SECOND, adoptedNeutral=(0.3, 0.3), **AP0),
        "--max-outside-ap1 100",
    ),
    (
        "shadowed-space",
        "note",
        lambda: shutil.copy(support.CASES / "show.ocio", "."),
        "--ocio-config show.ocio --from rec2020",
    ),
]


@pytest.fixture(autouse=True)
def shot(workdir):
    write_sequence("shot/a.%d.exr", (1001, 1002, 1003), **AP0)


@pytest.mark.parametrize(("code", "severity", "spoil", "options"), CASES, ids=[case[0] for case in CASES])
def test_each_code_fails_one_delivery_and_passes_another(aces, code, severity, spoil, options):
    words = f"validate-delivery shot --strict --json -j 1 {options}"
    if code == "duplicate-number" and os.path.exists("SHOT"):
        pytest.skip("this volume cannot hold two names that differ only in case")
    if "show.ocio" in options:  # one that has none of our names
        shutil.copy(support.CASES / "v1.ocio", "show.ocio")
    assert aces(words).findings == []
    spoil()
    assert (code, severity) in {
        (f["code"], f["severity"]) for f in aces(words, code=int(severity != "note")).findings
    }
    assert code not in aces(f"{words} --ignore {code}", code=None).codes


def test_each_code_has_a_case_and_a_row_in_the_docs():
    """Codes that need more than a spoilt frame have their cases beside their own rules."""
    tests = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    elsewhere = set(CHECK_CODES) - {case[0] for case in CASES + DELIVERY_CASES}
    assert [code for code in elsewhere if f'"{code}"' not in tests] == []
    rows = [
        line.split("|")[1:-1]
        for line in (ROOT / "docs" / "checks.md").read_text(encoding="utf-8").splitlines()
    ]
    documented = {row[0].strip(" `") for row in rows if len(row) == 4 and all(map(str.strip, row))}
    assert set(CHECK_CODES) <= documented


def test_warnings_fail_only_when_strict_and_ignoring_lets_a_delivery_pass(aces):
    write("lone.exr")
    assert aces("validate-delivery lone.exr --json").json["ok"]
    aces("validate-delivery lone.exr --strict", code=1)
    aces("validate-delivery lone.exr --strict --ignore untagged,nan")


def test_negative_and_bright_values_are_valid(aces):
    write("a.exr", np.float32([[[-65504, 65504, -0.0]]]))
    stats = aces("validate-range a.exr --json").json["files"][0]["channels"]
    assert {s["name"]: (s["min"], s["max"]) for s in stats} == {
        "R": (-65504,) * 2,
        "G": (65504,) * 2,
        "B": (0, 0),
    }


@pytest.mark.parametrize("layout", [{}, {"tiles": (8, 8)}, {"lineOrder": OpenEXR.DECREASING_Y}])
def test_the_first_fault_is_given_in_data_window_coordinates(aces, monkeypatch, layout):
    monkeypatch.setattr("aces_cli.exr.regions.CODED_REGION_BYTES", 1)
    monkeypatch.setattr("aces_cli.exr.regions.FEWEST_PIXELS", 1)
    rgb = picture(40, 24)
    rgb[3, 20, 1] = rgb[5, 2, 1] = rgb[39, 0, 1] = np.nan
    write("a.exr", rgb, dataWindow=((-10, 100), (13, 139)), **layout)
    (found,) = aces("validate-range a.exr --json", code=1).findings
    assert found | {"message": ""} == {
        "code": "nan",
        "severity": "error",
        "message": "",
        "count": 3,
        "part": 0,
        "channel": "G",
        "first": [10, 103],
    }


def test_lower_levels_are_checked(aces):
    support.write_levels("mip.exr", 8, 8, (8, 8), 0)
    tops = [image.rgb().max() for image in support.read_all("mip.exr").values()]
    lows = [image.rgb().min() for image in support.read_all("mip.exr").values()]
    beyond = sum((image.rgb() > 0.1).sum() for image in support.read_all("mip.exr").values())
    result = aces("validate-range mip.exr --max 0.1 --json", code=1)
    stats = result.json["files"][0]["channels"]
    assert (min(s["min"] for s in stats), max(s["max"] for s in stats)) == (min(lows), max(tops))
    assert sum(finding["count"] for finding in result.findings) == beyond


def test_the_share_outside_ap1_is_measured_in_the_files_space(aces):
    rgb = np.ones((10, 10, 3), "f2")
    rgb[0, :3] = 1, 0, 0
    write("ap0.exr", rgb, **AP0)
    write("ap1.exr", rgb, **AP1)
    aces("validate-range ap1.exr --max-outside-ap1 0")
    aces("validate-range ap0.exr --max-outside-ap1 3")
    assert aces("validate-range ap0.exr --max-outside-ap1 2.9 --json", code=1).findings[0]["count"] == 3


def test_everything_is_found_in_one_pass_and_headers_only_skips_pixels(aces):
    write("a b.exr", np.full((4, 4, 3), np.nan, "f4"), compression="rle", chromaticities=AP0_XY, **AP1)
    headers = {"wrong-space", "wrong-type", "wrong-compression", "tag-conflict", "unsafe-name"}
    assert aces("validate-delivery --json", "a b.exr", code=1).codes == headers | {"nan"}
    assert aces("validate-delivery --json --headers-only", "a b.exr", code=1).codes == headers


@pytest.mark.parametrize(
    "codes",
    [
        [(0, 0, 59, 23), (0, 1, 0, 0), (0, 1, 0, 1)],
        [(0, 0, 0, 23), (0, 0, 0, 24), (0, 0, 1, 0)],
        [(23, 59, 59, 29), (0, 0, 0, 0), (0, 0, 0, 1)],
        [(0, 0, 59, 29, True), (0, 1, 0, 2, True), (0, 1, 0, 3, True)],
        [(0, 9, 59, 29, True), (0, 10, 0, 0, True), (0, 10, 0, 1, True)],
        [(0, 0, 0, n // 2) for n in range(10)],
    ],
)
def test_timecodes_that_advance_pass(aces, codes):
    stamp(*codes)
    aces("validate-delivery shot --strict -j 1")


def test_timecodes_are_held_to_the_stated_rate_and_to_drop_frame(aces):
    stamp((0, 0, 0, 23), (0, 0, 1, 0), (0, 0, 1, 1), framesPerSecond=Fraction(25))
    assert aces("validate-delivery shot --json").json["findings"][0]["frames"] == "1002"
    stamp((0, 0, 59, 29), (0, 1, 0, 2), (0, 1, 0, 3))
    assert aces("validate-delivery shot --json").codes == {"timecode"}


def test_several_shots_are_several_sequences_and_gaps_are_ranges(aces):
    write_sequence("shot/b_%03d.exr", (1, 2, 6, 8), compression="piz", **AP0)
    write_sequence("shot/still_v%03d.exr", (1, 4), **AP0)
    write_sequence("shot/c.%04d.exr", (9999, 10000), **AP0)
    shutil.copytree("shot", "shot/older", ignore=shutil.ignore_patterns("b_*"))
    (found,) = aces("validate-delivery shot -r --json", code=1).findings
    assert (found["sequence"], found["frames"], found["count"]) == ("shot/b_###.exr", "3-5,7", 4)


def test_info_folds_a_sequence_and_gives_its_evidence(aces):
    stamp((1, 0, 0, 0), (1, 0, 0, 1), (1, 0, 0, 2), chromaticities=AP1_XY)
    (entry,) = aces("info shot --json").json["files"]
    assert (entry["path"], entry["frames"], entry["space"]) == ("shot/a.####.exr", "1001-1003", "ACES2065-1")
    text = aces("info shot").out
    for word in (
        "24x20",
        "zip",
        "01:00:00:00 to 01:00:00:02",
        "colorInteropID = lin_ap0_scene",
        "those of ACEScg",
    ):
        assert word in text
    write(SECOND, compression="piz")
    assert [entry["frames"] for entry in aces("info shot --json").json["files"]] == ["1001,1003", "1002"]
