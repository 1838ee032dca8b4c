import os
from pathlib import Path

import numpy as np
import pytest

from tests.support import AP0, AP1, CCT, CODECS, header, picture, planes, read, write


@pytest.mark.parametrize(
    ("words", "tags", "given", "wanted"),
    [
        ("to-acescg", AP0, "f2", "f2"),
        ("to-acescg", AP0, "f4", "f4"),
        ("to-acescg", CCT, "f4", "f2"),
        ("to-acescct", AP0, "f2", "f4"),
        ("from-acescg", AP1, "f4", "f2"),
        ("from-acescct", CCT, "f4", "f2"),
        ("to-aces", AP0, "f4", "f2"),
        ("to-acescg --type float", AP0, "f2", "f4"),
        ("to-acescct --type half", AP0, "f4", "f2"),
    ],
)
def test_colour_gets_its_spaces_type_and_alpha_keeps_its_own(aces, words, tags, given, wanted):
    write("a.exr", np.full((2, 2, 4), 0.5, given), **tags)
    aces(f"{words} a.exr -o b.exr")
    types = {name: plane.dtype for name, plane in read("b.exr").channels.items()}
    assert types == {**dict.fromkeys("RGB", np.dtype(wanted)), "A": np.dtype(given)}


@pytest.mark.parametrize(
    ("codec", "target", "wanted"),
    [
        ("piz", "cg", "piz"),
        ("dwab", "cg", "zip"),
        ("b44", "cg", "zip"),
        ("pxr24", "cg", "pxr24"),
        ("pxr24", "cct", "zip"),
    ],
)
def test_the_default_codec_never_loses_anything(aces, codec, target, wanted):
    write("a.exr", compression=codec, **AP0)
    aces(f"to-aces{target} a.exr -o b.exr")
    assert header("b.exr")["compression"] == CODECS[wanted]


def test_the_nonfinite_policies(aces, refuses):
    write("a.exr", np.float16([[[np.nan] * 3, [np.inf] * 3, [1] * 3]]), **AP1)
    assert "passed on (6 values)" in aces("to-aces a.exr -o keep.exr").err
    np.testing.assert_array_equal(read("keep.exr").channels["R"], [[np.nan, np.inf, 1]])
    for name in ("to-aces", "to-acescg"):
        aces(f"{name} a.exr -o fix.exr --nonfinite fix --overwrite")
        assert read("fix.exr").channels["R"].tolist() == [[0, 65504, 1]]
        refuses(1, f"{name} a.exr -o error.exr --nonfinite error", "a.exr", "NaN")
    assert sorted(os.listdir()) == ["a.exr", "fix.exr", "keep.exr"]


def test_saturation_is_counted_and_negatives_are_clamped_only_on_request(aces):
    write("a.exr", np.float16([[[60000, 0, 0]]]), **AP0)
    assert "saturated (1 value)" in aces("to-acescg a.exr -o b.exr").err
    assert read("b.exr").rgb().ravel()[:2].tolist() == [65504, -4592]
    aces("to-acescg a.exr -o c.exr --clamp-negative")
    assert read("c.exr").channels["G"] == 0
    aces("to-acescct a.exr -o d.exr --clamp-negative")
    assert read("d.exr").channels["G"] == pytest.approx(0.0729055342)


def test_a_grade_that_overflows_into_nan_fails_the_frame(refuses):
    write("a.exr", **AP0)
    refuses(1, "grade a.exr -o b.exr --offset 9 9 9 --power 999 999 999 --saturation 2", "overflow")


@pytest.mark.parametrize("codec", ["none", "zip", "piz"])
def test_the_bytes_do_not_depend_on_jobs(aces, codec):
    for frame in (1, 2, 3):
        write(
            f"in/a.{frame}.exr",
            planes(picture(700, 900, seed=frame) - np.float16(0.002)),
            compression=codec,
            **AP0,
        )
    for jobs in (1, 2, 7):
        aces(f"to-acescct in -o out{jobs} -j {jobs}")
    for name in os.listdir("in"):
        assert len({Path(f"out{jobs}/{name}").read_bytes() for jobs in (1, 2, 7)}) == 1
