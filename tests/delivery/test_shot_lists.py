"""Shot lists as production trackers export them."""

import zipfile
from pathlib import Path

import openpyxl
import pytest

from tests.support import AP0, ROOT, write_sequence

LISTS = ROOT / "tests" / "data" / "editorial"
CHECK = "validate-delivery d -r -j 1 --headers-only --strict --json"


@pytest.fixture(autouse=True)
def delivery():
    for shot in ("ZED_0010", "ZED_0020"):
        write_sequence(f"d/{shot}_comp_v001.%d.exr", range(1001, 1004), **AP0)


def csv(text):
    Path("shots.csv").write_text(text, encoding="utf-8")
    return "shots.csv"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def errors(result):
    return sorted(
        (x["code"], x["sequence"], x["frames"]) for x in result.findings if x["severity"] == "error"
    )


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("shotgrid.csv", "'Shot Code', and their frames from 'Head In' to 'Tail Out'"),
        ("ftrack.csv", "'Frame start' to 'Frame end' with the handles in 'Frame handles'"),
        ("kitsu.csv", "'Name', and their frames from 'Frame In' to 'Frame Out'"),
        ("idname.csv", "'Shot Code'"),
        ("range.csv", "'Frame Range'"),
        ("startend.csv", "'Start Frame' to 'End Frame'"),
        ("omit.csv", ""),
        ("shots.xlsx", ""),
    ],
)
def test_each_export_asks_for_two_shots_of_three_frames(aces, name, said):
    note = aces(f"{CHECK} --shots", LISTS / name).said("shot-list")
    assert said in note and bool(said) == bool(note)
    Path("d/ZED_0010_comp_v001.1001.exr").rename("d/ZED_0010_comp_v001.1004.exr")
    for path in Path("d").glob("ZED_0020*"):
        path.unlink()
    found = [
        (code, frames or shot)
        for code, shot, frames in errors(aces(f"{CHECK} --shots", LISTS / name, code=1))
    ]
    assert found == [("extra-frames", "1004"), ("missing-frames", "1001"), ("missing-shot", "ZED_0020")]


@pytest.mark.parametrize(
    ("text", "choice"),
    [
        (
            "Name,Type,Frame start,Frame end,Frame handles\nZED,Sequence,,,\n"
            "ZED_0010,Shot,1002,1002,1\nZED_0020,Shot,1001,1003,",
            "",
        ),
        (
            "code,sg_head_in,sg_cut_in,sg_cut_out,sg_tail_out\nZED_0010,1001,1002,1002,1003\nZED_0020,,1001,1003,",
            "",
        ),
        ("Shot,Shot Code,Range\n010,ZED_0010,1001 - 1003\n020,ZED_0020,1001\u20131003", ""),
        (
            "Shots\nNr;Plan;Von;Bis\n1;ZED_0010;1001;1003\n2;ZED_0020;1001;1003",
            "shot=Plan,first=Von,last=Bis",
        ),
        ("Shots\nNr;Plan;Von;Bis\n1;ZED_0010;1001;1003\n2;ZED_0020;1001;1003", "shot=B,first=C,last=D"),
        ("ZED_0010,1001,1003\nZED_0020,1001,1003", "shot=A,first=B,last=C"),
        ("Id,Code,In,Out\n1,ZED_0010,1001,1003\n2,ZED_0020,1001,1003\nTotal,,2002,2006", ""),
        (
            "Shot,Head In,Tail Out,Cut In,Cut Out\nZED_0010,1,9,1001,1003\nZED_0020,1,9,1001,1003",
            "first=Cut In,last=E",
        ),
    ],
)
def test_other_layouts(aces, text, choice):
    arguments = ["--shots", csv(text), *(["--shot-columns", choice] if choice else [])]
    assert "presence" not in aces(CHECK, *arguments).said("shot-list")
    Path("d/ZED_0010_comp_v001.1003.exr").unlink()
    Path("d/ZED_0020_comp_v001.1001.exr").unlink()
    assert [frames for _, _, frames in errors(aces(CHECK, *arguments, code=1))] == ["1003", "1001"]


