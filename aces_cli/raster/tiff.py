"""What a TIFF's tags say, and which of its layouts we read."""

import math
from functools import partial
from typing import BinaryIO

from aces_cli.errors import DamagedFileError
from aces_cli.exr import limits
from aces_cli.exr.attributes import Attribute
from aces_cli.exr.part import ENCODED_ALPHA, LIGHT_ALPHA, STRAIGHT_ALPHA, ColourTags, Origin
from aces_cli.raster.formats import video_codes
from aces_cli.raster.ifd import Directory, Tag, exif_space
from aces_cli.raster.layout import (
    ORIENTATION,
    SAVED_AGAIN,
    SOFTWARE,
    Record,
    channel_names,
    flat_part,
    read_record,
    unsupported,
)
from aces_cli.raster.survey import Strips, Survey, likely_space, usual_attributes
from aces_cli.system.files import read_at

_WHITE_IS_ZERO, _BLACK_IS_ZERO, _RGB, _PALETTE, _YCBCR = 0, 1, 2, 3, 6
_OTHER_MODELS = {4: "a transparency mask", 5: "CMYK", 8: "CIELAB", 9: "ICCLAB", 10: "ITULAB"}
_OTHER_MODELS |= {32803: "a colour filter array", 32844: "LogL", 32845: "LogLuv", 34892: "camera raw data"}
_CODECS = {1: "none", 2: "fax", 3: "fax", 4: "fax", 5: "lzw", 7: "jpeg", 8: "zip", 32773: "packbits"}
_CODECS |= {32946: "zip", 50001: "webp"}
_OTHER_CODECS = {6: "old-style JPEG", 32809: "ThunderScan", 32909: "PixarLog", 34661: "JBIG"}
_OTHER_CODECS |= {34712: "JPEG 2000", 34887: "LERC", 34925: "LZMA", 34933: "PNG", 34934: "JPEG XR"}
_OTHER_CODECS |= {50000: "Zstandard", 50002: "JPEG XL", 52546: "JPEG XL"}
_UNSIGNED, _SIGNED, _FLOAT = 1, 2, 3
# The library refuses the other integers, and misreads 64-bit floats.
_READ_BITS = {_UNSIGNED: (1, 2, 4, 6, 8, 10, 12, 14, 16, 24, 32), _FLOAT: (16, 32)}
_ASSOCIATED, _UNASSOCIATED = 1, 2
_SEPARATE = 2
_REDUCED = 1


def survey_tiff(stream: BinaryIO, size: int) -> Survey:
    tags = Directory(partial(read_at, stream))
    model = tags.number(Tag.PHOTOMETRIC, _BLACK_IS_ZERO)
    _check_model(tags, model)
    codec = _codec(tags)
    bits, integer = _sample_type(tags, model, codec)
    _check_whole(tags, size)
    record = Record({})
    # OpenImageIO keeps our name and record on other pixels. Unlike us, it stamps a date.
    if tags.text(Tag.SOFTWARE) == SOFTWARE.encode() and not tags.text(Tag.DATE).strip(b" :"):
        record = read_record(tags.text(Tag.DESCRIPTION))
    is_stale = not record.attributes and read_record(tags.text(Tag.DESCRIPTION)).attributes
    chromaticities = tags.numbers(Tag.PRIMARIES) + tags.numbers(Tag.WHITE)
    origin = Origin(
        "TIFF",
        bits,
        integer,
        alpha=_alpha(tags, integer, record),
        video_range=model == _RGB and tags.numbers(Tag.BLACK_AND_WHITE)[:2] == video_codes(bits),
        compression=codec,
        ours=bool(record.attributes),
        colour=ColourTags(
            icc=tags.data(Tag.ICC),
            exif=exif_space(tags),
            chromaticities=chromaticities if len(chromaticities) == 8 else (),
        ),
        partly_stated=SAVED_AGAIN if is_stale else "",
        likely_space=likely_space(bits, integer),
        frame=_frame(tags),
        passed_over="more pages or levels" if _has_more(tags) else "",
    )
    height = tags.number(Tag.HEIGHT, 0)
    rows = min(height, _rows_at_once(tags, model, codec) or height)
    return Survey(
        origin,
        tags.number(Tag.WIDTH, 0),
        height,
        rows,
        _with_edits(record.attributes, tags) if record.attributes else _attributes(tags),
        white_is_zero=model == _WHITE_IS_ZERO,
        strips=_plain_strips(tags, model, origin),
    )


