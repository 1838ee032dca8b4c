"""The pixels of a DPX (SMPTE ST 268).

OpenImageIO 3.2 misreads padded rows and the last word of a monochrome one, and its writer holds the whole
frame. The packings are only shifts, so they are read and written here.
"""

import math
from collections.abc import Mapping
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aces_cli.errors import DamagedFileError
from aces_cli.exr.attributes import Attribute
from aces_cli.exr.part import Origin, Part
from aces_cli.exr.reader import expect_bytes, reading
from aces_cli.raster import dpx_header
from aces_cli.raster.dpx_header import (
    ABGR,
    FILLED_A,
    FILLED_B,
    GENERIC_SIZE,
    HEADER_SIZE,
    LUMA,
    MOST_USER_BYTES,
    PACKED,
    RGB,
    RGBA,
    UNDEFINED,
    USER_ID_SIZE,
    Fields,
    text_of,
)
from aces_cli.raster.layout import SAVED_AGAIN, SOFTWARE, channel_names, flat_part, read_record, unsupported
from aces_cli.system.files import read_at, read_into_at
from aces_cli.wording import Phrase

_COMPONENTS = {0: 1, LUMA: 1, RGB: 3, RGBA: 4, ABGR: 4}  # 0 is one component that the writer defines
_OTHER_DESCRIPTORS = {
    **dict.fromkeys([1, 2, 3], "red, green and blue stored apart"),
    4: "alpha alone",
    7: "chroma alone",
    8: "depth",
    9: "composite video",
    **dict.fromkeys(range(100, 106), "Y'CbCr"),
}
_FLOAT_BITS = 32


