"""Pictures as markup that needs no other file."""

import base64
import html
import io

from aces_cli.jobs.preview.coding import Picture
from aces_cli.jobs.preview.files import write_jpeg
from aces_cli.jobs.preview.png import write_png

_MOST_PNG_BYTES = 330_000


def image(picture: Picture, alt: str, *, exact: bool = False) -> str:
    """An `exact` picture is a PNG, unless that is large."""
    kind, stream = "png", io.BytesIO()
    if exact:
        write_png(stream, picture, None, "")
    if not exact or stream.tell() > _MOST_PNG_BYTES:
        kind, stream = "jpeg", io.BytesIO()
        write_jpeg(stream, picture, None, "")
    data = base64.b64encode(stream.getvalue()).decode()
    return f'<img alt="{html.escape(alt)}" src="data:image/{kind};base64,{data}">'


def figure(content: str, caption: str) -> str:
    """Both are markup already."""
    return f"<figure>{content}<figcaption>{caption}</figcaption></figure>"
