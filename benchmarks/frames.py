"""Writes the benchmark's input files. It runs as a process of its own, so that the driver stays small."""

import os
import struct
import sys
from collections.abc import Iterator
from itertools import permutations
from pathlib import Path
from typing import Any, Literal

import numpy as np
import OpenEXR
import PyOpenColorIO as OCIO
from numpy.typing import NDArray

import aces_cli

WIDTH, HEIGHT, FRAMES = 4096, 2160, 8
HD_FRAMES = 24
CODECS = ("none", "zip", "piz")
GRADE = {"slope": [1.1, 1.0, 0.9], "offset": [0.01, 0.0, -0.01], "power": [1.1, 1.05, 0.95], "sat": 0.8}
LOGS = {"acescct": "ACEScct", "slog3": "S-Log3 S-Gamut3.Cine", "logc4": "ARRI LogC4"}

Image = NDArray[Any]


def _clouds(rng: np.random.Generator, falloff: float) -> Image:
    """A field of unit variance with the 1/f spectrum of natural scenes."""
    frequency = np.hypot(np.fft.fftfreq(HEIGHT)[:, None], np.fft.rfftfreq(WIDTH))
    phases = np.exp(2j * np.pi * rng.random(frequency.shape))
    field = np.fft.irfft2(phases / (frequency + 1e-3) ** falloff, (HEIGHT, WIDTH))
    return ((field - field.mean()) / field.std()).astype(np.float32)


def scene(rng: np.random.Generator) -> Image:
    """About twelve stops around mid grey, with colour that varies more slowly than light."""
    light = 0.18 * np.exp2(1.7 * _clouds(rng, 1.7))
    return np.array([light * np.exp2(0.25 * _clouds(rng, 2.2)) for _ in range(3)])


def with_grain(picture: Image, rng: np.random.Generator) -> Image:
    """Shot noise and read noise, which takes the deepest shadows below zero as a camera does."""
    noise = rng.standard_normal(picture.shape, np.float32)
    return (picture + noise * np.sqrt(4e-5 * picture + 1e-6)).astype(np.float16)


