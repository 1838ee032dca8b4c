"""A grade for each shot."""

import os
import re
from pathlib import Path

import pytest

import aces_cli
from tests.support import AP0, header, read, write

CLIPS = [
    ("A001", "01:00:00:00", "sh01", 1.01),
    ("A001", "01:00:01:00", "sh010", 1.1),
    ("A001", "01:00:02:00", "sh010_bg", 1.15),
    ("B002", "02:00:00:00", "sh020", 1.2),
    ("B002", "02:00:05:00", "sh020", 1.2),
    ("C003", "03:00:00:00", "sh030", 1.3),
    ("C003", "03:00:05:00", "sh030", 1.35),
    ("D004", "04:00:00:00", "sh040_plate_v002", 1.4),
    ("E005", "05:00:00:00", "sh050", None),
]


def sop(slope):
    return f"({slope} 1 1)(0 0 0)(1 1 1)" if slope else ""


@pytest.fixture(params=["edl", "ale"])
def cut(request):
    edl, ale = (
        [],
        ["Heading", "FIELD_DELIM\tTABS", "", "Column", "Name\tTape\tStart\tEnd\tASC_SOP", "", "Data"],
    )
    for number, (reel, start, name, slope) in enumerate(CLIPS, 1):
        end = start[:-2] + "20"
        edl += [f"{number:03} {reel} V C {start} {end} {start} {end}", f"* FROM CLIP NAME: {name}"]
        edl += [f"* ASC_SOP {sop(slope)}"] if slope else []
        ale.append("\t".join([name, reel, start, end, sop(slope)]))
    Path("cut").write_text("\n".join(edl if request.param == "edl" else ale))


def slope_of(aces, path, source="cut"):
    result = aces(f"grade {path} -o out.exr --overwrite --cdl {source} --cdl-match", code=None)
    return result.err if result.code else float(re.search(r"slope (\S+)", header("out.exr")["aces:cdl"])[1])


@pytest.mark.parametrize(
    ("path", "wanted"),
    [
        ("sh01.1001.exr", 1.01),
        ("show_SH010_plate.1001.exr", 1.1),
        ("sh010_bg_v001.1001.exr", 1.15),
        ("sh020/plate.1001.exr", 1.2),
        ("A001/sh010.1001.exr", 1.1),
        ("D004.1001.exr", 1.4),
        ("sh040.1001.exr", 1.4),
        ("sh0100.1001.exr", "nothing in cut matches"),
        ("plate.001.1001.exr", "nothing in cut matches"),
        ("sh030.1001.exr", "different grades"),
        ("sh020/sh010.1001.exr", "different grades"),
        ("sh050.1001.exr", "no slope"),
    ],
)
def test_names_match_by_whole_fields(aces, cut, path, wanted):
    found = slope_of(aces, write(path, **AP0))
    assert wanted in found if isinstance(wanted, str) else found == wanted


@pytest.mark.parametrize(
    ("name", "timecode", "wanted"),
    [("x", "03:00:05:03", 1.35), ("sh030", "03:00:00:19", 1.3), ("x", "03:00:00:20", None)],
)
def test_the_header_decides_where_names_do_not(aces, cut, name, timecode, wanted):
    aces(
        f"to-aces {write('a.exr', **AP0)} -o {name}.1.exr --set reelName=C003 --fps 24 --timecode {timecode}"
    )
    found = slope_of(aces, f"{name}.1.exr")
    assert found == wanted if wanted else "nothing in cut matches" in found


def test_the_rest_go_on_and_a_dry_run_shows_the_table(aces, cut):
    for name in ("sh010", "sh020", "sh090"):
        write(f"in/{name}.1.exr", **AP0)
    table = aces("grade in -o out --cdl cut --cdl-match --dry-run", code=1).out.splitlines()[-4:]
    assert (
        table[0].split() == ["shot", "grade", "evidence"]
        and "slope 1.1 " in table[1]
        and "'sh020'" in table[2]
    )
    result = aces_cli.convert_files("in", "out", None, cdl="cut", cdl_match=True)
    assert not result.ok and sorted(os.listdir("out")) == ["sh010.1.exr", "sh020.1.exr"]
    assert (
        aces("preview in -o sheet.png --contact-sheet --cdl cut --cdl-match --json", code=1).json["failed"]
        == 1
    )
    aces("preview in/sh010.1.exr -o a.png --cdl cut --cdl-match")
    aces("preview in/sh010.1.exr -o b.png --cdl cut --cdl-id sh010")
    assert (read("a.png").rgb() == read("b.png").rgb()).all()


def test_a_directory_of_cc_files(aces, cases):
    os.mkdir("grades")
    Path("grades/sh020.cc").write_text(Path("sh010.cc").read_text().replace("sh010", "0"))
    Path("grades/sh030.cc").write_text("broken")
    assert slope_of(aces, write("sh020.1.exr", **AP0), "grades") == 2
    assert "sh030.cc" in slope_of(aces, write("sh030.1.exr", **AP0), "grades")


def test_ales_that_editing_systems_wrote(public):
    assert aces_cli.read_cdl(public / "editorial/sample_cdl.ale", "A005_C010_0501J0") == aces_cli.Cdl(
        slope=(0.8714, 0.9334, 0.9947),
        offset=(-0.087, -0.0922, -0.0808),
        power=(0.9988, 1.0218, 1.0101),
        saturation=0.9,
    )
    with pytest.raises(aces_cli.AcesError, match="13:18:25:19"):
        aces_cli.read_cdl(public / "editorial/sample2.ale", "19A-1xa")
