import base64
import hashlib
from pathlib import Path

import numpy as np
import PyOpenColorIO as ocio
import pytest

import aces_cli
from tests import support
from tests.support import AP0, AP0_XY, STUDIO, header, picture, read, write

ACES_1 = "ocio://studio-config-v2.2.0_aces-v1.3_ocio-v2.4"
CODES = np.random.default_rng(1).uniform(0.25, 0.5, (6, 8, 3)).astype("f4")
ID = "<transformId>urn:ampas:aces:transformId:%s</transformId>"
FROM_CCT = ID % "v2.0:CSC.Academy.ACEScct_to_ACES.a2.v1"
CCT = f"<cdlWorkingSpace><fromCdlWorkingSpace>{FROM_CCT}</fromCdlWorkingSpace></cdlWorkingSpace>"
LOGC4 = ID % "v2.0:CSC.Arri.LogC4_to_ACES.a2.v1"
SAT = "<SatNode><Saturation>0.5</Saturation></SatNode>"
CLF = (support.CLF % "2 0 0 0 1 0 0 0 1").encode()
REC709 = "Rec.1886 Rec.709 - Display"


def amf(*steps, path="a.amf", clip=""):
    body = "".join(
        f'<{kind}Transform applied="{"".join(more) or "false"}">{text}</{kind}Transform>'
        for kind, text, *more in steps
    )
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text(
        f'<acesMetadataFile version="2.0">{clip}<pipeline>{body}</pipeline></acesMetadataFile>'
    )


def through(rgb, config, *transforms):
    pixels = np.array(rgb, "f4")
    processor = ocio.Config.CreateFromFile(config).getProcessor(ocio.GroupTransform(list(transforms)))
    processor.getOptimizedCPUProcessor(ocio.OPTIMIZATION_NONE).applyRGB(pixels)
    return pixels


def to_aces(name):
    return ocio.ColorSpaceTransform(name, "ACES2065-1")


def view(display, name, direction=ocio.TRANSFORM_DIR_FORWARD):
    return ocio.DisplayViewTransform("ACES2065-1", display, name, direction=direction)


def in_cct(**values):
    return ocio.ColorSpaceTransform("ACES2065-1", "ACEScct"), ocio.CDLTransform(**values), to_aces("ACEScct")


ACES_2_OUTPUT = view(REC709, "ACES 2.0 - SDR 100 nits (Rec.709)")
P3_D60 = view("P3-D60 - Display", "ACES 1.0 - SDR Cinema")
FROM_VIDEO = [
    view(REC709, "ACES 1.0 - SDR Video", ocio.TRANSFORM_DIR_INVERSE),
    *in_cct(slope=[2] * 3, offset=[0.1] * 3),
]
# By hand for each public AMF that resolves: the config, the chain to ACES2065-1, and the output.
CHAINS = {
    "example1": (
        ACES_1,
        [],
        view("Rec.2100-PQ - Display", "ACES 1.1 - HDR Video (1000 nits & Rec.2020 lim)"),
    ),
    "example2": (ACES_1, [], P3_D60),
    "example4": (ACES_1, FROM_VIDEO, P3_D60),
    "exampleMinimum": (STUDIO, [], view("sRGB - Display", "ACES 2.0 - SDR 100 nits (Rec.709)")),
    "idt_ADX10": (STUDIO, [to_aces("ADX10")], ACES_2_OUTPUT),
    "idt_CLog2": (STUDIO, [to_aces("CanonLog2 CinemaGamut D55")], ACES_2_OUTPUT),
    "idt_Venice": (STUDIO, [to_aces("S-Log3 Venice S-Gamut3.Cine")], ACES_2_OUTPUT),
}
MISSING = {"example3": "LMT.ACME.AcmeDILook", "example5": "showLook.clf", "example6": "showLook.clf"}


@pytest.mark.parametrize("name", CHAINS)
def test_the_public_amfs_that_resolve(aces, public, name):
    config, chain, output = CHAINS[name]
    write("a.exr", CODES)
    paths = list(public.glob(f"amf/v?/{name}*.amf"))
    assert paths
    for path in paths:
        assert aces("amf --json", path, verbatim=True).json == aces_cli.describe_amf(path).as_json()
        aces("grade a.exr -o b.exr --overwrite --type float --amf", path)
        wanted = through(CODES, config, *chain)
        np.testing.assert_allclose(read("b.exr").rgb(), wanted, rtol=2e-4, atol=1e-6)
        aces("preview a.exr -o b.png --overwrite --amf", path)
        codes = read("b.png").rgb()  # of 16 bits for an HDR display
        shown = codes / np.iinfo(codes.dtype).max
        assert np.abs(shown - through(wanted, config, output).clip(0, 1)).max() < 1 / 255


@pytest.mark.parametrize("name", MISSING)
def test_the_others_name_what_is_missing(aces, refuses, public, name):
    for path in public.glob(f"amf/v?/{name}.amf"):
        assert MISSING[name] in aces("amf", path, code=1).out
        refuses(2, [f"grade {write('a.exr')} -o b.exr --amf", path], MISSING[name])


