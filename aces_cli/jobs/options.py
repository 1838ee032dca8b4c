"""What a user can ask of a conversion."""

from typing import TYPE_CHECKING, NamedTuple

from aces_cli.colour.spaces import ACES2065_1, Space
from aces_cli.errors import UsageError
from aces_cli.exr.compression import Codec
from aces_cli.jobs.layers import LayerRules
from aces_cli.jobs.tags import SourceRule

if TYPE_CHECKING:
    from aces_cli.colour.cdl import Cdl


class ConvertOptions(NamedTuple):
    source: SourceRule
    target: Space | None
    """None stays in the source's space."""
    cat: str = "bradford"
    pixel_type: str | None = None
    codec: Codec | None = None
    clamp_negative: bool = False
    nonfinite: str = "keep"
    unpremultiply: bool = False
    gamut_compress: bool = False
    grade: "Cdl | None" = None
    container: bool = False
    drop_extra: bool = False
    layers: LayerRules = LayerRules()

    def checked(self) -> "ConvertOptions":
        if self.pixel_type not in (None, "half", "float"):
            raise UsageError(f"unknown pixel type {self.pixel_type!r}; choose half or float")
        if self.nonfinite not in ("keep", "fix", "error"):
            raise UsageError(f"unknown nonfinite policy {self.nonfinite!r}; choose keep, fix or error")
        if self.drop_extra and not self.container:
            raise UsageError("--drop-extra only applies to a container; add --container or leave it out")
        if self.container:
            if self.target not in (None, ACES2065_1):
                raise UsageError("a container holds ACES2065-1 only; change --to, or leave --container out")
            if self.pixel_type == "float" or (self.codec and self.codec.name != "none"):
                raise UsageError("a container is half and uncompressed; leave --type and --compression out")
        return self
