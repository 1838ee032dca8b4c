"""ICC profiles of a matrix and curves (ICC.1). LittleCMS reads them, and OpenColorIO runs their curves."""

import io
import struct
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PIL import ImageCms

from aces_cli.colour.matrices import Doubles

_TABLE_START = 128
_ENTRY = struct.Struct(">4sII")
_CURVES = (b"rTRC", b"gTRC", b"bTRC")
_NO_POINTS = b"curv" + bytes(8)
_GAMMA_ONE = b"curv" + struct.pack(">IIHH", 0, 1, 256, 0)


class Profile(NamedTuple):
    description: str
    model: str
    """`RGB`, `GRAY`, `CMYK` and so on."""
    colorants: Doubles | None
    """Linear RGB to XYZ, adapted to D50."""
    curves: tuple[bytes, ...]
    """The red, green and blue curve tags, or nothing."""
    has_tables: bool
    cicp: tuple[int, ...]


def read_profile(data: bytes) -> Profile | None:
    """None if it is not a profile."""
    try:
        opened = ImageCms.ImageCmsProfile(io.BytesIO(data)).profile
        model, description = opened.xcolor_space.strip(), opened.profile_description or "unnamed"
    except (OSError, ValueError, ImageCms.PyCMSError):
        return None
    tags = _tags(data)
    names = (b"kTRC",) * 3 if model == "GRAY" else _CURVES
    corners = opened.red_colorant, opened.green_colorant, opened.blue_colorant
    return Profile(
        " ".join(description.replace("\0", " ").split()),
        model,
        np.array([corner[0] for corner in corners if corner]).T if all(corners) else None,
        tuple(tags[name] for name in names) if set(names) <= tags.keys() else (),
        b"A2B0" in tags or b"A2B1" in tags,
        tuple(tags.get(b"cicp", b"")[8:12]),
    )


def _entries(data: bytes) -> list[tuple[bytes, int, int]]:
    count = int.from_bytes(data[_TABLE_START : _TABLE_START + 4])
    table = data[_TABLE_START + 4 :][: count * _ENTRY.size]
    return list(_ENTRY.iter_unpack(table[: len(table) - len(table) % _ENTRY.size]))


def _tags(data: bytes) -> dict[bytes, bytes]:
    """Pillow does not hand out the curves or the `cicp` tag."""
    return {name: data[offset : offset + size] for name, offset, size in _entries(data)}


def profile_with(curves: Sequence[bytes]) -> bytes:
    """An sRGB profile with other curves. OpenColorIO takes no grey profile, and no curve without points."""
    data = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    for number, (name, _, _) in enumerate(_entries(bytes(data))):
        if name in _CURVES:
            curve = curves[_CURVES.index(name)]
            curve = _GAMMA_ONE if curve.startswith(_NO_POINTS) else curve
            _ENTRY.pack_into(data, _TABLE_START + 4 + number * _ENTRY.size, name, len(data), len(curve))
            data += curve + bytes(-len(curve) % 4)
    data[:4] = len(data).to_bytes(4)
    return bytes(data)
