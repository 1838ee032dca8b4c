"""Seeded property tests across codec, type, layout and window."""

import struct
import zlib
from pathlib import Path

import numpy as np
import OpenEXR
import OpenImageIO as oiio
import pytest

from aces_cli.exr import regions
from aces_cli.exr.attributes import Channel
from aces_cli.exr.compression import CHOICES
from aces_cli.jobs.convert.storage import damaged
from tests import support
from tests.support import (
    AP0,
    CODECS,
    LOSSY,
    TRA1,
    assert_accurate,
    header,
    picture,
    planes,
    read,
    same_bits,
    write,
)

LOSSLESS = [name for name in CHOICES if name not in LOSSY]
ORDERS = (OpenEXR.INCREASING_Y, OpenEXR.DECREASING_Y, OpenEXR.RANDOM_Y)


@pytest.fixture(autouse=True)
def small_regions(monkeypatch):
    """Small images then stream in many bands, as large ones do."""
    monkeypatch.setattr(regions, "RAW_REGION_BYTES", 4000)
    monkeypatch.setattr(regions, "CODED_REGION_BYTES", 9000)
    monkeypatch.setattr(regions, "FEWEST_PIXELS", 1)


def random_image(path, rng, codec):
    height, width = (int(rng.choice([1, rng.integers(2, 40), rng.integers(40, 300)])) for _ in range(2))
    x, y = map(int, rng.integers(-70, 70, 2))
    rgb = picture(height, width, np.float32, rng.integers(99)) - np.float32(0.01)
    types = rng.choice(["f2", "f4"], 3) if rng.random() < 0.3 else [rng.choice(["f2", "f4"])] * 3
    channels = {name: plane.astype(kind) for (name, plane), kind in zip(planes(rgb).items(), types)}
    extras = {
        "A": rng.random((height, width)).astype("f2"),
        "Z": rng.integers(0, 2**32, (height, width), np.uint32).view("f4"),
        "id": rng.integers(0, 2**32, (height, width), np.uint32),
    }
    channels |= {name: plane for name, plane in extras.items() if rng.random() < 0.6}
    layout = {"tiles": tuple(map(int, rng.integers(5, 70, 2)))} if rng.random() < 0.5 else {}
    window = ((x, y), (x + width - 1, y + height - 1))
    order = ORDERS[rng.integers(3 if layout else 2)]
    shown = ((-5, -5), (50, 60))
    write(
        path,
        channels,
        compression=codec,
        dataWindow=window,
        displayWindow=shown,
        lineOrder=order,
        **layout,
        **AP0,
    )


def by_library(path):
    """Read in one piece, in file order, which also holds the chunks to their line order."""
    return {name: c.pixels for name, c in OpenEXR.File(str(path), separate_channels=True).channels().items()}


def test_we_know_every_codec_that_the_library_has():
    assert {name: codec.number for name, codec in CHOICES.items() if not codec.fast} == {
        name: value.value for name, value in CODECS.items()
    }


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("codec", CODECS)
def test_any_codec_in_and_any_lossless_codec_out(aces, codec, seed):
    rng = np.random.default_rng([seed, CODECS[codec].value])
    random_image("in.exr", rng, codec)
    out_codec = rng.choice(LOSSLESS)
    aces(f"to-acescg in.exr -o out.exr --compression {out_codec} -j 3")
    aces(f"to-acescg in.exr -o one.exr --compression {out_codec} -j 1")
    assert Path("one.exr").read_bytes() == Path("out.exr").read_bytes()

    old, new = by_library("in.exr"), by_library("out.exr")
    exact = np.stack([old[c] for c in "RGB"], -1).astype(float) @ TRA1.T
    for i, c in enumerate("RGB"):
        assert new[c].dtype == old[c].dtype
        assert (np.abs(new[c] - exact[..., i]) <= support.tolerance(exact, new[c].dtype)[..., i]).all()
    assert all(same_bits(old[c], new[c]) for c in old if c not in "RGB")
    before, after = header("in.exr"), header("out.exr")
    assert all(
        repr(before.get(k)) == repr(after.get(k))
        for k in ("dataWindow", "displayWindow", "lineOrder", "tiles")
    )
    assert after["compression"] == CODECS[out_codec.partition(":")[0]]
    assert same_bits(read("out.exr").channels["G"], new["G"])

    stats = {s["name"]: s for s in aces("validate-range out.exr --json").json["files"][0]["channels"]}
    assert (stats["G"]["min"], stats["G"]["max"]) == (new["G"].min(), new["G"].max())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("codec", LOSSY)
def test_a_lossy_codec_gives_what_the_library_gives_for_the_whole_image(aces, codec, seed):
    random_image("in.exr", np.random.default_rng([seed, 7]), "zip")
    kind = "float" if seed == 2 else "half"
    aces(f"to-aces in.exr -o ours.exr --type {kind} --compression {codec}")
    aces(f"to-aces in.exr -o exact.exr --type {kind}")
    whole = OpenEXR.File("exact.exr", separate_channels=True)
    whole.header()["compression"] = CODECS[codec]
    whole.write("theirs.exr")
    ours, theirs = by_library("ours.exr"), by_library("theirs.exr")
    assert all(same_bits(ours[name], theirs[name]) for name in theirs)


