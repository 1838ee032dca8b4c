"""Profiles, shot lists and checksums: each code fails one delivery and passes another, in every report."""

import hashlib
import os
import shutil
from fractions import Fraction
from pathlib import Path

import numpy as np
import OpenEXR
import pytest

from tests.support import AP0, AP1, picture, planes, write

NAME = "ABC_010_020_comp_v001"
FOLDER = f"d/{NAME}/24x20"
PROFILE = r"""
extends = "studio"
[image]
resolution = "24x20"
pixel-aspect = 1.0
channels = ["RGB", "RGBA"]
overscan = false
alpha-range = [0, 1]
attributes = ["owner"]
[frames]
first = 1001
padding = 4
fps = 24
size-jump = 0.5
[names]
pattern = '(?P<shot>[A-Z]{3}_\d{3}_\d{3})_comp_v\d{3}'
folder = "{name}/{width}x{height}"
sidecars = ["{shot}.cc"]
other-files = "warning"
"""
BY_PROFILE = "validate-delivery d -r -j 1 --strict --profile show.toml"
SHOTS = "--shots shots.csv"
CHECK = f"{BY_PROFILE} {SHOTS}"


def path(number=1003):
    return f"{FOLDER}/{NAME}.{number}.exr"


def frame(number=1003, pixels=None, **header):
    header = {"owner": "us", "framesPerSecond": Fraction(24), **AP0, **header}
    pixels = picture(seed=int(number)) if pixels is None else pixels
    return write(path(number), pixels, **{key: value for key, value in header.items() if value is not None})


def rename_all(old, new):
    for file in Path(FOLDER).iterdir():
        file.rename(file.with_name(file.name.replace(old, new)))


def flip_a_bit(name):
    data = Path(name).read_bytes()
    Path(name).write_bytes(data.replace(b"us", b"ur", 1) if b"us" in data else data + b" ")


def append(name, text):
    with open(name, "a") as stream:
        stream.write(text)


@pytest.fixture(autouse=True)
def delivery(workdir, aces):
    for number in range(1001, 1006):
        frame(number)
    Path("d/ABC_010_020.cc").write_text("grade")
    Path("show.toml").write_text(PROFILE)
    Path("shots.csv").write_text("shot,first,last\nABC_010_020,1001,1005\n")
    files = sorted(file for file in Path("d").rglob("*") if file.is_file())
    Path("d.md5").write_text("".join(f"{hashlib.md5(f.read_bytes()).hexdigest()}  {f}\n" for f in files))
    aces("manifest d -j 1")


CASES = [
    ("wrong-resolution", "error", lambda: frame(pixels=picture(20, 25)), ""),
    ("wrong-pixel-aspect", "error", lambda: frame(pixelAspectRatio=2.0), ""),
    ("wrong-channels", "error", lambda: frame(pixels={**planes(picture()), "Z": picture()[..., 0]}), ""),
    ("overscan", "error", lambda: frame(pixels=picture(22, 24), displayWindow=((0, 0), (23, 19))), ""),
    ("alpha-range", "error", lambda: frame(pixels=np.dstack([picture(), np.full((20, 24), 1.5, "f2")])), ""),
    ("missing-attribute", "error", lambda: frame(owner=None), ""),
    ("wrong-first-frame", "error", lambda: frame(1000), ""),
    ("wrong-padding", "error", lambda: rename_all(".10", ".010"), ""),
    ("wrong-fps", "error", lambda: frame(framesPerSecond=Fraction(24000, 1001)), ""),
    ("unstated-fps", "note", lambda: [frame(n, framesPerSecond=None) for n in range(1001, 1006)], ""),
    ("size-jump", "warning", lambda: frame(pixels=np.full((20, 24, 3), 3, "f2")), ""),
    ("wrong-name", "error", lambda: rename_all("v001", "v1"), ""),
    ("wrong-folder", "error", lambda: os.rename(FOLDER, f"d/{NAME}/2k"), ""),
    ("missing-sidecar", "error", lambda: os.remove("d/ABC_010_020.cc"), ""),
    ("other-file", "warning", lambda: Path("d/notes.txt").touch(), ""),
    ("missing-shot", "error", lambda: append("shots.csv", "ABC_010_030,1001,1002\n"), SHOTS),
    ("unexpected-shot", "error", lambda: rename_all("020", "021"), SHOTS),
    ("missing-frames", "error", lambda: os.remove(path(1005)), SHOTS),
    ("extra-frames", "error", lambda: frame(1006), SHOTS),
    *(
        (code, "error", spoil, options)
        for options in ("--verify", "--manifest d.md5")
        for code, spoil in {
            "checksum": lambda: flip_a_bit(path()),
            "missing-file": lambda: os.remove("d/ABC_010_020.cc"),
            "unlisted-file": lambda: frame(1006),
            "no-manifest": lambda: (shutil.rmtree("d/ascmhl"), os.remove("d.md5")),
            "bad-manifest": lambda: [append(x, "x") for x in ("d.md5", *Path("d/ascmhl").glob("*.mhl"))],
        }.items()
    ),
    ("outside-folder", "error", lambda: append("d.md5", f"{'0' * 32}  ../other\n"), "--manifest d.md5"),
]


