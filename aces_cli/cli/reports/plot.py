"""A sequence's minimum and maximum colour value over its frames, as inline SVG."""

import math
from bisect import bisect
from collections.abc import Sequence
from itertools import groupby

from aces_cli.batch.report import CheckedFile, CheckedSeries
from aces_cli.sequences.frames import absent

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


def _holes(series: CheckedSeries) -> list[range]:
    """Runs of missing frames with no other frame inside them."""
    holes = []
    for span in absent((file.frame for file in series.files), series.missing):
        holes += [span] if span.step == 1 else [range(number, number + 1) for number in span]
    return holes


def range_plot(series: CheckedSeries) -> str:
    """A long sequence is drawn as the envelope of groups of frames, so a single spike still shows."""
    files, holes = series.files, _holes(series)[:_MOST_POINTS]
    size = max(1, -(-len(files) // _MOST_POINTS))
    starts = [gap.start for gap in holes]
    runs = [list(run) for _, run in groupby(files, lambda file: bisect(starts, file.frame.number or 0))]
    groups = [run[start : start + size] for run in runs for start in range(0, len(run), size)]
    points = [(group[0].frame.number or 0, *found) for group in groups if (found := _extremes(group))]
    if not points or len(files) + len(holes) == 1:
        return ""
    ends = [files[0].frame.number or 0, files[-1].frame.number or 0, *starts, *(gap[-1] for gap in holes)]
    first, last = min(ends), max(ends)
    bottom = _scale(min(0.0, *(low for _, low, _ in points))) - 0.3
    top = _scale(10 ** math.ceil(math.log10(max(1.0, *(high for _, _, high in points))))) + 0.3

    def x(frame: float) -> float:
        share = (frame - first + 0.5) / (last - first + 1)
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
        for run in (list(run) for _, run in groupby(points, lambda point: bisect(starts, point[0]))):
            line = " ".join(f"{x(point[0])},{y(point[column])}" for point in run)
            dots = run if len(points) <= 60 or len(run) == 1 else []
            shapes.append(f'<polyline class="{name}" points="{line}"/>')
            shapes += [
                f'<circle class="{name}" cx="{x(dot[0])}" cy="{y(dot[column])}" r="2"/>' for dot in dots
            ]
    base = _HEIGHT - _BOTTOM
    for gap in holes:
        left, width = x(gap.start - 0.5), max(2.0, x(gap.stop) - x(gap.start))
        shapes.append(
            f'<rect class="missing" x="{left}" y="{_TOP}" width="{width:.1f}" height="{base - _TOP}"/>'
        )
    failing = (next((file for file in group if not file.ok), None) for group in groups)
    shapes += [
        f'<path class="failed" d="M{x(file.frame.number or 0)} {base + 4}v10"/>' for file in failing if file
    ]
    if files[0].frame.number is not None:
        for frame in sorted({first + round((last - first) * n / 5) for n in range(6)}):
            shapes.append(f'<text x="{x(frame)}" y="{base + 32}" text-anchor="middle">{frame}</text>')
    return (
        '<div class="wide">'
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="Minimum and maximum over the frames">'
        f'{"".join(shapes)}</svg></div><p class="key">'
        '<b class="max">Maximum</b> and <b class="min">minimum</b> finite '
        'colour value by frame; <b class="failed">ticks</b> mark failed frames, and '
        '<b class="missing">bands</b> missing ones.</p>'
    )
