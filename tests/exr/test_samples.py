"""Real files, with OpenImageIO as the independent reader and OpenColorIO as the second opinion."""

import os

import numpy as np
import OpenEXR
import OpenImageIO as oiio
import pytest

from tests import support
from tests.conftest import SAMPLES
from tests.support import TRA1, assert_accurate, by_ocio, header, read, read_all, read_deep, same_bits

NAMES = sorted(path.stem for path in SAMPLES.glob("*.exr")) or ["Carrots"]
LUMINANCE_CHROMA = ("Flowers", "Rec709_YC")
CHANGED = (
    "oiio:RowsPerChunk",
    "thumbnail_",
    "chromaticities",
    "colorInteropID",
    "aces:history",
    "aces:digests",
    "oiio:ColorSpace",
    "adoptedNeutral",
    "compression",
)


def untagged(attributes):
    return {name: repr(value) for name, value in attributes.items() if not name.startswith(CHANGED)}


@pytest.mark.parametrize("name", NAMES)
def test_every_sample_is_described_checked_and_converted_whole(aces, samples, name):
    path = samples / f"{name}.exr"
    assert aces("info --json", path).json["files"][0]["parts"]
    aces("validate-range", path, code=int(name in ("AllHalfValues", "BrightRingsNanInf")))
    result = aces("to-acescg --from aces2065-1 -o out.exr --json", path).json["files"][0]
    if name == "DeepTrunks":
        before, after = (oiio.ImageInput.open(str(p)).spec() for p in (path, "out.exr"))
        assert after.deep and str(after.roi) == str(before.roi) and after.channelnames == before.channelnames
        assert all(
            after.getattribute(a.name) == a.value
            for a in before.extra_attribs
            if not a.name.startswith(CHANGED)
        )
        return
    before, after = read_all(path), read_all("out.exr")
    assert before.keys() == after.keys()
    for key, old in before.items():
        new = after[key]
        assert new.geometry == old.geometry and new.channels.keys() == old.channels.keys()
        old.attributes.pop("openexr:luminancechroma", None)
        assert untagged(new.attributes) == untagged(old.attributes)
        assert new.attributes["compression"] == old.attributes["compression"].replace("b44", "zip")
        tag = "lin_ap1_scene" if any(name.endswith("R") for name in new.channels) else "data"
        assert new.attributes.get("colorInteropID") == (tag if result["to"] else None)
        data = set(old.channels)
        for prefix in (p for p in ("", "left.") if {p + c for c in "RGB"} <= data):
            data -= {prefix + c for c in "RGB"}
            rgb, got = old.rgb(prefix), new.rgb(prefix)
            finite = np.isfinite(rgb).all(axis=-1)
            exact = rgb[finite].astype(float) @ TRA1.T
            if name in LUMINANCE_CHROMA:
                assert np.abs(got[finite] - exact).mean() < 0.01 * exact.mean()
            else:
                assert_accurate(got[finite], exact)
            assert not np.isfinite(got[~finite]).all(axis=-1).any()
        assert all(same_bits(old.channels[c], new.channels[c]) for c in data)


def test_deep_samples_are_converted_one_by_one(aces, samples):
    aces("to-acescg -o out.exr", samples / "DeepTrunks.exr")
    (old, old_counts), (new, new_counts) = read_deep(samples / "DeepTrunks.exr"), read_deep("out.exr")
    assert old_counts == new_counts and same_bits(old["A"], new["A"]) and same_bits(old["Z"], new["Z"])
    assert_accurate(np.stack([new[c] for c in "RGB"], -1), np.stack([old[c] for c in "RGB"], -1) @ TRA1.T)
    data = oiio.ImageInput.open("out.exr").read_native_deep_image()
    assert [data.samples(pixel) for pixel in range(data.pixels)] == old_counts
    filled = np.flatnonzero(old_counts)
    assert [data.deep_value(int(p), 0, 0) for p in filled] == new["R"][
        np.cumsum([0, *old_counts])[filled]
    ].tolist()


@pytest.mark.parametrize("name", ["Carrots", "StillLife", "Cannon", "GoldenGate", "t07"])
@pytest.mark.parametrize("target", ["ACEScg", "ACEScct"])
def test_photographs_agree_with_opencolorio(aces, samples, name, target):
    aces(f"to-{target.lower()} -o out.exr", samples / f"{name}.exr")
    wanted = by_ocio(read(samples / f"{name}.exr").rgb(), "ACES2065-1", target)
    allowed = np.abs(wanted).max(axis=-1, keepdims=True) * 5e-4 + 1e-7 if target == "ACEScg" else 1e-4
    assert (np.abs(read("out.exr").rgb() - wanted) <= allowed).all()
    assert "preview" not in header("out.exr")


