"""The digests that an output records, and the stale results that they prevent."""

import json
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
import xxhash
from hypothesis import given
from hypothesis import strategies as st

from aces_cli.exr.reader import open_digested
from aces_cli.meaning.digests import Digests
from aces_cli.raster.opening import open_image
from aces_cli.system import files
from aces_cli.system.digested import BLOCK, DigestedFile
from tests.laws.tools import law, snapshot
from tests.support import AP0, AP1, command, header, picture, without_digests, write, write_sequence

CONFIG = """ocio_profile_version: 2
environment: {SHOT: a}
search_path: .
roles: {default: ACES2065-1, aces_interchange: ACES2065-1}
file_rules: [!<Rule> {name: Default, colorspace: default}]
displays: {none: [!<View> {name: none, colorspace: ACES2065-1}]}
colorspaces:
  - !<ColorSpace> {name: ACES2065-1}
  - !<ColorSpace>
    name: camera
    to_scene_reference: !<GroupTransform>
      children:
        - !<FileTransform> {src: $SHOT.spi1d, interpolation: linear}
        - !<ExponentTransform> {value: [2.2, 2.2, 2.2, 1]}
"""
CURVE = "Version 1\nFrom 0 1\nLength 3\nComponents 1\n{\n0\n%s\n1\n}\n"


def statuses(result):
    return [file["status"] for file in result.json["files"]]


def record(path):
    with open_image(str(path)) as image:
        return json.loads(image.parts[0].text("aces:digests"))


def documented_digest(path):
    data = Path(path).read_bytes()
    blocks = (xxhash.xxh3_128_digest(data[at : at + 131072]) for at in range(0, len(data), 131072))
    return xxhash.xxh3_128_hexdigest(b"".join(blocks))


def write_config(folder):
    Path(folder).mkdir()
    for name, text in {"show.ocio": CONFIG, "a.spi1d": CURVE % 0.4, "b.spi1d": CURVE % 0.6}.items():
        Path(folder, name).write_text(text)


@law(30)
@given(st.lists(st.tuples(st.integers(0, 3 * BLOCK), st.integers(0, 2 * BLOCK)), max_size=8))
def test_the_digest_is_the_same_whatever_was_read(reads):
    Path("file").write_bytes(np.random.default_rng(0).bytes(3 * BLOCK + 5))
    with open_digested("file") as file:
        for offset, size in reads:
            files.read_at(file, offset, size)
        assert file.digest() == documented_digest("file")


@pytest.mark.parametrize("codec", ["none", "zip", "zips", "piz"])
def test_converting_reads_the_source_once(aces, monkeypatch, codec):
    write("a.exr", picture(700, 1000), compression=codec, **AP0)
    read_again = []
    real = DigestedFile.digest
    monkeypatch.setattr(
        DigestedFile, "digest", lambda file: read_again.append(file._hashes.count(None)) or real(file)
    )
    aces("to-acescg a.exr -o b.exr -j 2")
    assert read_again == [1], "only the block that holds the header"
    assert record("b.exr")["source"] == documented_digest("a.exr")


@pytest.mark.parametrize("form", ["", "--format dpx", "--format tiff", "--format tiff --compression zip"])
def test_another_source_is_never_kept_however_old(aces, form):
    for version, seed in (("v1", 1), ("v2", 2)):
        os.utime(write(f"{version}/a.1.exr", picture(seed=seed), **AP0), (1, 1))
    words = f"convert --to arri_logc4 {form} --json"
    aces(f"{words} v1 -o out")
    assert statuses(aces(f"{words} v1 -o out --skip-existing")) == ["skipped"]
    assert "another source" in aces(f"{words} v2 -o out --skip-existing", code=1).said("failed")
    aces(f"{words} v2 -o out --skip-existing --overwrite")
    aces(f"{words} v2 -o fresh")
    assert snapshot("out") == snapshot("fresh")


def test_a_source_that_is_only_newer_is_kept(aces):
    write("a.exr", **AP0)
    aces("to-acescg a.exr -o b.exr")
    os.utime("b.exr", (1, 1))
    result = aces("to-acescg a.exr -o b.exr --skip-existing --overwrite --json")
    assert statuses(result) == ["skipped"] and not result.codes


@pytest.mark.parametrize("change", ["config", "lut", "variable"])
def test_a_changed_transform_is_redone_and_a_mixed_shot_is_reported(aces, monkeypatch, change):
    write_config("show")
    write_sequence("in/a.%d.exr", [1, 2, 3])
    words = "to-aces in --from camera --ocio-config show/show.ocio --json"
    aces(f"{words} -o out --frames 1-2")
    if change == "config":
        Path("show/show.ocio").write_text(CONFIG.replace("2.2", "2.4"))
    elif change == "lut":
        Path("show/a.spi1d").write_text(CURVE % 0.41)
    else:
        monkeypatch.setenv("SHOT", "b")
    assert "another transform" in aces(f"{words} -o out --skip-existing", code=1).said("failed")
    assert "frame 3 came" in aces("validate-delivery out --json", code=1).said("mixed-transforms")
    aces("to-acescg out -o work")
    aces("from-acescg work -o later")
    assert "mixed-transforms" in aces("validate-delivery later --json", code=1).codes
    assert statuses(aces(f"{words} -o out --skip-existing --overwrite")) == [
        "converted",
        "converted",
        "skipped",
    ]
    assert "mixed-transforms" not in aces("validate-delivery out --json").codes


def test_the_digests_hold_no_path_and_do_not_depend_on_the_kernels():
    write_config("one")
    write("one/a.exr")
    shutil.copytree("one", "two")
    for folder, kernels in (("one", "numpy"), ("two", "")):
        words = f"to-aces {folder}/a.exr -o {folder}.exr --from camera --ocio-config {folder}/show.ocio"
        command(*words.split(), env=os.environ | {"ACES_KERNELS": kernels}, check=True)
    assert record("one.exr") == record("two.exr")


