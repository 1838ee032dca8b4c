import os
import subprocess
import sys

import numpy as np
import pytest

import aces_cli
from tests.support import AP0, PUBLISHED, ROOT, TRA1, assert_accurate, offsets, picture, read, write


def test_every_public_name_is_documented():
    manual = (ROOT / "docs" / "python-api.md").read_text("utf-8")
    assert [
        name for name in aces_cli.__all__ if f"`{name}" not in manual or not hasattr(aces_cli, name)
    ] == []


@pytest.mark.parametrize(("given", "returned"), [("f2", "f4"), ("f4", "f4"), ("f8", "f8"), ("i4", "f8")])
def test_transform_takes_any_shape_and_leaves_its_input_alone(given, returned):
    for rgb in (picture().astype(given)[::2, ::-1], np.ones(3, given), np.ones((0, 3), given)):
        before = rgb.copy()
        got = aces_cli.transform(rgb, "ACES2065-1", "acescg")
        assert got.dtype == returned and got.shape == rgb.shape and (rgb == before).all()
        assert_accurate(got, rgb @ TRA1.T)
    rgb = np.ones((1, 3), given)
    assert not np.shares_memory(aces_cli.transform(rgb, "aces", "aces"), rgb)


def test_npm_by_name_or_by_numbers():
    np.testing.assert_allclose(aces_cli.npm(), PUBLISHED["npm"]["matrix"], atol=5e-11)
    rec709 = aces_cli.npm(primaries=[(0.64, 0.33), (0.3, 0.6), (0.15, 0.06)], white=(0.3127, 0.329))
    assert (
        rec709[1].round(4).tolist() == [0.2126, 0.7152, 0.0722]
        and (rec709 == aces_cli.npm("lin_rec709")).all()
    )


def test_converting_and_validating(tmp_path):
    write("a.exr", **AP0)
    result = aces_cli.convert_file(tmp_path / "a.exr", "new/b.exr", "acescg", threads=2)
    assert (result.source_space, result.target_space, result.findings) == ("ACES2065-1", "ACEScg", ())
    assert_accurate(read("new/b.exr").rgb(), picture() @ TRA1.T)
    assert aces_cli.validate_file("new/b.exr").ok
    assert [f.code for f in aces_cli.validate_file("new/b.exr", profile="studio").findings] == ["wrong-space"]
    assert [f.code for f in aces_cli.validate_file("absent.exr").findings] == ["unreadable"]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: aces_cli.transform(np.ones((3, 4)), "aces", "acescg"), "shape"),
        (lambda: aces_cli.transform([1, 1, 1], "aces", "nope"), "unknown colour space"),
        (lambda: aces_cli.transform([1, 1, 1], "aces", "acescg", cat="x"), "adaptation"),
        (lambda: aces_cli.npm(white=(0.3, 0.3)), "three"),
        (lambda: aces_cli.convert_file("absent.exr", "b.exr", "acescg"), "absent.exr: cannot be read"),
        (lambda: aces_cli.convert_file("a.exr", "a.exr", "acescg"), "exists"),
        (lambda: aces_cli.convert_file("a.exr", "b.exr", "acescg", nonfinite="drop"), "nonfinite="),
    ],
)
def test_every_failure_is_an_aces_error(call, cause):
    write("a.exr", **AP0)
    with pytest.raises(aces_cli.AcesError, match=cause):
        call()


def test_the_host_program_keeps_its_environment_and_its_stdout():
    data = bytearray(write("a.exr", picture().round(1), **AP0).read_bytes())
    data[offsets(data)[0] + 20] ^= 0xFF
    with open("a.exr", "wb") as stream:
        stream.write(data)
    script = (
        "import os, sys; before = dict(os.environ), sys.stdout; import aces_cli; "
        "print(aces_cli.validate_file('a.exr').ok, before == (dict(os.environ), sys.stdout))"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", script], text=True, env=os.environ) == "False True\n"
    )
