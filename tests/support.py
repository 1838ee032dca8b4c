"""Writing and reading images with libraries that are not ours, and the standards' formulas."""

import ctypes
import json
import os
import re
import shlex
import struct
import subprocess
import sys
import sysconfig
import time
import warnings
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import imageio_ffmpeg
import numpy as np
import OpenEXR
import OpenImageIO as oiio
import PyOpenColorIO as ocio
import pytest
from click.testing import CliRunner

oiio.attribute("openexr:core", 0)  # its other reader declines luminance/chroma files

WINDOWS = sys.platform == "win32"
WINE = WINDOWS and hasattr(ctypes.windll.ntdll, "wine_get_version")
ROOT = Path(__file__).parent.parent
ACES = [str(Path(sysconfig.get_path("scripts"), "aces.exe" if WINDOWS else "aces"))]
OIIOTOOL = str(Path(oiio.__file__).parent / "bin" / "oiiotool")
OCIOCONVERT = str(Path(ocio.__file__).parent / "bin" / "ocioconvert")
STUDIO = "ocio://studio-config-latest"

CASES = ROOT / "tests" / "data" / "cases"
PUBLISHED = json.loads((ROOT / "tests" / "data" / "published-values.json").read_text())
TRA1, TRA2 = (np.array(PUBLISHED[name]["matrix"]) for name in ("tra1", "tra2"))
AP0 = {"colorInteropID": "lin_ap0_scene"}
AP1 = {"colorInteropID": "lin_ap1_scene"}
CCT = {"colorInteropID": "ocio:acescct_ap1_scene"}
AP0_XY = (0.7347, 0.2653, 0.0, 1.0, 0.0001, -0.077, 0.32168, 0.33767)
AP1_XY = (0.713, 0.293, 0.165, 0.830, 0.128, 0.044, 0.32168, 0.33767)
CODECS = {
    name.removesuffix("_COMPRESSION").lower().replace("no", "none"): value
    for name, value in OpenEXR.Compression.__members__.items()
    if name.endswith("_COMPRESSION")
}
LOSSY = ("pxr24", "b44", "b44a", "dwaa", "dwab", "lj2k")
CLF = """<ProcessList id="a" compCLFversion="3">
<Matrix inBitDepth="32f" outBitDepth="32f"><Array dim="3 3">%s</Array></Matrix></ProcessList>"""
ALL_HALVES = np.arange(65536, dtype=np.uint16).view(np.float16)


def to_cct(linear):
    log = (np.log2(np.maximum(linear, 1e-30)) + 9.72) / 17.52
    return np.where(linear <= 0.0078125, 10.5402377416545 * linear + 0.0729055341958355, log)


def from_cct(code):
    power = 2 ** (np.minimum(code, (np.log2(65504) + 9.72) / 17.52) * 17.52 - 9.72)
    return np.where(code <= 0.155251141552511, (code - 0.0729055341958355) / 10.5402377416545, power)


def tolerance(exact, dtype):
    """Half a step of the type, plus 1e-6 of the pixel's largest component."""
    info = np.finfo(dtype)
    step = 2 ** np.floor(np.log2(np.maximum(np.abs(exact), float(info.tiny)))) * float(info.eps)
    return step / 2 + 1e-6 * np.abs(exact).max(axis=-1, keepdims=True)


def assert_accurate(got, exact):
    limit = float(np.finfo(got.dtype).max)
    assert (np.abs(got.astype(float) - exact.clip(-limit, limit)) <= tolerance(exact, got.dtype)).all()


def by_ocio(rgb, source, target=None):
    config = ocio.Config.CreateFromFile(STUDIO)
    processor = config.getProcessor(source, target) if target else config.getProcessor(source)
    pixels = np.array(rgb, np.float32, order="C")
    processor.getOptimizedCPUProcessor(ocio.OPTIMIZATION_NONE).applyRGB(pixels)
    return pixels


