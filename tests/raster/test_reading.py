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


def by_hand(samples, bits, packing, *, run_on=False, device=b"", order=">", **fields):
    """A DPX whose rows are these samples, packed one bit at a time."""
    height, count = samples.shape
    pixels = b""
    for row in samples.reshape(1, -1).tolist() if run_on else samples.tolist():
        if packing:  # three 10-bit samples to a word, the first in the low bits
            number = sum(
                code << 32 * (n // 3) + 10 * (n % 3) + 2 * (packing == 1) for n, code in enumerate(row)
            )
        else:
            number = sum(code << bits * n for n, code in enumerate(row))
        words = -(-len(row) // 3) if packing else -(-len(row) * bits // 32)
        pixels += struct.pack(f"{order}{words}I", *(number >> 32 * n & 0xFFFFFFFF for n in range(words)))
    start = bytearray(2048)
    struct.pack_into(f"{order}II8sI", start, 0, 0x53445058, 2048, b"V2.0", 2048 + len(pixels))
    struct.pack_into(f"{order}HII", start, 770, 1, count, height)
    struct.pack_into(
        f"{order}BBBBHH", start, 800, fields.get("descriptor", 6), 0, 0, bits, packing, fields.get("rle", 0)
    )
    start[660:664], start[1556 : 1556 + len(device)] = b"\xff" * 4, device
    Path("a.dpx").write_bytes(start + pixels)
    return "a.dpx"


@pytest.mark.parametrize("width", [31, 32, 33])
@pytest.mark.parametrize(
    ("bits", "packing", "layout"),
    [(10, 1, {}), (10, 2, {"order": "<"}), (10, 1, {"run_on": True, "device": b"Scanity"}), (12, 0, {})],
)
def test_monochrome_dpx_as_ffmpeg_reads_it(aces, bits, packing, layout, width):
    codes = codes_of(bits, width, 1, height=9)
    by_hand(codes[..., 0], bits, packing, **layout)
    assert ffmpeg(f"-i a.dpx -f rawvideo -pix_fmt gray{bits}le -") == codes.tobytes()
    assert (np.rint(values(aces, "a.dpx") * (2**bits - 1)) == codes).all()


def test_rows_that_run_on_are_known_by_the_files_size_and_a_cut_file_is_not_taken_for_one(aces, refuses):
    codes = codes_of(10, 32, 1)
    assert (np.rint(values(aces, by_hand(codes[..., 0], 10, 1, run_on=True)) * 1023) == codes).all()
    shorter = os.path.getsize("a.dpx")
    os.truncate(by_hand(codes[..., 0], 10, 1), shorter)
    refuses(1, "info a.dpx", "ends inside row")


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (lambda: by_hand(np.zeros((2, 3), int), 10, 1, rle=1), "run-length"),
        (lambda: by_hand(np.zeros((2, 3), int), 10, 1, descriptor=100), "Y'CbCr"),
        (lambda: Path("a.dpx").write_bytes(b"\x80\x2a\x5f\xd7" + bytes(2044)), "Cineon"),
        (lambda: Image.new("RGB", (3, 3)).save("a.dpx", "webp"), "WebP"),
        (lambda: Path("a.dpx").write_bytes(b"#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n-Y 1 +X 1\nabcd"), "XYZE"),
        (lambda: Path("a.dpx").write_bytes(b"#?RADIANCE\n\n-Y 1 +X 9\nabcd\1\1\1\x08"), "run-length"),
    ],
)
def test_what_we_lack_is_named_and_not_called_damage(aces, make, name):
    make()
    result = aces("info a.dpx", code=1)
    assert result.refused(1, name, "does not read") and "render" not in result.err


def test_the_pixel_limit_is_ours_and_not_the_machines(aces, refuses):
    theirs = oiio.get_int_attribute("limits:imagesize_MB")
    Image.new("RGB", (1000, 1000)).save("a.tif")
    try:
        oiio.attribute("limits:imagesize_MB", 1)  # as on a very small machine
        assert (
            "1000x1000" in aces("info a.tif -j 1").out and oiio.get_int_attribute("limits:imagesize_MB") == 1
        )
    finally:
        oiio.attribute("limits:imagesize_MB", theirs)
    data = bytearray(Path(by_hand(np.zeros((2, 3), int), 10, 1)).read_bytes())
    struct.pack_into(">2I", data, 772, 65536, 65537)
    Path("a.dpx").write_bytes(data)
    refuses(1, "info a.dpx", "number of pixels", "4294967296")


