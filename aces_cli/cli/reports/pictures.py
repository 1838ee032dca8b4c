"""Pictures as markup that needs no other file."""

import base64
import html

import imageio.v3 as iio

from aces_cli.jobs.preview.coding import Picture

_MOST_PNG_BYTES = 330_000


def image(picture: Picture, alt: str, *, exact: bool = False) -> str:
    """An `exact` picture is a PNG, unless that is large."""
    kind, data = "png", b""
    if exact:
        data = iio.imwrite("<bytes>", picture, plugin="pillow", extension=".png", compress_level=3)
    if not exact or len(data) > _MOST_PNG_BYTES:
        # Full-resolution chroma, or a fault's colour would be smeared away.
        kind = "jpeg"
        data = iio.imwrite("<bytes>", picture, plugin="pillow", extension=".jpg", quality=92, subsampling=0)
    return f'<img alt="{html.escape(alt)}" src="data:image/{kind};base64,{base64.b64encode(data).decode()}">'


def figure(content: str, caption: str) -> str:
    """Both are markup already."""
    return f"<figure>{content}<figcaption>{caption}</figcaption></figure>"