def _has_more(tags: Directory) -> bool:
    return not tags.is_last or Tag.SUB_DIRECTORIES in tags


def _frame(tags: Directory) -> tuple[int, int, int, int] | None:
    """Pixar's tags, which renderers write. A position without them is one on a printed page."""
    width, height = tags.number(Tag.FRAME_WIDTH, 0), tags.number(Tag.FRAME_HEIGHT, 0)
    x, y = (
        (*tags.numbers(position), 0)[0] * ((*tags.numbers(resolution), 0)[0] or 1)
        for position, resolution in ((Tag.X_POSITION, Tag.X_RESOLUTION), (Tag.Y_POSITION, Tag.Y_RESOLUTION))
    )
    if min(width, height) < 1 or not all(abs(number) <= limits.SIDE for number in (x, y, width, height)):
        return None
    return round(x), round(y), width, height


def _attributes(tags: Directory) -> dict[str, Attribute]:
    across, down = ((*tags.numbers(tag), 0)[0] for tag in (Tag.X_RESOLUTION, Tag.Y_RESOLUTION))
    aspect = down / across if across and down else 1
    texts = tags.text(Tag.DESCRIPTION), tags.text(Tag.COPYRIGHT)
    return usual_attributes(*texts, aspect, tags.number(Tag.ORIENTATION, 1))


def _with_edits(recorded: dict[str, Attribute], tags: Directory) -> dict[str, Attribute]:
    """The attributes of our record, but the tags' own wherever they have been edited since."""
    found = _attributes(tags)
    ours, theirs = (flat_part(1, 1, ["Y"], attributes) for attributes in (recorded, found))
    edited = ["owner", ORIENTATION]
    if not math.isclose(ours.pixel_aspect, theirs.pixel_aspect, rel_tol=1e-3):
        edited.append("pixelAspectRatio")
    return recorded | {name: found[name] for name in edited if name in found}