@pytest.mark.parametrize(
    ("device", "attribute"),
    [
        (b"A001C003", "reelName"),
        (b"RESCAN_R2", "reelName"),
        (b"Northlight 2", "dpx:InputDevice"),
        (b"B\xe9", "reelName"),
    ],
)
def test_the_input_device_is_a_reel_unless_it_is_a_scanner(aces, device, attribute):
    values(aces, by_hand(np.zeros((2, 3), int), 10, 1, device=device))
    assert header("out.exr")[attribute] == device.decode("latin-1")


def test_a_16_bit_palette_and_webp_strips(aces):
    indices, palette = codes_of(16, 9, 1)[..., 0], codes_of(8, 1 << 16, 3, height=1)[0]
    tifffile.imwrite("a.tif", indices, photometric="palette", colormap=palette.T * 257)
    assert (np.rint(values(aces, "a.tif") * 255) == palette[indices]).all()
    Image.fromarray(palette[indices].astype("u1")).save("a.webp", lossless=True)
    strip = Path("a.webp").read_bytes()
    tifffile.imwrite(
        "a.tif", iter([strip]), shape=(70, 9, 3), dtype="u1", compression="zlib", rowsperstrip=70
    )
    with tifffile.TiffFile("a.tif", mode="r+") as file:
        file.pages[0].tags["Compression"].overwrite(50001)
    assert (np.rint(values(aces, "a.tif") * 255) == palette[indices]).all()


def test_a_jpeg_with_a_gain_map_is_read_as_its_plain_picture(aces):
    description = b'<x:xmpmeta xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/"/>'
    Image.new("RGB", (8, 8), (128, 128, 128)).save("a.jpg", xmp=description)
    assert (np.rint(values(aces, "a.jpg") * 255) == 128).all()
    assert "gain map" in aces("to-aces a.jpg --from srgb_texture -o a.exr --json").said("unread-images")


def test_padded_rows_under_a_stated_size_that_leaves_the_padding_out(aces):
    """As ImageMagick and GraphicsMagick write them."""
    codes = codes_of(10, 32, 1)
    unpadded = os.path.getsize(by_hand(codes[..., 0], 10, 1, run_on=True))
    data = bytearray(Path(by_hand(codes[..., 0], 10, 1)).read_bytes())
    struct.pack_into(">I", data, 16, unpadded)
    Path("a.dpx").write_bytes(data)
    assert (np.rint(values(aces, "a.dpx") * 1023) == codes).all()


@pytest.mark.parametrize("compression", ["none", "zip"])
def test_a_cropped_tiff_keeps_its_place_and_a_dpx_says_that_it_does_not(aces, compression):
    codes = codes_of(16, 16, 3, height=8)
    picture = oiio.ImageBuf(codes)
    picture.set_origin(4, 6)
    picture.set_full(0, 64, 0, 32, 0, 1)
    picture.specmod()["compression"] = compression
    assert picture.write("a.tif") and picture.write("a.dpx")
    assert (np.rint(values(aces, "a.tif") * 65535) == codes).all()
    windows = [np.ravel(header("out.exr")[name]).tolist() for name in ("dataWindow", "displayWindow")]
    assert windows == [[4, 6, 19, 13], [0, 0, 63, 31]]
    aces("diff a.tif out.exr --from acescg")
    assert "4, 6 in an original of 64x32" in aces("to-aces a.dpx --from adx16 -o b.exr --json").said(
        "dropped"
    )


def test_a_thumbnail_is_not_taken_for_the_picture_nor_a_gamma_for_linear(refuses):
    with tifffile.TiffWriter("a.tif") as writer:
        writer.write(np.zeros((2, 5, 3), "u1"), subfiletype=1, subifds=1)
        writer.write(np.zeros((8, 20, 3), "u1"))
    refuses(1, "info a.tif", "thumbnail")
    lines = b"#?RADIANCE\nGAMMA=0.454545\nPRIMARIES=.64 .33 .3 .6 .15 .06 .3127 .329\nFORMAT=32-bit_rle_rgbe"
    Path("a.hdr").write_bytes(lines + b"\n\n-Y 1 +X 1\nabcd")
    refuses(1, "to-aces a.hdr -o a.exr", "GAMMA=0.454545", "--from")
