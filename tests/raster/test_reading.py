"""Files that ffmpeg, tifffile, Pillow and OpenImageIO wrote, read back code for code."""

import os
import shutil
import struct
from pathlib import Path

import numpy as np
import OpenImageIO as oiio
import pytest
import tifffile
from PIL import Image

from aces_cli.exr import regions
from tests.support import by_ocio, codes_of, ffmpeg, header, read

SRGB = "sRGB Encoded Rec.709 (sRGB)"
DPX_FORMS = {
    "rgb24": 8,
    "gbrp10le": 10,
    "gbrp10be": 10,
    "gbrp12le": 12,
    "gbrp12be": 12,
    "rgb48le": 16,
    "rgba64be": 16,
}


@pytest.fixture(autouse=True)
def many_bands(monkeypatch):
    monkeypatch.setattr(regions, "CODED_REGION_BYTES", 1)
    monkeypatch.setattr(regions, "FEWEST_PIXELS", 1)


def values(aces, path):
    aces("to-acescg --from acescg --type float -j 3 -o out.exr --overwrite", path)
    channels = read("out.exr").channels
    return np.stack([channels[name] for name in "RGBA" if name in channels], axis=-1)


def by_oiio(path, codes, bits, **attributes):
    spec = oiio.ImageSpec(codes.shape[1], codes.shape[0], codes.shape[2], "uint16")
    for name, value in {"oiio:BitsPerSample": bits, **attributes}.items():
        spec.attribute(name, *(value if isinstance(value, tuple) else [value]))
    output = oiio.ImageOutput.create(path)
    assert output.open(path, spec) and output.write_image(codes << 16 - bits) and output.close()
    return path


@pytest.mark.parametrize("width", [33, 34, 36])
@pytest.mark.parametrize(("form", "bits"), DPX_FORMS.items())
def test_ffmpegs_dpx(aces, form, bits, width):
    codes = codes_of(bits, width, 4 if "rgba" in form else 3)
    raw = codes.transpose(2, 0, 1)[[1, 2, 0]] if "gbr" in form else codes
    data = raw.astype("u1" if bits == 8 else ">u2" if "be" in form else "<u2").tobytes()
    ffmpeg(f"-f rawvideo -pix_fmt {form} -s {width}x{len(codes)} -i - a.dpx", data)
    assert (values(aces, "a.dpx") == (codes / (2**bits - 1)).astype("f4")).all()


@pytest.mark.parametrize("packing", ["Packed", "Filled, method A", "Filled, method B"])
@pytest.mark.parametrize(("bits", "channels"), [(10, 3), (10, 4), (10, 1), (12, 3), (16, 3), (16, 1)])
def test_openimageios_dpx(aces, bits, channels, packing):
    codes = codes_of(bits, 33, channels)
    by_oiio("a.dpx", codes, bits, **{"dpx:Packing": packing})
    assert (np.rint(values(aces, "a.dpx") * (2**bits - 1)) == codes).all()


@pytest.mark.parametrize("dtype", ["u1", "u2", ">u2", "f2", "f4"])
@pytest.mark.parametrize(
    "layout",
    [
        {},
        {"rowsperstrip": 7, "compression": "zlib"},
        {"tile": (32, 16)},
        {"planarconfig": "separate"},
        {"bigtiff": True},
    ],
)
def test_tifffiles_tiff(aces, dtype, layout):
    bits = 8 if dtype == "u1" else 16
    codes = codes_of(bits, 35, 3)
    stored = (codes / 9 - 99 if "f" in dtype else codes).astype(dtype)
    tifffile.imwrite(
        "a.tif",
        np.moveaxis(stored, 2, 0) if "planarconfig" in layout else stored,
        photometric="rgb",
        **layout,
    )
    assert (values(aces, "a.tif") == (stored if "f" in dtype else codes / (2**bits - 1)).astype("f4")).all()


def test_a_16_bit_png_a_grey_one_a_jpeg_and_a_radiance_file_by_their_content(aces):
    codes = codes_of(16, 35, 3)
    os.rename(by_oiio("a.png", codes, 16), "png.exr")
    assert (np.rint(values(aces, "png.exr") * 65535) == codes).all()
    Image.fromarray((codes[..., 0] >> 8).astype("u1")).save("grey.png")
    assert (np.rint(values(aces, "grey.png") * 255) == codes[..., :1] >> 8).all()
    Image.new("RGB", (35, 70), (200, 100, 50)).save("a.jpg", quality=100)
    assert np.abs(values(aces, "a.jpg") * 255 - (200, 100, 50)).max() < 1.5
    light = oiio.ImageBuf(np.full((70, 35, 3), (8, 2, 0.5), "f4"))
    assert light.write("a.hdr")
    np.testing.assert_allclose(values(aces, "a.hdr"), light.get_pixels(), atol=0.04)


