"""A sequence's minimum and maximum colour value over its frames, as inline SVG."""

import math
from collections.abc import Sequence

from aces_cli.batch.report import CheckedFile

_WIDTH, _HEIGHT = 900, 220
_LEFT, _RIGHT, _TOP, _BOTTOM = 64, 24, 14, 42
_MOST_POINTS = 400
_TICKS = [0.0] + [sign * 10.0**power for power in range(-1, 39) for sign in (1, -1)]


def _scale(value: float) -> float:
    """Linear near zero and logarithmic beyond, so that -0.01 and 60000 both show."""
    return math.asinh(value / 0.05)


def _extremes(files: Sequence[CheckedFile]) -> tuple[float, float] | None:
    colour = [stats for file in files for stats in file.channels if stats.role == "colour"]
    values = [value for stats in colour for value in (stats.min, stats.max) if value is not None]
    return (min(values), max(values)) if values else None


def range_plot(files: Sequence[CheckedFile]) -> str:
    """A long sequence is drawn as the envelope of groups of frames, so a single spike still shows."""
    size = max(1, -(-len(files) // _MOST_POINTS))
    groups = [files[start : start + size] for start in range(0, len(files), size)]
    points = [(group[0].frame.number or 0, *found) for group in groups if (found := _extremes(group))]
    if not points:
        return ""
    first, last = files[0].frame.number or 0, files[-1].frame.number or 0
    bottom = _scale(min(0.0, *(low for _, low, _ in points))) - 0.3
    top = _scale(10 ** math.ceil(math.log10(max(1.0, *(high for _, _, high in points))))) + 0.3

    def x(frame: int) -> float:
        share = (frame - first) / (last - first) if last > first else 0.5
        return round(_LEFT + share * (_WIDTH - _LEFT - _RIGHT), 1)

    def y(value: float) -> float:
        return round(_TOP + (top - _scale(value)) / (top - bottom) * (_HEIGHT - _TOP - _BOTTOM), 1)

    shapes = []
    drawn: list[float] = []
    for tick in _TICKS:
        if bottom <= _scale(tick) <= top and all(abs(y(tick) - other) > 14 for other in drawn):
            drawn.append(y(tick))
            shapes.append(f'<path class="grid" d="M{_LEFT} {y(tick)}H{_WIDTH - _RIGHT}"/>')
            shapes.append(f'<text x="{_LEFT - 8}" y="{y(tick) + 4}" text-anchor="end">{tick:g}</text>')
    for name, column in (("min", 1), ("max", 2)):
        line = " ".join(f"{x(point[0])},{y(point[column])}" for point in points)
        dots = points if len(points) <= 60 else []
        shapes.append(f'<polyline class="{name}" points="{line}"/>')
        shapes += [f'<circle class="{name}" cx="{x(dot[0])}" cy="{y(dot[column])}" r="2"/>' for dot in dots]
    base = _HEIGHT - _BOTTOM
    failing = (next((file for file in group if not file.ok), None) for group in groups)
    shapes += [
        f'<path class="failed" d="M{x(file.frame.number or 0)} {base + 4}v10"/>' for file in failing if file
    ]
    if files[0].frame.number is not None:
        for frame in sorted({first + round((last - first) * n / 5) for n in range(6)}):
            shapes.append(f'<text x="{x(frame)}" y="{base + 32}" text-anchor="middle">{frame}</text>')
    return (
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="Minimum and maximum over the frames">'
        f'{"".join(shapes)}</svg><p class="key">'
        '<b class="max">Maximum</b> and <b class="min">minimum</b> finite '
        'colour value by frame; <b class="failed">ticks</b> mark failed frames.</p>'
    )