def picture(height=20, width=24, dtype=np.float16, seed=0):
    rng = np.random.default_rng(seed)
    return (
        0.18 * np.exp2(rng.normal(0, 2.5, (height, width, 1)) + rng.normal(0, 0.3, (height, width, 3)))
    ).astype(dtype)


def planes(rgb, prefix="", names="RGB"):
    return {prefix + name: rgb[..., i] for i, name in enumerate(names)}


def _part(channels, header, name=None):
    if channels is None:
        channels = picture()
    if isinstance(channels, np.ndarray):
        channels = planes(channels, names="RGBA"[: channels.shape[-1]])
    header = {"type": OpenEXR.scanlineimage, **header}
    header["compression"] = CODECS[header.get("compression", "zip")]
    if tiles := header.get("tiles"):
        header["tiles"] = description = OpenEXR.TileDescription()
        description.xSize, description.ySize = tiles
        header["type"] = OpenEXR.deeptile if header["type"] == OpenEXR.deepscanline else OpenEXR.tiledimage
    channels = {
        k: v if isinstance(v, OpenEXR.Channel) else np.ascontiguousarray(v) for k, v in channels.items()
    }
    return OpenEXR.Part(header, channels, name or "")


def write(path, channels=None, **header):
    return write_parts(path, {None: (channels, header)})


def write_parts(path, parts):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as stream:
        OpenEXR.File([_part(channels, header, name) for name, (channels, header) in parts.items()]).write(
            stream
        )
    return path


def write_sequence(pattern, frames, **header):
    return [write(pattern % frame, picture(seed=abs(frame)), **header) for frame in frames]


