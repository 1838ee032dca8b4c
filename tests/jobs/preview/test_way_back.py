"""A finished picture, brought in through the inverse output transform and shown again."""

import numpy as np
import pytest
from PIL import Image

from tests.support import AP0, header, write

LEVELS = [*range(0, 255, 15), 1, 254, 255]
CUBE = np.stack(np.meshgrid(LEVELS, LEVELS, LEVELS), axis=-1).reshape(len(LEVELS), -1, 3).astype(np.uint8)


@pytest.mark.parametrize(
    ("screen", "pixel_type", "worst"),
    [("sRGB", "half", 2), ("sRGB", "float", 0), ("Display P3", "half", 1), ("Rec.1886 Rec.709", "half", 10)],
)
def test_a_picture_comes_back_within_the_limits_that_the_manual_states(aces, screen, pixel_type, worst):
    Image.fromarray(CUBE).save("logo.png")
    aces(f"to-acescg logo.png -o logo.exr --type {pixel_type} --from-display", screen)
    assert f"on {screen} - Display" in header("logo.exr")["aces:history"]
    aces("preview logo.exr -o again.png --display", screen)
    with Image.open("again.png") as again:
        assert np.abs(np.array(again, int) - CUBE).max() <= worst


def test_a_view_that_changes_nothing_cannot_be_undone(refuses):
    Image.fromarray(CUBE).save("logo.png")
    refuses(2, "to-acescg logo.png -o logo.exr --from-display sRGB --from-view raw", "nothing to undo")


def test_showing_it_through_another_view_is_a_warning(aces):
    Image.fromarray(CUBE).save("logo.png")
    aces("to-acescg logo.png -o logo.exr --from-display sRGB --from-view un-tone-mapped")
    assert aces("preview logo.exr -o a.png --json").codes == {"other-view"}
    assert not aces("preview logo.exr -o b.png --view un-tone-mapped --json").codes


def test_a_translucent_logo_looks_as_it_did_over_black(aces):
    logo = np.full((1, 256, 4), 255, np.uint8)
    logo[..., 3] = np.arange(256)
    Image.fromarray(logo).save("logo.png")
    aces("to-acescg logo.png -o logo.exr --from-display sRGB")
    aces("preview logo.exr -o again.png")
    with Image.open("again.png") as again:
        assert np.abs(np.array(again, int) - logo[..., 3:]).max() <= 1


@pytest.mark.parametrize("suffix", ["png", "jpg", "tif"])
@pytest.mark.parametrize("screen", ["Display P3", "Rec.1886 Rec.709", "Gamma 2.6 P3-D65", "ST2084-P3-D65"])
def test_our_own_tag_agrees_with_its_display_and_with_no_other(aces, screen, suffix):
    write("a.exr", **AP0)
    aces(f"preview a.exr -o a.{suffix} --display", screen)
    command = f"to-aces a.{suffix} -o b.exr --dry-run --json --from-display"
    assert "tag-conflict" not in aces(command, screen).codes
    assert all("tag-conflict" in aces(command, other).codes for other in ("sRGB", "Rec.2100-PQ"))
