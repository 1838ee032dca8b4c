"""What a TIFF's tags say, and which of its layouts we read."""

from functools import partial
from typing import BinaryIO

from aces_cli.errors import DamagedFileError
from aces_cli.exr.part import ENCODED_ALPHA, LIGHT_ALPHA, STRAIGHT_ALPHA, ColourTags, Origin
from aces_cli.raster.formats import video_codes
from aces_cli.raster.ifd import Directory, exif_space
from aces_cli.raster.layout import SOFTWARE, Record, read_record, unsupported
from aces_cli.raster.survey import Survey, likely_space
from aces_cli.system.files import read_at

_WIDTH, _HEIGHT, _BITS, _COMPRESSION, _PHOTOMETRIC, _DESCRIPTION = 256, 257, 258, 259, 262, 270
_STRIP_OFFSETS, _ORIENTATION, _SAMPLES, _ROWS_PER_STRIP, _STRIP_SIZES = 273, 274, 277, 278, 279
_PLANAR, _SOFTWARE, _WHITE, _PRIMARIES, _TILE_HEIGHT, _TILE_OFFSETS = 284, 305, 318, 319, 323, 324
_TILE_SIZES, _EXTRA_SAMPLES, _SAMPLE_FORMAT, _BLACK_AND_WHITE = 325, 338, 339, 532
_PREDICTOR, _DEPTH, _ICC, _DNG_VERSION = 317, 32997, 34675, 50706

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
_UNASSOCIATED = 2
_SEPARATE = 2


def survey_tiff(stream: BinaryIO, size: int) -> Survey:
    tags = Directory(partial(read_at, stream))
    model = tags.number(_PHOTOMETRIC, _BLACK_IS_ZERO)
    _check_model(tags, model)
    codec = _codec(tags)
    bits, integer = _sample_type(tags, model, codec)
    _check_whole(tags, size)
    record = Record({})
    if tags.data(_SOFTWARE).rstrip(b"\0") == SOFTWARE.encode():
        record = read_record(tags.data(_DESCRIPTION).rstrip(b"\0"))
    chromaticities = tags.numbers(_PRIMARIES) + tags.numbers(_WHITE)
    origin = Origin(
        "TIFF",
        bits,
        integer,
        alpha=_alpha(tags, integer, record),
        video_range=model == _RGB and tags.numbers(_BLACK_AND_WHITE)[:2] == video_codes(bits),
        compression=codec,
        ours=bool(record.attributes),
        colour=ColourTags(
            icc=tags.data(_ICC),
            exif=exif_space(tags),
            chromaticities=chromaticities if len(chromaticities) == 8 else (),
        ),
        likely_space=likely_space(bits, integer),
    )
    height = tags.number(_HEIGHT, 0)
    rows = min(height, _rows_at_once(tags, model, codec) or height)
    return Survey(origin, tags.number(_WIDTH, 0), height, rows, record.attributes, model == _WHITE_IS_ZERO)


def _check_model(tags: Directory, model: int) -> None:
    if _DNG_VERSION in tags:
        raise unsupported("TIFF", "camera raw data (DNG)", "as RGB from a raw converter")
    if model not in (_WHITE_IS_ZERO, _BLACK_IS_ZERO, _RGB, _PALETTE, _YCBCR):
        raise unsupported("TIFF", _OTHER_MODELS.get(model, f"colour model {model}"), "as RGB")
    if tags.number(_DEPTH, 1) > 1:
        raise unsupported("TIFF", "a volume", "as flat pictures")
    samples = tags.number(_SAMPLES, 1)
    if model == _YCBCR and tags.number(_ORIENTATION, 1) != 1:  # the library would turn it, and still say to
        raise unsupported("TIFF", "Y'CbCr that is not upright", "as RGB")
    if model == _PALETTE and samples > 1:
        raise unsupported("TIFF", "a palette and alpha", "as RGBA")
    if model in (_WHITE_IS_ZERO, _BLACK_IS_ZERO) and samples > 2:
        raise unsupported("TIFF", f"{samples} channels that are not RGB", "as RGB")


def _codec(tags: Directory) -> str:
    number = tags.number(_COMPRESSION, 1)
    if number not in _CODECS:
        what = f"{_OTHER_CODECS[number]} compression" if number in _OTHER_CODECS else f"codec {number}"
        raise unsupported("TIFF", what, "uncompressed, or with ZIP or LZW")
    codec = _CODECS[number]
    if (
        codec in ("none", "packbits") and tags.number(_PREDICTOR, 1) > 1
    ):  # readers disagree on whether it counts
        raise unsupported("TIFF", "a predictor without ZIP or LZW", "with one of those, or with no predictor")
    return codec


def _has_compressed_planes(tags: Directory, codec: str) -> bool:
    return tags.number(_PLANAR, 1) == _SEPARATE and tags.number(_SAMPLES, 1) > 1 and codec != "none"


def _sample_type(tags: Directory, model: int, codec: str) -> tuple[int, bool]:
    """The bits in a sample, and whether it is an integer."""
    usual = "with unsigned samples of 8 or 16 bits, or as float"
    if len(set(tags.numbers(_BITS))) > 1 or len(set(tags.numbers(_SAMPLE_FORMAT))) > 1:
        raise unsupported("TIFF", "channels of different types", usual)
    bits, kind = tags.number(_BITS, 1), tags.number(_SAMPLE_FORMAT, _UNSIGNED)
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
    offsets = tags.numbers(_TILE_OFFSETS) or tags.numbers(_STRIP_OFFSETS)
    if max(offsets, default=0) >= size:
        raise DamagedFileError("this TIFF is cut short")


def _alpha(tags: Directory, integer: bool, record: Record) -> str:
    if tags.number(_EXTRA_SAMPLES, 0) == _UNASSOCIATED:
        return STRAIGHT_ALPHA
    if record.attributes:
        return record.alpha
    return ENCODED_ALPHA if integer else LIGHT_ALPHA


def _rows_at_once(tags: Directory, model: int, codec: str) -> int:
    """0 for the whole picture, which is how the library reads Y'CbCr that is not JPEG."""
    if model == _YCBCR and codec != "jpeg":
        return 0
    if _TILE_HEIGHT in tags:
        return tags.number(_TILE_HEIGHT, 0)
    # It has one decoder for all the planes, which cannot go back into a strip that it has left.
    if _has_compressed_planes(tags, codec):
        return tags.number(_ROWS_PER_STRIP, 0)
    return 1