def test_an_omitted_shot_is_a_note_unless_it_is_delivered(aces):
    assert "ZED_0015" in aces(f"{CHECK} --shots", LISTS / "omit.csv").said("omitted-shot")
    write_sequence("d/ZED_0015.%d.exr", [1], **AP0)
    assert "omitted" in aces(f"{CHECK} --shots", LISTS / "omit.csv", code=1).said("unexpected-shot")


def test_a_shot_without_frames_is_checked_for_presence(aces):
    result = aces(
        f"{CHECK} --shots", csv("shot,first,last\nZED_0010,,\nZED_0020,1001,1003\nZED_0030,,"), code=1
    )
    assert errors(result) == [("missing-shot", "ZED_0030", "")] and "ZED_0010" in result.said("shot-list")
    aces(f"{CHECK} --shots", csv("Shot\nZED_0010\nZED_0020"))
    unknown = aces(f"{CHECK} --shots", csv("Shot,Von,Bis\nZED_0010,1,2\nZED_0020,1,2"), code=1)
    assert "presence only" in unknown.said("shot-list") and not errors(unknown)


def test_a_short_name_belongs_to_its_sequence(aces):
    rows = "Sequence,Name,Frame In,Frame Out\nZED,0010,1001,1003\nABC,0010,1,2\nABC,0020,1001,1003"
    found = [(code, name[:10]) for code, name, _ in errors(aces(f"{CHECK} --shots", csv(rows), code=1))]
    assert [code for code, _ in found] == ["missing-shot", "missing-shot", "unexpected-shot"]
    assert [name for _, name in found[:2]] == ["ABC_0010", "ABC_0020"]


def test_a_workbook_is_read_as_it_is_shown(aces):
    rows = [
        ["Turnover"],
        [],
        ["Sequence", "Shot", "First", "Last"],
        ["ZED", 10, 1001.0, 1003],
        ["ZED", 20, "1001", 1003],
    ]
    book = workbook(Cover=[["Zed"]], Old=[["shot", "first", "last"], ["x", 1, 2]], Shots=rows)
    book["Shots"]["B4"].number_format = book["Shots"]["B5"].number_format = "0000"
    book["Old"].sheet_state = "hidden"
    book.save("a.xlsx")
    assert not aces(f"{CHECK} --shots a.xlsx").codes
    book["Old"].sheet_state = "visible"
    book.save("a.xlsx")
    assert "only the sheet 'Old'" in aces(f"{CHECK} --shots a.xlsx", code=1).said("shot-list")


def test_a_workbook_that_is_damaged_or_too_large_is_refused(refuses):
    Path("cut.xlsx").write_bytes((LISTS / "shots.xlsx").read_bytes()[:900])
    refuses(2, "validate-delivery d --shots cut.xlsx", "cut.xlsx", "not a sound")
    with zipfile.ZipFile("large.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(65 << 20))
    refuses(2, "validate-delivery d --shots large.xlsx", "64 MiB")


@pytest.mark.parametrize(
    ("choice", "word"),
    [("shot", "shot=A"), ("first=B", "both"), ("shot=Plan", "'Plan'"), ("frame=B", "range")],
)
def test_columns_that_cannot_be_taken(refuses, choice, word):
    refuses(2, [f"validate-delivery d --shot-columns {choice} --shots", LISTS / "omit.csv"], word)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Head Duration,Tail Duration", "1,1"),
        ("Handle In,Handle Out", "1,1"),
        ("Handles (frames)", "1f"),
        ("Handles", "1/1"),
        ("Head In,Tail Out,Handles", "1001,,1"),
    ],
)
def test_handles_as_people_write_them(aces, headings, cells):
    rows = f"Shot,Cut In,Cut Out,{headings}\nZED_0010,1002,1002,{cells}\nZED_0020,1002,1002,{cells}"
    assert aces(f"{CHECK} --shots", csv(rows)).codes == {"shot-list"}


