"""A comparison's page: the worst pairs side by side, with a heat map of each."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from aces_cli.batch.report import CheckedFile, Report
from aces_cli.cli.reports.page import html_page, text
from aces_cli.cli.reports.pictures import figure, image
from aces_cli.colour.ocio.views import find_view
from aces_cli.colour.spaces import ACES2065_1
from aces_cli.errors import AcesError
from aces_cli.jobs.compare.job import CompareJob
from aces_cli.jobs.compare.pixels import Heat
from aces_cli.jobs.compare.routes import sample_rules
from aces_cli.jobs.preview.coding import Picture
from aces_cli.jobs.preview.drawing import caption, padded
from aces_cli.jobs.preview.layout import Size
from aces_cli.jobs.preview.options import PreviewOptions
from aces_cli.jobs.preview.render import render
from aces_cli.meaning.tags import SourceRule, read_tags
from aces_cli.raster.opening import open_image
from aces_cli.sequences.frames import Frame

_MOST_PAIRS = 4
_SIZE = Size(370, 300)
_SCALE = ((0.0, (60, 110, 255)), (0.01, (0, 220, 140)), (0.1, (255, 220, 0)), (1.0, (255, 40, 40)))
"""The colour of a difference above each figure."""


def diff_page(report: Report, jobs: Mapping[Frame, CompareJob]) -> bytes:
    differing = [file for file in report.files if _difference(file).get("pixels")]
    differing.sort(key=lambda file: (_difference(file)["worst"] or {"score": np.inf})["score"], reverse=True)
    pairs = [_side_by_side(file, jobs[file.frame]) for file in differing[:_MOST_PAIRS]]
    terms = next((f"Tolerance {job.terms.tolerance:g}" for job in jobs.values()), "")
    return html_page(report, "ACES comparison", pairs, lambda series: "", terms)


def _difference(file: CheckedFile) -> Any:
    return (file.extra or {}).get("difference") or {}


def _side_by_side(file: CheckedFile, job: CompareJob) -> str:
    difference, terms = _difference(file), job.terms
    worst = difference["worst"]
    try:
        with open_image(job.path) as first, open_image(job.other) as second:
            window = first.parts[0].display_window
            tagged = (read_tags(one.parts, 0, terms.ocio_config).space for one in (first, second))
            assumed = terms.untagged or next(filter(None, tagged), ACES2065_1)
            rules = sample_rules([first.parts[0], second.parts[0]], terms.samples)
        preview = PreviewOptions(
            SourceRule(None, assumed, ocio_config=terms.ocio_config, stated_by="diff"),
            find_view(),
            _SIZE,
            layer=worst["layer"] if worst and worst["layer"] != "rgba" else None,
            layers=terms.layers,
        )
        a, b = (
            render(path, preview._replace(source=preview.source._replace(samples=rule)), 1).picture
            for path, rule in zip((job.path, job.other), rules)
        )
        heat = Heat(window, a.shape[1], a.shape[0])
        job.run(1, heat)
    except AcesError as error:
        return figure("", f"{text(file.frame.path)}: no picture: {text(error)}")
    share = f"{100 * difference['share']:.3g} % of the pixels differ"
    figures = (
        figure(image(a, "First"), text(file.frame.path)),
        figure(image(b, "Second"), text(job.other_shown)),
        figure(image(_heat_map(a, heat), "Heat map", exact=True), share),
    )
    return f'<div class="maps">{"".join(figures)}</div>'


def _heat_map(picture: Picture, heat: Heat) -> Picture:
    """Each cell spreads to its neighbours, so that a lone pixel shows."""
    height, width = heat.cells.shape
    wide = np.pad(heat.cells, 1)
    cells = np.maximum.reduce([wide[y : y + height, x : x + width] for y in range(3) for x in range(3)])
    out = np.repeat((picture.mean(axis=2, keepdims=True) * 0.3).astype(np.uint8), 3, axis=2)
    for least, colour in _SCALE:
        out[cells > least] = colour
    out = padded(out, 200, 0)
    legend = [(colour, f"> {100 * least:g} %") for least, colour in _SCALE]
    return np.concatenate([out, caption(out.shape[1], legend)])
