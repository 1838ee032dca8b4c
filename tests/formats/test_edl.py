from pathlib import Path

import pytest

import aces_cli
from tests.support import header

pytestmark = pytest.mark.usefixtures("cases")


@pytest.mark.parametrize(
    ("path", "wanted", "slope"),
    [
        ("dissolve-two-grades.edl", "clip_A", 1.1),
        ("dissolve-two-grades.edl", "clip_B", 0.8),
        ("dissolve-two-grades.edl", "B001", 0.8),
        ("dissolve-one-grade.edl", "sh020", 0.8),
        ("dissolve-one-grade.edl", "2", 0.8),
        ("dissolve-one-grade.edl", None, 0.8),
        ("reel-with-spaces.edl", "sh010", 1.1),
        ("reel-with-spaces.edl", "sh020", 0.8),
        ("reel-with-spaces.edl", "Day 2 cam B", 0.8),
    ],
)
def test_each_name_gets_its_own_grade(path, wanted, slope):
    assert aces_cli.read_cdl(path, wanted).slope == (slope,) * 3


def test_the_names_may_stand_anywhere():
    lines = Path("dissolve-two-grades.edl").read_text().splitlines()
    Path("a.edl").write_text("\n".join(sorted(lines[1:], key=lambda line: "ASC" in line)))
    assert [aces_cli.read_cdl("a.edl", name).slope[0] for name in ("clip_A", "clip_B")] == [1.1, 0.8]


@pytest.mark.parametrize("wanted", ["sh010", "A001C003"])
def test_a_clip_without_a_grade_is_refused(refuses, wanted):
    refuses(2, f"grade grey.exr -o b.exr --cdl dissolve-one-grade.edl --cdl-id {wanted}", "sh010", "no slope")


def test_a_broken_event_does_not_pass_its_grade_to_the_one_before(refuses):
    Path("a.edl").write_text(Path("reel-with-spaces.edl").read_text().replace(" V C 02", " V 02"))
    refuses(2, "grade grey.exr -o b.exr --cdl a.edl --cdl-id sh010", "line 5", "looks like an event")


def test_another_asc_line_is_a_warning(aces):
    assert "show.cube" in aces("grade grey.exr -o b.exr --cdl other-asc-line.edl --json").said("grade-file")
    assert "slope 1.1 1.1 1.1" in header("b.exr")["aces:cdl"]


def test_a_source_file_or_a_media_reference_names_a_grade():
    Path("a.edl").write_text(
        Path("reel-with-spaces.edl").read_text() + "* SOURCE FILE: C:\\cam\\B002C007.mxf\n"
    )
    decision = '<ColorDecision><MediaRef ref="plates/%s.####.exr"/>%s</ColorDecision>'
    both = "".join(
        decision % (name, Path(f"{cc}.cc").read_text()) for name, cc in (("x", "sh010"), ("y", "default"))
    )
    Path("a.cdl").write_text(f"<ColorDecisionList>{both}</ColorDecisionList>")
    assert (
        aces_cli.read_cdl("a.edl", "B002C007").slope[0] == 0.8
        and aces_cli.read_cdl("a.cdl", "x").slope[0] == 2
    )


def test_edls_that_editing_systems_wrote(public):
    folder = public / "editorial"
    for wanted in ("117C-2-B", "B_0031C009_241010_132827_h1C2T", "117_GUD_0030", "2"):
        assert aces_cli.read_cdl(folder / "cdl_example01.edl", wanted).slope == (0.9282, 0.9312, 0.9296)
    assert aces_cli.read_cdl(folder / "cdl_frmc_example01.edl").offset == (-0.00909, 0.00062, 0.01468)


def test_the_same_grade_twice_warns(aces):
    assert not aces("grade grey.exr -o a.exr --cdl sh010.cc --json").codes
    assert aces("grade a.exr -o b.exr --slope 2 2 2 --json").codes == {"regraded"}
    assert not aces("grade a.exr -o c.exr --slope 1 1 0.9 --json").codes