def _plain_strips(tags: Directory, model: int, origin: Origin) -> Strips | None:
    """None for any layout but the usual one of a master, which is read without the library."""
    samples, extra = tags.number(Tag.SAMPLES, 1), tags.numbers(Tag.EXTRA_SAMPLES)
    is_rgb = samples == 3 or (samples == 4 and extra in ((_ASSOCIATED,), (_UNASSOCIATED,)))
    is_interleaved = tags.number(Tag.PLANAR, 1) != _SEPARATE and Tag.TILE_OFFSETS not in tags
    is_raw = origin.compression == "none" and tags.number(Tag.FILL_ORDER, 1) == 1
    is_whole_bytes = origin.bits in (8, 16) or not origin.integer
    if not (model == _RGB and is_rgb and is_interleaved and is_raw and is_whole_bytes):
        return None
    height, offsets = tags.number(Tag.HEIGHT, 0), tags.numbers(Tag.STRIP_OFFSETS)
    rows = min(height, tags.number(Tag.ROWS_PER_STRIP, height))
    if (
        rows < 1
        or len(offsets) != -(-height // rows)
        or not all(isinstance(at, int) and at > 0 for at in offsets)
    ):
        return None
    dtype = f"{tags.order}{'u' if origin.integer else 'f'}{origin.bits // 8}"
    return Strips(offsets, rows, dtype, channel_names(samples, 3))


def _check_model(tags: Directory, model: int) -> None:
    if Tag.DNG_VERSION in tags:
        raise unsupported("TIFF", "camera raw data (DNG)", "as RGB from a raw converter")
    if model not in (_WHITE_IS_ZERO, _BLACK_IS_ZERO, _RGB, _PALETTE, _YCBCR):
        raise unsupported("TIFF", _OTHER_MODELS.get(model, f"colour model {model}"), "as RGB")
    if tags.number(Tag.SUBFILE_TYPE, 0) & _REDUCED and _has_more(tags):
        raise unsupported("TIFF", "a thumbnail before its picture", "as one picture")
    if tags.number(Tag.DEPTH, 1) > 1:
        raise unsupported("TIFF", "a volume", "as flat pictures")
    samples = tags.number(Tag.SAMPLES, 1)
    if (
        model == _YCBCR and tags.number(Tag.ORIENTATION, 1) != 1
    ):  # the library would turn it, and still say to
        raise unsupported("TIFF", "Y'CbCr that is not upright", "as RGB")
    if model == _YCBCR and tags.numbers(Tag.SUBSAMPLING) == (4, 4):  # it misreads some widths
        raise unsupported("TIFF", "Y'CbCr with chroma for 4x4 pixels", "as RGB")
    if sum(kind in (_ASSOCIATED, _UNASSOCIATED) for kind in tags.numbers(Tag.EXTRA_SAMPLES)) > 1:
        raise unsupported("TIFF", "more than one alpha", "with one")
    if model == _PALETTE and samples > 1:
        raise unsupported("TIFF", "a palette and alpha", "as RGBA")
    if model in (_WHITE_IS_ZERO, _BLACK_IS_ZERO) and samples > 2:
        raise unsupported("TIFF", f"{samples} channels that are not RGB", "as RGB")


def _codec(tags: Directory) -> str:
    number = tags.number(Tag.COMPRESSION, 1)
    if number not in _CODECS:
        what = f"{_OTHER_CODECS[number]} compression" if number in _OTHER_CODECS else f"codec {number}"
        raise unsupported("TIFF", what, "uncompressed, or with ZIP or LZW")
    codec = _CODECS[number]
    if (
        codec in ("none", "packbits") and tags.number(Tag.PREDICTOR, 1) > 1
    ):  # readers disagree on whether it counts
        raise unsupported("TIFF", "a predictor without ZIP or LZW", "with one of those, or with no predictor")
    return codec


def _has_compressed_planes(tags: Directory, codec: str) -> bool:
    return tags.number(Tag.PLANAR, 1) == _SEPARATE and tags.number(Tag.SAMPLES, 1) > 1 and codec != "none"


def _sample_type(tags: Directory, model: int, codec: str) -> tuple[int, bool]:
    """The bits in a sample, and whether it is an integer."""
    usual = "with unsigned samples of 8 or 16 bits, or as float"
    if len(set(tags.numbers(Tag.BITS))) > 1 or len(set(tags.numbers(Tag.SAMPLE_FORMAT))) > 1:
        raise unsupported("TIFF", "channels of different types", usual)
    bits, kind = tags.number(Tag.BITS, 1), tags.number(Tag.SAMPLE_FORMAT, _UNSIGNED)
    if bits not in _READ_BITS.get(kind, ()):
        name = {_UNSIGNED: "integer", _SIGNED: "signed", _FLOAT: "float"}.get(kind, "complex or untyped")
        raise unsupported("TIFF", f"{bits}-bit {name} samples", usual)
    if model == _WHITE_IS_ZERO and kind == _FLOAT:
        raise unsupported("TIFF", "float samples in which white is zero", "with black as zero")
    if (codec == "jpeg" or model == _YCBCR) and bits != 8:
        raise unsupported("TIFF", f"{bits}-bit JPEG or Y'CbCr", "as RGB with ZIP or LZW")
    if bits not in (8, 16, 32) and _has_compressed_planes(tags, codec):
        raise unsupported("TIFF", f"compressed planes of {bits}-bit samples", usual)
    if model == _PALETTE:
        return 8, True  # the library keeps 8 bits of each colour
    return bits, kind == _UNSIGNED


def _check_whole(tags: Directory, size: int) -> None:
    """Only where each piece starts: old writers misstate the size of the last."""
    offsets = tags.numbers(Tag.TILE_OFFSETS) or tags.numbers(Tag.STRIP_OFFSETS)
    if max(offsets, default=0) >= size:
        raise DamagedFileError("this TIFF is cut short")


def _alpha(tags: Directory, integer: bool, record: Record) -> str:
    if _UNASSOCIATED in tags.numbers(Tag.EXTRA_SAMPLES):
        return STRAIGHT_ALPHA
    if record.attributes:
        return record.alpha
    return ENCODED_ALPHA if integer else LIGHT_ALPHA


def _rows_at_once(tags: Directory, model: int, codec: str) -> int:
    """0 for the whole picture, which is how the library reads Y'CbCr that is not JPEG."""
    if model == _YCBCR and codec != "jpeg":
        return 0
    if Tag.TILE_HEIGHT in tags:
        return tags.number(Tag.TILE_HEIGHT, 0)
    # It has one decoder for all the planes, which cannot go back into a strip that it has left.
    if _has_compressed_planes(tags, codec):
        return tags.number(Tag.ROWS_PER_STRIP, 0)
    return 1