def write(path: Path, channels: dict[str, Image], codec: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    method = getattr(OpenEXR, f"{'NO' if codec == 'none' else codec.upper()}_COMPRESSION")
    header = {"compression": method, "colorInteropID": "lin_ap0_scene"}
    OpenEXR.File(header, {name: np.ascontiguousarray(plane) for name, plane in channels.items()}).write(
        str(path)
    )


def _render(frame: Image) -> dict[str, Image]:
    """1K, with a beauty, six light passes and three data passes."""
    picture = frame[:, ::4, ::4]
    lights = ("diffuse", "specular", "coat", "sss", "emission", "transmission")
    channels = dict(zip("RGBA", [*picture, np.ones_like(picture[0])]))
    for number, name in enumerate(lights, 1):
        share = np.roll(picture, 100 * number, axis=2) / 6
        share[:, : 75 * number] = 0
        channels |= {f"{name}.{c}": plane for c, plane in zip("RGB", share)}
    ramps = np.indices(picture.shape, np.float32)[[2, 1, 1], 0] / 500
    channels |= {f"{name}.{c}": plane for name in ("N", "P") for c, plane in zip("XYZ", np.sin(ramps))}
    return channels | {"Z": ramps[1]}


def _peer_config(path: Path) -> None:
    """The built-in config, with spaces by which ocioconvert does our grade and our gamut compression."""
    config = OCIO.Config.CreateFromFile("ocio://studio-config-latest")
    compress = OCIO.BuiltinTransform("ACES-LMT - ACES 1.3 Reference Gamut Compression")
    to_cct, from_cct = (OCIO.ColorSpaceTransform(*pair) for pair in permutations(["ACES2065-1", "ACEScct"]))
    chains = {
        "graded": [to_cct, OCIO.CDLTransform(**GRADE), from_cct],
        "compressed": [compress, OCIO.ColorSpaceTransform("ACES2065-1", "ACEScg")],
    }
    for name, chain in chains.items():
        config.addColorSpace(OCIO.ColorSpace(name=name, fromReference=OCIO.GroupTransform(chain)))
    path.write_text(config.serialize())


def _deliveries(root: Path) -> None:
    """Three sealed folders of small frames, and a profile that they satisfy."""
    for count in (2_500, 5_000, 10_000):
        (folder := root / f"sealed{count}").mkdir()
        for number in range(1, count + 1):
            os.link(root / "small" / f"frame.{number:05}.exr", folder / f"frame.{number:05}.exr")
        aces_cli.write_manifest(folder, jobs=None)
    (root / "show.toml").write_text(aces_cli.derive_profile(folder, jobs=None))


def _claim(path: Path, width: int, height: int) -> None:
    data = path.read_bytes()
    at = data.index(b"dataWindow\0box2i\0") + 21
    path.write_bytes(data[:at] + struct.pack("<4i", 0, 0, width - 1, height - 1) + data[at + 16 :])


def _hostile(root: Path) -> None:
    """Headers that claim too much: a huge image, endless attributes, and a header past the limit."""
    write(root / "huge.exr", dict.fromkeys("RGB", np.zeros((16, 16), np.float16)), "zip")
    good = (root / "huge.exr").read_bytes()
    _claim(root / "huge.exr", 1_000_000, 1_000_000)
    write(root / "wide.exr", dict.fromkeys("RGB", np.ones((256, 300), np.float16)), "dwab")
    _claim(root / "wide.exr", 600_000, 256)
    many = b"".join(b"a%d\0int\0\4\0\0\0\0\0\0\0" % n for n in range(1_000_000))
    (root / "attributes.exr").write_bytes(good[:8] + many + good[8:])
    large = b"".join(
        b"a%d\0string\0%s%s" % (n, struct.pack("<i", 30 << 20), bytes(30 << 20)) for n in range(5)
    )
    (root / "header.exr").write_bytes(good[:8] + large + good[8:])


def _shot(count: int) -> Iterator[tuple[int, Image]]:
    """Numbered frames of a slow pan, the same on every call."""
    rng = np.random.default_rng(2065)
    picture = scene(rng)
    for number in range(1, count + 1):
        yield number, with_grain(np.roll(picture, 16 * number, axis=2), rng)


def _plain(root: Path) -> None:
    for number, frame in _shot(FRAMES):
        write(root / "none" / f"frame.{number:04}.exr", dict(zip("RGB", frame)), "none")


def _hd(root: Path) -> None:
    """Every other pixel, so that the grain stays as strong as a camera's."""
    for number, frame in _shot(HD_FRAMES):
        write(root / "hd" / f"frame.{number:04}.exr", dict(zip("RGB", frame[:, ::2, :3840:2])), "piz")


def _plates(root: Path) -> None:
    for number, frame in _shot(FRAMES):
        name = f"frame.{number:04}.exr"
        for codec in ("zip", "piz", "zips", "dwaa"):
            write(root / codec / name, dict(zip("RGB", frame)), codec)
        for folder, space in LOGS.items():
            pixel_type: Literal["half", "float"] = "float" if folder == "acescct" else "half"
            aces_cli.convert_file(root / "none" / name, root / folder / name, space, pixel_type=pixel_type)
        aces_cli.convert_file(
            root / "none" / name, root / "dpx" / f"frame.{number:04}.dpx", LOGS["logc4"], bits=10
        )
        write(root / "copy" / name, dict(zip("RGB", frame)), "none")
        write(root / "graded" / name, dict(zip("RGB", frame * np.float16(1.1))), "none")
        write(root / "render" / name, _render(frame), "zips")
    _peer_config(root / "peer.ocio")


def _scale(root: Path) -> None:
    ((_, frame),) = _shot(1)
    aces_cli.convert_file(root / "none" / "frame.0001.exr", root / "large" / "frame.tif", LOGS["logc4"])
    tenfold = np.tile(frame, (1, 5, 2))
    layers = {
        f"light{n}.{c}": np.roll(plane, 64 * n, axis=1) for n in range(20) for c, plane in zip("RGB", frame)
    }
    for codec in CODECS:
        write(root / "large" / f"{codec}.exr", dict(zip("RGB", tenfold)), codec)
        write(root / "layers" / f"{codec}.exr", layers, codec)
    (root / "long").mkdir(exist_ok=True)
    for number in range(4 * FRAMES):
        os.link(
            root / "none" / f"frame.{number % FRAMES + 1:04}.exr",
            root / "long" / f"frame.{number + 1:04}.exr",
        )
    for number in range(1, 10_001):
        x = number % (WIDTH - 64)
        write(root / "small" / f"frame.{number:05}.exr", dict(zip("RGB", frame[:, :36, x : x + 64])), "zip")
    _deliveries(root)
    _hostile(root / "hostile")


def main(root: Path, wanted: list[str]) -> None:
    """Writes the sets of files that are wanted and not yet there. Each may read those before it."""
    for name, make in {"plain": _plain, "hd": _hd, "plates": _plates, "scale": _scale}.items():
        done = root / f"{name}.done"
        if name in wanted and not done.exists():
            make(root)
            done.touch()


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
