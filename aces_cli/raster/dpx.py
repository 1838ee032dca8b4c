"""DPX (SMPTE ST 268) in its usual packings.

OpenImageIO 3.2 misreads rows that are padded to 32 bits, as the standard and ffmpeg pad odd widths, and
its writer holds the whole frame and stamps it with the temporary file's name. So these packings, which
are only shifts, are read and written here, and the library reads the rest.
"""

import struct
from fractions import Fraction
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from aces_cli.errors import AcesError, DamagedFileError
from aces_cli.exr.attributes import Attribute, to_bytes, to_text
from aces_cli.exr.part import Origin, Part
from aces_cli.exr.reader import expect_bytes, reading
from aces_cli.exr.timecode import nearest_rate
from aces_cli.raster.layout import ORIENTATION, SOFTWARE, attributes_in, channel_names, flat_part, record_of
from aces_cli.system.files import read_at, read_into_at
from aces_cli.wording import Phrase

# Each field's offset in the header, and its form.
_FIELDS = {
    "image offset": (4, "I"),
    "version": (8, "8s"),
    "file size": (16, "I"),
    "ditto": (20, "I"),
    "generic size": (24, "I"),
    "industry size": (28, "I"),
    "user size": (32, "I"),
    "creator": (160, "100s"),
    "orientation": (768, "H"),
    "elements": (770, "H"),
    "width": (772, "I"),
    "height": (776, "I"),
    "signed": (780, "I"),
    "low code": (784, "I"),
    "high code": (792, "I"),
    "descriptor": (800, "B"),
    "transfer": (801, "B"),
    "colorimetric": (802, "B"),
    "bits": (803, "B"),
    "packing": (804, "H"),
    "run-length": (806, "H"),
    "data offset": (808, "I"),
    "line padding": (812, "I"),
    "image padding": (816, "I"),
    "input device": (1556, "32s"),
    "aspect across": (1628, "I"),
    "aspect down": (1632, "I"),
    "film rate": (1724, "f"),
    "timecode": (1920, "I"),
    "user bits": (1924, "I"),
    "video rate": (1940, "f"),
}
# The text fields, as offsets and lengths. They are zeros when undefined, where numbers are all ones.
_TEXTS = ((36, 624), (1432, 188), (1664, 48), (1732, 132), *((820 + 72 * n, 32) for n in range(8)))
_GENERIC, _HEADER, _USER_ID = 1664, 2048, 32
_MOST_USER_BYTES = 1 << 20
_UNDEFINED = 0xFFFFFFFF
_LUMA, _RGB, _RGBA, _ABGR = 6, 50, 51, 52
_COMPONENTS = {0: 1, _LUMA: 1, _RGB: 3, _RGBA: 4, _ABGR: 4}
_PRINTING_DENSITY, _LINEAR, _ADX = 1, 2, 13
_EXIF_ORIENTATIONS = (1, 2, 4, 3, 5, 6, 8, 7)
_ADX_IDS = {10: "ocio:adx10_apd_scene", 16: "ocio:adx16_apd_scene"}


