"""Small files of every kind, as seeds for damage and for the fuzzer."""

from pathlib import Path

import numpy as np
import OpenEXR

from tests.support import AP0, CODECS, deep_channels, picture, planes, write, write_levels, write_parts


def write_corpus(directory):
    directory = Path(directory)
    channels = {**planes(picture(36, 10).round(1)), "Z": np.ones((36, 10), "f4")}
    for codec in CODECS:
        write(directory / f"{codec}.exr", channels, compression=codec, **AP0)
    write(
        directory / "tiled.exr",
        channels,
        tiles=(8, 16),
        chromaticities=(0.7, 0.3, 0.2, 0.8, 0.1, 0.05, 0.3, 0.3),
    )
    write_levels(directory / "mip.exr", 9, 12, (8, 8), 0)
    parts = {"rgba": (channels, {"compression": "none"}), "depth": ({"Z": channels["Z"]}, {})}
    write_parts(directory / "parts.exr", parts)
    for codec in ("none", "zips", "zstd"):
        write(
            directory / f"deep-{codec}.exr",
            deep_channels(4, 30),
            type=OpenEXR.deepscanline,
            compression=codec,
        )
    write(
        directory / "deep-tiled.exr",
        deep_channels(),
        type=OpenEXR.deepscanline,
        compression="rle",
        tiles=(4, 4),
    )
    chroma = {name: OpenEXR.Channel(name, np.zeros((8, 8), "f2"), 2, 2) for name in ("RY", "BY")}
    write(directory / "yc.exr", {"Y": np.ones((8, 8), "f2"), **chroma}, compression="piz")
    return sorted(directory.glob("*.exr"))
