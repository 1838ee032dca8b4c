"""Comparing one pair of files."""

import os
from contextlib import ExitStack
from dataclasses import replace
from typing import NamedTuple

from aces_cli.errors import naming
from aces_cli.exr.part import Part
from aces_cli.findings import ERROR, WARNING, Finding
from aces_cli.jobs.check.records import FileReport
from aces_cli.jobs.compare.measure import Worst
from aces_cli.jobs.compare.pairing import Placed, attribute_findings, pair_layers, window_findings
from aces_cli.jobs.compare.pixels import Heat, PartComparison, Tally
from aces_cli.jobs.compare.routes import Terms, choose_routes
from aces_cli.jobs.samples import Route
from aces_cli.meaning.layers import classify
from aces_cli.meaning.tags import unread_images
from aces_cli.raster.opening import Image, open_image
from aces_cli.wording import Figure, Phrase

__all__ = ["CompareJob", "Terms"]


class CompareJob(NamedTuple):
    path: str
    other: str
    other_shown: str
    terms: Terms

    def run(self, threads: int, heat: Heat | None = None) -> FileReport:
        with ExitStack() as stack:
            first = stack.enter_context(open_image(self.path))
            with naming(Figure(self.other_shown)):
                second = stack.enter_context(open_image(self.other))
            return self._compare(first, second, threads, heat)

    def _compare(self, first: Image, second: Image, threads: int, heat: Heat | None) -> FileReport:
        # One name for both, so that a copy under another name keeps its role.
        a, b = (
            classify(image.parts, self.terms.layers, os.path.basename(self.path))[0]
            for image in (first, second)
        )
        pairs, findings = pair_layers((first.parts, second.parts), (a, b))
        for image in (first, second):
            findings += unread_images(image.parts[0]) + _rounded(image.parts[0], self.terms.tolerance)
        groups: dict[tuple[int, int], list[tuple[Placed, Placed]]] = {}
        for pair in pairs:
            groups.setdefault((pair[0].part, pair[1].part), []).append(pair)
        pixels = differing = 0
        worst: list[tuple[Worst, str]] = []
        for (i, j), group in groups.items():
            findings += window_findings(i, first.parts[i], second.parts[j])
            findings += (
                attribute_findings(i, first.parts[i], second.parts[j]) if self.terms.attributes else ()
            )
            coloured = any(x.layer.colour and y.layer.colour for x, y in group)
            routes = Route([]), Route([])
            if coloured:
                routes, remarks = choose_routes(((first.parts, i), (second.parts, j)), self.terms)
                findings += remarks
            comparison = PartComparison((first, second), group, routes, self.terms.tolerance, heat)
            comparison.run(threads)
            pixels, differing = pixels + comparison.pixels, differing + comparison.differing
            for (code, layer), tally in comparison.tallies.items():
                findings.append(replace(_finding(code, layer, tally, comparison.pixels), part=i))
                worst += [(tally.worst, layer)] if tally.worst else []
        difference: dict[str, object] = {
            "pixels": differing,
            "share": differing / pixels if pixels else 0.0,
            "worst": None,
        }
        if worst:
            most, layer = max(worst)
            difference["worst"] = {**most._asdict(), "layer": layer, "stops": most.stops}
        return FileReport(
            tuple(dict.fromkeys(findings)), extra={"other": self.other_shown, "difference": difference}
        )


def _rounded(part: Part, tolerance: float) -> list[Finding]:
    """Samples are read as floats, which hold 24 bits."""
    if tolerance or not (part.origin and part.origin.integer and part.origin.bits > 24):
        return []
    cause = f"the samples of a {part.origin} are compared only to 24 bits"
    return [Finding("rounded", WARNING, cause, "compare the files' checksums to be sure")]


def _finding(code: str, layer: str, tally: Tally, pixels: int) -> Finding:
    what = f"NaN or Inf in {layer} differs" if code == "nan-differs" else f"{layer} differs"
    where = ""
    if worst := tally.worst:
        stops = f", {worst.stops:+.3g} stops" if worst.stops is not None and code == "pixels-differ" else ""
        where = f", worst at x={worst.x} y={worst.y}: {worst.a:.6g} against {worst.b:.6g}{stops}"
    cause = Phrase(
        "{what} in {share:.3g} % of the pixels{where}",
        what=what,
        share=100 * tally.pixels / pixels,
        where=Figure(where),
    )
    return Finding(code, ERROR, cause, count=tally.pixels, first=tally.first)
