"""The header of a DPX (SMPTE ST 268): its fields as attributes, and attributes as its fields."""

import re
import struct
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from aces_cli.errors import AcesError
from aces_cli.exr.attributes import Attribute, to_bytes
from aces_cli.exr.part import Part
from aces_cli.exr.timecode import nearest_rate, television_bits
from aces_cli.raster.formats import video_codes
from aces_cli.raster.layout import ORIENTATION, SOFTWARE, readable, record_of
from aces_cli.wording import Phrase

Fields = dict[str, Any]

GENERIC_SIZE, HEADER_SIZE, USER_ID_SIZE = 1664, 2048, 32
MOST_USER_BYTES = 1 << 20
UNDEFINED = 0xFFFFFFFF
LUMA, RGB, RGBA, ABGR = 6, 50, 51, 52
PACKED, FILLED_A, FILLED_B = 0, 1, 2

# Each field's offset in the header, and its form.
_FIELDS = {
    "image offset": (4, "I"),
    "version": (8, "8s"),
    "file size": (16, "I"),
    "ditto": (20, "I"),
    "generic size": (24, "I"),
    "industry size": (28, "I"),
    "user size": (32, "I"),
    "file name": (36, "100s"),
    "date": (136, "24s"),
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
    "x offset": (1408, "I"),
    "y offset": (1412, "I"),
    "original width": (1424, "I"),
    "original height": (1428, "I"),
    "input device": (1556, "32s"),
    "aspect across": (1628, "I"),
    "aspect down": (1632, "I"),
    "film maker": (1664, "2s"),
    "film type": (1666, "2s"),
    "perforation": (1668, "2s"),
    "prefix": (1670, "6s"),
    "count": (1676, "4s"),
    "film format": (1680, "32s"),
    "film rate": (1724, "f"),
    "timecode": (1920, "I"),
    "user bits": (1924, "I"),
    "video rate": (1940, "f"),
    "black level": (1952, "f"),
    "white level": (1964, "f"),
}
# The text fields, as offsets and lengths. They are zeros when undefined, where numbers are all ones.
_TEXTS = ((36, 624), (1432, 188), (1664, 48), (1732, 132), *((820 + 72 * n, 32) for n in range(8)))
_USER_DEFINED, _PRINTING_DENSITY, _LINEAR, _LOGARITHMIC, _ADX = 0, 1, 2, 3, 13
_VIDEO_TRANSFERS = {4: "video", 5: "SMPTE 274M video", 6: "Rec.709 video", 7: "Rec.601 video"}
_VIDEO_TRANSFERS |= {8: "Rec.601 video", 9: "NTSC video", 10: "PAL video"}
_EXIF_ORIENTATIONS = (1, 2, 4, 3, 5, 6, 8, 7)
_ADX_IDS = {10: "ocio:adx10_apd_scene", 16: "ocio:adx16_apd_scene"}
# In the order of OpenEXR's keycode, which ends with the perforations in a frame and in a count.
_KEYCODE_FIELDS = ("film maker", "film type", "prefix", "count", "perforation")
# The name that we write for a film format, what marks it in other writers' names, and its perforations.
_FILM_FORMATS = (
    ("8kimax", r"imax|15.?perf", (15, 120)),
    ("VistaVision", r"vista|kvv|8.?perf", (8, 64)),
    ("65mm 5perf", r"65.?mm|5.?perf", (5, 120)),
    ("16mm", r"16.?mm|super.?16", (1, 20)),
    ("3perf", r"3.?perf", (3, 64)),
    ("2perf", r"2.?perf", (2, 64)),
    ("4perf", r"", (4, 64)),
)
# Grading systems put the reel in the field for the input device, and scanners their own name.
_SCANNER = (
    r"(?i)scan|telecine|datacine|spirit|north.?light|lasergraphics|^(the )?director\b|cintel|imagica|imager"
    r"|golden.?eye|kinetta|oxberry|filmlight|^(arri|dft|kodak|thomson|philips|grass valley|mwa)\b"
)
_REEL_WORD = r"(?i)^[a-z]{0,2}\d{3}|reel|roll|\bre.?scan"


def parse(header: bytes) -> Fields:
    """`header` has at least the generic part. What the file lacks of the industry's part is undefined."""
    order = byte_order(header)
    (start,) = struct.unpack_from(order + "I", header, 4)
    whole = header[: max(start, GENERIC_SIZE)].ljust(HEADER_SIZE, b"\xff")
    return {name: struct.unpack_from(order + form, whole, at)[0] for name, (at, form) in _FIELDS.items()}


def byte_order(header: bytes) -> str:
    return ">" if header.startswith(b"SDPX") else "<"


