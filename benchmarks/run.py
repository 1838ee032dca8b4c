"""Prints the tables of docs/performance.md. Needs Linux, and about 10 GB in the work directory."""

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
from benchmarks.measure import heading, in_turn, line
from benchmarks.rows import ACES, CPUS, FRAMES, rows


def speed(root: Path, runs: int, only: str) -> None:
    heading("Work", "Native, s", "numpy, s", "Peer, s", "Codec, s", "Native", "numpy", "Target", "Size", "MB")
    for row in (row for row in rows() if only in row.work):
        ours = {path: f"ACES_KERNELS={path} {ACES} {row.ours}" for path in ("native", "numpy")}
        results = in_turn({**ours, **row.peers}, root, runs if row.target else 1)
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


def scale(root: Path, only: str) -> None:
    cases = [("start-up: to-acescg of one 64x36 frame", "to-acescg small/frame.00001.exr -o out", 100, 0)]
    for codec in ("none", "zip", "piz"):
        cases += [
            (f"to-acescg, {codec}, 4096x2160", f"to-acescg {codec}/frame.0001.exr -o out", 100, 0),
            (f"to-acescg, {codec}, 8192x10800 (10x)", f"to-acescg large/{codec}.exr -o out", 150, 0),
            (f"to-acescg, {codec}, 60 channels (20x)", f"to-acescg layers/{codec}.exr -o out", 150, 0),
        ]
    cases += [
        ("to-acescg, 4K DPX to ZIP", "to-acescg dpx/frame.0001.dpx -o out", 100, 0),
        ("to-acescg, 4K TIFF to ZIP", "to-acescg large/frame.tif -o out", 100, 0),
        ("convert, 4K to DPX", "convert none/frame.0001.exr --to arri_logc4 -o out/a.dpx", 150, 0),
        ("convert, 4K to TIFF", "convert none/frame.0001.exr --to arri_logc4 -o out/a.tif", 100, 0),
        ("to-acescg, none, 8 frames", "to-acescg none -o out", 100, 0),
        ("to-acescg, none, 32 frames", "to-acescg long -o out", 100, 0),
        ("validate-range, piz, 60 channels", "validate-range layers/piz.exr", 150, 0),
        ("diff, 8192x10800, ZIP against PIZ", "diff large/zip.exr large/piz.exr", 150, 0),
        *(
            (
                f"validate-delivery with a profile and --verify, {count:,} frames of 64x36",
                f"validate-delivery sealed{count} --profile show.toml --verify --json",
                200,
                0,
            )
            for count in (2_500, 5_000, 10_000)
        ),
        ("refusing a header that claims 10^12 pixels", "to-acescg hostile/huge.exr -o out", 200, 1),
        ("refusing a DWAB header that claims 1 GB", "to-acescg hostile/wide.exr -o out", 200, 1),
        ("refusing a header of 10^6 attributes", "to-acescg hostile/attributes.exr -o out", 200, 1),
        ("refusing a header of 150 MiB", "to-acescg hostile/header.exr -o out", 200, 1),
    ]
    heading("Work", "Seconds", "Peak MB", "Limit, MB")
    for work, command, limit, status in (case for case in cases if only in case[0]):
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
    parser.add_argument(
        "--runs", type=int, default=3, help="runs of each row that has a target; the median is reported"
    )
    parser.add_argument("--only", default="", help="run only the rows whose name holds this text")
    parser.add_argument("--keep", type=Path, help="keep the frames in this directory, and reuse them")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(dir="/dev/shm") as scratch:
        root = (arguments.keep or Path(scratch)).absolute()
        if not (root / "hostile" / "header.exr").exists():
            subprocess.run([sys.executable, "-m", "benchmarks.frames", str(root)], check=True)
        # An installed wheel is compiled already; a checkout may never be.
        compileall.compile_dir(Path(__file__).parent.parent / "aces_cli", quiet=1)
        print(machine())
        speed(root, arguments.runs, arguments.only)
        scale(root, arguments.only)
        if arguments.only in "profile":
            subprocess.run([sys.executable, "-m", "benchmarks.stages", str(root)], check=True)


if __name__ == "__main__":
    main()