@pytest.mark.parametrize(
    "names", ["R G B A Z A1.R A1.G A1.B N.X N.Y a.r c.BY e.y", "Z a.red a.green a.blue b.R b.G b.B"]
)
@pytest.mark.parametrize("dtype", ["f2", "f4", "u4"])
@pytest.mark.parametrize("codec", CODECS)
def test_we_know_which_channels_a_codec_damages(codec, dtype, names):
    names = sorted(names.split())
    ramp = np.add.outer(np.arange(64), np.arange(64)) / 7 + np.random.default_rng(0).random((64, 64)) + 1
    plane = (ramp * (1000 if dtype == "u4" else 1)).astype(dtype)
    stored = by_library(write("a.exr", dict.fromkeys(names, plane), compression=codec))
    kind = {"f2": "half", "f4": "float", "u4": "uint"}[dtype]
    changed = [name for name in names if not same_bits(stored[name], plane)]
    named = damaged(CHOICES[codec], [Channel(name, kind) for name in names])
    assert set(changed) <= set(named) and (changed == named or codec == "lj2k")


@pytest.mark.parametrize("order", ["increasingY", "decreasingY", "randomY"])
@pytest.mark.parametrize("round_up", [0, 1])
def test_every_mip_level_is_converted(aces, order, round_up):
    support.write_levels("in.exr", 37, 90, (16, 8), round_up, "piz", order)
    aces("to-acescg in.exr -o out.exr --from aces --compression zip")
    old, new = support.read_all("in.exr"), support.read_all("out.exr")
    assert len(new) == len(old) == 7 + round_up
    for level in old:
        assert_accurate(new[level].rgb(), old[level].rgb() @ TRA1.T)


def write_rip(path, sizes_x, sizes_y):
    """Laid out as "OpenEXR File Layout" has it, with one uncompressed tile per level."""
    write(path, picture(sizes_y[0], sizes_x[0]), compression="none", tiles=(64, 64), **AP0)
    data = Path(path).read_bytes()
    head = data[: support.table_start(data)].replace(
        struct.pack("<IIB", 64, 64, 0), struct.pack("<IIB", 64, 64, 2)
    )
    levels = {
        (lx, ly): picture(h, w, seed=lx + 9 * ly)
        for ly, h in enumerate(sizes_y)
        for lx, w in enumerate(sizes_x)
    }
    chunks = [
        struct.pack("<5i", 0, 0, *at, rgb.nbytes) + rgb[..., ::-1].transpose(0, 2, 1).tobytes()
        for at, rgb in levels.items()
    ]
    starts = len(head) + 8 * len(chunks) + np.cumsum([0, *map(len, chunks[:-1])])
    Path(path).write_bytes(head + starts.astype("<u8").tobytes() + b"".join(chunks))
    return levels


def level_2_2(path):
    """OpenImageIO reaches only the diagonal of a rip map, and pads it to the full size."""
    return oiio.ImageInput.open(path).read_image(0, 2, 0, 3, "half")[:1, :5]


def test_every_rip_level_is_converted(aces):
    levels = write_rip("in.exr", [21, 10, 5, 2, 1], [6, 3, 1])
    assert same_bits(level_2_2("in.exr"), levels[2, 2])
    aces("to-acescg in.exr -o piz.exr --compression piz")
    assert_accurate(level_2_2("piz.exr"), levels[2, 2] @ TRA1.T)
    aces("to-acescg piz.exr -o out.exr --compression none")
    data = Path("out.exr").read_bytes()
    for offset, (at, rgb) in zip(support.offsets(data), levels.items(), strict=True):
        assert struct.unpack_from("<2i", data, offset + 8) == at
        stored = np.frombuffer(data, "<f2", rgb.size, offset + 20).reshape(len(rgb), 3, -1)
        assert_accurate(stored.transpose(0, 2, 1)[..., ::-1], rgb @ TRA1.T)


def subsampled(name, plane, x, y):
    full = np.zeros((plane.shape[0] * y, plane.shape[1] * x), plane.dtype)
    full.ravel()[: plane.size] = plane.ravel()
    return OpenEXR.Channel(name, full, x, y)


@pytest.mark.parametrize("codec", ["none", "zips", "zip:fast", "piz", "zstd"])
def test_a_subsampled_data_channel_keeps_its_bits(aces, codec):
    mask = picture(20, 12)[..., 0]
    channels = {**planes(picture(60, 24)), "mask": subsampled("mask", mask, 2, 3)}
    write("in.exr", channels, dataWindow=((-4, -9), (19, 50)), **AP0)
    aces(f"to-acescg in.exr -o out.exr --compression {codec}")
    assert same_bits(by_library("out.exr")["mask"], mask)


