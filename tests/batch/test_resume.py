"""Outputs that exist, and the history by which they are judged."""

import errno
import json
import os
import shutil
import struct
from pathlib import Path

import numpy as np
import OpenEXR
import pytest

import aces_cli
from tests.support import (
    AP0,
    AP0_XY,
    deep_channels,
    header,
    offsets,
    picture,
    planes,
    read,
    read_deep,
    symlink,
    without_digests,
    write,
    write_sequence,
)


def statuses(result):
    return [file["status"] for file in result.json["files"]]


def contents(folder):
    return [path.read_bytes() for path in sorted(Path(folder).iterdir())]


@pytest.fixture
def shot():
    for frame in (1, 2):
        write(f"in/s.{frame}.exr", planes(picture(seed=frame)) | planes(picture(), "diffuse."), **AP0)


def test_the_history_is_short_and_the_same_wherever_it_is_written(aces, shot):
    aces("to-acescg in -o a --gamut-compress --cat cat02")
    shutil.copytree("in", "elsewhere")
    aces("convert elsewhere -o b --to ap1 --from ap0 --gamut-compress --cat cat02 -j 2")
    assert contents("a") == contents("b")
    aces("from-acescg a -o c")
    assert list(map(json.loads, header("c/s.1.exr")["aces:history"].splitlines())) == [
        {
            "v": 1,
            "from": "ACES2065-1",
            "to": "ACEScg",
            "looks": ["ACES 1.3 Reference Gamut Compression"],
            "options": ["cat cat02"],
        },
        {"v": 1, "from": "ACEScg", "to": "ACES2065-1"},
    ]
    assert "ACEScg to ACES2065-1" in aces("info c").out


@pytest.mark.parametrize("line", ['{"v":2,"to":[]}', "words", '{"v":1,"data":3}', "[" * 9999])
def test_a_line_that_we_cannot_read_is_kept(aces, line):
    write("a.exr", **AP0, **{"aces:history": line})
    aces("to-acescg a.exr -o b.exr")
    assert header("b.exr")["aces:history"].splitlines()[0] == line


@pytest.mark.parametrize(
    ("other", "named"),
    [
        ("--saturation 0.6", "saturation 0.6"),
        ("--to acescg", "ACEScg"),
        ("--from acescg", "ACEScg"),
        ("--clamp-negative", "clamp-negative"),
        ("--gamut-compress", "Gamut"),
        ("--data-layers diffuse", "data diffuse"),
        ("--compression piz", "compression is zip, not piz"),
        ("--type float", "float"),
    ],
)
def test_only_this_commands_output_is_skipped(aces, shot, other, named):
    aces("grade in/s.1.exr -o out --saturation 0.5")
    first, again = contents("out"), f"grade in -o out --saturation 0.5 {other} --skip-existing --json"
    result = aces(again, code=1)
    assert statuses(result) == ["failed", "converted"] and named in result.said("failed")
    assert contents("out")[:1] == first
    assert statuses(aces(f"{again} --overwrite")) == ["converted", "skipped"]


def test_without_digests_a_newer_input_warns_or_is_redone(aces, shot):
    aces("to-acescg in -o out")
    for path in Path("out").iterdir():
        without_digests(path)
    os.utime("out/s.2.exr", (1, 1))
    result = aces("to-acescg in -o out --skip-existing --json")
    assert statuses(result) == ["skipped"] * 2 and result.codes == {"newer-input", "no-digests"}
    again = aces("to-acescg in -o out --skip-existing --overwrite --json")
    assert statuses(again) == ["skipped", "converted"]


@pytest.mark.parametrize(
    "words",
    [
        "grade --slope 1.1 1 1 --gamut-compress",
        "to-acescg --from lin_rec709 --clamp-negative --data-layers diffuse",
        "to-aces --compression piz",
        "to-aces --nonfinite fix",
        "to-aces --container --drop-extra",
        "from-acescct --from acescct",
    ],
)
def test_a_run_in_place_resumes(aces, shot, words):
    aces(f"{words} in -o whole")
    aces(f"{words} in/s.1.exr -o in --overwrite")
    assert statuses(aces(f"{words} in -o in --overwrite --skip-existing --json")) == ["skipped", "converted"]
    assert contents("in") == contents("whole")


@pytest.mark.parametrize("words", ["-o out", "-o out --format jpeg", "-o sheet.png --contact-sheet"])
def test_previews_resume_in_the_same_way(aces, shot, words):
    aces(f"preview in {words}")
    assert statuses(aces(f"preview in {words} --skip-existing --json")) == ["skipped"] * 2
    assert "other options" in aces(f"preview in {words} --skip-existing --exposure 1", code=1).err


def test_overwriting_a_link_spares_the_file_behind_it(aces, refuses):
    master = write("master.exr", **AP0).read_bytes()
    symlink("master.exr", "link.exr")
    symlink("nowhere.exr", "dangling.exr")
    aces("to-acescg master.exr -o link.exr --overwrite")
    assert not os.path.islink("link.exr") and Path("master.exr").read_bytes() == master
    refuses(1, "to-acescg master.exr -o dangling.exr", "exists")


