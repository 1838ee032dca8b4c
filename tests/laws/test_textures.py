"""Whatever a library holds and whatever the options, each map is written and data keeps its codes."""

from pathlib import Path

import numpy as np
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from aces_cli.settings.convert import ConvertOptions
from aces_cli.settings.looks import Looks
from tests.laws.tools import drawn_options, empty_folder, law
from tests.support import by_ocio, header, read

MATERIALS = ["oak", "rough_plaster", "Metal032", "normal_wood", "T_color_chart", "hero arm"]
COLOUR = ["diff", "BaseColor", "Albedo", "Emissive"]
DATA = ["nor_gl", "NormalDX", "Roughness", "ORM", "Height", "disp", "AmbientOcclusion"]
ENDINGS = ["", "_4k", ".1001", ".1012", "_LOD0", "_v002_1002"]
MAPS = st.tuples(
    st.sampled_from(MATERIALS),
    st.sampled_from(COLOUR + DATA),
    st.sampled_from(ENDINGS),
    st.sampled_from(["png", "jpg", "tif"]),
    st.sampled_from([3, 4]),
)
# These choose another kind of output, which the examples in tests/jobs/convert cover.
OPTIONS = drawn_options(
    ConvertOptions,
    values={"from_space": ["acescg", "srgb_texture"]},
    without=(
        *Looks.options(),
        "textures",
        "strict",
        "container",
        "format",
        "bits",
        "allow_clipping",
        "drop_extra",
    ),
    most=4,
)


def saved(path, channels, seed):
    """Writes a map, and returns its codes as the writer reads them back, with the largest code."""
    random = np.random.default_rng(seed)
    if path.suffix == ".tif":
        codes = random.integers(0, 65536, (5, 7, channels), np.uint16)
        tifffile.imwrite(path, codes, photometric="rgb")
        return codes, 65535
    codes = random.integers(0, 256, (5, 7, 3 if path.suffix == ".jpg" else channels), np.uint8)
    Image.fromarray(codes).save(path)
    with Image.open(path) as image:
        return np.asarray(image), 255


@law(20)
@given(st.lists(MAPS, min_size=1, max_size=4, unique_by=lambda one: one[:4]), OPTIONS)
def test_each_map_is_written_and_data_keeps_its_codes(aces, maps, options):
    with empty_folder():
        Path("library").mkdir()
        sources = {}
        for seed, (material, kind, ending, suffix, channels) in enumerate(maps):
            path = Path("library", f"{material}_{kind}{ending}.{suffix}")
            sources[path] = kind, *saved(path, channels, seed)
        files = aces("to-acescg library --textures -o out --json", *options).json["files"]
        outputs = {Path(file["path"]): file["output"] for file in files}
        assert outputs.keys() == sources.keys() and len(set(outputs.values())) == len(sources)
        for path, (kind, codes, largest) in sources.items():
            values = read(outputs[path]).rgb(names="RGBA"[: codes.shape[-1]] if kind in DATA else "RGB")
            assert header(outputs[path])["colorInteropID"] == ("data" if kind in DATA else "lin_ap1_scene")
            if kind in DATA:
                assert (np.rint(values.astype(float) * largest) == codes).all()
            elif not options and codes.shape[-1] == 3:
                expected = by_ocio(codes / largest, "srgb_texture", "ACEScg")
                np.testing.assert_allclose(values, expected, rtol=2e-3, atol=1e-5)
