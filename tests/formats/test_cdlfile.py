from pathlib import Path

import PyOpenColorIO as ocio
import pytest

from aces_cli.colour.cdl import Cdl
from aces_cli.errors import UsageError
from aces_cli.formats import textfile
from aces_cli.formats.cdlfile import read_correction
from tests.support import ROOT, write

WANTED = Cdl((1.1, 1.0, 0.9), (-0.03, 0.0, -0.02), (1.0, 1.2, 1.0), 0.8)
SOP = "<SOPNode><Slope>1.1 1 0.9</Slope><Offset>-.03 0 -2e-2</Offset><Power>1 1.2 1</Power></SOPNode>"
SAT = "<SatNode><Saturation>0.8</Saturation></SatNode>"
CC = f'<ColorCorrection id="café">\n<Description>é</Description>\n{SOP}\n{SAT}\n</ColorCorrection>\n'
OTHER = f'<ColorCorrection id="other">{SAT}</ColorCorrection>'
EDL = """TITLE: reel
FCM: NON-DROP FRAME
001  A001 V C 01:00:00:00 01:00:01:00 00:00:00:00 00:00:01:00
* FROM CLIP NAME: café
*ASC_SOP (1.1 1 0.9)(-.03 0 -2e-2)(1 1.2 1)
*ASC_SAT 0.8
"""
SECOND_EVENT = "002  A002 V C 01:00:00:00 01:00:01:00 00:00:01:00 00:00:02:00\n* ASC_SAT: 0.5\n"


def parse(text, wanted=None, encoding="utf-8"):
    Path("grade.cc").write_bytes(text.encode(encoding))
    return read_correction("grade.cc", wanted)[0]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("text", ['\n<?xml version="1.0" encoding="UTF-8"?>\n' + CC, EDL], ids=["xml", "edl"])
def test_any_usual_encoding_and_line_end(text, encoding, end):
    assert parse(text.replace("\n", end), "café", encoding) == WANTED


@pytest.mark.parametrize(
    "text",
    [
        CC.replace(" id=", ' xmlns="urn:ASC:CDL:v1.01" id='),
        CC.replace("<", "<c:").replace("<c:/", "</c:").replace(" id=", ' xmlns:c="urn:ASC:CDL:v1.2" id='),
        CC.replace("SOPNode", "ASC_SOP").replace("SatNode", "ASC_SAT"),
        CC.replace("SOPNode", "SopNode").replace("SatNode", "SATNode"),
        CC.upper(),
        CC.replace(' id="café"', ""),
        CC.replace("1.1 1 0.9", "1,1 1 0,9").replace("0.8", "0,8").replace("-.03", "-,03"),
        CC.replace("1.1 1 0.9", "\n\t1.1, 1,0.9 "),
        CC.replace("-.03", "\u2212.03"),
        f"<ColorCorrectionCollection>{CC}</ColorCorrectionCollection>",
        f"<ColorDecisionList><ColorDecision>{CC}</ColorDecision>"
        '<ColorDecision><ColorCorrectionRef ref="café"/></ColorDecision></ColorDecisionList>',
        EDL.lower(),
        EDL.replace("*ASC_SOP (1.1 1 0.9)(", "* ASC_SOP: ( 1.1, 1, 0.9 ) ( ").replace(
            "*ASC_SAT", "* ASC_SAT:"
        ),
        EDL.replace("1.1 1 0.9", "1,1 1,0 0,9").replace("0.8", "0,8"),
        EDL.replace(")\n*ASC_SAT", ") *ASC_SAT"),
    ],
)
def test_spellings_give_the_same_grade(text):
    assert parse(text) == WANTED


def test_either_node_may_be_missing():
    assert parse(CC.replace(SAT, "")) == WANTED._replace(saturation=1)
    assert parse(CC.replace(SOP, "")) == Cdl(saturation=0.8)


def test_a_collection_reads_as_opencolorio_reads_it():
    path = str(ROOT / "examples" / "looks.ccc")
    theirs = ocio.CDLTransform.CreateFromFile(path, "night")
    assert read_correction(path, "night")[0] == (
        *map(tuple, (theirs.getSlope(), theirs.getOffset(), theirs.getPower())),
        theirs.getSat(),
    )


def test_choosing_among_several():
    collection = f"<ColorCorrectionCollection>{OTHER}{CC}</ColorCorrectionCollection>"
    assert parse(collection, "CAFÉ") == parse(collection, "#2") == WANTED
    assert parse(EDL + SECOND_EVENT, "1") == parse(EDL + SECOND_EVENT, "café") == WANTED
    assert parse(EDL + SECOND_EVENT, "002") == Cdl(saturation=0.5)
    for text, wanted, listed in (
        (collection, None, "other, café"),
        (EDL + SECOND_EVENT, "9", r"001 \(café\), 002"),
    ):
        with pytest.raises(UsageError, match=f"--cdl-id: {listed}"):
            parse(text, wanted)
    with pytest.raises(UsageError, match="different corrections"):
        parse(collection.replace("other", "café"), "café")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("just some words", "no ASC CDL"),
        ("<html/>", "root element"),
        (CC[:-9], "not well-formed"),
        ("<ColorCorrection/>", "no slope"),
        (CC.replace("SOPNode", "SOPNod"), "SOPNod"),
        (CC.replace("Slope", "Slop"), "Slop"),
        (CC.replace(SOP, "<SOPNode/>"), "no values"),
        (CC.replace("<Power>1 1.2 1</Power>", ""), "no power"),
        (CC.replace(SAT, SAT * 2), "twice"),
        (CC.replace("1.1 1 0.9", "1.1 1"), "three numbers"),
        (CC.replace("1.1 1 0.9", "1,1,1,0,0,9"), "decimal commas"),
        (CC.replace("1.1 1 0.9", "1,1 1"), "decimal commas"),
        (CC.replace("0.8", "nan"), "not a number"),
        (CC.replace("1.1 1", "-1.1 1"), "negative"),
        (CC.replace("1 1.2 1", "1 0 1"), "above 0"),
        ('<ColorDecisionList><ColorCorrectionRef ref="away"/></ColorDecisionList>', "kept elsewhere"),
        (f'<!DOCTYPE x [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>{CC}', "entities"),
        (EDL.replace("(1 1.2 1)", ""), "line 5"),
        (EDL.replace("ASC_SOP", "ASC_SPO"), "line 5"),
        (EDL.replace("0.8", ""), "saturation"),
    ],
)
def test_nothing_falls_back_to_identity(text, cause):
    with pytest.raises(UsageError, match=f"grade.cc: .*{cause}.*; |grade.cc: .*; .*{cause}"):
        parse(text)


def test_a_file_past_the_size_limit_is_refused():
    with pytest.raises(UsageError, match="16 MiB"):
        parse(CC + " " * textfile.MAX_BYTES)


def test_the_command_wants_exactly_one_grade(refuses):
    write("a.exr")
    refuses(2, "grade a.exr -o b.exr", "no grade")
    refuses(2, "grade a.exr -o b.exr --cdl x.cc --slope 1 1 1", "not both")
    refuses(2, "grade a.exr -o b.exr --cdl x.cc", "x.cc", "no such file")
    refuses(2, "grade a.exr -o b.exr --power 1 -1 1", "power")
    refuses(2, "grade a.exr -o b.exr --saturation inf", "finite")
