from pathlib import Path

import imageio.v3 as iio
import numpy as np
import OpenEXR
import PyOpenColorIO as ocio
import pytest

from aces_cli.exr.attributes import Box
from aces_cli.jobs.preview.faultmap import KINDS
from aces_cli.jobs.preview.layout import Size
from aces_cli.jobs.preview.reduce import reduced
from tests.support import AP0, AP1, ROOT, by_ocio, picture, planes, read, write, write_sequence

NAN, INF, RANGE, GAMUT = (kind.colour for kind in KINDS)


def shown(rgb, source="ACES2065-1", view="ACES 2.0 - SDR 100 nits (Rec.709)", display="sRGB - Display"):
    return by_ocio(rgb, ocio.DisplayViewTransform(src=source, display=display, view=view)).clip(0, 1) * 255


def matches(path, wanted):
    got = iio.imread(path)
    return got.shape == wanted.shape and np.abs(got - wanted.round()).max() <= 1


def test_carrots_matches_opencolorio_within_one_code(aces, samples):
    aces("preview -o a.png", samples / "Carrots.exr")
    assert matches("a.png", shown(read(samples / "Carrots.exr").rgb()))


@pytest.mark.parametrize("width", [800, 250])
def test_the_fault_map_of_bright_rings_shows_every_bad_pixel(aces, samples, width):
    aces(f"preview --faults --width {width} -o a.png", samples / "BrightRingsNanInf.exr")
    rgb, got = read(samples / "BrightRingsNanInf.exr").rgb(), iio.imread("a.png")
    for mask, colour in ((np.isnan(rgb), NAN), (np.isinf(rgb), INF)):
        places = np.argwhere(mask.any(axis=-1)) * width // 800
        assert len(places) and all(tuple(got[y, x]) == colour for y, x in places)


def test_one_bad_pixel_in_4k_is_easy_to_spot(aces):
    rgb = np.full((2160, 4096, 3), 0.18, "f2")
    rgb[1001, 3001, 1], rgb[99, 99], rgb[500, 2000] = np.nan, 9, (0, 1, 0)
    write("a.exr", rgb, compression="none", **AP0)
    aces("preview a.exr -o a.png --faults")
    got = iio.imread("a.png")
    assert got.shape[1] == 1920 and got.shape[0] > 1012
    for colour in (NAN, GAMUT):
        assert (got[:1012] == colour).all(axis=-1).sum() > 200
    assert not (got[:1012] == RANGE).all(axis=-1).any() and (got[1013:] == RANGE).all(axis=-1).any()


def test_reduction_is_in_linear_light(aces):
    rgb = np.zeros((8, 8, 3), "f2")
    rgb[::2, ::2] = 4
    write("a.exr", rgb, **AP0)
    aces("preview a.exr -o a.png --width 4")
    assert matches("a.png", shown(np.ones((4, 4, 3))))


@pytest.mark.parametrize("seed", range(10))
def test_reduction_is_an_exact_area_average_however_the_bands_fall(seed):
    rng = np.random.default_rng(seed)
    height, width = map(int, rng.integers(2, 30, 2))
    size = Size(int(rng.integers(1, width + 1)), int(rng.integers(1, height + 1)))
    rgb = rng.random((3, height, width), np.float32)
    window, total = Box(5, -3, 4 + width, height - 4), np.zeros((3, size.height + 1, size.width + 1))
    for y in range(0, height, 7):
        for x in range(0, width, 5):
            values, column, row = reduced(rgb[:, y : y + 7, x : x + 5], x + 5, y - 3, window, size)
            total[:, row : row + values.shape[1], column : column + values.shape[2]] += values
    fine = rgb.repeat(size.height, 1).repeat(size.width, 2).reshape(3, size.height, height, size.width, width)
    np.testing.assert_allclose(total[:, :-1, :-1], fine.mean((2, 4), float), atol=1e-5)


