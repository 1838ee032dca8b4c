import os
from pathlib import Path

import numpy as np
import OpenImageIO as oiio
import pytest
import tifffile

from tests.support import AP0, codes_of, ffmpeg, header, picture, planes, read, write, write_sequence

LOG = {"colorInteropID": "ocio:arrilogc4_awg4_scene"}
TO_LOG = "convert --to arri_logc4"


def stored(path, bits):
    return oiio.ImageInput.open(path).read_image("uint16") >> 16 - bits


@pytest.mark.parametrize("width", [33, 34])
@pytest.mark.parametrize("channels", [3, 4])
@pytest.mark.parametrize("bits", [10, 12, 16])
@pytest.mark.parametrize("suffix", ["dpx", "tif"])
def test_each_value_gets_its_nearest_code_and_others_read_it(aces, suffix, bits, channels, width):
    codes = codes_of(bits, width, channels)
    if suffix == "tif" and channels == 4:  # colour under a partial alpha is stored otherwise
        codes[..., 3] = np.where(codes[..., 3] % 2, 2**bits - 1, 0)
    write(
        "a.exr",
        ((codes + np.random.default_rng(0).uniform(-0.49, 0.49, codes.shape)) / (2**bits - 1)).astype("f4"),
        **LOG,
    )
    assert "clipped" not in aces(f"{TO_LOG} a.exr -o b.{suffix} --bits {bits} --json").codes
    assert (stored(f"b.{suffix}", bits) == codes).all()
    aces(f"{TO_LOG} b.{suffix} -o c.exr")
    assert (np.rint(read("c.exr").rgb() * (2**bits - 1)) == codes[..., :3]).all()
    if bits == 16:
        raw = ffmpeg(f"-i b.{suffix} -f rawvideo -pix_fmt {'rgb48le' if channels == 3 else 'rgba64le'} -")
        assert raw == codes.tobytes()
    elif suffix == "dpx":
        raw = ffmpeg(f"-i b.dpx -f rawvideo -pix_fmt gbr{'a' * (channels - 3)}p{bits}le -")
        assert raw == codes.transpose(2, 0, 1)[[1, 2, 0, 3][:channels]].tobytes()


@pytest.mark.parametrize("space", ["arri_logc4", "slog3_sgamut3cine", "arri_logc3_ei800"])
def test_every_code_of_a_grey_ramp_comes_back_through_half(aces, space):
    ramp = np.repeat(np.arange(1024)[None, :, None], 3, axis=2)
    write("a.exr", (ramp / 1023).astype("f4"))
    aces(f"convert a.exr --from {space} --to {space} -o a.dpx --bits 10")
    aces("to-aces a.dpx -o b.exr")
    aces(f"convert b.exr --to {space} -o b.dpx --bits 10")
    assert read("b.exr").rgb().dtype == "f2" and (stored("b.dpx", 10) == ramp).all()


def test_clipping_is_counted_and_a_linear_space_is_refused(aces, refuses):
    rgb = np.float32([[[-0.5, 2, np.nan], [0, 1, 0.5]]])
    write("a.exr", rgb, **AP0)
    for words in ("to-aces a.exr -o b.dpx", "to-acescct a.exr -o b.tif"):
        refuses(2, words, "--allow-clipping")
    refuses(1, "grade a.exr --saturation 1 -o b.dpx", "--allow-clipping")
    found = aces("to-aces a.exr -o b.dpx --allow-clipping --json").findings
    assert [f["count"] for f in found if f["code"] == "clipped"] == [3]
    assert stored("b.dpx", 16).tolist() == [[[0, 65535, 0], [0, 65535, 32768]]]
    aces("to-aces a.exr -o b.tif --type float --compression zip")
    np.testing.assert_array_equal(read("b.tif").rgb(), rgb)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("b.dpx --format tiff", "contradicts"),
        ("b.exr --bits 10", "for DPX and TIFF"),
        ("b.dpx --type float", "--bits"),
        ("b.tif --compression piz", "zip"),
        ("b.tif --container", "container"),
    ],
)
def test_options_that_do_not_fit_the_format(refuses, words, cause):
    refuses(2, f"{TO_LOG} {write('a.exr', **AP0)} -o {words}", cause)


def test_extra_layers_and_overscan_are_refused_unless_left_out(aces, refuses):
    write("a.exr", planes(picture()) | planes(picture(seed=1), "diffuse."), **AP0)
    refuses(1, f"{TO_LOG} a.exr -o b.dpx", "diffuse", "--drop-extra")
    aces(f"{TO_LOG} a.exr -o b.dpx --layers diffuse")
    grey, windows = (
        np.ones((4, 4, 3), "f2"),
        {"dataWindow": ((-1, 2), (2, 5)), "displayWindow": ((0, 0), (5, 7))},
    )
    write("c.exr", grey, tiles=(2, 2), **{k: tuple(map(np.int32, v)) for k, v in windows.items()}, **LOG)
    refuses(1, f"{TO_LOG} c.exr -o c.tif", "overscan")
    aces(f"{TO_LOG} c.exr -o c.tif --drop-extra")
    wanted = np.zeros((8, 6, 3))
    wanted[2:6, :3] = 65535
    assert (stored("c.tif", 16) == wanted).all()