def _row_bytes(samples: int, bits: int, packing: int) -> int:
    """Without the padding that follows a row of whole bytes."""
    if bits in (10, 12) and packing == PACKED:
        return -(-samples * bits // 32) * 4
    return -(-samples // 3) * 4 if bits == 10 else samples * -(-bits // 8)


class _Rows(NamedTuple):
    """One way in which rows may follow each other."""

    stride: int | None
    """In bytes. None if each row starts in the 10-bit word where the one before it ends."""
    end: int
    """The size of a file that is stored so."""


def _check(fields: Fields) -> None:
    if not (fields["width"] and fields["height"]) or fields["image offset"] < GENERIC_SIZE:
        cause = Phrase(
            "a picture of {width}x{height} at byte {start} is impossible",
            width=fields["width"],
            height=fields["height"],
            start=fields["image offset"],
        )
        raise DamagedFileError(cause)
    descriptor, bits = fields["descriptor"], fields["bits"]
    if descriptor not in _COMPONENTS:
        raise unsupported("DPX", _OTHER_DESCRIPTORS.get(descriptor, f"descriptor {descriptor}"), "as RGB")
    if bits not in (8, 10, 12, 16, _FLOAT_BITS):
        raise unsupported("DPX", f"{bits}-bit samples", "with 8, 10, 12 or 16 bits")
    if fields["signed"] == 1 and bits != _FLOAT_BITS:
        raise unsupported("DPX", "signed samples", "as unsigned RGB")
    if fields["run-length"] == 1:
        raise unsupported("DPX", "run-length encoding", "uncompressed")
    if bits in (10, 12) and fields["packing"] not in (PACKED, FILLED_A, FILLED_B):
        raise unsupported("DPX", f"packing method {fields['packing']}", "filled by method A")


class DpxDecoder:
    def __init__(self, stream: BinaryIO, size: int) -> None:
        self._stream = stream
        with reading():
            header = read_at(stream, 0, HEADER_SIZE)
        if len(header) < GENERIC_SIZE:
            raise DamagedFileError("the file ends inside its header")
        self._order = dpx_header.byte_order(header)
        fields = self._fields = dpx_header.parse(header)
        _check(fields)
        self._count, self._bits = _COMPONENTS[fields["descriptor"]], fields["bits"]
        self._samples = fields["width"] * self._count
        self.names = channel_names(self._count, 3)
        recorded = self._recorded_attributes()
        is_stale = not recorded and text_of(fields["creator"]) == SOFTWARE
        more = fields["elements"] - 1
        origin = Origin(
            "DPX",
            self._bits,
            integer=self._bits != _FLOAT_BITS,
            video_range=dpx_header.states_video_range(fields),
            unapplied=dpx_header.stated_crop(fields),
            ours=bool(recorded),
            partly_stated=dpx_header.stated_transfer(fields) or (SAVED_AGAIN if is_stale else ""),
            likely_space=dpx_header.likely_space(fields),
            passed_over=f"{more} more image elements" if more in range(1, 8) else "",
        )
        attributes = recorded or dpx_header.attributes_of(fields)
        self.part = flat_part(fields["width"], fields["height"], self.names, attributes, origin)
        self._start = fields["image offset"]
        if self._start <= fields["data offset"] < UNDEFINED:
            self._start = fields["data offset"]
        self._stride = self._find_stride(size)

    def _recorded_attributes(self) -> Mapping[str, Attribute]:
        """Nothing, unless our record is there and still describes the pixels."""
        fields, size = self._fields, self._fields["user size"]
        is_ours = text_of(fields["creator"]) == SOFTWARE and not dpx_header.saved_again(fields)
        if not (is_ours and USER_ID_SIZE < size <= MOST_USER_BYTES):
            return {}
        with reading():
            record = read_at(self._stream, HEADER_SIZE + USER_ID_SIZE, size - USER_ID_SIZE)
        attributes = read_record(record).attributes
        if not attributes:
            return {}
        return dpx_header.with_edits(fields, flat_part(1, 1, self.names, attributes))

    def _arrangements(self) -> list[_Rows]:
        """The likeliest first. The standard pads each row to 32 bits, but some writers do not."""
        fields, height = self._fields, self._fields["height"]
        tight = _row_bytes(self._samples, self._bits, fields["packing"])
        extra = 0 if fields["line padding"] == UNDEFINED else fields["line padding"]
        strides = (-(-tight // 4) * 4 + extra, tight + extra)
        found = [_Rows(stride, self._start + stride * height) for stride in strides]
        if self._bits != 10 or fields["packing"] == PACKED or self._samples % 3 == 0 or extra:
            return found
        running_on = _Rows(None, self._start + _row_bytes(self._samples * height, 10, FILLED_A))
        return [running_on] if self._scanner_runs_on(found[0]) else [*found, running_on]

    def _scanner_runs_on(self, padded: _Rows) -> bool:
        """Two makes of scanner never pad. A program that saves the scan again keeps the device's name."""
        device, creator = (text_of(self._fields[name]) for name in ("input device", "creator"))
        if creator.startswith(("Lasergraphics", "Scanity")):
            return True
        return device.startswith("Scanity") and not (creator and self._fields["file size"] == padded.end)

    def _find_stride(self, size: int) -> int | None:
        """No field says how rows are padded. The size does, though some writers state a wrong one."""
        stated, arrangements = self._fields["file size"], self._arrangements()
        # A larger stated size shows a cut file. A smaller one may only have left the padding out.
        ends = (stated, size) if stated > size else (size, stated)
        exact = [rows for end in ends for rows in arrangements if rows.end == end]
        room = stated if size < stated < UNDEFINED else size
        fitting = [rows for rows in arrangements if rows.end <= room]
        chosen = (exact or fitting or arrangements)[0]
        if chosen.end > size:
            height = self._fields["height"]
            row = max(0, size - self._start) * height // (chosen.end - self._start) + 1
            raise DamagedFileError(
                Phrase("the file ends inside row {row} of {height}", row=row, height=height)
            )
        return chosen.stride

    def rows(self, top: int, count: int) -> list[NDArray[Any]]:
        planes = self._planes(top, count)
        if self._fields["descriptor"] == ABGR:
            planes.reverse()
        if self._bits == _FLOAT_BITS:
            return [np.ascontiguousarray(plane.view(np.float32)) for plane in planes]
        return [np.divide(plane, np.float32((1 << self._bits) - 1), dtype=np.float32) for plane in planes]

    def _planes(self, top: int, count: int) -> list[NDArray[Any]]:
        """The codes of each component, in the file's order."""
        bits, packing = self._bits, self._fields["packing"]
        if self._stride is None:
            samples = self._running_on(top, count)
        elif bits in (10, 12) and packing == PACKED:
            samples = _unpacked(self._words(top, count, 4), bits)
        elif bits == 10:
            thirds = self._thirds(self._words(top, count, 4))
            if self._count == 3:
                return thirds
            samples = np.stack(thirds, -1).reshape(count, -1)
        elif bits == 12:
            words = self._words(top, count, 2)
            samples = words >> 4 if packing == FILLED_A else words & 4095
        else:
            samples = self._words(top, count, bits // 8)
        return [samples[:, channel : self._samples : self._count] for channel in range(self._count)]

    def _read(self, offset: int, shape: tuple[int, int]) -> NDArray[np.uint8]:
        raw = np.empty(shape, np.uint8)
        with reading():
            expect_bytes(read_into_at(self._stream, self._start + offset, raw), raw.size)
        return raw

    def _words(self, top: int, count: int, word_size: int) -> NDArray[Any]:
        assert self._stride
        raw = self._read(top * self._stride, (count, self._stride))
        used = _row_bytes(self._samples, self._bits, self._fields["packing"])
        return raw[:, :used].view(f"{self._order}u{word_size}").astype(f"=u{word_size}", copy=False)

    def _thirds(self, words: NDArray[Any]) -> list[NDArray[Any]]:
        """The first, second and third sample of each word. Monochrome starts in the low bits."""
        padding = 2 if self._fields["packing"] == FILLED_A else 0
        shifts = (0, 10, 20) if self._count == 1 else (20, 10, 0)
        return [(words >> shift + padding).astype(np.uint16) & 1023 for shift in shifts]

    def _running_on(self, top: int, count: int) -> NDArray[Any]:
        first_word, skipped = divmod(top * self._samples, 3)
        wanted = count * self._samples
        raw = self._read(4 * first_word, (1, _row_bytes(skipped + wanted, 10, FILLED_A)))
        samples = np.stack(self._thirds(raw.view(f"{self._order}u4")), -1).ravel()
        return samples[skipped : skipped + wanted].reshape(count, self._samples)

    def close(self) -> None:
        """The stream is the caller's."""


def _unpacked(words: NDArray[Any], bits: int) -> NDArray[Any]:
    """Samples that lie end to end from each word's lowest bit. The pattern repeats every few words."""
    period = math.lcm(bits, 32)
    groups = np.pad(words, ((0, 0), (0, -words.shape[1] % (period // 32))))
    groups = groups.reshape(len(words), -1, period // 32)
    samples = np.empty((*groups.shape[:2], period // bits), np.uint16)
    for number in range(period // bits):
        word, shift = divmod(number * bits, 32)
        value = groups[..., word] >> shift
        if shift + bits > 32:
            value |= groups[..., word + 1] << 32 - shift
        samples[..., number] = value & (1 << bits) - 1
    return samples.reshape(len(words), -1)


class DpxEncoder:
    """Big-endian, filled by method A. Rows are not padded: ffmpeg and OpenImageIO both read that."""

    def __init__(self, path: str, part: Part, bits: int) -> None:
        self._bits = bits
        row_bytes = _row_bytes(part.display_window.width * len(part.channels), bits, FILLED_A)
        header = dpx_header.header_for(part, bits, row_bytes)
        self._stream = open(path, "r+b")  # noqa: SIM115
        self._stream.write(header)

    def write(self, top: int, codes: NDArray[Any]) -> None:
        """(rows, width, channels), in order from the top."""
        samples = codes.reshape(len(codes), -1)
        if self._bits == 10:
            samples = np.pad(samples, ((0, 0), (0, -samples.shape[1] % 3))).astype(np.uint32)
            words = samples[:, ::3] << 22 | samples[:, 1::3] << 12 | samples[:, 2::3] << 2
            self._stream.write(words.astype(">u4").data)
        else:
            self._stream.write((samples << 16 - self._bits).astype(">u2").data)

    def close(self) -> None:
        self._stream.close()
