"""Plates and the lists that editorial sends with them."""

import os
import re
from fractions import Fraction
from pathlib import Path

import pytest

import aces_cli
from aces_cli.matching.candidates import Candidate
from tests.laws.turnovers import Clock
from tests.support import AP0, ROOT, header, picture, write

LISTS = ROOT / "tests" / "data" / "editorial"
FILM = Clock(24, False)


def frame_of(label, rate=24):
    hours, minutes, seconds, frames = map(int, label.split(":"))
    return (hours * 3600 + minutes * 60 + seconds) * rate + frames


def plate(name, reel=None, start=None, length=2, clock=FILM, every=False, **attributes):
    """Its first and last frames, or `every` one."""
    name = name if "/" in name else f"{name}/{name}"
    for offset in range(length) if every else {0, length - 1}:
        stamps = {"reelName": reel} if reel else {}
        if start:
            stamps["timeCode"] = clock.stamp(frame_of(start, clock.rate) + offset)
        write(f"plates/{name}.{1001 + offset}.exr", picture(2, 2), **AP0, **stamps, **attributes)


def edl(*events):
    """Each is a reel, a source in and out, a slope, and further lines."""
    lines = []
    for number, (reel, start, end, slope, *more) in enumerate(events, 1):
        lines += [f"{number:03} {reel} V C {start} {end} {start} {end}", *more]
        lines += [f"*ASC_SOP ({slope} 1 1)(0 0 0)(1 1 1)"] if slope else []
    Path("cut.edl").write_text("\n".join(lines))
    return "cut.edl"


@pytest.fixture
def match(aces):
    """Each sequence's slope, with a question mark if it is a guess; or why it has none."""

    def call(source, options="", inputs="plates -r"):
        result = aces(
            f"grade {inputs} -o out --cdl-match --dry-run --json {options} --cdl", source, code=None
        )
        rows = result.json["matches"]
        assert result.code == any(row["grade"] is None for row in rows)
        assert ("weak-match" in result.codes) == any("a guess" in row["evidence"] for row in rows)
        return [shown(row) for row in rows]

    def shown(row):
        if row["grade"] is None:
            return row["evidence"]
        slope = re.search(r"slope (\S+)", row["grade"])[1]
        return f"{slope}?" if "a guess" in row["evidence"] else slope

    return call


@pytest.mark.parametrize(
    ("source", "stamps"),
    [
        ("handles.edl", ("ZED_0020_pl01", "A001C003", "10:00:03:16", 112)),
        ("locator-words.edl", ("ZED_0020_bg01_v001", "A002C005", "14:00:01:00")),
        ("slate-number.ale", ("ZED_047_010_pl01", "A002R1AB", "14:00:10:00")),
    ],
)
def test_the_header_gives_the_grade_that_a_careless_name_would_not(aces, source, stamps):
    plate(*stamps)
    assert not aces("grade plates -r -o out --cdl-match --json --cdl", LISTS / source).codes - {"gaps"}
    assert all("slope 1.2 " in header(path)["aces:cdl"] for path in Path("out").rglob("*.exr"))


def test_frames_that_two_events_show_are_a_tie_unless_the_plate_is_one_of_them(match):
    plate("ZED_0020", "A001C003", "10:00:05:01", 4)
    plate("ZED_0030", "A001C003", "10:00:04:17", 112)
    tie, reversed_event = match(LISTS / "reversed.edl")
    assert all(word in tie for word in ("different grades", "event 000001", "event 000002"))
    assert reversed_event == "1.2"


def test_commonplace_folders_match_nothing(match):
    plate("ZED_0080/bg01/ZED_0080_bg01")
    plate("ZED_0090/v001/ZED_0090_pl01_v001", "C009C001", "18:00:00:00")
    assert all(re.match("nothing in .* nearest is event", row) for row in match(LISTS / "plain-folder.edl"))


def test_another_clip_of_the_roll_matches_nothing(match):
    plate("A001_C007_0412ZZ", "A001", "14:30:00:00")
    plate("A001_C008_0412ZZ", "A001", "10:00:01:00")
    later, same_time = match(LISTS / "same-roll.edl")
    assert re.match("nothing in .* 10:00:00:00 to 10:00:03:23, but the header has reel A001, 14:30", later)
    assert "another clip of the roll" in same_time


