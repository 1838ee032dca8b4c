"""How large a picture is, and where it stands in its frame."""

from typing import Literal, NamedTuple

import numpy as np

from aces_cli.exr.attributes import Box
from aces_cli.jobs.preview.coding import Picture

Fit = Literal["shrink", "inside", "fill"]
"""`shrink` never enlarges, and adds no bars. The others give exactly the size, with bars or by cropping."""


class Size(NamedTuple):
    width: int
    height: int

    def __str__(self) -> str:
        return f"{self.width}x{self.height}"


class Axis(NamedTuple):
    """Lengths along the rows, or along the columns."""

    source: int
    scaled: int
    frame: int

    @property
    def reduced(self) -> int:
        """The length after shrinking and before enlarging."""
        return min(self.source, self.scaled)

    @property
    def visible(self) -> range:
        """The scaled picture's pixels that lie in the frame."""
        cropped = max(0, self.scaled - self.frame) // 2
        return range(cropped, cropped + min(self.scaled, self.frame))

    def in_frame(self, pixels: range) -> slice:
        """Where some visible pixels stand in the frame."""
        start = max(0, self.frame - self.scaled) // 2 + pixels.start - self.visible.start
        return slice(start, start + len(pixels))


class Layout(NamedTuple):
    across: Axis
    down: Axis

    @property
    def frame(self) -> Size:
        return Size(self.across.frame, self.down.frame)

    @property
    def reduced(self) -> Size:
        return Size(self.across.reduced, self.down.reduced)


def lay_out(window: Box, pixel_aspect: float, size: Size, fit: Fit) -> Layout:
    """The display window with square pixels, centred."""
    width, height = window.width * min(pixel_aspect, 1), window.height / max(pixel_aspect, 1)
    scales = size.width / width, size.height / height
    scale = {"shrink": min(1, *scales), "inside": min(scales), "fill": max(scales)}[fit]
    scaled = Size(max(1, round(width * scale)), max(1, round(height * scale)))
    frame = scaled if fit == "shrink" else size
    return Layout(
        Axis(window.width, scaled.width, frame.width), Axis(window.height, scaled.height, frame.height)
    )


def is_on_its_side(orientation: int) -> bool:
    return orientation in (5, 6, 7, 8)


def upright(picture: Picture, orientation: int) -> Picture:
    """Turned and mirrored as the TIFF and Exif orientations, 1 to 8, ask."""
    if is_on_its_side(orientation):
        picture = picture.swapaxes(0, 1)
    if orientation in (2, 3, 6, 7):
        picture = picture[:, ::-1]
    if orientation in (3, 4, 7, 8):
        picture = picture[::-1]
    return np.ascontiguousarray(picture)
