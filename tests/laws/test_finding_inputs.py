"""Every image under an input is done, or named as left out. The judge is a walk of the tree."""

import re
import shutil
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from tests.laws.tools import empty_folder, law
from tests.support import AP0, command, picture, write

FOLDERS = ["", "sh010", "sh010/proxy", "sh020", ".old"]
SUFFIXES = [".exr", ".EXR", ".dpx", ".tif", ".png", ".jpg", ".tga"]
TREES = st.lists(
    st.tuples(st.sampled_from(FOLDERS), st.sampled_from(SUFFIXES), st.integers(0, 3)), min_size=1, max_size=6
)
COMMANDS = [
    "to-acescg A -o out --from aces -n",
    "preview A -o out --from aces -n",
    "validate-range A",
    "diff A B",
]


@pytest.fixture(scope="module")
def images(tmp_path_factory):
    folder = tmp_path_factory.mktemp("images")
    write(folder / "a.exr", picture(2, 2), **AP0)
    command("to-aces", folder / "a.exr", "-o", folder / "a.dpx", "--allow-clipping", check=True)
    for suffix in (".tif", ".png", ".jpg", ".tga"):
        Image.new("RGB", (2, 2)).save(folder / f"a{suffix}")
    return folder


def is_named(path, said):
    """By its name, by its sequence's pattern, or by a folder above it."""
    names = [path.as_posix(), re.sub(r"\d{4}(?=\.\w+$)", "####", path.as_posix())]
    return any(name in said for name in names) or any(
        re.search(rf"{re.escape(folder.as_posix())}/[,;]", said) for folder in path.parents[:-2]
    )


@law(40)
@given(
    tree=TREES,
    words=st.sampled_from([*COMMANDS, "validate-delivery A"]),
    recursive=st.sampled_from(["", "-r"]),
    formats=st.sampled_from(["", "", "--input-format dpx", "--input-format exr"]),
)
def test_every_image_is_done_or_named(aces, images, tree, words, recursive, formats):
    with empty_folder():
        for number, (folder, suffix, frames) in enumerate(tree):
            Path("A", folder).mkdir(parents=True, exist_ok=True)
            for name in [f"shot{'abcdef'[number]}.{1001 + n}" for n in range(frames)] or ["abcdef"[number]]:
                shutil.copy(images / f"a{suffix.lower()}", Path("A", folder, name + suffix))
        shutil.copytree("A", "B")
        result = aces(f"{words} {recursive} {formats if words in COMMANDS else ''} --json", code=None)
        if result.code == 2:  # it did nothing, and said so
            return
        done = {Path(file["path"]) for file in result.json["files"]}
        said = " ".join(x["message"] for x in result.json["findings"]).replace("\\", "/")
        unchecked = result.said("unchecked")
        for path in (path for path in Path("A").rglob("*") if path.is_file()):
            assert path in done or is_named(path, said) or path.name in unchecked or "more" in unchecked