def test_a_shots_second_plate_has_its_own_grade(match):
    plate("ZED_0010_fg01", "B007C001", "16:00:01:00")
    assert match(LISTS / "second-plate.edl") == ["1.2"]


def test_a_name_that_the_header_contradicts_is_refused_and_a_flag_settles_it(match, refuses):
    plate("ZED_0010_bg01", "B007C001", "16:00:01:00", 1)
    source = LISTS / "second-plate.edl"
    sides = ("'ZED_0010'", "A001C003", "B007C001, 16:00:01:00", "event 000002", "--match-by name")
    refuses(1, ["grade plates -r -o out --cdl-match --cdl", source], *sides)
    assert match(source, "--match-by timecode") == ["1.2"]
    assert match(source, "--match-by name") == ["1.1"]
    refuses(2, "grade plates -r -o out --slope 1 1 1 --match-by name", "--cdl-match")


def test_shot_names_come_from_locators_and_bare_comments(match):
    for name in ("079_ZD_0020", "079_0030", "0790040", "ZED-0050"):
        plate(f"{name}_pl01")
    assert sorted(match(LISTS / "shot-comments.edl")) == ["1.2", "1.3", "1.4", "1.5"]


def test_a_high_rate_is_read_as_it_was_stamped(aces, match):
    write("a.1001.exr", **AP0)
    aces("to-aces a.1001.exr -o plates/b.1001.exr --fps 50 --timecode 01:00:00:40 --set reelName=A001")
    assert aces("info plates --json").out.count('"01:00:00:40"') == 2
    assert match(LISTS / "fifty.edl") == ["1.2?"]  # one frame may be the other event's handle


def test_a_list_may_count_a_high_rate_in_pairs(match):
    events = [
        ("A001C003", f"10:00:{n:02}:{n:02}", f"10:00:{n + 1:02}:{n + 1:02}", 1 + n / 100)
        for n in range(1, 20)
    ]
    plate("a", "A001C003", "10:00:15:22", 68, Clock(50, False), framesPerSecond=Fraction(50))
    assert match(edl(*events)) == ["1.15"]


def test_sources_may_be_frame_numbers(match):
    plate("ZED_0010", "A001C003", "10:00:00:00")
    assert match(LISTS / "frame-numbers.edl") == ["1.1"]
    Path("a.edl").write_text(
        (LISTS / "frame-numbers.edl").read_text("utf-8")
        + "002 AX V C 2001 2050 00:00:02:07 00:00:04:08\n*FROM CLIP NAME: ZED_0010\n*ASC_SAT 0"
    )
    plate("ZED_0010", "A001C003", "10:00:00:00", 71)
    assert match("a.edl") == ["1.1"]


def test_a_farms_chunk_of_handles_gets_the_whole_plates_grade(match):
    plate("a", "A001C003", "10:00:03:16", 112, every=True)
    assert match(LISTS / "handles.edl", "--frames 1001-1004") == ["1.2"]
    aces_cli.convert_file("plates/a/a.1002.exr", "b.exr", None, cdl=LISTS / "handles.edl", cdl_match=True)
    assert "slope 1.2 " in header("b.exr")["aces:cdl"]


EARLY, LATE = ("10:00:00:00", "10:00:04:00"), ("11:00:00:00", "11:00:04:00")


