"""The work that is timed: our command, and the peers' commands for the same result."""

import importlib.util
import os
import shlex
import sys
from pathlib import Path
from typing import NamedTuple

CPUS = len(os.sched_getaffinity(0))
FRAMES, HD_FRAMES = 8, 24
ACES = shlex.quote(str(Path(sys.executable).with_name("aces")))
GRADE = "--slope 1.1 1 0.9 --offset 0.01 0 -0.01 --power 1.1 1.05 0.95 --saturation 0.8"


class Row(NamedTuple):
    work: str
    target: float | None
    ours: str
    peers: dict[str, str]
    codec: tuple[str, ...] = ()
    """The input's folder and the output's codec, to time the codecs alone."""
    inputs: tuple[str, ...] = ("plain", "plates")
    """The sets of files in frames.py that it reads."""


def binary(package: str, name: str) -> str:
    """The program itself, not the Python launcher that pip puts on the PATH."""
    spec = importlib.util.find_spec(package)
    if spec is None or spec.origin is None:
        raise SystemExit(f"{package} is not installed; run `make bench`")
    return shlex.quote(str(Path(spec.origin).parent / "bin" / name))


def each(command: str) -> str:
    """For every frame, on every core. `@` is the frame's number."""
    return f"seq -f %04g {FRAMES} | xargs -P{CPUS} -I@ {command}"


def ocioconvert(folder: str, source: str = "ACES2065-1", target: str = "ACEScg", depth: str = "half") -> str:
    config = "--iconfig peer.ocio" if target in ("graded", "compressed") else ""
    program = binary("PyOpenColorIO", "ocioconvert")
    return f"{program} {config} --bitdepth {depth} {folder}/frame.@.exr '{source}' out/frame.@.exr {target}"


def oiiotool(words: str, frames: int = FRAMES) -> str:
    return f"{binary('OpenImageIO', 'oiiotool')} --parallel-frames --frames 1-{frames} {words}"


def rows() -> list[Row]:
    def row(work: str, target: float | None, ours: str, peer: str, *codec: str) -> Row:
        return Row(work, target, f"{ours} -o out", {"ocioconvert": each(peer)}, codec)

    aces, slog, logc = "ACES2065-1", "S-Log3 S-Gamut3.Cine", "ARRI LogC4"
    lights = ("diffuse", "specular", "coat", "sss", "emission", "transmission")
    triples = ["R,G,B,A", *(f"{name}.R,{name}.G,{name}.B" for name in lights)]
    layers = " ".join(f"src --ch {names} --colorconvert {aces} ACEScg" for names in triples)
    layers += f" src --ch N.X,N.Y,N.Z,P.X,P.Y,P.Z,Z --chappend:n={len(triples) + 1}"
    pull = f"--ociolook:from='{logc}':to=ACEScg 'ACES 1.3 Reference Gamut Compression'"
    view = f"--ociodisplay:from={aces} 'sRGB - Display' 'ACES 2.0 - SDR 100 nits (Rec.709)' -d uint8"
    return [
        row("grade", 2.5, f"grade none {GRADE}", ocioconvert("none", target="graded")),
        row(
            "to-acescg --gamut-compress",
            3,
            "to-acescg none --gamut-compress",
            ocioconvert("none", target="compressed"),
        ),
        row("to-aces from S-Log3", 2.5, f"to-aces slog3 --from '{slog}'", ocioconvert("slog3", slog, aces)),
        row("to-aces from LogC4", 2.5, f"to-aces logc4 --from '{logc}'", ocioconvert("logc4", logc, aces)),
        row("to-acescg, uncompressed", 3.5, "to-acescg none", ocioconvert("none")),
        row("to-acescg, ZIPS", 1.5, "to-acescg zips", ocioconvert("zips"), "zips", "zips"),
        row("to-acescg, ZIP", 2, "to-acescg zip", ocioconvert("zip"), "zip", "zip"),
        row(
            "to-acescg, zip:fast",
            None,
            "to-acescg zip --compression zip:fast",
            ocioconvert("zip"),
            "zip",
            "zip:fast",
        ),
        row("to-acescg, PIZ", 1.25, "to-acescg piz", ocioconvert("piz"), "piz", "piz"),
        row(
            "to-acescg, DWAA", None, "to-acescg dwaa --compression dwaa", ocioconvert("dwaa"), "dwaa", "dwaa"
        ),
        row("to-acescct", 3, "to-acescct none", ocioconvert("none", target="ACEScct", depth="float")),
        row("from-acescct", 3, "from-acescct acescct", ocioconvert("acescct", "ACEScct", aces)),
        Row(
            "one uncompressed frame",
            1.5,
            "to-acescg none/frame.0001.exr -o out",
            {"ocioconvert": ocioconvert("none").replace("@", "0001")},
        ),
        Row(
            "to-acescg, 1K ZIPS render of 29 channels",
            None,
            "to-acescg render -o out",
            {
                "oiiotool": oiiotool(
                    f"-i:native=1 render/frame.#.exr --label src --pop {layers} -o out/frame.#.exr"
                )
            },
            ("render", "zips"),
        ),
        Row(
            "the pull: 10-bit LogC4 DPX to PIZ",
            2,
            f"to-acescg 'dpx/frame.####.dpx' --from '{logc}' --gamut-compress -o 'out/plate.####.exr' "
            "--start-frame 1001 --compression piz",
            {"oiiotool": oiiotool(f"dpx/frame.#.dpx {pull} -d half --compression piz -o out/plate.#.exr")},
            ("none", "piz"),
        ),
        Row(
            "preview, 24 HD PIZ frames to JPEG",
            4,
            "preview hd --format jpeg -o out",
            {"oiiotool": oiiotool(f"hd/frame.#.exr {view} -o out/frame.#.jpg", HD_FRAMES)},
            inputs=("hd",),
        ),
        Row(
            "preview, 4K to HD PNG",
            2.5,
            "preview none -o out",
            {"oiiotool": oiiotool(f"none/frame.#.exr --resize:filter=box 1920x0 {view} -o out/frame.#.png")},
            inputs=("plain",),
        ),
        Row(
            "validate-range, uncompressed",
            1,
            "validate-range none",
            {"oiiotool": oiiotool("--stats none/frame.#.exr")},
        ),
        Row(
            "validate-range, PIZ",
            1,
            "validate-range piz",
            {"oiiotool": oiiotool("--stats piz/frame.#.exr")},
            ("piz",),
        ),
        _diff("diff, equal, uncompressed", "none", "copy"),
        _diff("diff, equal, ZIP against PIZ", "zip", "piz"),
        _diff("diff, all different, uncompressed", "none", "graded", differ=True),
    ]


def _diff(work: str, first: str, second: str, *, differ: bool = False) -> Row:
    peer = each(f"{binary('OpenImageIO', 'idiff')} {first}/frame.@.exr {second}/frame.@.exr")
    ours = f"diff {first} {second}"
    if differ:  # xargs gives 123 when its command fails
        ours, peer = f"{ours}; test $? = 1", f"{peer}; test $? = 123"
    return Row(work, 2, ours, {"idiff": peer})