def text_of(field: bytes) -> str:
    return readable(field.split(b"\0")[0].strip(b" \xff"))


def states_video_range(fields: Fields) -> bool:
    """Log files state reference codes too, such as 95 and 685, but those are not a range."""
    if fields["transfer"] in (_PRINTING_DENSITY, _LOGARITHMIC, _ADX):
        return False
    stated = {(fields["low code"], fields["high code"]), (fields["black level"], fields["white level"])}
    return bool(stated & {video_codes(fields["bits"]), video_codes(10)})


def stated_transfer(fields: Fields) -> str:
    """What the header says of the space, which is never enough to convert by."""
    names = {_PRINTING_DENSITY: "printing density", _LOGARITHMIC: "logarithmic", _ADX: "ADX"}
    name = {**names, _LINEAR: "linear, as many do wrongly", **_VIDEO_TRANSFERS}.get(fields["transfer"])
    return f"that it is {name}" if name else ""


def stated_crop(fields: Fields) -> str:
    """Scanners state their whole gate in these fields, so they do not make a display window."""
    x, y, width, height = (
        fields[name] for name in ("x offset", "y offset", "original width", "original height")
    )
    fits = x + fields["width"] <= width < UNDEFINED and y + fields["height"] <= height < UNDEFINED
    if not fits or (width, height) == (fields["width"], fields["height"]):
        return ""
    return f"its place at {x}, {y} in an original of {width}x{height}"


def likely_space(fields: Fields) -> str:
    film = f"ADX{16 if fields['bits'] == 16 else 10}"
    if fields["transfer"] == _PRINTING_DENSITY and fields["bits"] in _ADX_IDS:
        return f"for a film scan, {film}"
    if fields["transfer"] in _VIDEO_TRANSFERS:
        return "g24_rec709 for graded Rec.709 video, or camera_rec709 for a camera's"
    return f'a camera log such as "ARRI LogC4", or {film} for a film scan'


def attributes_of(fields: Fields) -> dict[str, Attribute]:
    attributes = {}
    rate = next((fields[name] for name in ("film rate", "video rate") if 1 <= fields[name] <= 1000), None)
    if rate:
        attributes["framesPerSecond"] = Attribute.of("rational", *nearest_rate(rate).as_integer_ratio())
    # Nuke writes 0 for both when it has neither.
    if fields["timecode"] != UNDEFINED and (fields["timecode"] or rate):
        user_bits = 0 if fields["user bits"] == UNDEFINED else fields["user bits"]
        attributes["timeCode"] = Attribute.of("timecode", fields["timecode"], user_bits)
    if all(0 < fields[name] < UNDEFINED for name in ("aspect across", "aspect down")):
        aspect = fields["aspect across"] / fields["aspect down"]
        attributes["pixelAspectRatio"] = Attribute.of("float", aspect)
    if device := text_of(fields["input device"]):
        is_scanner = re.search(_SCANNER, device) and not re.search(_REEL_WORD, device)
        attributes["dpx:InputDevice" if is_scanner else "reelName"] = Attribute.string(device)
    if keycode := _keycode(fields):
        attributes["keyCode"] = keycode
    elif edge_code := _edge_code(fields):
        attributes["dpx:FilmEdgeCode"] = Attribute.string(edge_code)
    if 0 < fields["orientation"] < len(_EXIF_ORIENTATIONS):
        attributes[ORIENTATION] = Attribute.of("int", _EXIF_ORIENTATIONS[fields["orientation"]])
    if fields["transfer"] == _ADX and fields["bits"] in _ADX_IDS:
        attributes["colorInteropID"] = Attribute.string(_ADX_IDS[fields["bits"]])
    return attributes


def _edge_code(fields: Fields) -> str:
    """As text, for one with letters, which OpenEXR's keycode cannot hold."""
    text = " ".join(filter(None, (text_of(fields[name]) for name in _KEYCODE_FIELDS)))
    return text if text.isascii() and text.isprintable() and text.strip("0 ") else ""


def _keycode(fields: Fields) -> Attribute | None:
    """Writers that have none leave the fields empty, or fill them with the digit 0."""
    texts = [text_of(fields[name]) or "0" for name in _KEYCODE_FIELDS]
    if not all(text.isascii() and text.isdigit() for text in texts):
        return None
    maker, stock, prefix, count, perforation = map(int, texts)
    if not (maker or stock or prefix or count):
        return None
    film = text_of(fields["film format"]).lower()
    perforations = next(sizes for _, mark, sizes in _FILM_FORMATS if re.search(mark, film))
    return Attribute.of("keycode", maker, stock, prefix, count, perforation, *perforations)