@pytest.mark.parametrize(
    ("line", "name", "wanted"),
    [
        ("*LOC: 10:00:00:00 RED VFX ID: ZED_0010 sky", "ZED_0010_comp_v002", "1.1"),
        ("*LOC: 10:00:00:00 ZED 0010 sky", "ZED_0010", "1.1"),
        (" |C:ResolveColorBlue |M:ZED_0010 |D:1", "ZED_0010", "1.1"),
        ("* COMMENT: ZED_0010", "ZED_0010/exr/v001/plate", "1.1"),
        ("*FROM CLIP NAME: ZED_0010_bg01_v001.[1001-1100].exr", "ZED_0010_bg01_v002", "1.1"),
        ("*SOURCE FILE: A007C003_250412_R1AB.mxf", "A007_C003", "1.1"),
        ("*FROM CLIP NAME: ZED_0010_bg01_v001", "ZED_0010_comp_v002", "1.1?"),
        ("*FROM CLIP NAME: ZED_0010", "ZED_0010_fg02", "1.1?"),
        ("*FROM CLIP NAME: sh010", "sq020_sh010", "1.1?"),
        ("*FROM CLIP NAME: ZED_0010", "ZED_0010_BG_01_V001", "1.1"),
        ("*FROM CLIP NAME: ZED_0010", "ZED_0010_BG_02_V001", "1.1?"),
        ("*FROM CLIP NAME: ZED_0010", "ZED_0010_bPlate", "1.1?"),
        ("*LOC: 12:00:00:00 RED ZED_0010", "ZED_0010", "1.1?"),
        ("*FROM CLIP NAME: 12A-3", "12A-3", "1.1?"),
        ("*FROM CLIP NAME: ZED_0010", "ZED_0010/ABC123", "1.1?"),
        ("*FROM CLIP NAME: ZED_0010", "ZED_0010/ZED_0020", "another name"),
        ("*FROM CLIP NAME: ZED_0010_bg01_v001", "ZED_0010_fg01_v001", "another plate of that shot"),
        ("*FROM CLIP NAME: 47-1", "ZED_47_1", "does not identify"),
        ("*FROM CLIP NAME: v001", "v001", "does not identify"),
        ("*LOC: 10:00:00:00 RED match ZED_0010", "ZED_0010", "nothing in"),
        ("*LOC: 10:00:00:00 RED ZED_0020 as ZED_0010", "ZED_0010", "nothing in"),
        ("*SOURCE FILE: A007C003_250412_R1AB.mxf", "A007C003_250519_R1AB", "nothing in"),
    ],
)
def test_what_a_name_is_worth(match, line, name, wanted):
    plate(name)
    (found,) = match(edl(("AX", *EARLY, 1.1, line), ("AX", *LATE, 1.2)))
    assert found == wanted if wanted[0] == "1" else wanted in found


def test_avids_table_of_sources_is_not_the_last_events(match):
    plate("ZED_0010")
    table = "\n>>> SOURCE ZED_0010 ZED_0010 060a\n*SOURCE FILE: ZED_0010"
    Path("a.edl").write_text(Path(edl(("AX", *EARLY, 1.1))).read_text("utf-8") + table)
    assert match("a.edl")[0].startswith("nothing in")


@pytest.mark.parametrize(
    ("stamps", "wanted"),
    [
        (("a", "A001C003_250412_R1AB", "09:59:59:16", 112), "1.1"),
        (("a", "A001R1AB", "09:59:59:16", 112), "1.1"),
        (("a", "A001C003", "10:00:00:06", 96), "1.1?"),
        (("a", "A001C003"), "1.1?"),
        (("a", "A001C003", "10:00:03:16", 96), "the nearest is event 001"),
        (("a", "B001C003", "09:59:59:16", 112), "the header's reel is B001C003"),
        (("a", None, "09:59:59:16", 112), "only the timecode agrees"),
        (("a", "A001"), "a roll holds many clips"),
        (("a", "A002C001", "10:59:59:16", 112), "no slope"),
        (("ZED_0015", "A001C003", "09:59:59:16", 112), "its name is another shot's"),
        (("ZED_0010", None, "01:00:00:00", 112), "but its header has no reel, 01:00:00:00"),
        (("ZED_0010", "B001C003", "09:59:59:16", 112), "but its header has reel B001C003"),
        (("ZED_0010", "LAB17", "09:59:59:16", 112), "1.1?"),
    ],
)
def test_what_a_header_is_worth(match, stamps, wanted):
    plate(*stamps)
    (found,) = match(edl(("A001C003", *EARLY, 1.1, "*ZED_0010"), ("A002C001", *LATE, None)))
    assert found == wanted if wanted[0] == "1" else wanted in found


