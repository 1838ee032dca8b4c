"""Prints the figures of docs/performance.md beside their targets. Needs Linux, and 10 GB to work in."""

import argparse
import compileall
import importlib.metadata
import importlib.util
import platform
import subprocess
import sys
import tempfile
from pathlib import Path

from aces_cli.kernels.choice import chosen
from benchmarks.digests import DIGEST_ROWS, DigestRow, digests
from benchmarks.measure import heading, in_turn, line
from benchmarks.rows import ACES, CPUS, FRAMES, Row, rows
from benchmarks.scale import Case, cases

STAGES = Row("where the time goes", None, "", {})


def speed(root: Path, runs: int, chosen_rows: list[Row]) -> None:
    heading("Work", "Native, s", "numpy, s", "Peer, s", "Codec, s", "Native", "numpy", "Target", "Size", "MB")
    for row in chosen_rows:
        ours = {path: f"ACES_KERNELS={path} {ACES} {row.ours}" for path in ("native", "numpy")}
        results = in_turn({**ours, **row.peers}, root, runs)
        native, numpy = results.pop("native"), results.pop("numpy")
        name, peer = min(results.items(), key=lambda item: item[1].seconds)
        ratio = peer.seconds / native.seconds
        codec = (
            [sys.executable, "-m", "benchmarks.codec", *(str(root / row.codec[0]), *row.codec[1:])]
            if row.codec
            else None
        )
        line(
            row.work,
            f"{native.seconds:.2f}",
            f"{numpy.seconds:.2f}",
            f"{peer.seconds:.2f} {name}",
            f"{float(subprocess.check_output(codec)) * FRAMES / CPUS:.2f}" if codec else "",
            f"{ratio:.2f}x",
            f"{peer.seconds / numpy.seconds:.2f}x",
            f"{row.target}x {'met' if ratio >= row.target else '**missed**'}" if row.target else "",
            f"{native.output_bytes / peer.output_bytes - 1:+.1%}" if row.codec and peer.output_bytes else "",
            f"{max(native.megabytes, numpy.megabytes):.0f}",
        )


def scale(root: Path, chosen_cases: list[Case]) -> None:
    heading("Work", "Seconds", "Peak MB", "Limit, MB")
    for work, command, limit, status, _ in chosen_cases:
        found = in_turn({work: f"{ACES} {command}"}, root, 1, status)[work]
        verdict = "met" if found.megabytes < limit else "**missed**"
        line(work, f"{found.seconds:.2f}", f"{found.megabytes:.0f}", f"{limit} {verdict}")


def machine() -> str:
    models = [
        text for text in Path("/proc/cpuinfo").read_text().splitlines() if text.startswith("model name")
    ]
    cpu = models[0].partition(":")[2].strip() if models else platform.machine()
    packages = (
        f"{n} {importlib.metadata.version(n)}" for n in ("numpy", "OpenEXR", "OpenImageIO", "opencolorio")
    )
    software = f"Python {platform.python_version()}, {', '.join(packages)}"
    return f"{CPUS} cores of {cpu}, where {chosen().reason}; {software}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3, help="runs of each timed row; the median is reported")
    parser.add_argument(
        "--only", action="append", metavar="TEXT", help="run only the rows whose name holds this; repeatable"
    )
    parser.add_argument("--list", action="store_true", help="print the rows' names, and run nothing")
    parser.add_argument("--keep", type=Path, help="keep the frames in this directory, and reuse them")
    arguments = parser.parse_args()

    def wanted(name: str) -> bool:
        return any(text.casefold() in name.casefold() for text in arguments.only or [""])

    timed = [row for row in rows() if wanted(row.work)]
    scaled = [case for case in cases() if wanted(case.work)]
    digested = [row for row in DIGEST_ROWS if wanted(row.work)]
    stages = [STAGES] if wanted(STAGES.work) else []
    every: list[Row | DigestRow | Case] = [*timed, *digested, *scaled, *stages]
    if not every:
        parser.error("no row has such a name; --list prints them")
    if arguments.list:
        print(*(one.work for one in every), sep="\n")
        return
    with tempfile.TemporaryDirectory(dir="/dev/shm") as scratch:
        root = (arguments.keep or Path(scratch)).absolute()
        inputs = {name for one in every for name in one.inputs}
        subprocess.run([sys.executable, "-m", "benchmarks.frames", str(root), *inputs], check=True)
        # An installed wheel is compiled already; a checkout may never be.
        compileall.compile_dir(Path(__file__).parent.parent / "aces_cli", quiet=1)
        print(machine())
        if timed:
            speed(root, arguments.runs, timed)
        if digested:
            digests(root, arguments.runs, digested)
        if scaled:
            scale(root, scaled)
        if stages:
            subprocess.run([sys.executable, "-m", "benchmarks.stages", str(root)], check=True)


if __name__ == "__main__":
    main()