@pytest.mark.parametrize(("code", "severity", "spoil", "options"), CASES, ids=[case[0] for case in CASES])
def test_each_code_fails_one_delivery_and_passes_another(aces, code, severity, spoil, options):
    words = f"{BY_PROFILE} {options}"
    assert aces(f"{words} --json").findings == []
    spoil()
    found = aces(f"{words} --json", code=int(severity != "note")).findings
    assert (code, severity) in {(finding["code"], finding["severity"]) for finding in found}
    assert f"[{code}]" in aces(f"{words} --junit r.xml --html r.html", code=None).out
    assert f"[{code}]" in Path("r.xml").read_text() and f">{code}<" in Path("r.html").read_text()
    assert code not in aces(f"{words} --json --ignore {code}", code=None).codes


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[image]\nresoluton = '1x1'", ["'resoluton'", "'resolution'"]),
        ("[imag]", ["'imag'", "'image'"]),
        ("fps = 24", ["'fps'", "[frames]"]),
        ("[image]\ncompression = ['pizz']", ["compression", "'piz'"]),
        ("[image]\nspace = ['acesccg']", ["'ACEScg'"]),
        ("[image]\noverscan = 'no'", ["overscan", "true or false"]),
        ("[image]\nalpha-range = [1, 0]", ["alpha-range"]),
        ("[frames]\nfirst = true", ["first", "whole number"]),
        ("[names]\npattern = '('", ["pattern", "regular expression"]),
        ("[names]\nfolder = '{nme}'", ["{nme}", "'name'"]),
        ("[severity]\nuntaged = 'error'", ["'untagged'"]),
        ("[severity]\nuntagged = 'warn'", ["'warning'"]),
        ("", ["empty"]),
        ("extends = ''", ["extends"]),
        ("[names]\nfolder = 'caf\xe9'", ["UTF-8"]),
        ("extends = 'studo'", ["'studio'"]),
        ("extends = 'show.toml'", ["without end"]),
    ],
)
def test_a_bad_profile_names_the_key_and_the_nearest(refuses, text, words):
    Path("show.toml").write_text(text, "cp1252")
    refuses(2, CHECK, "show.toml", *words)


def test_a_profile_sets_severities_and_inherits_only_what_it_extends(aces):
    write("lone.exr", compression="rle")
    Path("own.toml").write_text("[frames]\npadding = 4")
    assert aces("validate-delivery lone.exr --profile own.toml --json").codes == set()
    Path("own.toml").write_text(
        "extends = 'studio'\n[severity]\nuntagged = 'error'\nwrong-compression = 'ignore'"
    )
    (found,) = aces("validate-delivery lone.exr --profile own.toml --json", code=1).findings
    assert (found["code"], found["severity"]) == ("untagged", "error")


@pytest.mark.parametrize(
    "data",
    [
        "Last;Notes;SHOT;First\r\n1005;a, b;abc_010_020;1001\r\n".encode("utf-8-sig"),
        "shot\tfirst\tlast\nABC_010_020\t1001\t1005\n".encode("utf-16"),
        'Turnover \xe9\n\nShot Name,First Frame,Last Frame\nABC_010_020,"1,001",1005.0\n,,\n'.encode(
            "cp1252"
        ),
        b"shot,first,last,fps\nABC_010_020,1001,1005,2.4E+01\nTotal,1001,1005,",
        b"shot,first,last,fps,resolution\nABC_010_020,1001,1005,24,24 x 20",
    ],
)
def test_shot_lists_as_spreadsheets_save_them(aces, data):
    Path("shots.csv").write_bytes(data)
    aces(CHECK)
    os.remove(path(1005))
    assert aces(f"{CHECK} --json", code=1).json["findings"][0]["frames"] == "1005"


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("shot,first\na,1", "heading"),
        ("shot,first,last\n", "no shots"),
        ("shot,first,last\na,1,", "last"),
        ("shot,first,last\na,9,1", "cannot run"),
        ("shot,first,last\na,1,001,1,005", "more cells"),
        ("shot,first,last\na,1,2\nA,1,3", "listed before"),
    ],
)
def test_a_doubtful_shot_list_is_refused(refuses, text, word):
    Path("shots.csv").write_text(text)
    refuses(2, CHECK, "shots.csv", word)


def test_a_shots_own_resolution_and_rate_outrank_the_profiles(aces):
    Path("shots.csv").write_text("shot,first,last,resolution,fps\nABC_010_020,1001,1005,48x40,25")
    assert aces(f"{CHECK} --json", code=1).codes == {"wrong-resolution", "wrong-fps"}


def test_without_a_pattern_shots_are_matched_by_whole_fields(aces):
    Path("shots.csv").write_text("shot,first,last\n010_020,1001,1005\nABC_010_02,1001,1005")
    (found,) = aces("validate-delivery d -r --shots shots.csv --json", code=1).findings
    assert (found["code"], found["sequence"]) == ("missing-shot", "ABC_010_02")


def test_a_derived_profile_passes_its_delivery_and_fails_another(aces):
    Path("own.toml").write_text(aces("profile d", verbatim=True).out)
    words = "validate-delivery d -r --strict --json --profile own.toml"
    assert aces(words).findings == []
    frame(pixels=picture(20, 25, "f4"), compression="piz", framesPerSecond=Fraction(25), **AP1)
    rename_all("comp", "plate")
    expected = {f"wrong-{x}" for x in ("resolution", "type", "compression", "fps", "space", "name")}
    assert aces(words, code=1).codes >= expected


def test_a_derived_profile_holds_for_other_programs_files(aces, cases):
    write("passes/sub/tiled_v2_0001.exr", tiles=(8, 8), lineOrder=OpenEXR.DECREASING_Y, **AP1)
    shutil.move("blender5-multipart.exr", "passes")
    Path("own.toml").write_text(aces("profile passes", verbatim=True).out)
    aces("validate-delivery passes -r --headers-only --strict --profile own.toml")
