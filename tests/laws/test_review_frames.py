"""Review frames match OpenColorIO's exact output transform, within the bound that the manual states."""

import numpy as np
import OpenImageIO as oiio
import PyOpenColorIO as ocio
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import aces_cli
from aces_cli.colour.ocio.views import find_view
from aces_cli.jobs.preview import display
from aces_cli.jobs.preview.table import Table
from tests.laws.tools import empty_folder, law
from tests.support import AP0, STUDIO, TRA2, write

ACES_1 = "ocio://studio-config-v2.2.0_aces-v1.3_ocio-v2.4"
CONFIGS = {uri: ocio.Config.CreateFromFile(uri) for uri in (STUDIO, ACES_1)}
VIEWS = [
    (uri, screen, view)
    for uri, config in CONFIGS.items()
    for screen in config.getDisplays()
    for view in config.getViews(screen)
]
SIDE = 16 if settings.default.max_examples == 1 else 128


def colours(seed, side=SIDE):
    """AP1, in clouds: ordinary, saturated, at the gamut's edge, negative, dark and very bright."""
    rng = np.random.default_rng(seed)
    shape = (side, 1, 3)
    level = np.exp2(rng.uniform(-11, rng.choice([3, 8, 15], (side, 1, 1))))
    hue = rng.random(shape) ** rng.choice([0.3, 1, 3, 8], (side, 1, 1)) * rng.choice(
        [1] * 8 + [0, -0.05], shape
    )
    return level * hue * np.exp2(rng.normal(0, 0.05, (side, 4 * side, 3)))


def exactly(aces, uri, screen, view):
    transform = ocio.DisplayViewTransform(src="ACES2065-1", display=screen, view=view)
    shown = aces.copy()
    CONFIGS[uri].getProcessor(transform).getOptimizedCPUProcessor(ocio.OPTIMIZATION_LOSSLESS).applyRGB(shown)
    return shown.clip(0, 1)


@pytest.mark.parametrize(("uri", "screen", "view"), VIEWS)
def test_a_frame_is_within_the_bound_of_the_exact_transform(uri, screen, view, monkeypatch):
    monkeypatch.setattr(display, "FEWEST_FOR_TABLE", 0)  # so that small pictures are a fair trial

    @law(1)
    @given(st.integers(0, 2**32))
    def holds(seed):
        aces = (colours([seed, VIEWS.index((uri, screen, view))]) @ TRA2.T).astype(np.float32)
        wanted = exactly(aces, uri, screen, view)
        # OpenColorIO turns a rare highlight black, and we do not.
        judged = (wanted.max(axis=2) > 1e-5) | (aces.max(axis=2) < 16)
        with empty_folder():
            write("a.exr", aces, compression="none", **AP0)
            errors = {}
            for bits in (8, 16):
                run = aces_cli.preview_files(
                    "a.exr", f"{bits}.png", ocio_config=uri, display=screen, view=view, bits=bits
                )
                assert run.ok
                codes = oiio.ImageBuf(f"{bits}.png").get_pixels(f"uint{bits}")
                errors[bits] = np.abs(codes - np.rint(wanted * (2**bits - 1)))[judged]
        assert errors[16].max() == 0
        assert errors[8].max() <= 2
        assert (errors[8] > 1).mean() < 1e-4

    holds()


def test_a_cloud_of_colours_across_a_kink_in_a_cell_stays_within_a_code():
    screen, view = "Gamma 2.6 P3-D65 - Display", "ACES 2.0 - SDR 100 nits (Rec.709)"
    seed = [828, VIEWS.index((STUDIO, screen, view))]
    aces = (colours(seed, 128) @ TRA2.T).astype(np.float32).reshape(-1, 3)
    codes = Table(find_view(screen, view).show).codes(np.ascontiguousarray(aces.T))
    assert np.abs(codes - np.rint(exactly(aces, STUDIO, screen, view) * 255)).max() <= 1
