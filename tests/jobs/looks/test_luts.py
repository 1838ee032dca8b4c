import hashlib
import shutil
from pathlib import Path

import numpy as np
import PyOpenColorIO as ocio
import pytest

from aces_cli.formats import lutfile
from tests.support import AP0, CCT, CLF, by_ocio, from_cct, header, picture, read, to_cct, write

pytestmark = pytest.mark.usefixtures("cases")
CODES = np.random.default_rng(0).uniform(-0.1, 1.1, (9, 11, 3)).astype("f4")
APPLY = "grade a.exr -o b.exr --overwrite --json --lut-space acescct --lut"
CUBE = "LUT_3D_SIZE 2\n" + "".join(f"{r * 0.9} {g} {b * g}\n" for b in (0, 1) for g in (0, 1) for r in (0, 1))


def theirs(path, codes=CODES):
    return by_ocio(codes, ocio.FileTransform(str(Path(path).absolute()), interpolation=ocio.INTERP_BEST))


@pytest.fixture(autouse=True, params=["", "numpy"])
def frame(workdir, request, monkeypatch):
    monkeypatch.setenv("ACES_KERNELS", request.param)
    write("a.exr", CODES, **CCT)


def test_the_public_luts_agree_with_opencolorio(aces, public):
    paths = list((public / "lut").glob("*.*"))
    assert len(paths) == 7
    for path in paths:
        aces(APPLY, path)
        np.testing.assert_allclose(read("b.exr").rgb(), theirs(path), atol=2e-5, rtol=1e-5, err_msg=path.name)


@pytest.mark.parametrize(
    ("suffix", "name"), [("3dl", "flame"), ("spi1d", "spi1d"), ("cube", "iridas_cube"), ("csp", "cinespace")]
)
def test_luts_that_opencolorio_baked(aces, suffix, name):
    config = ocio.Config.CreateFromFile("ocio://studio-config-latest")
    ends = ("lin_awg4", "ARRI LogC4") if suffix == "spi1d" else ("ACEScct", "ARRI LogC4")
    baker = ocio.Baker(config, name, *ends, cubeSize=9)
    Path(f"look.{suffix}").write_text(baker.bake())
    aces(APPLY, f"look.{suffix}")
    np.testing.assert_allclose(read("b.exr").rgb(), theirs(f"look.{suffix}"), atol=2e-5)


@pytest.mark.parametrize(
    ("name", "gain"), [("bom", 1), ("cr", 1), ("utf16", 1), ("title-and-range", 1), ("comma", 0.9)]
)
def test_cubes_as_people_save_them_and_the_count_of_what_is_clamped(aces, name, gain):
    (found,) = aces(APPLY, f"cube/{name}.cube").findings
    assert (found["code"], found["count"]) == ("lut-clamped", ((CODES < 0) | (CODES > 1)).sum())
    np.testing.assert_allclose(read("b.exr").rgb(), gain * CODES.clip(0, 1), atol=1e-6)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.cube", "LUT_IN_VIDEO_RANGE\n" + CUBE, "LUT_IN_VIDEO_RANGE"),
        ("a.cube", CUBE + "1 1 1", "9 rows"),
        ("a.cube", CUBE.replace("0.9 1 1", "0.9 1"), "line 9"),
        ("a.cube", CUBE.replace("0.9 1 1", "0.9 1 nan"), "line 9"),
        ("a.cube", CUBE.replace("SIZE 2", "SIZE 999"), "129"),
        ("a.cube", "DOMAIN_MAX 0 0 0\n" + CUBE, "domain is empty"),
        ("a.spi1d", "Version 1\nFrom 0 1\nLength 2\nComponents 1\n{\n0\n0,9\n}\n", "decimal comma"),
        ("a.clf", '<!DOCTYPE a [<!ENTITY e "1">]>' + CLF % "&e; 0 0 0 1 0 0 0 1", "entities"),
        ("a.clf", CLF % "1 0", "Array"),
        ("a.ctf", '<ProcessList><Reference path="b.ctf"/></ProcessList>', "other files"),
        ("a.txt", "words", "not a LUT"),
    ],
)
def test_what_cannot_be_read_names_its_cause(refuses, name, text, cause):
    Path(name).write_text(text)
    refuses(2, f"{APPLY} {name}", name, cause)


def test_the_space_is_never_guessed_and_the_size_is_limited(refuses, monkeypatch):
    refuses(2, "grade a.exr -o b.exr --lut cube/cr.cube", "--lut-space")
    monkeypatch.setattr(lutfile, "MAX_BYTES", 10)
    refuses(2, f"{APPLY} cube/cr.cube", "limit")


def test_a_name_is_literal_an_edit_is_seen_and_the_history_has_the_hash(aces, monkeypatch):
    monkeypatch.setenv("SHOT", "other")
    for gain in (2, 3):
        Path("$SHOT.clf").write_bytes((CLF % f"{gain} 0 0 0 1 0 0 0 1").encode("utf-16"))
        aces(APPLY, "$SHOT.clf")
        np.testing.assert_allclose(read("b.exr").rgb(), CODES * (gain, 1, 1), atol=1e-6)
        assert (
            f"LUT $SHOT.clf sha256 {hashlib.sha256(Path('$SHOT.clf').read_bytes()).hexdigest()}"
            in header("b.exr")["aces:history"]
        )


def test_the_order_is_gamut_compression_cdl_lut(aces):
    Path("a.cube").write_text(CUBE)
    rgb = picture()
    rgb[0, 0] = 0, 0.02, 0.9
    write("a.exr", rgb, **AP0)
    aces(
        f"{APPLY} a.cube --gamut-compress --slope 0.9 1 1 --cdl-space arri_logc4 --lut-output-space "
        "acescg --type float"
    )
    wanted = by_ocio(rgb, ocio.BuiltinTransform("ACES-LMT - ACES 1.3 Reference Gamut Compression"))
    wanted = by_ocio(by_ocio(wanted, "ACES2065-1", "ARRI LogC4") * (0.9, 1, 1), "ARRI LogC4", "ACEScct")
    np.testing.assert_allclose(
        read("b.exr").rgb(), by_ocio(theirs("a.cube", wanted), "ACEScg", "ACES2065-1"), atol=2e-5
    )


def test_a_preview_has_it_before_the_output_transform_or_in_its_place(aces, refuses):
    shutil.copy("cube/comma.cube", "a.cube")
    aces("preview grey.exr -o a.png --lut a.cube --lut-space acescct")
    write("dim.exr", np.full((8, 8, 3), from_cct(0.9 * to_cct(0.18)), "f4"), **AP0)
    aces("preview dim.exr -o b.png")
    assert (read("a.png").rgb() == read("b.png").rgb()).all()
    aces("preview grey.exr -o c.png --lut a.cube --lut-space acescct --lut-is-display")
    assert (read("c.png").rgb() == round(255 * 0.9 * float(to_cct(0.18)))).all()
    refuses(2, "preview grey.exr -o d.png --lut-is-display", "--lut")