def write_levels(path, height, width, tile, round_up, codec="zip", line_order="increasingY", seed=0):
    """A mip map with different pixels in each level."""
    spec = oiio.ImageSpec(width, height, 3, "half")
    spec.tile_width, spec.tile_height = tile
    for name, value in {"openexr:levelmode": 1, "openexr:roundingmode": round_up}.items():
        spec.attribute(name, int(value))
    spec.attribute("textureformat", "Plain Texture")
    spec.attribute("compression", codec)
    spec.attribute("openexr:lineOrder", line_order)
    out = oiio.ImageOutput.create(str(path))
    how = "Create"
    while True:
        assert out.open(str(path), spec, how), out.geterror()
        assert out.write_image(picture(spec.height, spec.width, seed=seed + spec.width))
        if spec.width == spec.height == 1:
            break
        spec.width, spec.height = (max(1, (n + round_up) // 2) for n in (spec.width, spec.height))
        how = "AppendMIPLevel"
    out.close()
    return path


def deep_channels(height=7, width=9, seed=0):
    rng = np.random.default_rng(seed)
    counts = rng.integers(0, 4, (height, width))
    counts[0, 0], counts[2] = 2, 0
    channels = {}
    for name, dtype in {"R": "f2", "G": "f2", "B": "f2", "A": "f2", "Z": "f4", "id": "u4"}.items():
        channels[name] = np.empty((height, width), object)
        for at, count in np.ndenumerate(counts):
            values = rng.integers(1, 8, count) / (1 if name == "id" else 8)
            channels[name][at] = values.astype(dtype) if count else None
    return channels


def read_deep(path):
    """Each channel's samples in one array, and the count of each pixel."""
    channels = OpenEXR.File(str(path), separate_channels=True).channels()
    samples = {n: np.concatenate([p for p in c.pixels.flat if p is not None]) for n, c in channels.items()}
    return samples, [0 if pixel is None else len(pixel) for pixel in channels["A"].pixels.flat]


class Image(NamedTuple):
    attributes: dict
    channels: dict
    geometry: tuple

    def rgb(self, prefix="", names="RGB"):
        return np.stack([self.channels[prefix + name] for name in names], axis=-1)


def read_all(path):
    """Every level of every part, as OpenImageIO sees it."""
    source = oiio.ImageInput.open(str(path))
    assert source, oiio.geterror()
    images = {}
    part = 0
    while source.seek_subimage(part, 0):
        level = 0
        while source.seek_subimage(part, level):
            spec = source.spec()
            channels = {
                name: source.read_image(part, level, i, i + 1, spec.channelformat(i))[..., 0]
                for i, name in enumerate(spec.channelnames)
            }
            geometry = (str(spec.roi), str(spec.roi_full), spec.tile_width, spec.tile_height)
            images[part, level] = Image({a.name: a.value for a in spec.extra_attribs}, channels, geometry)
            level += 1
        part += 1
    source.close()
    return images


def read(path):
    return read_all(path)[0, 0]


def header(path, part=0):
    with open(path, "rb") as stream:
        return OpenEXR.File(stream, header_only=True).header(part)


def same_bits(a, b):
    return a.dtype == b.dtype and a.shape == b.shape and a.tobytes() == b.tobytes()


def attribute_bytes(name, kind, data):
    return name + b"\0" + kind + b"\0" + struct.pack("<i", len(data)) + data


def table_start(data):
    """For a single-part file."""
    at = 8
    while data[at]:
        at = data.index(0, data.index(0, at) + 1) + 1
        at += 4 + struct.unpack_from("<i", data, at)[0]
    return at + 1


def offsets(data):
    start = table_start(data)
    count = (struct.unpack_from("<Q", data, start)[0] - start) // 8
    return list(struct.unpack_from(f"<{count}Q", data, start))


def edit_header(path, old, new):
    """Replace bytes in the header of a single-part, increasing-Y file, and move its offsets to match."""
    data = Path(path).read_bytes()
    start, table = table_start(data), offsets(data)
    assert old in data[:start]
    head = data[:start].replace(old, new, 1)
    moved = struct.pack(f"<{len(table)}Q", *(offset + len(head) - start for offset in table))
    Path(path).write_bytes(head + moved + data[start + len(moved) :])
    return path


def without_digests(path):
    """Takes the record out of a single-part file, which is then as an earlier release wrote it."""
    record = attribute_bytes(b"aces:digests", b"string", header(path)["aces:digests"].encode())
    return Path(edit_header(path, record, b"")).read_bytes()


def add_attribute(path, name, kind, data):
    return edit_header(path, b"channels\0chlist", attribute_bytes(name, kind, data) + b"channels\0chlist")


def command(*arguments, **options):
    """Runs the installed command as a process of its own."""
    if options.get("text"):
        options["encoding"] = "utf-8"
    return subprocess.run([*ACES, *map(str, arguments)], capture_output=True, timeout=120, **options)


def ascmhl(command, folder, *options):
    """The exit code of the reference library's `create` or `verify`.

    Its commands are called directly, because its own command line looks for updates online.
    """
    commands = pytest.importorskip("ascmhl.commands", reason="ascmhl is not installed; `make test` adds it")
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        return CliRunner().invoke(getattr(commands, command), [os.path.abspath(folder), *options]).exit_code


def symlink(target, link):
    """Windows lets only some users make one, and Wine claims success and makes none."""
    with suppress(OSError):
        os.symlink(target, link, Path(link).parent.joinpath(target).is_dir())
    if not os.path.islink(link):
        pytest.skip("symbolic links cannot be made here")


def posix_only(reason):
    """A mark for a test of something that Windows does not have."""
    return pytest.mark.skipif(WINDOWS, reason=reason)


def words_of(line):
    """The arguments of a command that we suggest, as this system's shell splits it."""
    if WINDOWS:
        return [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', line)]
    return shlex.split(line)


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.002)
    return found


def codes_of(bits, width, channels, height=70):
    return np.random.default_rng(bits).integers(0, 2**bits, (height, width, channels), np.uint16)


def ffmpeg(words, data=None):
    arguments = [imageio_ffmpeg.get_ffmpeg_exe(), "-v", "error", "-y", *words.split()]
    return subprocess.run(arguments, input=data, capture_output=True, check=True).stdout
