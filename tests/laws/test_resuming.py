"""After any command A, whole or interrupted, B with --skip-existing --overwrite leaves what B leaves in an
empty folder, or names the extra frames. The judge is a fresh run.
"""

import os
from pathlib import Path

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from aces_cli.settings.convert import ConvertFiles
from tests.laws.tools import drawn_options, empty_folder, law, snapshot
from tests.support import AP0, picture, planes, write

VALUES = {
    "compression": ["none", "zip", "zip:fast", "piz", "b44"],
    "frames": ["1-2", "2-3"],
    "frame_offset": ["1", "-1"],
    "start_frame": ["1", "2"],
    "from_space": ["acescg", "lin_rec709"],
    "data_layers": ["diffuse"],
    "layers": ["rgba", "diffuse"],
    "set": ["owner=us", "owner=them"],
    "unset": ["comments"],
    "fps": ["24", "25"],
    "lut_space": [],
}
OPTIONS = drawn_options(
    ConvertFiles,
    VALUES,
    without=("overwrite", "skip_existing", "dry_run", "input_format", "cdl_match"),
    most=2,
)
SOURCES = st.sampled_from(["v1", "v2"])
GRADES = st.sampled_from(
    ["--saturation 0.5", "--saturation 0.6 --to acescg", "--saturation 1 --to arri_logc4"]
)


def write_versions():
    """The second is shorter, no newer, and has a NaN."""
    for version, frames in (("v1", (1, 2, 3, 4)), ("v2", (1, 2, 3))):
        for frame in frames:
            rgb = picture(3, 4, seed=frame * len(frames))
            rgb[0, 0, 0] = np.nan if (version, frame) == ("v2", 2) else 0.5
            channels = planes(rgb) | planes(rgb / 2, "diffuse.") | {"A": np.full((3, 4), 0.5, "f2")}
            os.utime(write(f"{version}/s.{frame}.exr", channels, comments="a note", **AP0), (1, 1))


@law(60)
@given(
    first=st.tuples(SOURCES, GRADES, OPTIONS),
    changes=st.tuples(st.none() | SOURCES, st.none() | GRADES, st.none() | OPTIONS),
    lost=st.sets(st.integers(0, 3), max_size=2),
    cut=st.booleans(),
)
def test_resuming_leaves_what_a_fresh_run_does(aces, first, changes, lost, cut):
    def run(source, grade, options, more):
        return aces(f"grade {source} {grade} --json -j 1 {more}", *options, code=None)

    second = [old if new is None else new for old, new in zip(first, changes)]
    with empty_folder():
        write_versions()
        os.mkdir("out")
        run(*first, "-o out")
        for number, path in enumerate(sorted(Path("out").iterdir())):
            if number in lost:
                path.write_bytes(path.read_bytes()[:-9]) if cut else path.unlink()
        fresh, resumed = run(*second, "-o fresh"), run(*second, "-o out --skip-existing --overwrite")
        if fresh.code == 2:
            return
        assert [file["ok"] for file in resumed.json["files"]] == [file["ok"] for file in fresh.json["files"]]
        wanted, left = snapshot("fresh"), snapshot("out")
        assert wanted.items() <= left.items()
        failed = {Path(file["output"]).name for file in resumed.json["files"] if not file["ok"]}
        suffix = Path(resumed.json["files"][0]["output"]).suffix
        extra = [name for name in left.keys() - wanted.keys() - failed if name.endswith(suffix)]
        if "--frames" not in second[2]:  # else the rest are other chunks
            assert bool(extra) == ("stale-frames" in resumed.codes)
