"""One picture converts to the same pixels from any format and layout, and equals its own conversion."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from aces_cli.exr import regions
from tests.laws.tools import empty_folder, law
from tests.raster.writers import savers
from tests.support import read, write


@pytest.fixture(autouse=True)
def many_bands(monkeypatch):
    monkeypatch.setattr(regions, "CODED_REGION_BYTES", 1)
    monkeypatch.setattr(regions, "FEWEST_PIXELS", 1)


def decoded(srgb):
    """IEC 61966-2-1."""
    return np.where(srgb <= 0.04045, srgb / 12.92, ((np.maximum(srgb, 0) + 0.055) / 1.055) ** 2.4)


def assert_converts(aces, saved):
    words = "convert --from srgb_texture --to lin_rec709 --type float --match-alpha -j 2 --strict"
    result = aces(words, "-o", "out.exr", saved.path, *saved.flags, code=None)
    if saved.lacking:
        assert result.refused(1, saved.lacking, "does not read")
        return
    assert result.code == 0, result
    got = read("out.exr")
    alpha = np.ones(saved.colour.shape[:2]) if saved.alpha is None else saved.alpha
    np.testing.assert_allclose(got.channels.get("A", 1), alpha, atol=1e-6)
    least, most = (decoded(saved.colour + off) * alpha[..., None] for off in (-saved.error, saved.error))
    assert (least - 2e-5 <= got.rgb()).all() and (got.rgb() <= most + 2e-5).all()


@law(100)
@given(save=savers())
def test_any_layout_gives_the_same_pixels_or_is_refused_by_name(aces, save):
    with empty_folder():
        assert_converts(aces, save())


@law(30)
@given(
    save=savers(),
    source=st.sampled_from(["srgb_texture", "g24_rec709", "lin_rec709"]),
    levels=st.sampled_from(["full", "video"]),
    output=st.sampled_from(
        [
            "aces -o b.exr",
            "acescg -o b.exr",
            "acescct -o b.exr",
            "arri_logc4 -o b.tif",
            "arri_logc4 -o b.dpx",
            "acescg --type float -o b.tif",
        ]
    ),
)
def test_a_file_equals_its_conversion_and_differs_from_one_that_is_a_percent_off(
    aces, save, source, levels, output
):
    with empty_folder():
        saved = save()
        assume(not saved.lacking)
        reading = [saved.path, "--from", source, "--input-range", levels, *saved.flags]
        made = aces(f"convert --json --match-alpha --to {output}", *reading)
        assume("clipped" not in made.codes)
        aces(f"diff {output.split()[-1]} --strict", *reading)

        aces("to-aces --match-alpha --type float -o c.exr", *reading)
        right = read("c.exr")
        assume(right.rgb().max() > 0.1)
        brighter = {
            name: plane * np.float32(1 if name == "A" else 1.01) for name, plane in right.channels.items()
        }
        aspect = right.attributes["PixelAspectRatio"]
        write("off.exr", brighter, colorInteropID="lin_ap0_scene", pixelAspectRatio=aspect)
        assert aces("diff off.exr --json", *reading, code=1).codes == {"pixels-differ"}
