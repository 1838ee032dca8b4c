"""The work whose peak memory is measured, as images, sequences and folders grow."""

from typing import NamedTuple


class Case(NamedTuple):
    work: str
    command: str
    most_megabytes: int
    status: int = 0
    inputs: tuple[str, ...] = ("plain", "plates", "scale")
    """The sets of files in frames.py that it reads."""


def cases() -> list[Case]:
    found = [("start-up: to-acescg of one 64x36 frame", "to-acescg small/frame.00001.exr -o out", 100, 0)]
    for codec in ("none", "zip", "piz"):
        found += [
            (f"to-acescg, {codec}, 4096x2160", f"to-acescg {codec}/frame.0001.exr -o out", 100, 0),
            (f"to-acescg, {codec}, 8192x10800 (10x)", f"to-acescg large/{codec}.exr -o out", 150, 0),
            (f"to-acescg, {codec}, 60 channels (20x)", f"to-acescg layers/{codec}.exr -o out", 150, 0),
        ]
    found += [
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
    review = Case(
        "preview, 4K to 4K 16-bit PQ PNG",
        "preview none/frame.0001.exr --size 4096x2160 --display Rec.2100-PQ -o out",
        200,
        inputs=("plain",),
    )
    return [*(Case(*case) for case in found), review]