def _keycode_fields(part: Part) -> Fields:
    """Nothing if a number has too many digits for its field. Our record holds it all the same."""
    numbers = part.numbers("keyCode", "keycode")
    if numbers is None:
        return {}
    fields = {}
    for name, number in zip(_KEYCODE_FIELDS, numbers):
        digits = struct.calcsize(_FIELDS[name][1])
        if not 0 <= number < 10**digits:
            return {}
        fields[name] = b"%0*d" % (digits, number)
    film = next((name for name, _, sizes in _FILM_FORMATS if sizes[0] == numbers[-2]), "")
    return {**fields, "film format": film.encode()}


def _described(part: Part, bits: int) -> Fields:
    """The fields that other programs read in place of our record."""
    (orientation,) = part.numbers(ORIENTATION, "int") or (1,)
    transfer = _ADX if part.text("colorInteropID") == _ADX_IDS.get(bits, "") else _USER_DEFINED
    across, down = Fraction(part.pixel_aspect).limit_denominator(10_000).as_integer_ratio()
    device = to_bytes(part.text("reelName") or part.text("dpx:InputDevice") or "")
    fields = {
        "orientation": _EXIF_ORIENTATIONS.index(orientation) if orientation in _EXIF_ORIENTATIONS else 0,
        "transfer": transfer,
        "colorimetric": transfer,
        "input device": readable(device).encode()[:31].decode(errors="ignore").encode(),  # whole letters
        "aspect across": across,
        "aspect down": down,
        **_keycode_fields(part),
    }
    if part.frame_rate:
        fields["film rate"] = fields["video rate"] = part.frame_rate
    if timecode := part.numbers("timeCode", "timecode"):
        time, fields["user bits"] = timecode
        fields["timecode"] = television_bits(time, part.frame_rate)
    return fields


def saved_again(fields: Fields) -> bool:
    """OpenImageIO keeps our name and record on other pixels. Unlike us, it stamps a file name and a date."""
    return bool(text_of(fields["file name"]) or text_of(fields["date"]))


def with_edits(fields: Fields, recorded: Part) -> Mapping[str, Attribute]:
    """The attributes of our record, but the header's own wherever it has been edited since."""
    ours = parse(
        _packed({"image offset": HEADER_SIZE, "bits": fields["bits"], **_described(recorded, fields["bits"])})
    )
    if fields["transfer"] != ours["transfer"]:
        return {}
    written, found = attributes_of(ours), attributes_of(fields)
    # Release 0.2.0 wrote OpenEXR's timecode bits as they were, and might cut a reel's name within a letter.
    if fields["input device"].rstrip(b"\0") == to_bytes(recorded.text("reelName") or "")[:31]:
        found.pop("reelName", None)
    if fields["timecode"] == (recorded.numbers("timeCode", "timecode") or [None])[0]:
        found.pop("timeCode", None)
    return {
        **recorded.attributes,
        **{name: value for name, value in found.items() if written.get(name) != value},
    }


def header_for(part: Part, bits: int, row_bytes: int) -> bytes:
    """All that comes before the pixels of a big-endian file that is filled by method A."""
    user = SOFTWARE.encode().ljust(USER_ID_SIZE, b"\0") + record_of(part).encode()
    if len(user) > MOST_USER_BYTES:
        raise AcesError(
            "the attributes are too large for a DPX header", Phrase("leave some out with {--unset}")
        )
    start = -(-(HEADER_SIZE + len(user)) // 8192) * 8192
    window = part.display_window
    size = start + row_bytes * window.height
    if size >= UNDEFINED:
        raise AcesError("a DPX holds less than 4 GiB", "write this picture as an EXR")
    fields = {
        "image offset": start,
        "data offset": start,
        "version": b"V2.0",
        "file size": size,
        "ditto": 1,
        "generic size": GENERIC_SIZE,
        "industry size": HEADER_SIZE - GENERIC_SIZE,
        "user size": len(user),
        "creator": SOFTWARE.encode(),
        "elements": 1,
        "width": window.width,
        "height": window.height,
        "signed": 0,
        "low code": 0,
        "high code": (1 << bits) - 1,
        "descriptor": RGB if len(part.channels) == 3 else RGBA,
        "bits": bits,
        "packing": PACKED if bits == 16 else FILLED_A,
        "run-length": 0,
        "line padding": 0,
        "image padding": 0,
        **_described(part, bits),
    }
    return (_packed(fields) + user).ljust(start, b"\0")


def _packed(fields: Fields) -> bytes:
    header = bytearray(b"SDPX".ljust(HEADER_SIZE, b"\xff"))
    for at, length in _TEXTS:
        header[at : at + length] = bytes(length)
    for name, value in fields.items():
        at, form = _FIELDS[name]
        struct.pack_into(">" + form, header, at, value)
    return bytes(header)