def test_the_steps_run_in_order_and_applied_ones_are_history(aces):
    Path("my look.clf").write_bytes(CLF)
    Path("looks.ccc").write_text(
        f'<ColorCorrectionCollection><ColorCorrection id="x"/>'
        f'<ColorCorrection id="y">{SAT}</ColorCorrection></ColorCorrectionCollection>'
    )
    digest = base64.b64encode(hashlib.sha256(CLF).digest()).decode()
    amf(
        ("input", LOGC4),
        ("look", ID % "v2.0:Look.Acme.Gone.a2.v1", "true"),
        ("look", ID % "v2.0:Look.Academy.ReferenceGamutCompress.a2.v1"),
        ("look", f'{CCT}<file>looks.ccc</file><ColorCorrectionRef ref="y"/>'),
        (
            "look",
            f'<hash algorithm="http://www.w3.org/2001/04/xmlenc#sha256">{digest}</hash><file>my%20look.clf</file>',
        ),
        ("output", ID % "v2.0:Output.Acme.Wall.a2.v1"),
    )
    write("a.exr", CODES)
    assert not aces("grade a.exr -o b.exr --amf a.amf --type float --json").codes
    compress = ocio.BuiltinTransform("ACES-LMT - ACES 1.3 Reference Gamut Compression")
    wanted = through(CODES, STUDIO, to_aces("ARRI LogC4"), compress, *in_cct(sat=0.5)) * (2, 1, 1)
    np.testing.assert_allclose(read("b.exr").rgb(), wanted, rtol=1e-4)
    assert {"aces:cdl", "aces:gamutCompression"} <= header("b.exr").keys()
    statuses = [step["status"] for step in aces("amf a.amf --json", code=1).json["steps"]]
    assert statuses == ["to do", "applied", "to do", "to do", "to do", "unresolved"]
    assert "Output.Acme.Wall" in aces("preview a.exr -o b.png --amf a.amf", code=2).err
    aces("preview a.exr -o b.png --amf a.amf --display sRGB")


@pytest.mark.parametrize("tags", [AP0, {"chromaticities": AP0_XY}])
@pytest.mark.parametrize("named", [LOGC4, ID % "v1.5:IDT.ARRI.ARRI-LogC4.a1.v1"])
def test_tags_that_contradict_the_input_are_refused(aces, refuses, tags, named):
    amf(("input", named))
    refuses(1, f"grade {write('a.exr', **tags)} -o b.exr --amf a.amf", "ARRI LogC4", "--from")
    aces(f"grade {write('a.exr', CODES, colorInteropID='ocio:arrilogc4_awg4_scene')} -o b.exr --amf a.amf")


def test_an_unknown_input_is_never_replaced_by_a_near_one_but_from_stands_in(aces, refuses):
    amf(("input", ID % "v1.5:IDT.ARRI.Alexa-v3-logC-EI1600.a1.v2"))
    refuses(2, f"grade {write('a.exr', CODES)} -o b.exr --amf a.amf", "EI1600", "--from")
    assert (
        aces("grade a.exr -o b.exr --amf a.amf --from acescg --json").json["files"][0]["to"] == "ACES2065-1"
    )


@pytest.mark.parametrize(
    ("look", "cause"),
    [
        ('<hash algorithm="x#md5">00</hash><file>a.clf</file>', "hash"),
        ("<file>https://example.com/a.clf</file>", "not a local file"),
        ("<uuid>urn:uuid:0</uuid>", "urn:uuid:0"),
        (SAT, "no working space"),
        (ID % "v2.0:InvLook.Academy.ReferenceGamutCompress.a2.v1", "InvLook"),
    ],
)
def test_a_look_that_cannot_be_trusted_is_refused(refuses, look, cause):
    Path("a.clf").write_bytes(CLF)
    amf(("look", look))
    refuses(2, f"grade {write('a.exr', **AP0)} -o b.exr --amf a.amf", cause)


def test_entities_are_refused(refuses):
    Path("a.amf").write_text('<!DOCTYPE a [<!ENTITY e "x">]><acesMetadataFile>&e;</acesMetadataFile>')
    refuses(2, "amf a.amf", "entities")


def test_a_directory_gives_each_sequence_its_own(aces):
    amf(("look", CCT + SAT), path="amfs/sh010.amf")
    amf(("input", LOGC4), path="amfs/other.amf", clip="<clipId><clipName>A001C012</clipName></clipId>")
    Path("amfs/sh030.amf").write_text("<")
    for name in ("sh010_plate", "A001C012", "sh030", "sh040"):
        write(f"in/{name}.1001.exr", picture().clip(0, 0.6))
    files = aces("grade in -o out --amf amfs --json", code=1).json["files"]
    assert [file["from"] for file in files] == ["ARRI LogC4", "ACES2065-1", None, None]
    assert "saturation 0.5" in header("out/sh010_plate.1001.exr")["aces:cdl"]
