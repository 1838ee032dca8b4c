"""What kind of file a name promises."""

import os

from aces_cli.raster.formats import format_named

_UNREAD_IMAGES = (
    "ari arx astc avif bmp cin cr2 cr3 dds dng gif heic heif ico iff j2c j2k jp2 jxl ktx ktx2 nef pam pbm "
    "pfm pgm pic pnm ppm psb psd ptex ptx qoi rat rgbe rla rstexbin sgi tex tga tx webp"
)
_OTHER_FILES = (
    "avi braw m4v mkv mov mp4 mpg mxf r3d webm wmv "
    "3dl ale amf cc ccc cdl clf csp csv ctf cube edl gz htm html json mhl ocio pdf spi1d spi3d tar toml txt "
    "xlsx xml zip"
)
_UNREAD_IMAGE_SUFFIXES = {f".{name}" for name in _UNREAD_IMAGES.split()}
_OTHER_SUFFIXES = {f".{name}" for name in _OTHER_FILES.split()}


def suffix_of(name: str) -> str:
    return os.path.splitext(name)[1].lower()


def names_an_image(name: str) -> bool:
    """Whether or not we can read its format."""
    return format_named(name) is not None or suffix_of(name) in _UNREAD_IMAGE_SUFFIXES


def names_a_file(name: str) -> bool:
    """A directory may have a dot in its name too, as `sh010.v002` does."""
    return names_an_image(name) or suffix_of(name) in _OTHER_SUFFIXES
