"""Pictures as markup that needs no other file."""

import base64
import html

from aces_cli.jobs.preview.drawing import Picture, encode

_MOST_PNG_BYTES = 330_000


def image(picture: Picture, alt: str, *, exact: bool = False) -> str:
    """An `exact` picture is a PNG, unless that is large."""
    kind, data = "png", encode(picture, ".png") if exact else b""
    if not 0 < len(data) <= _MOST_PNG_BYTES:
        kind, data = "jpeg", encode(picture, ".jpg")
    return f'<img alt="{html.escape(alt)}" src="data:image/{kind};base64,{base64.b64encode(data).decode()}">'


def figure(content: str, caption: str) -> str:
    """Both are markup already."""
    return f"<figure>{content}<figcaption>{caption}</figcaption></figure>"
