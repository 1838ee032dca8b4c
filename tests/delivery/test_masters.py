"""Deliveries of DPX and TIFF, under a profile's `format` and `bits`."""

import shlex
import shutil
from pathlib import Path

import pytest
import tifffile

from tests.support import AP0, CASES, codes_of, write, write_sequence

CHECK = "validate-delivery shot --profile show.toml --strict --json"
SECOND = "shot/a.1002.dpx"


def profile(text):
    Path("show.toml").write_text(f'extends = "studio"\n[image]\n{text}\n', encoding="utf-8")


@pytest.fixture(autouse=True)
def delivery(aces):
    write_sequence("in/a.%d.exr", [1001, 1002, 1003], **AP0)
    aces("convert in --to arri_logc4 --format dpx -o shot")
    profile('format = "dpx"\nbits = 16\nchannels = "RGB"\nspace = "ARRI LogC4"')


def again(words):
    return lambda aces: aces(f"convert in/a.1002.exr --overwrite {words}")


def as_tiff(aces):
    again("--to arri_logc4 -o a.tif")(aces)
    shutil.move("a.tif", SECOND)


def in_video_range(aces):
    shutil.copy(CASES / "images" / "legal709.dpx", SECOND)


# The code, how to break a good delivery, and the options that look for it.
FAULTS = [
    ("wrong-format", as_tiff, ""),
    ("wrong-format", lambda aces: write(SECOND, **AP0), ""),
    ("wrong-bits", again(f"--to arri_logc4 --bits 10 -o {SECOND}"), ""),
    ("wrong-space", again(f"--to slog3_sgamut3 -o {SECOND}"), ""),
    ("inconsistent", again(f"--to arri_logc4 --set Orientation:int=3 -o {SECOND}"), ""),
    ("wrong-channels", lambda aces: shutil.copy(CASES / "images" / "luma10_w16.dpx", SECOND), ""),
    ("unchecked", lambda aces: write("shot/a.1004.exr"), ""),
    ("video-range", in_video_range, "--max-outside-ap1 100 --from g24_rec709"),
]


@pytest.mark.parametrize(("code", "spoil", "options"), FAULTS)
def test_each_fault_of_a_dpx_delivery(aces, code, spoil, options):
    assert aces(f"{CHECK} {options}").findings == []
    spoil(aces)
    assert code in aces(f"{CHECK} {options}", code=1).codes


def test_the_advice_makes_what_the_profile_asks_for(aces):
    profile('format = "dpx"\nbits = 10\nspace = "ARRI LogC4"')
    words = shlex.split(aces(CHECK, code=1).said("wrong-bits").split("`")[1])
    aces(*words[1:], "shot", "-o", "fixed")
    aces(CHECK.replace("shot", "fixed"))


def test_another_programs_tiffs_pass_with_a_note_on_their_space(aces):
    shutil.rmtree("shot")
    Path("shot").mkdir()
    for frame in (1, 2):
        tifffile.imwrite(f"shot/a.{frame}.tif", codes_of(16, 8, 3) // frame, compression="zlib")
    profile('format = "tiff"\nbits = [16, 32]')
    assert aces(CHECK).codes == {"untagged"}
    profile('format = "tiff"\ncompression = "none"')
    assert "is zip, not none" in aces(CHECK, code=1).said("wrong-compression")


def test_a_derived_profile_passes_its_delivery(aces):
    text = aces("profile shot").out
    assert 'format = "dpx"' in text and "bits = [16]" in text
    Path("show.toml").write_text(text, encoding="utf-8")
    aces(CHECK)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("bits = 16", "for DPX and TIFF"),
        ('format = "png"', "exr, dpx, tiff"),
        ('format = ["dpx", "tiff"]', "one format"),
        ('format = "dpx"\nbits = 14', "32 for float"),
        ('format = "dpx"\ntype = "half"', "give bits"),
        ('format = "dpx"\ncompression = "piz"', "choose from none"),
        ('format = "tiff"\ncontainer = true', "is an EXR"),
    ],
)
def test_keys_that_do_not_fit_the_format(refuses, text, words):
    profile(text)
    refuses(2, "validate-delivery shot --profile show.toml", words)
