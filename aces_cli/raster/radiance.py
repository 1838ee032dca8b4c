"""What the text at the start of a Radiance picture says."""

import math
import re
from typing import BinaryIO

from aces_cli.errors import DamagedFileError
from aces_cli.exr import limits
from aces_cli.exr.attributes import Attribute
from aces_cli.exr.part import ColourTags, Origin
from aces_cli.raster.layout import unsupported
from aces_cli.raster.survey import LINEAR_HINT, Survey
from aces_cli.system.files import read_at

_LARGEST_HEADER = 1 << 20
_SIZE_LINE = re.compile(rb"\n\r?\n[-+]([XY]) +(\d{1,9}) +[-+][XY] +(\d{1,9})\r?\n")
_LONGEST_SIDE = 65_535  # the library's
_OLD_RUN = b"\1\1\1"


def survey_radiance(stream: BinaryIO, size: int) -> Survey:
    start = read_at(stream, 0, _LARGEST_HEADER)
    found = _SIZE_LINE.search(start)
    if found is None:
        raise DamagedFileError("the header of this Radiance file does not end with the picture's size")
    header = start[: found.start()].decode("latin-1")
    height, width = int(found[2]), int(found[3])
    if re.search(r"(?m)^FORMAT=\s*32-bit_rle_xyze", header):
        raise unsupported("Radiance file", "XYZE pixels", "as RGBE")
    limits.enforce("the width or height of a Radiance picture", max(width, height), _LONGEST_SIDE)
    if found[1] == b"X":
        raise unsupported("Radiance file", "columns in place of rows", "in the standard orientation")
    if size - found.end() < 4 * width * height and _has_old_runs(start[found.end() :]):
        raise unsupported("Radiance file", "the run-length encoding of before 1991", "again")
    # Each program that scales or reshapes a picture adds a line, so these multiply.
    exposure = math.prod(number for (number,) in _values(header, "EXPOSURE", 1) if number > 0)
    corrections = [values for values in _values(header, "COLORCORR", 3) if min(values) > 0]
    gains = tuple(exposure * math.prod(values[channel] for values in corrections) for channel in range(3))
    tallness = math.prod(number for (number,) in _values(header, "PIXASPECT", 1) if number > 0)
    if not all(1e-30 < number < 1e30 for number in (*gains, tallness)):
        raise DamagedFileError("the exposure or the pixel aspect of this Radiance file is impossible")
    primaries = [values for values in _values(header, "PRIMARIES", 8) if any(values)]  # zeros are for none
    colour = ColourTags(gamma=1.0, chromaticities=primaries[-1]) if primaries else ColourTags()
    gains = gains if set(gains) != {1} else ()
    origin = Origin("Radiance", 32, integer=False, gains=gains, colour=colour, likely_space=LINEAR_HINT)
    # The format has no such line, but ImageMagick writes one over sRGB values, and others over linear ones.
    if gammas := [gamma for (gamma,) in _values(header, "GAMMA", 1) if gamma not in (0, 1)]:
        origin = origin._replace(
            colour=ColourTags(),
            partly_stated=f"GAMMA={gammas[-1]:g}, in a format that should be linear",
            likely_space="lin_rec709, or srgb_texture if ImageMagick made it from an ordinary picture",
        )
    attributes = {"pixelAspectRatio": Attribute.of("float", 1 / tallness)}
    return Survey(origin, width, height, attributes=attributes)


def _values(header: str, name: str, count: int) -> list[tuple[float, ...]]:
    """Of each line of that name. An indented line is the history of an input, and does not count."""
    found = []
    for line in re.findall(rf"(?m)^{name}=(.*)", header):
        try:
            numbers = tuple(map(float, line.split()))
        except ValueError:
            continue
        if len(numbers) == count and all(map(math.isfinite, numbers)):  # ffmpeg writes inf for no aspect
            found.append(numbers)
    return found


def _has_old_runs(pixels: bytes) -> bool:
    """Rows of the newer encoding start with 2, 2. The library would take an old run for a dim pixel."""
    if pixels.startswith(b"\2\2"):
        return False
    return any(pixels[at : at + 3] == _OLD_RUN for at in range(0, len(pixels), 4))
