"""Pictures as PNG, JPEG, TIFF or PPM files, and the comment that each keeps."""

import os
import re
import warnings
from typing import BinaryIO

import numpy as np

from aces_cli.colour.signals import Signal
from aces_cli.jobs.preview.coding import Picture
from aces_cli.jobs.preview.icc import profile
from aces_cli.jobs.preview.png import write_png

FORMAT_OF = {".png": "png", ".jpg": "jpeg", ".jpeg": "jpeg", ".tif": "tiff", ".tiff": "tiff", ".ppm": "ppm"}
SUFFIX_OF = {"png": ".png", "jpeg": ".jpg", "tiff": ".tif", "ppm": ".ppm"}

MARK = "aces preview: "
"""How each of our comments starts."""

_PNG_END, _JPEG_END = b"IEND\xaeB`\x82", b"\xff\xd9"
_PPM_HEADER = re.compile(rb"P6\s(?:# ?(.*)\n)?(\d+)\s(\d+)\s(\d+)\s")
_LONGEST_PPM_HEADER = 1 << 16
_ROWS_AT_ONCE = 64


def _write_jpeg(stream: BinaryIO, picture: Picture, signal: Signal | None, comment: str) -> None:
    from PIL import Image

    Image.fromarray(picture).save(
        stream,
        "JPEG",
        quality=92,
        subsampling=0,  # full-resolution chroma, or a fault's colour would be smeared away
        comment=comment,
        icc_profile=profile(signal) if signal else None,
    )


def _write_ppm(stream: BinaryIO, picture: Picture, signal: Signal | None, comment: str) -> None:
    """The format has no place for the signal."""
    height, width = picture.shape[:2]
    stream.write(f"P6\n# {comment}\n{width} {height}\n{np.iinfo(picture.dtype).max}\n".encode("ascii"))
    for top in range(0, height, _ROWS_AT_ONCE):
        stream.write(picture[top : top + _ROWS_AT_ONCE].astype(picture.dtype.newbyteorder(">")).tobytes())


def write_picture(path: str, format: str, picture: Picture, signal: Signal | None, comment: str) -> None:
    """`comment` is one line of ASCII."""
    if format == "tiff":
        from aces_cli.jobs.preview.tiff import write_tiff

        write_tiff(path, picture, signal, comment)
        return
    write = {"png": write_png, "jpeg": _write_jpeg, "ppm": _write_ppm}[format]
    with open(path, "wb") as stream:
        write(stream, picture, signal, comment)


def comment_if_whole(path: str) -> str | None:
    """None if the file is cut short, or is no picture."""
    try:
        with open(path, "rb") as stream:
            return _comment(stream, os.fstat(stream.fileno()).st_size)
    except (OSError, SyntaxError, ValueError):  # Pillow's readers refuse a file with SyntaxError
        return None


def is_bare(path: str) -> bool:
    """Whether a whole picture is an RGB PNG or JPEG that holds nothing but its pixels."""
    from PIL import Image

    try:
        with warnings.catch_warnings(action="ignore"), Image.open(path, formats=["PNG", "JPEG"]) as image:
            extras = [
                name for name, value in image.info.items() if value and not str(name).startswith("jfif")
            ]
            return image.mode == "RGB" and not extras
    except (OSError, Image.DecompressionBombError):
        return False


def is_cut_short(path: str) -> bool:
    """For an image that has no `comment_if_whole`. It may instead be whole, and not of our making."""
    try:
        with open(path, "rb") as stream:
            start, size = stream.read(_LONGEST_PPM_HEADER), os.fstat(stream.fileno()).st_size
            stream.seek(0)
            if MARK.encode() in start:
                return True
            if start.startswith(b"II*\0"):
                directory = int.from_bytes(start[4:8], "little")
                return not 0 < directory < size or _tiff_comment(stream, size) is None
            if start.startswith(b"\x89PNG"):
                return _PNG_END not in stream.read()
            return start.startswith((b"\xff\xd8\xff", b"P6")) and not _decodes(stream)
    except (OSError, SyntaxError, ValueError):
        return False


def _decodes(stream: BinaryIO) -> bool:
    from PIL import Image

    try:
        with warnings.catch_warnings(action="ignore"), Image.open(stream) as image:
            image.load()
    except Image.DecompressionBombError:  # too large to be ours
        return True
    except (OSError, SyntaxError, ValueError):
        return False
    return True


def _comment(stream: BinaryIO, size: int) -> str | None:
    from PIL import JpegImagePlugin, PngImagePlugin

    start = stream.read(_LONGEST_PPM_HEADER)
    if header := _PPM_HEADER.match(start):
        width, height, largest = map(int, header.groups()[1:])
        whole = size == header.end() + width * height * (3 if largest < 256 else 6)
        return (header[1] or b"").decode("latin-1") if whole else None
    stream.seek(-len(_PNG_END), os.SEEK_END)
    end = stream.read()
    stream.seek(0)
    if start.startswith((b"II", b"MM")):
        return _tiff_comment(stream, size)
    if end == _PNG_END:
        return str(PngImagePlugin.PngImageFile(stream).info.get("comment", ""))
    if end.endswith(_JPEG_END):
        return str(JpegImagePlugin.JpegImageFile(stream).info.get("comment", b""), "latin-1")
    return None


def _tiff_comment(stream: BinaryIO, size: int) -> str | None:
    from PIL import TiffImagePlugin

    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)  # which is all that Pillow says of a cut directory
        try:
            tags = TiffImagePlugin.TiffImageFile(stream).tag_v2
        except UserWarning:
            return None
    strips = zip(tags.get(TiffImagePlugin.STRIPOFFSETS, ()), tags.get(TiffImagePlugin.STRIPBYTECOUNTS, ()))
    if any(offset + length > size for offset, length in strips):
        return None
    return str(tags.get(TiffImagePlugin.IMAGEDESCRIPTION, ""))
