"""One picture in every layout that ffmpeg, tifffile and Pillow write, for the laws."""

import re
import subprocess
from functools import cache, partial
from typing import NamedTuple

import imageio_ffmpeg
import numpy as np
import tifffile
from hypothesis import strategies as st
from PIL import Image

LOSSY = 0.05


class Saved(NamedTuple):
    path: str
    colour: np.ndarray
    """Encoded, from 0 to 1, and not multiplied by alpha."""
    alpha: np.ndarray | None
    error: float = 1e-6
    """How far an encoded value may be off."""
    flags: tuple[str, ...] = ()
    lacking: str | None = None
    """What the refusal must name, if this is a layout that we do not read."""


def codes(size, channels, bits, seed):
    """The first pixel is opaque white."""
    found = np.random.default_rng(seed).integers(0, 2**bits, (*size, channels))
    found[0, 0] = 2**bits - 1
    return found


def smooth(size):
    """For lossy codecs: bright, and changing slowly."""
    y, x = np.indices(size)
    return np.stack([220 - x, 180 + y, 120 + (x + y) // 2], -1).astype("u1")


def split(values):
    """Grey or RGB, then perhaps alpha, as RGB and alpha."""
    count = values.shape[2]
    return values[..., [0, 0, 0] if count < 3 else [0, 1, 2]], values[..., -1] if count in (2, 4) else None


def run_ffmpeg(words, data=None):
    command = [imageio_ffmpeg.get_ffmpeg_exe(), "-v", "error", "-y", *words.split()]
    return subprocess.run(command, input=data, capture_output=True, check=True).stdout


@cache
def ffmpeg_layouts():
    """Each codec with each pixel format that this ffmpeg says it takes."""
    listings = {
        codec: run_ffmpeg(f"-h encoder={codec}").decode() for codec in ("dpx", "tiff", "png", "hdr", "mjpeg")
    }
    return [
        (codec, form)
        for codec, text in listings.items()
        for form in re.search("pixel formats: (.*)", text)[1].split()
        if codec != "mjpeg" or form.startswith("yuvj")
    ]


def _raw(form, size, seed):
    """The pixel format to feed, its bytes, the picture, and its error."""
    if form.startswith("yuv"):
        return "rgb24", smooth(size).tobytes(), smooth(size) / 255, LOSSY
    if form == "gbrpf32le":
        values = (codes(size, 3, 7, seed) + 128) / 256  # one exponent holds these exactly
        return form, values.transpose(2, 0, 1)[[1, 2, 0]].astype("<f4").tobytes(), values, 1 / 256
    if form.startswith("mono"):
        bits = codes(size, 1, 1, seed)
        return form, np.packbits(bits[..., 0] ^ (form == "monow"), axis=1).tobytes(), bits, 1e-6
    if form == "pal8":
        palette, indices = codes((256, 1), 3, 8, seed)[:, 0], codes(size, 1, 8, seed)[..., 0]
        palette[255] = 255
        table = np.column_stack([palette[:, ::-1], np.full(256, 255)])
        return (
            form,
            indices.astype("u1").tobytes() + table.astype("u1").tobytes(),
            palette[indices] / 255,
            1e-6,
        )
    name, number, order = re.fullmatch(r"([a-z]+?)(\d*)(le|be)?", form).groups()
    channels = {"gray": 1, "ya": 2, "rgb": 3, "gbrp": 3}.get(name, 4)
    bits = int(number or 8) // (channels if name.startswith("rgb") and number else 1)
    values = codes(size, channels, bits, seed)
    stored = {
        "gbrp": values.transpose(2, 0, 1)[[1, 2, 0][:channels] if channels == 3 else 0],
        "abgr": values[..., ::-1],
    }
    dtype = {"le": "<u2", "be": ">u2", None: "u1"}[order]
    return form, stored.get(name, values).astype(dtype).tobytes(), values / (2**bits - 1), 1e-6


def by_ffmpeg(codec, form, compression, size, seed):
    path = {"tiff": "a.tif", "mjpeg": "a.jpg"}.get(codec, f"a.{codec}")
    fed, data, values, error = _raw(form, size, seed)
    options = {"tiff": f"-compression_algo {compression}", "mjpeg": "-q:v 1"}.get(codec, "")
    source = f"-f rawvideo -pix_fmt {fed} -s {size[1]}x{size[0]} -i -"
    run_ffmpeg(f"{source} -c:v {codec} -pix_fmt {form} {options} {path}", data)
    colour, alpha = split(values)
    flags = ("--input-alpha", "straight") if codec == "dpx" and alpha is not None else ()  # a DPX cannot say
    return Saved(path, colour, alpha, error, flags, "4x4" if form == "yuv410p" else None)


def by_tifffile(dtype, model, alpha, planar, layout, compression, order, size, seed):
    integer, bits = dtype[0] != "f", 8 * int(dtype[1]) - (dtype[0] == "i")
    channels = (3 if model == "rgb" else 1) + bool(alpha)
    largest = 2 ** min(bits, 32) - 1 if integer else 255
    values = codes(size, channels, largest.bit_length(), seed) / largest
    if not integer:
        values = values.astype(dtype).astype(float)
    stored = values.copy()
    if alpha == "assocalpha" and integer:
        stored[..., :-1] = np.rint(values[..., :-1] * values[..., -1:] * largest) / largest
        values[..., :-1] = stored[..., :-1] / np.where(values[..., -1:], values[..., -1:], 1)
    if model == "miniswhite":
        stored[..., 0] = 1 - stored[..., 0]
    stored = (np.rint(stored * largest) if integer else stored).astype(dtype)
    planar = planar and channels > 1
    tifffile.imwrite(
        "a.tif",
        np.moveaxis(stored, 2, 0) if planar else stored[..., 0] if channels == 1 else stored,
        photometric=model,
        extrasamples=[alpha] if alpha else None,
        planarconfig="separate" if planar else "contig" if channels > 1 else None,
        compression=compression and compression.removesuffix("+predictor"),
        predictor=compression == "zlib+predictor" and integer and bits < 64,
        byteorder=order,
        **layout,
    )
    lacking = {"i2": "signed", "f8": "64-bit", "u8": "64-bit"}.get(dtype)
    if model == "miniswhite" and not integer:
        lacking = lacking or "white is zero"
    flags = ("--input-alpha", "straight") if alpha == "assocalpha" and not integer else ()
    return Saved("a.tif", *split(values), flags=flags, lacking="LZMA" if compression == "lzma" else lacking)


_ANY_CODEC = ("raw", "tiff_lzw", "tiff_adobe_deflate", "packbits", "lzma")
PILLOW_LAYOUTS = [
    *(("png", mode, None) for mode in ("1", "L", "LA", "P", "RGB", "RGBA", "I;16")),
    *(("jpg", mode, how) for mode in ("L", "RGB", "CMYK") for how in ("baseline", "progressive")),
    *(
        ("tif", mode, codec)
        for mode in ("1", "L", "LA", "P", "RGB", "RGBA", "I;16", "I;16B", "I", "F", "CMYK", "LAB", "YCbCr")
        for codec in _ANY_CODEC
    ),
    *(("tif", "1", codec) for codec in ("group3", "group4", "tiff_ccitt")),
    *(("tif", mode, "jpeg") for mode in ("L", "RGB", "YCbCr")),
]


def by_pillow(suffix, mode, codec, size, seed):
    lossy = suffix == "jpg" or codec == "jpeg" or mode == "YCbCr"
    if mode.startswith("I;16"):
        values = codes(size, 1, 16, seed) / 65535
        data = np.rint(values * 65535).astype(">u2" if mode == "I;16B" else "<u2").tobytes()
        picture = Image.frombytes(mode, size[::-1], data)
    elif mode == "F":
        values = codes(size, 1, 8, seed) / 256
        picture = Image.fromarray(values[..., 0].astype("f4"))
    elif mode in ("I", "CMYK", "LAB"):
        values, picture = np.zeros((*size, 3)), Image.new(mode, size[::-1])
    else:
        start = Image.fromarray(smooth(size) if lossy else codes(size, 4, 8, seed).astype("u1"))
        picture = (start if "A" in mode else start.convert("RGB")).convert(mode)
        values = np.asarray(picture.convert("RGBA" if "A" in mode else "RGB")) / 255
    options = {"tif": {"compression": codec}, "jpg": {"progressive": codec == "progressive"}}.get(suffix, {})
    if suffix == "jpg" or codec == "jpeg":
        options["quality"] = 98
    picture.save(f"a.{suffix}", **options)
    lacking = (
        {"CMYK": "CMYK", "LAB": "CIELAB"}.get(mode)
        or {"lzma": "LZMA"}.get(codec)
        or {"I": "signed"}.get(mode)
    )
    error = LOSSY if lossy else 1e-6
    if (suffix, mode) == ("tif", "P"):  # Pillow widens a palette's colours by 256, where white needs 257
        error = 1.001 / 255
    return Saved(f"a.{suffix}", *split(values), error, lacking=lacking)


@st.composite
def savers(draw):
    """A function that writes a picture in the working directory, and says what it holds."""
    size, seed = (draw(st.integers(1, 40)), draw(st.integers(1, 50))), draw(st.integers(0, 9))
    writer = draw(st.sampled_from([by_ffmpeg, by_tifffile, by_pillow]))
    if writer is by_ffmpeg:
        choices = [ffmpeg_layouts(), [("raw",), ("packbits",), ("lzw",), ("deflate",)]]
        layout = [word for among in choices for word in draw(st.sampled_from(among))]
    elif writer is by_pillow:
        layout = draw(st.sampled_from(PILLOW_LAYOUTS))
    else:
        choices = (
            ["u1", "u2", "u4", "f2", "f4", "f8", "i2", "u8"],
            ["rgb", "minisblack", "miniswhite"],
            [None, "unassalpha", "assocalpha"],
            [False, True],
            [{}, {"rowsperstrip": 7}, {"tile": (16, 32)}, {"bigtiff": True}],
            [None, "zlib", "zlib+predictor", "lzma"],
            "<>",
        )
        layout = [draw(st.sampled_from(among)) for among in choices]
    return partial(writer, *layout, size, seed)
