"""What a picture is to be, with every name resolved."""

from typing import NamedTuple

from aces_cli.colour.looks import Look
from aces_cli.colour.spaces import HALF_MAX, OcioConfig
from aces_cli.findings import Finding
from aces_cli.jobs.looks.grading import Display
from aces_cli.jobs.preview.coding import PLAIN, Coding
from aces_cli.jobs.preview.faultmap import CODES
from aces_cli.jobs.preview.layout import Fit, Size
from aces_cli.meaning.layers import LayerRules
from aces_cli.meaning.tags import SourceRule


class PreviewOptions(NamedTuple):
    source: SourceRule
    view: Display
    size: Size
    fit: Fit = "shrink"
    coding: Coding = PLAIN
    exact: bool = False
    """Never use the table for the output transform."""
    upright: bool = False
    """Turn the picture as its orientation tag says."""
    exposure: float = 0.0
    layer: str | None = None
    looks: tuple[Look, ...] = ()
    findings: tuple[Finding, ...] = ()
    named_config: OcioConfig | None = None
    """The config that was given as an option, and so is expected to be used."""
    faults: bool = False
    limits: tuple[float, float] = (-HALF_MAX, HALF_MAX)
    layers: LayerRules = LayerRules()
    marked: tuple[str, ...] = CODES
    """The faults that a fault map shows."""
    holding: tuple[int, str] | None = None
    """A part and a channel: show the layer that holds it."""