def test_luminance_chroma_is_rebuilt_without_seams_between_bands(aces):
    y, x = np.mgrid[:128, :32]
    rgb = np.stack([0.5 + 0.3 * np.sin(y / 9), 0.4 + x / 400, 0.5 + 0.3 * np.cos(y / 7)], -1)
    luminance = rgb @ [0.2126, 0.7152, 0.0722]
    chroma = {
        name: (rgb[..., i] / luminance - 1)[::2, ::2].astype("f2") for name, i in (("RY", 0), ("BY", 2))
    }
    write("yc.exr", {"Y": luminance.astype("f2"), **{n: subsampled(n, p, 2, 2) for n, p in chroma.items()}})
    aces("convert yc.exr -o rgb.exr --from lin_rec709 --to lin_rec709")
    assert np.abs(read("rgb.exr").rgb() - rgb)[4:-4].max() < 0.004


@pytest.mark.parametrize("layout", [{}, {"tiles": (4, 3)}])
@pytest.mark.parametrize("codec_out", ["none", "rle", "zips", "zstd", "zip"])
@pytest.mark.parametrize("codec_in", ["none", "rle", "zips", "zstd"])
def test_deep_files_convert_sample_by_sample(aces, layout, codec_in, codec_out):
    channels = support.deep_channels(7, 41)
    write("in.exr", channels, type=OpenEXR.deepscanline, compression=codec_in, **layout, **AP0)
    aces(f"to-acescg in.exr -o out.exr --type float --compression {codec_out}")
    (old, old_counts), (new, new_counts) = support.read_deep("in.exr"), support.read_deep("out.exr")
    assert old_counts == new_counts and all(same_bits(old[c], new[c]) for c in ("A", "Z", "id"))
    assert_accurate(np.stack([new[c] for c in "RGB"], -1), np.stack([old[c] for c in "RGB"], -1) @ TRA1.T)


@pytest.mark.parametrize("layout", [{}, {"tiles": (4, 3)}])
def test_deep_faults_are_located_and_curves_are_refused(aces, refuses, layout):
    channels = support.deep_channels()
    for name, plane in channels.items():
        plane[5, 6] = np.array([1, np.nan if name == "G" else 1]).astype(plane[0, 0].dtype)
    write("in.exr", channels, type=OpenEXR.deepscanline, compression="zips", **layout, **AP0)
    (finding,) = aces("validate-range in.exr --json", code=1).findings
    assert (finding["channel"], finding["count"], finding["first"]) == ("G", 1, [6, 5])
    refuses(1, "to-acescct in.exr -o out.exr", "in.exr", "not linear", "deep")
    refuses(1, "to-acescg in.exr -o out.exr --gamut-compress", "not linear")
    refuses(1, "to-acescg in.exr -o out.exr --compression piz", "deep", "zips")


def test_odd_attributes_and_names_keep_their_bytes(aces):
    long_name = "layer" * 40
    write(
        "in.exr", {**planes(picture()), **planes(picture(), f"{long_name}."), "zq": picture()[..., 0]}, **AP0
    )
    odd = [
        (b"studio:blob", b"mystery", bytes(range(256))),
        (b"comments", b"string", b"caf\xe9 \xff"),
        (b"caf\xe9", b"int", b"\1\0\0\0"),
        (b"framesPerSecond", b"rational", struct.pack("<2i", 24000, 1000)),
        (b"manifest", b"string", b"m" * 50_000_000),
    ]
    for attribute in odd:
        support.add_attribute("in.exr", *attribute)
    support.edit_header("in.exr", b"zq\0", b"z\xff\0")
    aces("to-acescg in.exr -o out.exr --compression piz")
    data = Path("out.exr").read_bytes()
    assert all(support.attribute_bytes(*attribute) in data for attribute in odd) and data[5] & 4
    support.edit_header("out.exr", b"z\xff\0", b"zq\0")
    image = read("out.exr")
    assert same_bits(image.channels["zq"], picture()[..., 0])
    assert_accurate(image.rgb(f"{long_name}."), picture() @ TRA1.T)


@pytest.mark.parametrize("codec", ["zip", "zip:fast"])
@pytest.mark.parametrize("grain", [0, 0.05])
def test_our_zip_chunks_are_plain_zlib_streams(aces, codec, grain):
    rgb = (0.5 + grain * np.random.default_rng(0).random((40, 900, 3))).astype("f2")
    write("in.exr", rgb, compression="none", **AP0)
    aces(f"to-aces in.exr -o out.exr --compression {codec}")
    data = Path("out.exr").read_bytes()
    starts = support.offsets(data)
    sizes = [len(zlib.decompress(data[start + 8 : end])) for start, end in zip(starts, [*starts[1:], None])]
    assert sum(sizes) == rgb.nbytes and same_bits(read("out.exr").rgb(), rgb)


def test_real_work_is_well_inside_the_limits(aces):
    many = {f"light{n}.{c}": picture(2, 4)[..., 0] for n in range(334) for c in "RGB"}
    write("channels.exr", many, **AP0)
    write("wide.exr", np.ones((2, 32768, 3), "f2"), tiles=(64, 64), **AP0)
    write("tall.exr", np.ones((32768, 2, 3), "f2"), **AP0)
    assert aces("to-acescg channels.exr wide.exr tall.exr -o out --json").json["converted"] == 3
    assert len(read("out/channels.exr").channels) == 1002