@pytest.mark.parametrize(("name", "suffix"), [("dpx", "dpx"), ("tiff", "tif")])
def test_a_sequence_keeps_its_metadata_is_reproducible_and_resumes(aces, name, suffix):
    write_sequence("in/a.%d.exr", [1, 2, 3], pixelAspectRatio=2.0, reelName="A001", **AP0)
    words = f"{TO_LOG} in --format {name} --fps 24 --timecode 01:00:00:00"
    aces(f"{words} -o one -j 1")
    aces(f"{words} -o two -j 2")
    assert Path(f"one/a.2.{suffix}").read_bytes() == Path(f"two/a.2.{suffix}").read_bytes()
    os.truncate(f"two/a.2.{suffix}", os.path.getsize(f"two/a.2.{suffix}") // 2)
    resumed = aces(f"{words} -o two --skip-existing --json").json
    assert [file["status"] for file in resumed["files"]] == ["skipped", "converted", "skipped"]
    assert "16-bit" in aces(f"{words} -o two --skip-existing --bits 10", code=1).err
    assert "clamp" in aces(f"{words} -o two --skip-existing --clamp-negative", code=1).err
    aces("to-aces two -o back")
    got = header("back/a.3.exr")
    assert (got["timeCode"].frame, got["reelName"], got["pixelAspectRatio"]) == (2, "A001", 2)
    spec = oiio.ImageInput.open(f"two/a.3.{suffix}").spec()
    assert spec["PixelAspectRatio"] == 2 and (name == "tiff" or spec["dpx:TimeCode"] == "01:00:00:02")


def test_a_record_that_another_program_carried_along_is_not_believed(aces, refuses):
    aces(f"{TO_LOG} {write('a.exr', **AP0)} -o a.tif")
    with tifffile.TiffFile("a.tif") as ours:
        tifffile.imwrite("b.tif", ours.asarray(), description=ours.pages[0].description, metadata=None)
    refuses(1, "to-aces b.tif -o b.exr", "--from")


@pytest.mark.parametrize("big", [False, True])
@pytest.mark.parametrize("depth", ["--bits 10", "--bits 12", "--bits 16", "--type float"])
def test_a_deflated_tiff_of_many_strips_holds_what_a_plain_one_does(aces, monkeypatch, depth, big):
    monkeypatch.setattr("aces_cli.raster.tiff_strips._STRIP_BYTES", 2000)
    monkeypatch.setattr("aces_cli.raster.tiff_strips._CLASSIC_BYTES", 0 if big else 1 << 31)
    write("a.exr", picture(70, 33), **AP0)
    aces(f"{TO_LOG} a.exr -o plain.tif {depth}")
    aces(f"{TO_LOG} a.exr -o zip.tif {depth} --compression zip")
    np.testing.assert_array_equal(read("zip.tif").rgb(), read("plain.tif").rgb())
    aces("diff plain.tif zip.tif --exact")
    with tifffile.TiffFile("zip.tif") as file:
        assert file.is_bigtiff == big and len(file.pages[0].dataoffsets) > 4


@pytest.mark.parametrize("suffix", ["dpx", "tif"])
def test_a_record_that_openimageio_saved_again_is_not_believed(aces, refuses, suffix):
    aces(f"{TO_LOG} {write('a.exr', **AP0)} -o a.{suffix}")
    assert oiio.ImageBufAlgo.invert(oiio.ImageBuf(f"a.{suffix}")).write(f"b.{suffix}")
    assert b"colorInteropID" in Path(f"b.{suffix}").read_bytes()
    refuses(1, f"to-aces b.{suffix} -o b.exr", "--from", "saved it again")


def test_a_header_that_was_edited_in_place_outranks_the_record(aces, refuses):
    write("a.exr", reelName="A001", owner="us", **AP0)
    aces(f"{TO_LOG} a.exr -o a.dpx --fps 24 --timecode 01:00:00:00")
    data = bytearray(Path("a.dpx").read_bytes())
    data[1556:1560], data[1920] = b"B002", 0x10
    Path("a.dpx").write_bytes(data)
    aces("to-aces a.dpx -o b.exr")
    got = header("b.exr")
    assert (got["reelName"], got["timeCode"].hours, got["owner"]) == ("B002", 10, "us")
    data[801] = 6  # Rec.709
    Path("a.dpx").write_bytes(data)
    refuses(1, "to-aces a.dpx -o c.exr", "Rec.709 video")

    aces(f"{TO_LOG} a.exr -o a.tif")
    with tifffile.TiffFile("a.tif", mode="r+") as file:
        file.pages[0].tags["YResolution"].overwrite((144, 1))
    aces("to-aces a.tif -o d.exr")
    assert header("d.exr")["pixelAspectRatio"] == 2
