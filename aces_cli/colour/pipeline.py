"""Choosing the steps that lead from one space to another."""

import numpy as np

from aces_cli.colour.matrices import rgb_to_rgb
from aces_cli.colour.spaces import ACES2065_1, ACESCCT, ACESCG, Space, space_with
from aces_cli.colour.steps import ClampNegative, Curve, Matrix, Step


def build_steps(
    source: Space,
    target: Space,
    cat: str = "bradford",
    *,
    gamut_compress: bool = False,
    grade: Step | None = None,
    clamp_negative: bool = False,
) -> list[Step]:
    """Gamut compression happens in linear AP1, then the grade in ACEScct, then the clamp."""
    stages: list[tuple[Space, Step]] = []
    if gamut_compress:
        from aces_cli.colour.gamut import GamutCompression

        stages.append((ACESCG, GamutCompression()))
    if grade:
        stages.append((ACESCCT, grade))
    if clamp_negative:
        stages.append((_without_curve(target), ClampNegative()))

    steps: list[Step] = []
    for space, step in stages:
        steps += [*_between(source, space, cat), step]
        source = space
    return steps + _between(source, target, cat)


def _without_curve(space: Space) -> Space:
    return space_with(space.primaries) if space.primaries and space.curve else space


def _between(source: Space, target: Space, cat: str) -> list[Step]:
    if source == target:
        return []
    if source.ocio_config or target.ocio_config:
        return _through_ocio(source, target, cat)
    steps: list[Step] = []
    if source.curve:
        steps.append(Curve(source.curve, encode=False))
    matrix = rgb_to_rgb(source, target, cat)
    if np.abs(matrix - np.eye(3)).max() > 1e-12:
        steps.append(Matrix(matrix, _without_curve(source).name, _without_curve(target).name))
    if target.curve:
        steps.append(Curve(target.curve, encode=True))
    return steps


def _through_ocio(source: Space, target: Space, cat: str) -> list[Step]:
    from aces_cli.colour.ocio import Interchange

    if source.ocio_config:
        return [Interchange.of(source, to_aces=True), *_between(ACES2065_1, target, cat)]
    return [*_between(source, ACES2065_1, cat), Interchange.of(target, to_aces=False)]