def test_the_timecode_alone_is_enough_when_the_user_says_so(match):
    plate("a", None, "10:00:03:16", 112)
    assert match(LISTS / "handles.edl", "--match-by timecode") == ["1.2"]


def test_a_reel_that_is_cut_short_is_told_apart_by_its_source_file(match):
    plate("a", "SHOWNAME_0010", "10:00:01:00")
    plate("b", "SHOWNAME_0020", "10:00:01:00")
    own, other = match(edl(("SHOWNAME", *EARLY, 1.1, "*SOURCE FILE: SHOWNAME_0010.mov")))
    assert own == "1.1" and other.startswith("nothing in")


def test_an_outgoing_clips_grade_may_be_given_only_in_the_dissolve(match):
    plate("a", "A001C003", "09:59:59:16", 124)
    dissolve = [
        "002 A001C003 V C 10:00:04:00 10:00:04:00 10:00:04:00 10:00:04:00",
        "002 A002C001 V D 012 11:00:00:00 11:00:04:00 10:00:04:00 10:00:08:00",
        *(f"*ASC_SOP ({slope} 1 1)(0 0 0)(1 1 1)" for slope in (1.1, 1.2)),
    ]
    assert match(edl(("A001C003", *EARLY, None, *dissolve))) == ["1.1"]


def test_a_sequence_of_two_clips_is_refused(match):
    plate("a", "A001C003", "10:00:01:00")
    write("plates/a/a.1003.exr", reelName="A001C004", **AP0)
    assert "ends on reel A001C004" in match(LISTS / "handles.edl")[0]


def test_an_amf_is_held_to_the_headers_reel_too(aces):
    os.mkdir("amfs")
    clip = "<clipId><clipName>A001C003</clipName></clipId>"
    Path("amfs/sh010.amf").write_text(f"<acesMetadataFile>{clip}<pipeline/></acesMetadataFile>")
    plate("a", "A001C003_250412_R1AB")
    plate("sh010", "B007C001")
    rows = aces("grade plates -r -o out --amf amfs --dry-run --json", code=1).json["matches"]
    assert [row["grade"] for row in rows] == ["sh010.amf", None]


@pytest.mark.parametrize("apart", [50, 0])
def test_each_plate_is_compared_with_few_events_however_long_the_list(match, monkeypatch, apart):
    spans = [(FILM.label(864_000 + apart * n), FILM.label(864_050 + apart * n)) for n in range(1000)]
    source = edl(*(("A001", *span, 1 + n / 1000, f"*ZED_{n:04}") for n, span in enumerate(spans)))
    compared = set()
    compare = Candidate.compare_reel
    monkeypatch.setattr(
        Candidate, "compare_reel", lambda self, reel: compared.add(self) or compare(self, reel)
    )
    plate("ZED_0500", "A001", spans[500][0], 50)
    assert match(source) == ["1.5"] and 0 < len(compared) < 40


def test_an_edl_that_an_avid_wrote_with_handles_and_no_names(match, public):
    path = public / "editorial" / "cdl_example01.edl"
    events = re.findall(r"(?ms)^(\d+) +(\S+) +V +C +(\S+) (\S+).*?ASC_SOP \((\S+)", path.read_text("utf-8"))
    for number, reel, start, end, _ in events:
        length = frame_of(end) - frame_of(start)
        plate(f"pull{number}", reel, FILM.label(frame_of(start) - 8), length + 16)
    assert list(map(float, match(path))) == [float(event[-1]) for event in events] and len(events) == 39


def sop(slope):
    return f"*ASC_SOP ({slope} 1 1)(0 0 0)(1 1 1)"


def transition(*comments, incoming="B001C001", before=1.1):
    """A cut, and a dissolve from it with these lines under it."""
    lines = [
        "002 A001C003 V C 10:00:04:00 10:00:04:00 10:00:04:00 10:00:04:00",
        f"002 {incoming} V D 012 11:00:00:00 11:00:04:00 10:00:04:00 10:00:08:00",
    ]
    source = Path(edl(("A001C003", *EARLY, before)))
    source.write_text("\n".join([source.read_text("utf-8"), *lines, *comments]))
    return source


