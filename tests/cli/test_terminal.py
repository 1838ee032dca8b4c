"""What a person reads: short reports, advice that runs, colour, help and completion."""

import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from aces_cli.cli.group import aces as group
from tests.support import (
    AP0,
    AP0_XY,
    AP1,
    ROOT,
    command,
    picture,
    planes,
    words_of,
    write,
    write_parts,
    write_sequence,
)

RENDER = "blender5-multipart.exr"


def with_nan(dtype="f2"):
    rgb = picture(dtype=dtype)
    rgb[3, 7] = np.nan
    return rgb


def test_a_render_with_many_passes_gets_a_short_report(aces, cases):
    assert len(aces(f"validate-range {RENDER}").out.splitlines()) <= 3
    assert len(aces(f"validate-range {RENDER} -v").out.splitlines()) > 130
    assert len(aces(f"validate-delivery {RENDER}", code=1).out.splitlines()) <= 4
    assert "out-of-range" in aces("validate-range grey.exr").out
    text = aces(f"info {RENDER}").out
    assert len(text.splitlines()) == 46 + 3 and "ViewLayer.Combined: RGBA float" in text
    assert "untagged" not in text + aces(f"info -v {RENDER}").out


def test_one_nan_pixel_is_one_error_in_text_and_three_in_json(aces):
    for frame in (1, 2):
        write(f"in/a.{frame}.exr", with_nan(), **AP0)
    *_, line, verdict = aces("validate-range in", code=1).out.splitlines()
    assert "[1-2]: NaN in B, G, R (6 values, first at x=7 y=3 of frame 1)" in line
    assert verdict.endswith("1 error, 0 warnings")
    assert len(aces("validate-range in --json", code=1).findings) == 6


def test_a_full_disk_is_two_lines(aces, monkeypatch):
    def full(*arguments):
        raise OSError(28, "No space left on device")

    write_sequence("in/a.%04d.exr", range(1, 31), **AP0)
    Path("in/a.0009.exr").write_text("not an image")
    monkeypatch.setattr("os.link", full)
    monkeypatch.setattr("os.replace", full)
    result = aces("to-acescg in -o out -j 1 --json", code=1)
    first, damaged, others, _ = result.err.splitlines()
    assert "space" in first and "a.0009.exr" in damaged and "[2-8,10-30]: failed like in/a.0001.exr" in others
    assert len(result.findings) == 30


def sequence(pixels=None, **header):
    return lambda: [write(f"my shot/a.{n:04}.exr", pixels, **header) for n in (1, 2)]


def copy(name):
    return lambda: (os.mkdir("my shot"), shutil.copy(name, "my shot"))


CONTAINER = "validate-delivery --profile st2065-4"
ADVICE = [
    ("nan", "validate-range", sequence(with_nan(), **AP0)),
    ("nan", "validate-range", sequence(with_nan("f4"), colorInteropID="ocio:acescct_ap1_scene")),
    ("inf", "validate-delivery", sequence(picture() + np.float16(np.inf), **AP1)),
    ("untagged", "validate-delivery", sequence()),
    ("wrong-space", "validate-delivery", sequence(**AP1)),
    ("wrong-space", "validate-delivery", copy(RENDER)),
    ("wrong-type", "validate-delivery", copy(RENDER)),
    ("wrong-compression", "validate-delivery", sequence(compression="rle", **AP0)),
    ("container", "validate-delivery", sequence(acesImageContainerFlag=1, chromaticities=AP0_XY)),
    ("wrong-compression", CONTAINER, sequence(**AP0)),
    ("container", CONTAINER, sequence(planes(picture()) | planes(picture(), "spec."), **AP0)),
    ("container", CONTAINER, copy(RENDER)),
    (
        "tag-conflict",
        "validate-delivery",
        lambda: write_parts("my shot/a.exr", {"rgba": (None, AP0), "diffuse": (None, AP1)}),
    ),
    ("layer-pattern", "validate-range --data-layers none", sequence(**AP0)),
    ("layer-pattern", "to-acescg -o out --data-layers none", sequence(**AP0)),
    ("layer-pattern", "to-acescg -o out --layers none --layers rgba", sequence(**AP0)),
    ("failed", "to-acescg -o out --nonfinite error", sequence(with_nan(), **AP0)),
    ("failed", "from-acescg -o out", sequence(**AP0)),
]


@pytest.mark.parametrize(("code", "words", "make"), ADVICE, ids=[case[0] for case in ADVICE])
def test_advice_runs_as_printed_and_mends_the_fault(aces, cases, code, words, make):
    make()
    result = aces(words, "my shot", code=None)
    lines = [x for x in result.out.splitlines() if x.endswith(f"[{code}]")] or result.err.splitlines()
    advice = words_of(re.findall("`aces ([^`]*)`", "".join(lines))[0])
    aces(*advice, code=int(advice[0] == "validate-range"))
    if "fixed/" in advice and code != "failed":
        assert code not in aces(words, "fixed", "--json", code=None).codes


def test_every_other_command_that_a_message_names_runs(aces):
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "aces_cli").rglob("*.py"))
    messages = re.sub(r'(?s)""".*?"""', "", source)
    named = set(re.findall(r"`aces ([a-z][^`]*)`", messages)) - {"to-aces", "info", "validate-range"}
    assert "spaces --ocio" in named and all(aces(words).out for words in named)


def test_colour_is_for_terminals_that_allow_it(aces, monkeypatch):
    write("a.exr", with_nan())
    assert "\x1b" not in aces("validate-delivery a.exr", code=1).out
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    text = aces("validate-delivery a.exr", code=1).out
    assert re.findall("\x1b\\[[\\d;]+m(\\w+)\x1b\\[0m", text) == ["error", "warning", "FAILED"]
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b" not in aces("validate-delivery a.exr", code=1).out


@pytest.mark.parametrize("name", group.list_commands(None))
def test_help_lists_each_option_once(aces, name):
    text = aces(f"help {name}").out
    assert text == aces(f"{name} --help").out and f"  {name} " in aces("help").out
    flags = [max(x.opts, key=len) for x in group.get_command(None, name).params if x.opts[0].startswith("-")]
    assert sorted(re.findall(r"(?m)^  (?:-\w, )?(--[\w-]+)(?!, -)", text)) == sorted([*flags, "--help"])
    assert ("\nOptions:" in text) == (len(flags) < 9)


def test_a_family_of_spaces_is_suggested(refuses):
    refuses(2, "value 1 1 1 --to aces --from slog3", "mean 'S-Log3 S-Gamut3', 'S-Log3 S-Gamut3.Cine'")
    refuses(2, "value 1 1 1 --to aces --from srgb_enc", "mean 'sRGB Encoded Rec.709", "'sRGB Encoded AP1'")


@pytest.mark.parametrize(
    ("words", "expected"),
    [("convert --to acesc", "acescct"), ("preview --from slog", "slog3_sgamut3"), ("help to-", "to-acescg")],
)
def test_the_shell_completes_spaces_and_commands(words, expected):
    asked = {
        "_ACES_COMPLETE": "bash_complete",
        "COMP_WORDS": f"aces {words}",
        "COMP_CWORD": str(words.count(" ") + 1),
    }
    assert f"plain,{expected}" in command(env=os.environ | asked, text=True).stdout.split()
