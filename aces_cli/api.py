"""The public Python API, re-exported by `aces_cli`. Every failure is an `AcesError`."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aces_cli.colour import matrices
from aces_cli.colour.kernel import Kernel
from aces_cli.colour.lookup import find_space
from aces_cli.colour.pipeline import build_steps
from aces_cli.colour.spaces import Primaries, Space
from aces_cli.colour.steps import evaluate
from aces_cli.errors import UsageError, naming
from aces_cli.exr.compression import find_codec
from aces_cli.jobs import checks, findings
from aces_cli.jobs.convert import ConvertJob
from aces_cli.jobs.layers import LayerRules
from aces_cli.jobs.options import ConvertOptions
from aces_cli.jobs.tags import SourceRule
from aces_cli.jobs.target import Target
from aces_cli.jobs.validate import ValidateJob

Adaptation = Literal["bradford", "cat02", "none"]


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One fault or remark, with the fields of the JSON report."""

    code: str
    severity: str
    message: str
    count: int | None
    part: int | None
    channel: str | None
    first: tuple[int, int] | None


@dataclass(frozen=True, kw_only=True)
class ChannelStats:
    """One channel's finite minimum and maximum, and its counts of faulty values."""

    part: int
    name: str
    role: str
    min: float | None
    max: float | None
    nan: int
    inf: int
    out_of_range: int


@dataclass(frozen=True, kw_only=True)
class ConversionResult:
    """The spaces are None for a file without colour. The findings are warnings and notes."""

    source_space: str | None
    target_space: str | None
    findings: tuple[Finding, ...]


@dataclass(frozen=True, kw_only=True)
class ValidationResult:
    ok: bool
    findings: tuple[Finding, ...]
    channels: tuple[ChannelStats, ...]


def _ocio_config() -> str | None:
    return os.environ.get("OCIO") or None


def _space(name: str) -> Space:
    return find_space(name, _ocio_config())


def _public(found: Sequence[findings.Finding]) -> tuple[Finding, ...]:
    return tuple(Finding(**finding._asdict()) for finding in found)


def _rules(color_layers: Sequence[str], data_layers: Sequence[str]) -> LayerRules:
    return LayerRules(*((g,) if isinstance(g, str) else tuple(g) for g in (color_layers, data_layers)))


def transform(
    rgb: ArrayLike, from_space: str, to_space: str, *, cat: Adaptation = "bradford"
) -> NDArray[np.floating[Any]]:
    """Convert an array whose last axis is R, G, B, into a new one.

    Half and float32 arrays go through the kernels that files do, and come back as float32. Anything
    else is computed and returned in float64.
    """
    steps = build_steps(_space(from_space), _space(to_space), cat)
    pixels = np.asarray(rgb)
    if pixels.shape[-1:] != (3,) or pixels.dtype.kind not in "fiu":
        raise UsageError(
            f"the array is {pixels.dtype} of shape {pixels.shape}; give numbers, shaped (..., 3)"
        )
    planar = pixels.reshape(-1, 3).T
    if pixels.dtype not in (np.float16, np.float32):
        return np.ascontiguousarray(evaluate(steps, planar.astype(np.float64)).T).reshape(pixels.shape)
    result = np.empty(pixels.shape, np.float32)
    Kernel(steps).run(list(planar[:, None]), list(result.reshape(-1, 3).T[:, None]))
    return result


def npm(
    space: str | None = None,
    *,
    primaries: Sequence[Sequence[float]] | None = None,
    white: Sequence[float] | None = None,
) -> NDArray[np.float64]:
    """The RGB to XYZ matrix (SMPTE RP 177) of a named space, or of three (x, y) primaries and a white.

    With no arguments it is that of ACES2065-1.
    """
    if primaries is None and white is None:
        return matrices.space_npm(_space(space or "ACES2065-1"))
    points = [*(() if primaries is None else primaries), () if white is None else white]
    if space or [np.size(point) for point in points] != [2] * 4:
        raise UsageError("give either a space, or three (x, y) primaries and an (x, y) white")
    return matrices.npm(Primaries.from_numbers(tuple(float(n) for point in points for n in point)))


def convert_file(
    source: str | os.PathLike[str],
    output: str | os.PathLike[str],
    to_space: str,
    *,
    from_space: str | None = None,
    cat: Adaptation = "bradford",
    pixel_type: Literal["half", "float"] | None = None,
    compression: str | None = None,
    nonfinite: Literal["keep", "fix", "error"] = "keep",
    clamp_negative: bool = False,
    unpremultiply: bool = False,
    gamut_compress: bool = False,
    container: bool = False,
    drop_extra: bool = False,
    color_layers: Sequence[str] = (),
    data_layers: Sequence[str] = (),
    overwrite: bool = False,
    threads: int = 1,
) -> ConversionResult:
    """Convert one OpenEXR file as `aces convert` does. An untagged file needs `from_space`."""
    options = ConvertOptions(
        source=SourceRule(_space(from_space) if from_space else None, ocio_config=_ocio_config()),
        target=_space(to_space),
        cat=cat,
        pixel_type=pixel_type,
        codec=find_codec(compression) if compression else None,
        clamp_negative=clamp_negative,
        nonfinite=nonfinite,
        unpremultiply=unpremultiply,
        gamut_compress=gamut_compress,
        container=container,
        drop_extra=drop_extra,
        layers=_rules(color_layers, data_layers),
    ).checked()
    path = os.fspath(source)
    with naming(path):
        outcome = ConvertJob(path, Target.at(os.fspath(output), replace=overwrite), options).run(threads)
    return ConversionResult(
        source_space=outcome.source_space,
        target_space=outcome.target_space,
        findings=_public(outcome.findings),
    )


def validate_file(
    path: str | os.PathLike[str],
    *,
    profile: Literal["studio", "st2065-4"] | None = None,
    minimum: float | None = None,
    maximum: float | None = None,
    max_outside_ap1: float | None = None,
    strict: bool = False,
    color_layers: Sequence[str] = (),
    data_layers: Sequence[str] = (),
    threads: int = 1,
) -> ValidationResult:
    """Check one file as `aces validate-range` does, or with a profile as `aces validate-delivery` does.

    A file that cannot be read gives the finding `unreadable`, not an exception.
    """
    options = checks.CheckOptions(
        minimum=minimum,
        maximum=maximum,
        max_outside_ap1=max_outside_ap1,
        profile=profile,
        layers=_rules(color_layers, data_layers),
        ocio_config=_ocio_config(),
    ).checked()
    report = ValidateJob(os.fspath(path), os.path.basename(path), options).run(threads)
    return ValidationResult(
        ok=findings.passes(report.findings, strict),
        findings=_public(report.findings),
        channels=tuple(ChannelStats(**stats._asdict()) for stats in report.channels),
    )
