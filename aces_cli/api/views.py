"""The public function that lists displays and views."""

from typing import Any

from aces_cli.jobs import resolve
from aces_cli.settings.base import Path


def list_views(*, ocio_config: Path | None = None) -> list[dict[str, Any]]:
    """`aces views`: each display with its views, as `--json` gives them under `displays`."""
    from aces_cli.colour.ocio.displays import catalogue

    return catalogue(resolve.named_config(ocio_config))
