"""Writing RGB PNG, a few rows at a time.

Pillow cannot write 16-bit RGB, and both it and OpenImageIO take longer than all the rest of a preview.
"""

import struct
import zlib
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from aces_cli.colour.signals import SRGB, Signal
from aces_cli.jobs.preview.coding import Picture
from aces_cli.jobs.preview.icc import profile

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_TRUECOLOUR = 2
_AVERAGE_FILTER = 3
_RELATIVE_COLORIMETRIC = b"\x01"
_BYTES_AT_ONCE = 1 << 19


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(data, zlib.crc32(kind)))


def _colour_chunks(signal: Signal) -> list[bytes]:
    """cICP outranks the others, which are for programs that do not know it."""
    chunks = [_chunk(b"cICP", signal.cicp)] if signal.cicp else []
    if signal == SRGB:
        chunks.append(_chunk(b"sRGB", _RELATIVE_COLORIMETRIC))
    elif not signal.hdr:
        chunks.append(_chunk(b"iCCP", signal.name.encode("ascii") + b"\0\0" + zlib.compress(profile(signal))))
    return chunks


def _filtered(picture: Picture, top: int, bottom: int) -> NDArray[np.uint8]:
    """Those rows, each byte less the mean of the bytes to its left and above it."""
    pixel = 3 * picture.itemsize
    # One row above and one pixel to the left, which outside the picture are zero.
    padded = np.zeros((bottom - top + 1, picture.shape[1] + 1, 3), picture.dtype.newbyteorder(">"))
    padded[1:, 1:] = picture[top:bottom]
    if top:
        padded[0, 1:] = picture[top - 1]
    data = padded.reshape(len(padded), -1).view(np.uint8)
    left, above = data[1:, :-pixel], data[:-1, pixel:]
    mean = (left & above) + ((left ^ above) >> 1)  # rounded down, and without overflow
    rows = np.empty((bottom - top, 1 + mean.shape[1]), np.uint8)
    rows[:, 0] = _AVERAGE_FILTER
    np.subtract(data[1:, pixel:], mean, out=rows[:, 1:])
    return rows


def write_png(stream: BinaryIO, picture: Picture, signal: Signal | None, comment: str) -> None:
    height, width = picture.shape[:2]
    stream.write(_SIGNATURE)
    stream.write(_chunk(b"IHDR", struct.pack(">IIBB3x", width, height, 8 * picture.itemsize, _TRUECOLOUR)))
    stream.writelines(_colour_chunks(signal) if signal else [])
    if comment:
        stream.write(_chunk(b"tEXt", b"comment\0" + comment.encode("ascii")))
    # Searching for repeats finds none in grain, so runs alone are as small and four times as quick.
    deflater = zlib.compressobj(1, memLevel=9, strategy=zlib.Z_RLE)
    step = max(1, _BYTES_AT_ONCE // picture[0].nbytes)
    for top in range(0, height, step):
        if data := deflater.compress(_filtered(picture, top, min(top + step, height)).data):
            stream.write(_chunk(b"IDAT", data))
    stream.write(_chunk(b"IDAT", deflater.flush()))
    stream.write(_chunk(b"IEND", b""))
