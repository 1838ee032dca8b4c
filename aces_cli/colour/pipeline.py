"""Choosing the steps that lead from one space to another."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aces_cli.colour.matrices import rgb_to_rgb
from aces_cli.colour.spaces import ACES2065_1, Space, space_with
from aces_cli.colour.steps import ClampNegative, Curve, Matrix, Step, evaluate
from aces_cli.errors import UsageError
from aces_cli.wording import Phrase


class Stage(NamedTuple):
    """A step that works in a space of its own."""

    space: Space
    step: Step
    result: Space | None = None
    """The space that it leaves the pixels in, if that is another."""


def build_steps(
    source: Space,
    target: Space,
    cat: str = "bradford",
    *,
    stages: Sequence[Stage] = (),
    clamp_negative: bool = False,
) -> list[Step]:
    if clamp_negative:
        stages = [*stages, Stage(_without_curve(target), ClampNegative())]
    steps: list[Step] = []
    for space, step, result in stages:
        steps += [*_between(source, space, cat), step]
        source = result or space
    return _merged(steps + _between(source, target, cat))


def look_alike(a: Space, b: Space) -> bool:
    """Whether the same values from 0 to 1 are the same colours in both, to within a profile's rounding."""
    hues = np.concatenate([np.eye(3), np.ones((3, 1))], axis=1)
    values = np.concatenate([hues * level for level in (0.05, 0.2, 0.5, 1.0)], axis=1)
    first, second = (evaluate(build_steps(space, ACES2065_1), values) for space in (a, b))
    return bool(np.allclose(first, second, rtol=0.005, atol=0.001))


def _merged(steps: list[Step]) -> list[Step]:
    """Matrices that follow each other become one."""
    merged: list[Step] = []
    for step in steps:
        if isinstance(step, Matrix) and merged and isinstance(before := merged[-1], Matrix):
            merged[-1] = Matrix(step.values @ before.values, before.source, step.target)
        else:
            merged.append(step)
    return merged


def _without_curve(space: Space) -> Space:
    return space_with(space.primaries) if space.primaries and space.curve else space


def _between(source: Space, target: Space, cat: str) -> list[Step]:
    if source == target:
        return []
    if target.transfer:
        raise UsageError(f"{target.name} can be read but not written", Phrase("choose a space with {--to}"))
    if source.ocio_config or target.ocio_config:
        return _through_ocio(source, target, cat)
    steps: list[Step] = []
    if source.transfer:
        from aces_cli.colour.ocio.transfer import decoding

        steps.append(decoding(source.transfer, str(source.curve)))
    elif source.curve:
        steps.append(Curve(source.curve, encode=False))
    matrix = rgb_to_rgb(source, target, cat)
    if np.abs(matrix - np.eye(3)).max() > 1e-12:
        steps.append(Matrix(matrix, _without_curve(source).name, _without_curve(target).name))
    if target.curve:
        steps.append(Curve(target.curve, encode=True))
    return steps


def _through_ocio(source: Space, target: Space, cat: str) -> list[Step]:
    from aces_cli.colour.ocio.steps import interchange_steps

    if source.ocio_config:
        return [*interchange_steps(source, True), *_between(ACES2065_1, target, cat)]
    return [*_between(source, ACES2065_1, cat), *interchange_steps(target, False)]
