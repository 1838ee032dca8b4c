"""Start-up against an earlier commit: `python -m benchmarks.startup [COMMIT]`. Needs the git history."""

import compileall
import io
import shlex
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.frames import write
from benchmarks.measure import heading, line, once

PROJECT = Path(__file__).parent.parent
RELEASE = "895da68"  # 0.1.0
PAIRS = 61
COMMANDS = (
    "to-acescg zip.1001.exr -o out",
    "to-acescg none.1001.exr -o out",
    "grade zip.1001.exr --slope 1.1 1 1 -o out",
    "validate-range zip.1001.exr",
    "validate-delivery zip.1001.exr",
    "validate-delivery zip.1001.exr --headers-only",
    "info zip.1001.exr",
    "spaces",
    "grade --help",
    "--help",
    "--version",
)


def launcher(folder: Path) -> str:
    """The shell command that runs the package in a folder, compiled as an installed one is."""
    compileall.compile_dir(folder, quiet=1, force=True)
    script = folder / "aces.py"
    script.write_text("from aces_cli.cli.entry import main\nmain()\n")
    return shlex.join([sys.executable, str(script)])


def compare(before: str, now: str, root: Path) -> tuple[float, float, float]:
    """Medians in ms: of each command, and of the difference within a pair. Each goes first in turn."""
    times: dict[str, list[float]] = {before: [], now: []}
    for pair in range(PAIRS):
        for command in (before, now) if pair % 2 else (now, before):
            times[command].append(1000 * once(command, root).seconds)
    change = statistics.median(b - a for a, b in zip(times[before], times[now]))
    return statistics.median(times[before]), statistics.median(times[now]), change


def main(commit: str = RELEASE) -> None:
    archive = subprocess.run(["git", "archive", commit, "aces_cli"], cwd=PROJECT, capture_output=True)
    if archive.returncode:
        print(f"\nStart-up is not compared: {commit} is not in this checkout's history.")
        return
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(root / "before", filter="data")
        shutil.copytree(PROJECT / "aces_cli", root / "now" / "aces_cli")
        before, now = launcher(root / "before"), launcher(root / "now")
        planes = np.random.default_rng(0).random((3, 36, 64)).astype(np.float16)
        for codec in ("zip", "none"):
            write(root / f"{codec}.1001.exr", dict(zip("RGB", planes)), codec)
        heading("Command", f"{commit}, ms", "Now, ms", "Change, ms")
        for words in COMMANDS:
            old, new, change = compare(f"{before} {words}", f"{now} {words}", root)
            line(f"`{words}`", f"{old:.0f}", f"{new:.0f}", f"{change:+.1f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