def test_two_names_for_one_file_are_one_file(refuses, shot):
    os.mkdir("out")
    os.link("in/s.2.exr", "out/s.1.exr")
    refuses(2, "to-acescg in -o out --overwrite", "over the input in/s.2.exr")


@pytest.mark.parametrize("hard_links", [True, False])
def test_a_rival_that_takes_the_name_at_the_last_moment_keeps_it(refuses, monkeypatch, hard_links):
    real = os.link

    def link(source, target):
        Path(target).write_bytes(b"rival")
        if not hard_links:
            raise OSError(errno.EPERM, "no links")
        real(source, target)

    write("in/a.exr", **AP0)
    monkeypatch.setattr(os, "link", link)
    refuses(1, "to-acescg in -o out", "exists")
    assert contents("out") == [b"rival"]


@pytest.mark.parametrize(("number", "code"), [(errno.EINVAL, 0), (errno.ENOTSUP, 0), (errno.EIO, 1)])
def test_only_a_real_failure_to_sync_or_link_is_one(aces, monkeypatch, number, code):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    write("a.exr", **AP0)
    monkeypatch.setattr(os, "fsync", fail)
    monkeypatch.setattr(os, "link", fail)
    aces("to-acescg a.exr -o b.exr")
    aces("to-acescg a.exr -o b.exr --overwrite", code=code)


@pytest.mark.parametrize(
    "words",
    [
        "to-acescg in -o in",
        "preview in/s.1.exr -o x.png",
        "ricd -o in/s.1.exr",
        "validate-range in --junit x.png/r.xml",
    ],
)
def test_exit_1_always_comes_with_its_json(aces, shot, words):
    Path("x.png").touch()
    result = aces(f"{words} --json", code=1)
    assert result.json["ok"] is False and result.codes == {"failed"}


@pytest.mark.parametrize("words", ["absent", "in --no-such-flag", "in --max x", "in --from nowhere", ""])
def test_a_run_that_ends_early_leaves_no_passing_report(aces, shot, words):
    reports = "--junit r.xml --html r.html"
    aces(f"validate-delivery in {reports}")
    aces(f"validate-delivery in {reports} --dry-run")
    assert os.path.exists("r.xml")
    aces(f"validate-delivery {words} {reports}", code=2)
    assert os.listdir() == ["in"]


def test_alpha_keeps_its_type_with_a_warning_or_matches(aces, cases):
    assert "--match-alpha" in aces("to-aces float-alpha.exr --from acescg -o a.exr --json").said(
        "mixed-alpha"
    )
    assert not aces("to-aces float-alpha.exr --from acescg -o b.exr --match-alpha --json").codes
    given, kept, matched = (read(name).channels["A"] for name in ("float-alpha.exr", "a.exr", "b.exr"))
    assert kept.dtype == "f4" and matched.dtype == "f2" and (matched == given.astype("f2")).all()
    aces("to-aces a.exr -o c.exr --match-alpha")
    assert read("c.exr").channels["A"].dtype == "f2"


def test_strict_fails_a_frame_on_any_warning_and_leaves_no_output(aces):
    write_sequence("in/s.%d.exr", [1], **AP0)
    write("in/s.2.exr")
    write("in/s.3.exr", np.float16([[[np.nan, 1, 1]]]), **AP0)
    result = aces("to-acescg in -o out --strict --json", code=1)
    assert statuses(result) == ["converted", "failed", "failed"] and os.listdir("out") == ["s.1.exr"]
    assert result.codes == {"failed", "untagged", "nonfinite"}
    aces("to-acescg in -o all --strict --ignore untagged,nonfinite")
    with pytest.raises(aces_cli.AcesError, match="strict=True"):
        aces_cli.convert_file("in/s.3.exr", "b.exr", "acescg", strict=True)


@pytest.mark.parametrize("codec", ["zips", "rle", "none"])
def test_deep_edge_tiles_are_read_by_old_and_new_libraries(aces, cases, codec):
    write("small.exr", deep_channels(), type=OpenEXR.deepscanline, compression="rle", tiles=(4, 3))
    for source in ("deep-edge-tile.exr", "small.exr"):
        aces(f"to-aces {source} --from acescg -o b.exr --overwrite --compression {codec}")
        assert read_deep("b.exr")[1] == read_deep(source)[1]
        aces("validate-range b.exr")
        data = Path("b.exr").read_bytes()
        tiles, (height, width) = (
            header("b.exr")["tiles"],
            np.ptp(header("b.exr")["dataWindow"], axis=0)[::-1] + 1,
        )
        for offset in offsets(data):
            column, row, _, _, size = struct.unpack_from("<4iQ", data, offset)
            own = min(tiles.xSize, width - column * tiles.xSize) * min(
                tiles.ySize, height - row * tiles.ySize
            )
            # Old readers take only a whole tile's size for raw, and new ones only the tile's own.
            assert size == 4 * tiles.xSize * tiles.ySize or (
                size < 4 * tiles.xSize * tiles.ySize and size != 4 * own
            )


def test_another_programs_output_with_stale_chromaticities_is_not_taken_for_an_early_one_of_ours(aces):
    write("theirs.exr", **AP0)
    write("out.exr", colorInteropID="lin_ap1_scene", chromaticities=AP0_XY)
    assert "chromaticities" in aces("to-acescg theirs.exr -o out.exr --skip-existing", code=1).err
