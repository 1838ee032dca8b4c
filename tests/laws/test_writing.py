"""The same command gives the same bytes, in any process and with any `--jobs`."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import OpenEXR
from hypothesis import example, given
from hypothesis import strategies as st

from aces_cli.exr.compression import CHOICES
from aces_cli.settings.convert import ConvertFiles
from aces_cli.system.process import start_method
from tests.laws.tools import drawn_options, empty_folder, law, snapshot
from tests.support import AP0, deep_channels, picture, planes, write

# Where workers are slow to start, one frame is shared between threads instead.
FRAMES = 2 if start_method() == "fork" else 1

# Starting a process costs more than a small conversion, so each runs a batch of commands.
BATCH = """
import json, sys
from aces_cli.cli.dispatch import run
codes = [run(words) for words in json.loads(sys.argv[1])]
with open("codes", "w") as file:
    json.dump(codes, file)
"""

options = drawn_options(ConvertFiles, without=["dry_run", "compression", "format", "input_format"])
to_exr = st.builds(
    lambda name, codec: [name, "--compression", codec],
    st.sampled_from(["to-aces", "to-acescg", "to-acescct"]),
    st.sampled_from(sorted(CHOICES)),
)
to_others = st.sampled_from([["convert", "--to", "arri_logc4", "--format", kind] for kind in ("dpx", "tiff")])
commands = st.builds(list.__add__, to_exr | to_others, options)
EVERY_OUTPUT = [
    *(["to-acescg", "--compression", codec] for codec in CHOICES),
    *(["convert", "--to", "arri_logc4", "--format", kind] for kind in ("dpx", "tiff")),
    *(["preview", "--format", kind] for kind in ("png", "jpeg")),
]


def write_frames(layout, height, width, seed):
    for frame in range(FRAMES):
        path = f"in/a.{frame}.exr"
        rgb = picture(height, width, np.float32 if layout == "float" else np.float16, seed + frame)
        if layout == "deep":
            write(
                path, deep_channels(seed=seed + frame), type=OpenEXR.deepscanline, compression="zips", **AP0
            )
        else:
            rgb[: height // 2] = rgb[: height // 2].round(1)  # deflaters differ in the matches that they find
            tiles = {"tiles": (32, 16)} if layout == "tiled" else {}
            write(path, {**planes(rgb), "A": np.ones_like(rgb[..., 0])}, **tiles, **AP0)


def in_a_new_process(batch, jobs, variation):
    """Its memory lies elsewhere, is filled with other leftovers, and its sets have another order."""
    source = os.path.abspath("in")
    lines = [[name, source, *words, "-o", f"{n}/", "-j", str(jobs)] for n, (name, *words) in enumerate(batch)]
    environment = {**os.environ, "PYTHONHASHSEED": str(variation), "MALLOC_PERTURB_": str(variation)}
    with empty_folder():
        done = subprocess.run(
            [sys.executable, "-c", BATCH, json.dumps(lines)], env=environment, capture_output=True, check=True
        )
        assert b"internal error" not in done.stderr
        return json.loads(Path("codes").read_bytes()), snapshot()


@law(2)
@given(
    batch=st.lists(commands, min_size=4, max_size=8),
    layout=st.sampled_from(["half", "float", "tiled", "deep"]),
    height=st.integers(1, 300),
    width=st.integers(1, 400),
    seed=st.integers(0, 999),
    jobs=st.integers(2, 4),
)
@example(batch=EVERY_OUTPUT, layout="half", height=70, width=90, seed=0, jobs=2)
def test_one_command_gives_one_file(batch, layout, height, width, seed, jobs):
    with empty_folder():
        write_frames(layout, height, width, seed)
        codes, files = in_a_new_process(batch, 1, variation=1)
        assert in_a_new_process(batch, jobs, variation=2 + seed % 250) == (codes, files)
        if batch == EVERY_OUTPUT:
            assert set(codes) == {0} and len(files) == FRAMES * len(batch) + 1