def test_the_display_window_and_pixel_aspect_are_honoured(aces):
    write("a.exr", dataWindow=((0, 0), (23, 19)), displayWindow=((-6, 4), (9, 33)), **AP0)
    aces("preview a.exr -o a.png --width 500")
    wanted = np.zeros((30, 16, 3))
    wanted[:16, 6:] = picture()[4:, :10]
    assert matches("a.png", shown(wanted))
    write("b.exr", pixelAspectRatio=2.0, **AP0)
    aces("preview b.exr -o b.jpg")
    assert iio.imread("b.jpg").shape == (10, 24, 3) and Path("b.jpg").read_bytes().startswith(b"\xff\xd8")


def test_layer_exposure_view_and_grade(aces, refuses):
    write("a.exr", planes(picture()) | planes(picture(seed=1), "spec."), **AP1)
    aces("preview a.exr -o a.png --layer spec --exposure -1 --view un-tone-mapped --display", "Display P3")
    assert matches("a.png", shown(picture(seed=1) / 2, "ACEScg", "Un-tone-mapped", "Display P3 - Display"))
    grade = ["--cdl", ROOT / "examples" / "looks.ccc", "--cdl-id", "night"]
    aces("preview a.exr -o b.png", *grade)
    aces("grade a.exr -o graded.exr --type float", *grade)
    assert matches("b.png", shown(read("graded.exr").rgb(), "ACEScg"))
    refuses(1, "preview a.exr -o c.png --layer spek", "'spec'")
    refuses(2, "preview a.exr -o c.png --view nonsense", "unknown view")
    refuses(2, "preview a.exr -o c.exr", ".png")


def test_deep_samples_are_composited_front_to_back(aces):
    samples = {"R": [0.8, 0.1], "G": [0.8, 0.1], "B": [0.8, 0.1], "A": [1, 0.75], "Z": [9, 2]}
    channels = {name: np.empty((1, 1), object) for name in samples}
    for name, values in samples.items():
        channels[name][0, 0] = np.float32(values)
    write("a.exr", channels, type=OpenEXR.deepscanline, compression="zips", **AP0)
    aces("preview a.exr -o a.png")
    assert matches("a.png", shown(np.full((1, 1, 3), 0.3)))


def test_a_sequence_becomes_pictures_or_one_sheet(aces):
    write_sequence("in/a.%04d.exr", range(1, 6), **AP0)
    aces("preview in -o out --format jpeg")
    assert sorted(path.name for path in Path("out").iterdir()) == [f"a.000{n}.jpg" for n in range(1, 6)]
    Path("out/a.0002.jpg").write_bytes(b"cut short")
    assert aces("preview in -o out --format jpeg --skip-existing --json").json["converted"] == 1
    Path("in/a.0003.exr").write_bytes(b"")
    aces("preview in -o sheet.png --contact-sheet", code=1)
    sheet = iio.imread("sheet.png")
    assert matches_somewhere(sheet, shown(picture(seed=5))) and (sheet[24:44] > 150).all(axis=-1).any()


def matches_somewhere(sheet, wanted):
    windows = np.lib.stride_tricks.sliding_window_view(sheet, wanted[:2].shape)
    return (np.abs(windows - wanted[:2]).max(axis=(-1, -2, -3)) <= 1.5).any()


def test_a_missing_frame_is_an_empty_cell(aces):
    for frame in (1, 2, 4):
        write(f"in/a.{frame}.exr", np.ones((90, 160, 3), "f2"), **AP0)
    aces("preview in -o sheet.png --contact-sheet --width 328")
    sheet = iio.imread("sheet.png")
    rows, columns = sheet.shape[0] // 2, sheet.shape[1] // 2
    filled = [sheet[row * rows + 40, column * columns + 80, 0] > 100 for row in (0, 1) for column in (0, 1)]
    assert filled == [True, True, False, True]


def test_depth_is_shown_over_its_own_range_without_the_background(aces):
    depth = np.tile(np.linspace(200, 900, 50, dtype="f4"), (10, 1))
    depth[0] = 1e10
    write("a.exr", {"Z": depth})
    assert "from 200 to 900" in aces("preview a.exr -o a.png").err
    row = iio.imread("a.png")[5, :, 0].astype(int)
    assert (row[0], row[-1]) == (0, 255) and (np.diff(row) > 0).all()
