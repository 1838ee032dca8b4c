"""Prints the seconds that one frame spends being decoded and, if a codec is named, encoded again."""

import sys
import time
from pathlib import Path

from aces_cli.exr.attributes import Attribute
from aces_cli.exr.bands import encode_band, read_band, target_band
from aces_cli.exr.compression import CHOICES
from aces_cli.exr.image import open_exr
from aces_cli.exr.regions import regions
from aces_cli.exr.writer import Destination
from aces_cli.system.memory import keep_freed_blocks


def seconds(folder: str, codec_name: str = "") -> float:
    with open_exr(str(min(Path(folder).iterdir()))) as reader:
        source = reader.parts[0]
        codec = CHOICES.get(codec_name, source.codec)
        destination = Destination(
            source.changed({"compression": Attribute.of("compression", codec.number)}), 0, False
        )
        started = time.perf_counter()
        for region in regions(source, destination.part):
            band = read_band(reader, 0, region)
            if codec_name:
                encode_band(destination, target_band(destination, band, band.planes, {}), fast=codec.fast)
        return time.perf_counter() - started


if __name__ == "__main__":
    keep_freed_blocks()
    print(min(seconds(*sys.argv[1:]) for _ in range(3)))
