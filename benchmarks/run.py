"""Prints the tables of docs/performance.md. Needs Linux, and about 6 GB in the work directory."""

import argparse
import compileall
import importlib.metadata
import importlib.util
import os
import platform
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import heading, in_turn, line

CPUS = len(os.sched_getaffinity(0))
ACES = shlex.quote(str(Path(sys.executable).with_name("aces")))


def binary(package: str, name: str) -> str:
    """The program itself, not the Python launcher that pip puts on the PATH."""
    spec = importlib.util.find_spec(package)
    if spec is None or spec.origin is None:
        raise SystemExit(f"{package} is not installed; run `make bench`")
    return shlex.quote(str(Path(spec.origin).parent / "bin" / name))


class Row(NamedTuple):
    work: str
    target: float
    commands: dict[str, str]


def conversion(work: str, target: float, ours: str, source: str, frames: int) -> Row:
    codec = "none" if source == "acescct" else source
    spaces, depth = {
        "to-acescg": (("ACES2065-1", "ACEScg"), "half"),
        "to-acescct": (("ACES2065-1", "ACEScct"), "float"),
        "from-acescct": (("ACEScct", "ACES2065-1"), "half"),
    }[ours.split()[0]]
    names = " ".join(f"frame.{n:04}.exr" for n in range(1, frames + 1))
    pattern = "frame.#.exr" if frames > 1 else names
    oiiotool = binary("OpenImageIO", "oiiotool") + (
        f" --parallel-frames --frames 1-{frames}" if frames > 1 else ""
    )
    ocioconvert = binary("PyOpenColorIO", "ocioconvert")
    ocioconvert += f" --bitdepth {depth} {source}/@ {spaces[0]} out/@ {spaces[1]}"
    commands = {
        "aces": f"{ACES} {ours} {source}/{'' if frames > 1 else names} -o out",
        "oiiotool": f"{oiiotool} {source}/{pattern} --colorconvert {' '.join(spaces)} "
        f"-d {depth} --compression {codec} -o out/{pattern}",
        "ocioconvert": f"printf '%s\\n' {names} | xargs -P{CPUS} -I@ {ocioconvert}"
        if frames > 1
        else ocioconvert.replace("/@", f"/{names}"),
        "cp": f"cd {source} && cp {names} ../out",
    }
    return Row(work, target, commands)


def validation(work: str, target: float, source: str) -> Row:
    oiiotool = binary("OpenImageIO", "oiiotool")
    commands = {
        "aces": f"{ACES} validate-range {source}",
        "oiiotool": f"{oiiotool} --stats {source}/*.exr",
        "oiiotool, parallel": f"{oiiotool} --parallel-frames --frames 1-8 --stats {source}/frame.#.exr",
        "cp": f"cp {source}/*.exr out",
    }
    return Row(work, target, commands)


def rows() -> list[Row]:
    return [
        conversion("to-acescg, 8 uncompressed", 2.5, "to-acescg", "none", 8),
        conversion("to-acescct, 8 uncompressed", 2, "to-acescct", "none", 8),
        conversion("from-acescct, 8 uncompressed", 2, "from-acescct", "acescct", 8),
        conversion("to-acescg, 1 uncompressed", 1.5, "to-acescg", "none", 1),
        conversion("to-acescg, 1 ZIP", 1.5, "to-acescg", "zip", 1),
        conversion("to-acescg, 1 PIZ", 1.5, "to-acescg", "piz", 1),
        conversion("to-acescg, 8 ZIP", 1.05, "to-acescg", "zip", 8),
        conversion("to-acescg, 8 PIZ", 1.05, "to-acescg", "piz", 8),
        conversion("to-acescg, 8 ZIP, zip:fast", 1.8, "to-acescg --compression zip:fast", "zip", 8),
        validation("validate-range, 8 uncompressed", 3, "none"),
        validation("validate-range, 8 PIZ", 1.2, "piz"),
    ]


def speed(root: Path, runs: int, only: str) -> None:
    heading("Work", "aces, s", "Faster peer, s", "cp, s", "Ratio", "Target", "Size", "aces, MB", "Peer, MB")
    for work, target, commands in (row for row in rows() if only in row.work):
        results = in_turn(commands, root, runs)
        ours, floor = results.pop("aces"), results.pop("cp")
        name, peer = min(results.items(), key=lambda item: item[1].seconds)
        ratio = peer.seconds / ours.seconds
        line(
            work,
            f"{ours.seconds:.2f}",
            f"{peer.seconds:.2f} {name}",
            f"{floor.seconds:.2f}",
            f"{ratio:.2f}x",
            f"{target}x {'met' if ratio >= target else '**missed**'}",
            f"{ours.output_bytes / peer.output_bytes - 1:+.1%}" if peer.output_bytes else "",
            f"{ours.megabytes:.0f}",
            f"{peer.megabytes:.0f}",
        )


def scale(root: Path, runs: int, only: str) -> None:
    cases = [("start-up: to-acescg of one 64x36 frame", "to-acescg small/frame.00001.exr -o out", 100, 0)]
    for codec in ("none", "zip", "piz"):
        cases += [
            (f"to-acescg, {codec}, 4096x2160", f"to-acescg {codec}/frame.0001.exr -o out", 100, 0),
            (f"to-acescg, {codec}, 8192x10800 (10x)", f"to-acescg large/{codec}.exr -o out", 150, 0),
            (f"to-acescg, {codec}, 60 channels (20x)", f"to-acescg layers/{codec}.exr -o out", 150, 0),
        ]
    cases += [
        ("to-acescg, none, 8 frames", "to-acescg none -o out", 100, 0),
        ("to-acescg, none, 32 frames", "to-acescg long -o out", 100, 0),
        ("validate-range, piz, 60 channels", "validate-range layers/piz.exr", 150, 0),
        (
            "validate-delivery, 2,500 frames of 64x36",
            "validate-delivery small --frames 1-2500 --json",
            200,
            0,
        ),
        (
            "validate-delivery, 5,000 frames of 64x36",
            "validate-delivery small --frames 1-5000 --json",
            200,
            0,
        ),
        (
            "validate-delivery, 10,000 frames of 64x36",
            "validate-delivery small --frames 1-10000 --json",
            200,
            0,
        ),
        ("refusing a header that claims 10^12 pixels", "to-acescg hostile/huge.exr -o out", 200, 1),
        ("refusing a DWAB header that claims 1 GB", "to-acescg hostile/wide.exr -o out", 200, 1),
        ("refusing a header of 10^6 attributes", "to-acescg hostile/attributes.exr -o out", 200, 1),
        ("refusing a header of 150 MiB", "to-acescg hostile/header.exr -o out", 200, 1),
    ]
    heading("Work", "Seconds", "Peak MB", "Limit, MB")
    for work, command, limit, status in (case for case in cases if only in case[0]):
        found = in_turn({work: f"{ACES} {command}"}, root, min(runs, 3), status)[work]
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
    return f"{CPUS} cores of {cpu}; Python {platform.python_version()}, {', '.join(packages)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=7, help="runs of each command; the median is reported")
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
        scale(root, arguments.runs, arguments.only)
        if arguments.only in "profile":
            subprocess.run([sys.executable, "-m", "benchmarks.stages", str(root)], check=True)


if __name__ == "__main__":
    main()