FROM, TO = "*FROM CLIP NAME: ZED_0010", "*TO CLIP NAME: ZED_0020"


def test_one_cdl_on_a_transition_goes_to_the_clip_that_the_list_shows(aces, match):
    plate("ZED_0010", "A001C003", "10:00:01:00")
    plate("ZED_0020")
    outgoing, incoming = match(transition(FROM, sop(1.1), TO))
    assert outgoing == "1.1" and "no slope" in incoming
    assert match(transition(FROM, sop(1.2), TO)) == ["1.1", "1.2"]
    assert match(transition(FROM, sop(1.3), incoming="BL", before=None))[0] == "1.3"
    result = aces("grade plates -r -o out --cdl-match --json --cdl", transition(FROM, TO, sop(1.1)))
    assert "one CDL for two clips" in result.said("grade-file")


def test_a_locator_marks_the_clip_at_its_own_time(match):
    plate("ZED_0010")
    plate("ZED_0020")
    for first in ("10:00:04:02", "10:00:01:00"):
        locators = f"*LOC: {first} RED ZED_0010", "*LOC: 10:00:06:00 RED ZED_0020"
        assert match(transition(*locators, sop(1.2))) == ["1.1", "1.2"]


def test_a_locator_that_tells_of_another_clip_does_not_name_the_event(match):
    plate("B001C001")
    note = "*LOC: 10:00:01:00 BLUE B001C001 is the fg element"
    assert match(edl(("A001C003", *EARLY, 1.1, note)))[0].startswith("nothing in")


def test_an_event_that_is_commented_out_gives_its_grade_to_no_other(match):
    plate("a", "A001C003", "10:00:01:00")
    source = Path(edl(("A001C003", *EARLY, None), ("B001C001", *LATE, 1.2), ("C001C001", *LATE, 1.3)))
    source.write_text(source.read_text("utf-8").replace("002 B", "*002 B"))
    assert "no slope" in match(source)[0]


def test_joined_lists_may_repeat_a_number(match):
    plate("ZED_0020")
    one, two = (Path(edl(("AX", *EARLY, 1 + n / 10, f"*ZED_00{n}0"))).read_text("utf-8") for n in (1, 2))
    Path("a.edl").write_text(f"{one}\nTITLE: B\n{two}")
    assert match("a.edl") == ["1.2"]


@pytest.mark.parametrize(
    "stamps",
    [
        ("ZED_0020_A001C003",),
        ("ABC_0020", "A001C003", "10:00:01:00"),
        ("ZED_0030_from_ZED_0010",),
        ("ZED_0010_greenscreen_v001",),
        ("ZED_0010_fgA",),
        ("a", "GX010123_B", "11:00:01:00"),
    ],
)
def test_evidence_that_could_be_another_plates_is_a_guess(match, stamps):
    plate(*stamps)
    assert match(edl(("A001C003", *EARLY, 1.1, "*ZED_0010"), ("GX010123", *LATE, 1.1))) == ["1.1?"]


def test_one_name_in_two_sequences_is_a_guess(match):
    plate("sq01/sh010/plate")
    plate("sq02/sh010/plate")
    assert match(edl(("AX", *EARLY, 1.1, "*sh010"))) == ["1.1", "1.1?"]


def test_a_short_list_may_count_frames_singly_or_in_pairs(match):
    fifty = {"clock": Clock(50, False), "framesPerSecond": Fraction(50)}
    plate("ZED_0010", "A001C003", "10:00:00:40", 8, **fifty)
    plate("a", "A001C003", "10:00:00:20", 8, **fifty)
    events = [("10:00:00:20", "10:00:00:24", 1.1, "*ZED_0010"), ("10:00:00:10", "10:00:00:14", 1.2)]
    named, unnamed = match(edl(*(("A001C003", *event) for event in events)))
    assert named == "1.1" and "whether it counts 50 or 25" in unnamed