@pytest.mark.parametrize("name", ["Carrots", "StillLife", "Desk", "GoldenGate", "Rec709", "singlepart.0001"])
def test_our_zip_is_within_two_percent_of_the_librarys(aces, samples, name):
    aces("to-acescg --from aces --compression zip -o ours.exr", samples / f"{name}.exr")
    OpenEXR.File("ours.exr", separate_channels=True).write("theirs.exr")
    assert os.path.getsize("ours.exr") < 1.02 * os.path.getsize("theirs.exr")


def test_carrots_comes_back_from_acescct(aces, samples):
    aces("to-acescct -o log.exr", samples / "Carrots.exr")
    aces("from-acescct log.exr -o back.exr")
    old, new = read(samples / "Carrots.exr").rgb(), read("back.exr").rgb()
    assert (old.view(np.uint16) == new.view(np.uint16)).mean() > 0.999


def test_bright_rings_fails_with_eighteen_values(aces, samples):
    result = aces("validate-range --json", samples / "BrightRingsNanInf.exr", code=1)
    assert result.codes == {"nan", "inf"} and sum(f["count"] for f in result.findings) == 18


def test_one_scene_in_three_encodings(aces, samples):
    for name in ("Rec709", "Rec709_YC"):
        aces(f"to-aces --from lin_rec709_scene --cat none -o {name}.exr", samples / f"{name}.exr")
    aces("to-aces --cat none -o XYZ.exr", samples / "XYZ.exr")
    rgb, yc, xyz = (read(f"{name}.exr").rgb().astype(float) for name in ("Rec709", "Rec709_YC", "XYZ"))
    assert (np.abs(xyz - rgb) <= 3e-3 * rgb.max(axis=-1, keepdims=True)).all()
    assert np.abs(yc - rgb).mean() < 0.02 * rgb.mean()


def test_no_sample_raises_a_picture_warning(aces, samples):
    codes = aces("validate-delivery --json", samples, code=1).codes
    assert not codes & {"looks-log", "black-frame"}
    photographs = [samples / f"{name}.exr" for name in NAMES if name not in ("t07", "t09", "t15")]
    assert "repeated-frame" not in aces("validate-delivery --json", *photographs, code=1).codes


@pytest.mark.parametrize("name", ["Carrots", "StillLife", "Desk", "Cannon", "GoldenGate", "Rec709"])
@pytest.mark.parametrize("log", ["ACEScct", "ARRI LogC4"])
def test_a_photograph_in_log_that_claims_to_be_linear_is_noticed(aces, samples, name, log):
    space = "aces" if name == "Carrots" else "lin_rec709"
    aces(f"convert --from {space} --compression none -o log.exr", samples / f"{name}.exr", "--to", log)
    assert "looks-log" not in aces("validate-delivery log.exr --json", code=1).codes
    aces("to-aces log.exr --from aces -o stale.exr")
    assert aces("validate-delivery stale.exr --json").codes == {"looks-log"}


@pytest.mark.parametrize("codec", ["zip", "zips"])
@pytest.mark.parametrize("name", ["Carrots", "StillLife", "Desk", "Rec709", "singlepart.0001"])
def test_our_zip_is_at_most_2_percent_larger_than_the_librarys(aces, samples, name, codec):
    aces(f"to-acescg --from aces --compression {codec} -o ours.exr", samples / f"{name}.exr")
    OpenEXR.File("ours.exr", separate_channels=True).write("theirs.exr")
    assert os.path.getsize("ours.exr") < 1.02 * os.path.getsize("theirs.exr")


@pytest.mark.parametrize("codec", ["zip", "zips"])
@pytest.mark.parametrize("copies", [1, 5])
def test_grain_and_repeated_layers_come_back_whole_and_small(aces, codec, copies):
    grain = support.picture(80, 3000)
    grain[30:45] = 0.5
    channels = {f"light{n}.{c}": grain[..., i] for n in range(copies) for i, c in enumerate("RGB")}
    support.write("theirs.exr", channels, compression=codec)
    support.write("raw.exr", channels, compression="none")
    aces(f"to-aces raw.exr --from aces --compression {codec} -o ours.exr")
    assert all(
        support.same_bits(plane, channels[n]) for n, plane in support.read("ours.exr").channels.items()
    )
    assert os.path.getsize("ours.exr") < 1.03 * os.path.getsize("theirs.exr")
