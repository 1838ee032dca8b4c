"""Where the time of one frame goes on one core, by cProfile, and where start-up goes."""

import cProfile
import statistics
import sys
from pathlib import Path

import aces_cli
from aces_cli.system.memory import keep_freed_blocks
from benchmarks.measure import heading, in_turn, line

RUNS = 5
# Each stage is the time spent inside these functions, by their files and names.
STAGES = {
    "read and decode": ("bands.py", "read_band"),
    "kernel": ("kernel.py", "run"),
    "encode": ("bands.py", "encode_band"),
    "write": ("writer.py", "append"),
    "whole frame": ("files.py", "convert_file"),
}
CASES = {
    "to-acescg": ("none", "acescg"),
    "to-acescct": ("none", "acescct"),
    "from-acescct": ("acescct", "aces"),
    "to-acescg, PIZ": ("piz", "acescg"),
    "to-acescg, ZIP": ("zip", "acescg"),
}


def profiled(root: Path, folder: str, target: str) -> dict[str, float]:
    output = root / "out" / "profiled.exr"
    output.unlink(missing_ok=True)
    profile = cProfile.Profile()
    profile.runcall(aces_cli.convert_file, root / folder / "frame.0001.exr", output, target)
    entries = [(entry.code, entry.totaltime) for entry in profile.getstats()]
    calls = {(Path(c.co_filename).name, c.co_name): spent for c, spent in entries if not isinstance(c, str)}
    return {stage: calls.get(function, 0.0) for stage, function in STAGES.items()}


def main(root: Path) -> None:
    keep_freed_blocks()
    python = f"OPENBLAS_NUM_THREADS=1 '{sys.executable}' -c"
    imports = {
        "Python alone": "",
        "with click and numpy": ", click, numpy",
        "with our modules too": ", aces_cli.cli.convert, aces_cli.cli.writing, aces_cli.batch.convert",
    }
    scripts = {
        k: f"{python} 'import gc; gc.disable(); import os{v}; os._exit(0)'" for k, v in imports.items()
    }
    heading("Start-up", "ms")
    for name, found in in_turn(scripts, root, RUNS).items():
        line(name, f"{1000 * found.seconds:.0f}")

    rounds = [{name: profiled(root, *case) for name, case in CASES.items()} for _ in range(RUNS)]
    heading("ms per frame", *CASES)
    for stage in STAGES:
        line(stage, *(f"{1000 * statistics.median(r[name][stage] for r in rounds):.0f}" for name in CASES))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