@pytest.mark.parametrize("path", ["e/E02_SQ01_SH010", "e/E01/SQ02/SH010/SH010"])
def test_a_shot_of_another_episode_or_sequence_is_not_the_one(aces, path):
    write_sequence(f"{path}.%d.exr", [1], **AP0)
    source = csv("Episode;Sequence;Name;Frame In;Frame Out\nE01;SQ01;SH010;1;1")
    result = aces("validate-delivery e -r --json --shots", source, code=1)
    assert [code for code, _, _ in errors(result)] == ["missing-shot", "unexpected-shot"]


@pytest.mark.parametrize(
    ("path", "code"), [("102_ZED_0010", 1), ("102/ZED_0010", 1), ("101/001/ZED_0010", 0)]
)
def test_an_episode_may_be_a_plain_number(aces, path, code):
    write_sequence(f"e/{path}.%d.exr", [1], **AP0)
    aces(
        "validate-delivery e -r --shots", csv("Episode,Sequence,Shot,First,Last\n101,ZED,0010,1,1"), code=code
    )


def test_a_merged_cell_holds_for_each_of_its_rows(aces):
    book = workbook(
        Shots=[
            ["Shot", "Cut In", "Cut Out", "Handles"],
            ["ZED_0010", 1002, 1002, 1],
            ["ZED_0020", 1002, 1002],
        ]
    )
    book["Shots"].merge_cells("D2:D3")
    book.save("a.xlsx")
    assert not errors(aces(f"{CHECK} --shots a.xlsx"))


def test_no_row_is_lost_in_silence(aces, refuses):
    rows = 'Shot,First,Last,Notes\nZED_0010,1001,1003,"sky%s\nZED_0020,1001,1003,x'
    refuses(2, f"validate-delivery d --shots {csv(rows % '')}", "quote", "ZED_0020")
    aces(f"{CHECK} --shots", csv(rows % ',\nand wires, twice"'))
    plates = "Shot,Plate,First,Last\nZED_0010,bg,1001,1003\nZED_0010,fg,1001,1003\nZED_0020,bg,1001,1003"
    assert "more than once" in aces(f"{CHECK} --shots", csv(plates)).said("shot-list")
    sizes = "Shot,First,Last,Width,Height\nZED_0010,1001,1003,24,20\nZED_0020,1001,1003,48,40"
    assert aces(f"{CHECK} --shots", csv(sizes), code=1).codes == {"wrong-resolution"}


def test_a_formula_without_a_saved_value_is_not_an_empty_cell(refuses):
    workbook(
        Shots=[
            ["Shot", "Cut In", "Cut Out", "Head In", "Tail Out"],
            ["ZED_0010", 1001, 1003, "=B2-8", "=C2+8"],
        ]
    ).save("a.xlsx")
    refuses(2, "validate-delivery d --shots a.xlsx", "row 2", "'Head In'", "formula")


def test_tasks_durations_and_unread_handles(aces):
    rows = "Name,Type,Frame start,Duration,%s\ncomp,Compositing,,,\n"
    rows += "ZED_0010,Shot,1001,3,8\nZED_0020,Shot,1001,3,8"
    assert "'Frame start' and 'Duration'" in aces(f"{CHECK} --shots", csv(rows % "Bid")).said("shot-list")
    result = aces(f"{CHECK} --shots", csv(rows % "Agreed handles"), code=1)
    assert "'Agreed handles' is not read" in result.said("shot-list") and not errors(result)


@pytest.mark.parametrize(("folder", "code"), [("ABC", 1), ("ZED", 0), ("out", 0)])
def test_a_folder_that_is_another_listed_sequence_does_not_hold_the_shot(aces, folder, code):
    for path in (f"{folder}/0020_comp", "ABC/0030_comp"):
        write_sequence(f"e/{path}.%d.exr", [1], **AP0)
    source = csv("Sequence,Shot,First,Last\nZED,0020,1,1\nABC,0030,1,1")
    aces("validate-delivery e -r --shots", source, code=code)


def test_a_shots_accents_may_be_split_as_macos_writes_them(aces):
    write_sequence("e/E\u0301te\u0301_0040.%d.exr", [1], **AP0)
    listed = csv("shot,first,last\n\xc9t\xe9_0040,1,1")
    assert not {"missing-shot", "unexpected-shot"} & aces("validate-delivery e --json --shots", listed).codes