def test_shot_names_in_a_logs_column_or_a_description(match):
    plate("ZED_0010")
    Path("a.ale").write_text(
        "Column\nName\tVFX_Shot\tASC_SOP\nData\n12A-3\tZED_0010\t(1.1 1 1)(0 0 0)(1 1 1)"
    )
    values = "<SOPNode><Slope>1.2 1 1</Slope><Offset>0 0 0</Offset><Power>1 1 1</Power></SOPNode>"
    Path("a.cc").write_text(
        f'<ColorCorrection id="cc1"><Description>ZED_0010</Description>{values}</ColorCorrection>'
    )
    assert match("a.ale") + match("a.cc") == ["1.1", "1.2"]


@pytest.mark.parametrize(
    ("other", "name"),
    [
        ("ZED_0010_bg01_v001", "ZED_0010_plate_bg01_v001"),
        ("ZED_0010_bg1", "ZED_0010_bg01"),
        ("ZED_0010_v2", "ZED_0010_comp_v002"),
        ("ZED_0010_PL", "ZED_0010_PL01_v001"),
    ],
)
def test_a_plates_own_entry_outranks_its_shots_however_it_is_spelt(match, other, name):
    plate(name)
    assert match(edl(("AX", *EARLY, 1.1, FROM), ("AX", *LATE, 1.2, f"*FROM CLIP NAME: {other}"))) == ["1.2?"]


@pytest.mark.parametrize(
    "lines", [("*FROM CLIP NAME: ZED_0020_fg01", "*ZED_0020"), ("*LOC: 10:00:01:00 RED ZED_0020 FG01",)]
)
def test_an_entry_for_another_plate_of_the_shot_is_a_guess(match, lines):
    for role in ("bg01", "comp", "fg01"):
        plate(f"ZED_0020_{role}")
    assert match(edl(("AX", *EARLY, 1.1, *lines))) == ["1.1?", "1.1?", "1.1"]


def test_a_look_that_a_list_names_beside_its_cdl_is_a_warning(aces):
    plate("a")
    source = edl(("AX", *EARLY, 1.1, "*AMF_NAME a.amf", "*LUT: show.cube"))
    said = aces("grade plates -r -o out --json --cdl", source).said("grade-file")
    assert "a.amf" in said and "show.cube" in said
    values = "(1.1 1 1)(0 0 0)(1 1 1)"
    Path("a.ale").write_text(f"Column\nName\tASC_SOP\tASC_SAT\tCDL\nData\na\t{values}\t\t{values} (0.5)")
    assert aces_cli.read_cdl("a.ale").saturation == 0.5


def test_a_locator_where_two_clips_show_is_settled_by_the_header_or_not_at_all(match):
    plate("ZED_0010_a", "A001C003", "10:00:01:00")
    plate("ZED_0010_bg01")
    plate("ZED_0010_pl01", "B001C001", "11:00:01:00")
    locators = "*LOC: 10:00:04:05 RED ZED_0010", "*LOC: 10:00:07:00 RED ADR_0112 line"
    outgoing, unstamped, incoming = match(transition(*locators, sop(1.2)))
    assert (outgoing, incoming) == ("1.1", "1.2") and "different grades" in unstamped
    assert match(transition(locators[0], incoming="BL"))[1] == "1.1"


@pytest.mark.parametrize(("reel", "start"), [("B001C001", "10:00:01:02"), ("A001C003", "14:00:00:00")])
def test_a_sequence_that_cuts_away_and_back_is_refused(match, reel, start):
    plate("a", "A001C003", "10:00:01:00", 5, every=True)
    write("plates/a/a.1003.exr", reelName=reel, timeCode=FILM.stamp(frame_of(start)), **AP0)
    assert match(LISTS / "handles.edl")[0].startswith("frame 1003 ")


def test_a_name_without_a_version_does_not_outrank_its_revision(match):
    plate("ZED_0010")
    source = edl(("AX", *EARLY, 1.1, FROM), ("AX", *LATE, 1.2, f"{FROM}_v2"))
    assert "different grades" in match(source)[0]


def test_comments_that_may_stand_above_their_events_are_guesses(match):
    plate("ZED_0020")
    source = Path(edl(("AX", *EARLY, 1.1, "* VFX ZED_0020"), ("AX", *LATE, 1.2)))
    source.write_text("* VFX ZED_0010\n" + source.read_text("utf-8"))
    assert match(source) == ["1.1?"]
