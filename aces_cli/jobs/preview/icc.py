"""An ICC profile for a display's signal: version 4.4, of three primaries and a curve (ICC.1:2022)."""

import struct
from collections.abc import Iterable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from aces_cli.colour.matrices import adaptation, npm, white_xyz
from aces_cli.colour.signals import Signal

_D50 = np.array([0.9642, 1.0, 0.8249])  # the connection space's white
_HEADER_BYTES = 128
_CREATED = (2000, 1, 1, 0, 0, 0)  # fixed, so that equal pictures have equal bytes
_SRGB_CURVE = (2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)  # IEC 61966-2-1


def _numbers(values: Iterable[float]) -> bytes:
    return b"".join(struct.pack(">i", round(value * 65536)) for value in values)


def _element(kind: bytes, body: bytes) -> bytes:
    return kind + bytes(4) + body


def _text(words: str) -> bytes:
    encoded = words.encode("utf-16-be")
    return _element(b"mluc", struct.pack(">II4sII", 1, 12, b"enUS", len(encoded), 28) + encoded)


def _hdr_light(transfer: str, signal: NDArray[np.float64]) -> NDArray[np.float64]:
    """The light of a grey, by ITU-R BT.2100, in any unit."""
    if transfer == "pq":
        power = signal ** (32 / 2523)
        return (np.maximum(power - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * power)) ** (8192 / 1305)
    a = 0.17883277
    upper = (np.exp((signal - 0.5) / a) * 4 * a + 1 - 4 * a) / 12
    return np.where(signal <= 0.5, signal**2 / 3, upper) ** 1.2


def _curve(signal: Signal) -> bytes:
    if isinstance(signal.transfer, float):
        return _element(b"para", struct.pack(">HH", 0, 0) + _numbers([signal.transfer]))
    if signal.transfer == "srgb":
        return _element(b"para", struct.pack(">HH", 3, 0) + _numbers(_SRGB_CURVE))
    # A curve cannot pass white. The cicp tag states HDR; programs that ignore it get clipped highlights.
    levels = np.minimum(np.linspace(0, 1, 256), signal.graphics_white)
    light = _hdr_light(signal.transfer, levels)
    table = np.rint(light / light[-1] * 65535).astype(">u2")
    return _element(b"curv", struct.pack(">I", len(table)) + table.tobytes())


def _tags(signal: Signal) -> dict[bytes, bytes]:
    to_d50 = adaptation(white_xyz(signal.primaries.white), _D50, "bradford")
    tags = {
        b"desc": _text(signal.name),
        b"cprt": _text("No copyright"),
        b"wtpt": _element(b"XYZ ", _numbers(_D50)),
        b"chad": _element(b"sf32", _numbers(to_d50.ravel())),
    }
    for letter, primary in zip((b"r", b"g", b"b"), (to_d50 @ npm(signal.primaries)).T):
        tags[letter + b"XYZ"] = _element(b"XYZ ", _numbers(primary))
        tags[letter + b"TRC"] = _curve(signal)
    if signal.cicp:
        tags[b"cicp"] = _element(b"cicp", signal.cicp)
    return tags


@cache
def profile(signal: Signal) -> bytes:
    tags = _tags(signal)
    start = _HEADER_BYTES + 4 + 12 * len(tags)
    table, body = struct.pack(">I", len(tags)), b""
    for name, element in tags.items():
        table += struct.pack(">4sII", name, start + len(body), len(element))
        body += element + bytes(-len(element) % 4)
    header = struct.pack(
        ">I4xI4s4s4s6H4s28x", start + len(body), 0x04400000, b"mntr", b"RGB ", b"XYZ ", *_CREATED, b"acsp"
    )
    return (header + _numbers(_D50)).ljust(_HEADER_BYTES, b"\0") + table + body