def test_the_public_images(aces, public):
    paths = sorted(path for path in (public / "images").iterdir() if path.suffix != ".md")
    assert len(paths) == 5
    for path in paths:
        hints = oiio.ImageSpec()
        hints["oiio:UnassociatedAlpha"] = 1
        pixels = oiio.ImageInput.open(str(path), hints).read_image("float")
        wanted = by_ocio(pixels[..., :3], SRGB, "ACEScg") * (pixels[..., 3:] if pixels.shape[2] == 4 else 1)
        assert not aces("to-acescg --from srgb_texture -o a.exr --overwrite --json", path).codes
        np.testing.assert_allclose(read("a.exr").rgb(), wanted, rtol=1e-3, atol=1e-6)
        assert read("a.exr").attributes["compression"] == "zip" and "timeCode" not in header("a.exr")
        assert (
            "-bit " in aces("info", path).out
            and aces("validate-range --json", path).json["files"][0]["channels"]
        )
        aces("preview --from srgb_texture -o a.png --overwrite", path)


def test_straight_alpha_is_premultiplied_in_linear_light_before_any_curve(aces):
    Image.new("RGBA", (3, 3), (188, 188, 188, 51)).save("a.png")
    aces("to-acescct a.png --from srgb_texture -o a.exr")
    linear = by_ocio([188 / 255] * 3, SRGB, "ACEScg") * 0.2
    np.testing.assert_allclose(read("a.exr").rgb()[0, 0], by_ocio(linear, "ACEScg", "ACEScct"), atol=1e-5)


def test_the_space_is_never_assumed_but_is_suggested(aces, refuses):
    Image.new("RGB", (3, 3)).save("a.png")
    by_oiio("scan.dpx", np.full((2, 2, 3), 445, "u2"), 10, **{"dpx:Transfer": "Printing density"})
    refuses(1, "to-acescg a.png -o a.exr", "--from", "srgb_texture")
    refuses(1, "preview scan.dpx -o b.png", "--from", "ADX10")
    data = bytearray(Path("scan.dpx").read_bytes())
    data[801] = 13  # ST 268's code for ADX
    Path("scan.dpx").write_bytes(data)
    aces("to-aces scan.dpx -o a.exr")
    np.testing.assert_allclose(read("a.exr").rgb(), 0.18, atol=1e-3)


def test_a_dpx_header_carries_over(aces):
    stamps = {
        "smpte:TimeCode": (oiio.TypeTimeCode, (0x01020304, 0)),
        "dpx:FrameRate": 23.976,
        "PixelAspectRatio": 2.0,
    }
    by_oiio("a.dpx", codes_of(10, 4, 3), 10, **stamps, **{"dpx:InputDevice": "A001", "Orientation": 2})
    assert aces("to-aces a.dpx --from adx10 -o a.exr --json").codes == {"orientation"}
    got = read("a.exr").attributes
    assert (got["smpte:TimeCode"][0], got["framesPerSecond"], got["PixelAspectRatio"]) == (
        0x01020304,
        (24000, 1001),
        2,
    )
    assert (got["reelName"], got["Orientation"]) == ("A001", 2)


def test_what_is_not_rgb_is_refused_by_name_and_further_pages_warn(aces, refuses):
    for name in ("a.tif", "a.jpg"):
        Image.new("CMYK", (8, 8)).save(name)
        refuses(1, f"to-aces {name} --from srgb_texture -o a.exr", "CMYK")
    Image.new("LAB", (8, 8)).save("a.tif")
    refuses(1, "info a.tif", "CIELAB")
    tifffile.imwrite("a.tif", np.zeros((2, 8, 8, 3), "u1"), photometric="rgb")
    assert "unread-images" in aces("to-aces a.tif --from srgb_texture -o a.exr --json").codes


@pytest.mark.parametrize("share", [0.02, 0.6, 0.99])
@pytest.mark.parametrize("suffix", ["dpx", "tif", "png", "jpg", "hdr"])
def test_a_cut_file_is_one_error_and_leaves_nothing(aces, refuses, suffix, share):
    assert oiio.ImageBuf(codes_of(16, 201, 3)).write(f"a.{suffix}")
    os.truncate(f"a.{suffix}", int(os.path.getsize(f"a.{suffix}") * share))
    refuses(1, f"to-aces a.{suffix} --from srgb_texture -o b.exr", f"a.{suffix}", "copy or render")
    assert (
        aces(f"validate-range a.{suffix} --json", code=1).codes == {"unreadable"} and len(os.listdir()) == 1
    )


@pytest.mark.parametrize(
    ("size", "cause"), [(2**31, "limit"), (60000, "ends inside row 1"), (0, "impossible")]
)
def test_a_dpx_that_claims_too_much(refuses, size, cause):
    data = bytearray(Path(by_oiio("a.dpx", codes_of(10, 4, 3), 10)).read_bytes())
    struct.pack_into("<2I", data, 772, size, size)
    Path("a.dpx").write_bytes(data)
    refuses(1, "info a.dpx", cause)


def test_a_directory_means_its_exrs_or_else_its_dpx_or_tiff(aces, refuses):
    def found(words=""):
        return [file["path"] for file in aces(f"validate-range in --json {words}").json["files"]]

    os.mkdir("in")
    Image.new("RGB", (3, 3)).save("in/a.1.png")
    by_oiio("in/a.1.dpx", codes_of(10, 4, 3), 10)
    assert found() == ["in/a.1.dpx"] and found("--input-format png") == ["in/a.1.png"]
    refuses(2, "validate-delivery in", "no EXR")
    shutil.copy("in/a.1.dpx", "in/a.1.tif")
    refuses(2, "info in", "dpx and tiff", "--input-format")
    aces("to-aces in/*.png --from srgb_texture -o in")
    assert found() == ["in/a.1.exr"]