def test_a_frame_mended_on_our_advice_is_no_other_transform(aces):
    write_sequence("in/a.%d.exr", [1, 2, 3], **AP1)
    aces("to-aces in -o out")
    aces("to-aces out/a.2.exr -o out --overwrite --nonfinite fix")
    aces("validate-delivery out --strict")


@pytest.mark.parametrize("gate", ["--nonfinite error", "--strict"])
@pytest.mark.parametrize("tags", [AP0, AP1])
def test_a_gate_holds_for_skipped_frames(aces, gate, tags):
    write("in/a.1.exr", **tags)
    write("in/a.2.exr", np.float16([[[np.nan, 1, 1]]]), **tags)
    aces("to-acescg in -o out")
    fresh = aces(f"to-acescg in -o fresh {gate} --json", code=None)
    resumed = aces(f"to-acescg in -o out {gate} --skip-existing --json", code=fresh.code)
    assert [status.replace("converted", "skipped") for status in statuses(fresh)] == statuses(resumed)


def test_a_gate_holds_in_place(aces):
    write("a.exr", np.float16([[[np.nan, 1, 1]]]), **AP0)
    aces("to-acescg a.exr -o a.exr --overwrite")
    assert "NaN" in aces("to-acescg a.exr -o a.exr --overwrite --skip-existing --nonfinite error", code=1).err


def test_resuming_spares_a_whole_image_that_it_cannot_judge(refuses):
    write("a.exr", **AP0)
    later_version = write("b.exr").read_bytes().replace(b"v/1\x01\x02", b"v/1\x01\x03", 1)
    Path("b.exr").write_bytes(later_version)
    refuses(1, "to-acescg a.exr -o b.exr --skip-existing", "--overwrite")
    assert Path("b.exr").read_bytes() == later_version


@pytest.mark.parametrize("text", ["", "[]", "7", '{"v":2,"source":"a","work":"b"}', '{"v":1}', "[" * 9999])
def test_a_record_that_we_cannot_read_is_replaced(aces, text):
    assert Digests.parse(text) is None
    write("a.exr", **AP0, **{"aces:digests": text})
    aces("to-acescg a.exr -o b.exr")
    assert Digests.parse(header("b.exr")["aces:digests"]).source == documented_digest("a.exr")


def test_diff_does_not_hold_the_sources_bytes_against_equal_pictures(aces):
    for codec in ("zip", "piz"):
        aces(
            f"to-acescg -o {codec}.exr --compression none", write(f"in/{codec}.exr", compression=codec, **AP0)
        )
    aces("diff zip.exr piz.exr --attributes")


def test_a_step_that_recorded_no_digests_is_unknown_and_not_different(aces):
    write_sequence("in/a.%d.exr", [1, 2, 3, 4], **AP0)
    aces("to-acescg in -o work")
    without_digests("work/a.1.exr")
    write("work/a.2.exr", picture(seed=9), **AP1)  # patched in another program
    aces("to-aces work -o out")
    aces("validate-delivery out --strict")


@pytest.mark.parametrize("change", ["lut", "grade"])
def test_resuming_in_place_after_a_change_says_that_the_shot_is_mixed(aces, change):
    write_config("show")
    write_sequence("in/a.%d.exr", [1, 2, 3], **AP0)
    words = "grade in -o in --overwrite --ocio-config show/show.ocio --cdl-space camera --json --saturation"
    aces(f"{words} 0.5 --frames 1")
    if change == "lut":
        Path("show/a.spi1d").write_text(CURVE % 0.41)
    resumed = aces(f"{words} {0.5 if change == 'lut' else 0.6} --skip-existing")
    assert "frame 1 came" in resumed.said("mixed-transforms") or "frames 2-3" in resumed.said(
        "mixed-transforms"
    )


@pytest.mark.parametrize("words", ["grade --lut a.cube --lut-space acescct", "to-acescg --from arri_logc4"])
@pytest.mark.parametrize("other", ["--compression piz", "--set owner=me", "--clamp-negative"])
def test_resuming_in_place_with_other_options_never_transforms_twice(aces, words, other):
    Path("a.cube").write_text("LUT_1D_SIZE 2\n0 0 0\n0.9 0.9 0.9\n")
    for frame in (1, 2):
        write(f"in/a.{frame}.exr", picture(seed=frame).clip(0, 1))  # as a camera's codes are
    words += " in -o in --overwrite --skip-existing --json"
    aces(f"{words} --frames 1")
    done = Path("in/a.1.exr").read_bytes()
    assert statuses(aces(f"{words} {other}", code=1)) == ["failed", "converted"]
    assert Path("in/a.1.exr").read_bytes() == done


def test_a_shot_that_was_finished_in_place_is_not_regraded_in_silence(aces):
    write_sequence("in/a.%d.exr", [1, 2], **AP0)
    words = "grade in -o in --overwrite --skip-existing --strict --json --saturation"
    aces(f"{words} 0.5")
    done = snapshot("in")
    assert "regraded" in aces(f"{words} 0.6", code=1).codes and snapshot("in") == done


def test_a_lut_that_is_applied_twice_is_a_warning(aces):
    Path("a.cube").write_text("LUT_1D_SIZE 2\n0 0 0\n0.9 0.9 0.9\n")
    words = "grade --lut a.cube --lut-space acescct --json"
    assert "regraded" not in aces(f"{words} -o b.exr", write("a.exr", **AP0)).codes
    assert "regraded" in aces(f"{words} b.exr -o c.exr").codes
