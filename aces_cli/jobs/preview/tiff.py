"""Writing an uncompressed RGB TIFF through OpenImageIO, which is slow to import."""

from typing import Any

import numpy as np
import OpenImageIO as OIIO

from aces_cli.colour.signals import Signal
from aces_cli.jobs.preview.coding import Picture
from aces_cli.jobs.preview.icc import profile

_UNKNOWN_DATE = "    :  :     :  :  "  # or the library writes the time, and no two runs give the same bytes
_ROWS_AT_ONCE = 64


def write_tiff(path: str, picture: Picture, signal: Signal | None, comment: str) -> None:
    height, width = picture.shape[:2]
    spec = OIIO.ImageSpec(width, height, 3, picture.dtype.name)
    spec["compression"] = "none"
    spec["DateTime"] = _UNKNOWN_DATE
    spec["ImageDescription"] = comment
    if signal:
        icc = np.frombuffer(profile(signal), np.uint8)
        spec.attribute("ICCProfile", OIIO.TypeDesc(f"uint8[{icc.size}]"), icc)
    output: Any = OIIO.ImageOutput.create("tiff")

    def expect(success: bool) -> None:
        if not success:
            raise OSError(output.geterror())

    expect(output.open(path, spec))
    try:
        for top in range(0, height, _ROWS_AT_ONCE):
            rows = picture[top : top + _ROWS_AT_ONCE]
            expect(output.write_scanlines(top, top + len(rows), 0, rows))
    finally:
        closed = output.close()
    expect(closed)
