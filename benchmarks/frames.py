"""Writes the benchmark's input files. It runs as a process of its own, so that the driver stays small."""

import os
import struct
import sys
from pathlib import Path
from typing import Any

import numpy as np
import OpenEXR
from numpy.typing import NDArray

import aces_cli

WIDTH, HEIGHT, FRAMES = 4096, 2160, 8
CODECS = ("none", "zip", "piz")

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


def main(root: Path) -> None:
    rng = np.random.default_rng(2065)
    picture = scene(rng)
    for number in range(1, FRAMES + 1):
        frame = with_grain(np.roll(picture, 16 * number, axis=2), rng)
        name = f"frame.{number:04}.exr"
        for codec in CODECS:
            write(root / codec / name, dict(zip("RGB", frame)), codec)
        aces_cli.convert_file(root / "none" / name, root / "acescct" / name, "acescct", overwrite=True)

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
    _hostile(root / "hostile")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