def _row_bytes(samples: int, bits: int) -> int:
    return -(-samples // 3) * 4 if bits == 10 else samples * -(-bits // 8)


class DpxDecoder:
    def __init__(self, stream: BinaryIO, size: int) -> None:
        self._stream = stream
        with reading():
            header = read_at(stream, 0, _HEADER)
        if len(header) < _GENERIC:
            raise DamagedFileError("the file ends inside its header")
        self._order = ">" if header.startswith(b"SDPX") else "<"
        self._start = struct.unpack_from(self._order + "I", header, 4)[0]
        header = header[: max(self._start, _GENERIC)].ljust(
            _HEADER, b"\xff"
        )  # the industry's part is optional
        field = self._field = {
            name: struct.unpack_from(self._order + form, header, at)[0]
            for name, (at, form) in _FIELDS.items()
        }
        self._check()
        self._count, self._bits = _COMPONENTS[field["descriptor"]], field["bits"]
        self.names = channel_names(self._count, 3)
        filled = self._bits in (8, 16) or (self._bits in (10, 12) and field["packing"] in (1, 2))
        self.is_usual = filled and not (self._bits == 10 and self._count == 1) and field["run-length"] != 1
        origin = Origin("DPX", self._bits, self._bits <= 16, likely_space=self._likely_space())
        if field["elements"] in range(2, 9):
            origin = origin._replace(passed_over=f"{field['elements'] - 1} more image elements")
        self.part = flat_part(field["width"], field["height"], self.names, self._attributes(), origin)
        if self._start <= field["data offset"] < _UNDEFINED:
            self._start = field["data offset"]
        self._stride = self._find_stride(size) if self.is_usual else 0

    def _check(self) -> None:
        field = self._field
        if not (field["width"] and field["height"]) or self._start < _GENERIC:
            raise DamagedFileError(
                Phrase(
                    "a picture of {field}x{other_field} at byte {start} is impossible",
                    field=field["width"],
                    other_field=field["height"],
                    start=self._start,
                )
            )
        if field["descriptor"] not in _COMPONENTS or field["signed"] == 1:
            kind = "Y'CbCr" if 100 <= field["descriptor"] <= 103 else f"of descriptor {field['descriptor']}"
            raise AcesError(
                Phrase("this DPX is {value}", value="signed" if field["signed"] == 1 else kind),
                "save it as unsigned RGB",
            )
        if field["bits"] not in (8, 10, 12, 16, 32):
            raise AcesError(
                Phrase("this DPX has {field} bits a sample", field=field["bits"]),
                "save it with 8, 10, 12 or 16",
            )

    def _find_stride(self, size: int) -> int:
        """The standard pads rows to 32 bits. Some writers do not, which only the file's size shows."""
        field, height = self._field, self._field["height"]
        tight = _row_bytes(field["width"] * self._count, self._bits)
        extra = 0 if field["line padding"] == _UNDEFINED else field["line padding"]
        stated = field["file size"] if size <= field["file size"] < _UNDEFINED else size
        strides = (-(-tight // 4) * 4 + extra, tight + extra)
        stride = next((n for n in strides if self._start + n * height <= stated), strides[0])
        if self._start + stride * height > size:
            row = max(0, size - self._start) // stride + 1
            raise DamagedFileError(
                Phrase("the file ends inside row {row} of {height}", row=row, height=height)
            )
        return int(stride)

    def _likely_space(self) -> str:
        if self._field["transfer"] == _PRINTING_DENSITY and self._bits in _ADX_IDS:
            return f"for a film scan, ADX{self._bits}"
        if self._field["transfer"] == _LINEAR:
            return "a camera log such as 'ARRI LogC4', though its header says linear, as many do"
        return f"a camera log such as 'ARRI LogC4', or ADX{16 if self._bits == 16 else 10} for a film scan"

    def _attributes(self) -> dict[str, Attribute]:
        field = self._field
        creator, reel = (field[name].split(b"\0")[0].strip(b" \xff") for name in ("creator", "input device"))
        if creator == SOFTWARE.encode() and _USER_ID < field["user size"] <= _MOST_USER_BYTES:
            with reading():
                record = read_at(self._stream, _HEADER + _USER_ID, field["user size"] - _USER_ID)
            if recorded := attributes_in(record):
                return recorded
        attributes = {}
        rate = next((field[name] for name in ("film rate", "video rate") if 1 <= field[name] <= 1000), None)
        if rate:
            attributes["framesPerSecond"] = Attribute.of("rational", *nearest_rate(rate).as_integer_ratio())
        if field["timecode"] != _UNDEFINED and (
            field["timecode"] or rate
        ):  # Nuke writes 0 for none of either
            user_bits = 0 if field["user bits"] == _UNDEFINED else field["user bits"]
            attributes["timeCode"] = Attribute.of("timecode", field["timecode"], user_bits)
        if all(0 < field[name] < _UNDEFINED for name in ("aspect across", "aspect down")):
            attributes["pixelAspectRatio"] = Attribute.of(
                "float", field["aspect across"] / field["aspect down"]
            )
        if reel:
            attributes["reelName"] = Attribute.string(to_text(reel))
        if 0 < field["orientation"] < len(_EXIF_ORIENTATIONS):
            attributes[ORIENTATION] = Attribute.of("int", _EXIF_ORIENTATIONS[field["orientation"]])
        if field["transfer"] == _ADX and self._bits in _ADX_IDS:
            attributes["colorInteropID"] = Attribute.string(_ADX_IDS[self._bits])
        return attributes

    def rows(self, top: int, count: int) -> list[NDArray[Any]]:
        raw = np.empty((count, self._stride), np.uint8)
        with reading():
            expect_bytes(read_into_at(self._stream, self._start + top * self._stride, raw), raw.size)
        samples, bits = self._field["width"] * self._count, self._bits
        words = raw[:, : _row_bytes(samples, bits)].view(
            f"{self._order}u{4 if bits == 10 else -(-bits // 8)}"
        )
        words = words.astype(words.dtype.newbyteorder("="), copy=False)
        spare = {10: 2, 12: 4}.get(bits, 0) * (self._field["packing"] == 1)  # method A pads below the samples
        if bits == 10:
            thirds = [(words >> shift + spare).astype(np.uint16) & 1023 for shift in (20, 10, 0)]
            codes = (
                thirds
                if self._count == 3
                else self._split(np.stack(thirds, -1).reshape(count, -1)[:, :samples])
            )
        else:
            codes = self._split(words >> spare & 4095 if bits == 12 else words)
        return [np.divide(plane, np.float32((1 << bits) - 1), dtype=np.float32) for plane in codes]

    def _split(self, samples: NDArray[Any]) -> list[NDArray[Any]]:
        planes = [samples[:, channel :: self._count] for channel in range(self._count)]
        return planes[::-1] if self._field["descriptor"] == _ABGR else planes

    def close(self) -> None:
        """The stream is the caller's."""


class DpxEncoder:
    """Big-endian, filled by method A. Rows are not padded: ffmpeg and OpenImageIO both read that."""

    def __init__(self, path: str, part: Part, bits: int) -> None:
        self._bits = bits
        self._stream = open(path, "r+b")  # noqa: SIM115
        self._stream.write(_header(part, bits))

    def write(self, top: int, codes: NDArray[Any]) -> None:
        """(rows, width, channels), in order from the top."""
        samples = codes.reshape(len(codes), -1)
        if self._bits == 10:
            samples = np.pad(samples, ((0, 0), (0, -samples.shape[1] % 3))).astype(np.uint32)
            self._stream.write(
                (samples[:, ::3] << 22 | samples[:, 1::3] << 12 | samples[:, 2::3] << 2).astype(">u4").data
            )
        else:
            self._stream.write((samples << 16 - self._bits).astype(">u2").data)

    def close(self) -> None:
        self._stream.close()


def _header(part: Part, bits: int) -> bytes:
    user = SOFTWARE.encode().ljust(_USER_ID, b"\0") + record_of(part).encode()
    if len(user) > _MOST_USER_BYTES:
        raise AcesError(
            "the attributes are too large for a DPX header", Phrase("leave some out with {--unset}")
        )
    start = -(-(_HEADER + len(user)) // 8192) * 8192
    window, channels = part.display_window, len(part.channels)
    size = start + _row_bytes(window.width * channels, bits) * window.height
    if size >= _UNDEFINED:
        raise AcesError("a DPX holds less than 4 GiB", "write this picture as an EXR")
    (orientation,) = part.numbers(ORIENTATION, "int") or (1,)
    transfer = _ADX if part.text("colorInteropID") == _ADX_IDS.get(bits, "") else 0  # 0 is "user defined"
    across, down = Fraction(part.pixel_aspect).limit_denominator(10_000).as_integer_ratio()
    values = {
        "image offset": start,
        "data offset": start,
        "version": b"V2.0",
        "file size": size,
        "ditto": 1,
        "generic size": _GENERIC,
        "industry size": _HEADER - _GENERIC,
        "user size": len(user),
        "creator": SOFTWARE.encode(),
        "elements": 1,
        "width": window.width,
        "height": window.height,
        "orientation": _EXIF_ORIENTATIONS.index(orientation) if orientation in _EXIF_ORIENTATIONS else 0,
        "signed": 0,
        "low code": 0,
        "high code": (1 << bits) - 1,
        "descriptor": _RGB if channels == 3 else _RGBA,
        "transfer": transfer,
        "colorimetric": transfer,
        "bits": bits,
        "packing": int(bits != 16),
        "run-length": 0,
        "line padding": 0,
        "image padding": 0,
        "input device": to_bytes(part.text("reelName") or "")[:31],
        "aspect across": across,
        "aspect down": down,
    }
    values |= dict.fromkeys(["film rate", "video rate"] if part.frame_rate else [], part.frame_rate)
    values |= zip(("timecode", "user bits"), part.numbers("timeCode", "timecode") or ())
    header = bytearray(b"SDPX".ljust(_HEADER, b"\xff"))
    for at, length in _TEXTS:
        header[at : at + length] = bytes(length)
    for name, value in values.items():
        struct.pack_into(">" + _FIELDS[name][1], header, _FIELDS[name][0], value)
    return bytes(header + user).ljust(start, b"\0")
