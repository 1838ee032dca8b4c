"""A command changes no file but its outputs. The judge is a snapshot of the tree."""

from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from aces_cli.settings.check import ValidateFiles
from aces_cli.settings.convert import ConvertFiles
from aces_cli.settings.preview import PreviewFiles
from tests.laws.tools import drawn_options, empty_folder, law, snapshot
from tests.support import AP0, picture, write

TEXTS = {
    "shots.csv": "shot,first,last\na,1,2\n",
    "in/notes.txt": "keep me",
    "show.toml": "[frames]\npadding = 1\n",
    "look.cube": "LUT_1D_SIZE 2\n0 0 0\n1 1 1\n",
    "grade.xml": "<ColorCorrection><SatNode><Saturation>1</Saturation></SatNode></ColorCorrection>",
}
IMAGES = ["in/a.1.exr", "in/a.2.exr", "out/a.1.exr", "out/a.9.exr"]
PICTURES = ["png/a.png", "png/b.png"]
NAMES = st.sampled_from([*TEXTS, *IMAGES, *PICTURES, "in", "out", "png", "new", "new.xml", "out/a.@.exr"])
FILES = {"shots": ["shots.csv"], "profile": ["show.toml"], "frames": ["1"], "frame_offset": ["1"]}
OVERWRITE = st.sampled_from([[], ["--overwrite"], ["--skip-existing"]])

CHECKS = st.tuples(
    st.sampled_from([["validate-delivery", "in"], ["validate-range", "in"], ["diff", "in", "out"]]),
    st.tuples(st.sampled_from(["--junit", "--html"]), NAMES),
    drawn_options(ValidateFiles, FILES, most=1),
)
CONVERSIONS = st.tuples(
    st.just(["grade", "in", "--cdl", "grade.xml"]),
    st.tuples(st.just("-o"), NAMES),
    OVERWRITE,
    drawn_options(ConvertFiles, FILES, most=2),
)
PREVIEWS = st.tuples(
    st.just(["preview", *PICTURES, "--from", "srgb_texture"]),
    st.tuples(st.just("-o"), NAMES),
    OVERWRITE,
    drawn_options(PreviewFiles, without=["input_format"], most=1),
)


def lay_out():
    for name in IMAGES:
        write(name, picture(2, 2, seed=len(name)), **AP0)
    for name, text in TEXTS.items():
        Path(name).write_text(text)
    Path("png").mkdir()
    for name in PICTURES:
        Image.new("RGB", (2, 2), (9, 99, 199)).save(name)


@law(120)
@given(CHECKS | CONVERSIONS | PREVIEWS)
def test_a_command_changes_no_file_but_its_outputs(aces, pieces):
    name, *words = (word for piece in pieces for word in piece)
    with empty_folder():
        lay_out()
        before = snapshot()
        result = aces(f"{name} --json -j 1", *words, code=None)
        after = snapshot()
        files = result.json["files"] if result.out else []
        outputs = {Path(file["output"]).as_posix() for file in files if file.get("status") == "converted"}
        changed = {path for path in before if after.get(path) != before[path]}
        # Only a conversion may replace anything here: an image, and only when it is told to.
        assert changed <= (outputs & set(IMAGES) if name == "grade" and "--overwrite" in words else set())
        assert after.keys() - before.keys() <= outputs | {pieces[1][1]}
