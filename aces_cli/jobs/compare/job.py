"""Comparing one pair of files."""

import os
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import NamedTuple

from aces_cli.colour.pipeline import build_steps
from aces_cli.colour.spaces import ACES2065_1, OcioConfig, Space
from aces_cli.colour.steps import Step
from aces_cli.errors import naming
from aces_cli.findings import ERROR, WARNING, Finding
from aces_cli.jobs.check.records import FileReport
from aces_cli.jobs.compare.measure import Worst
from aces_cli.jobs.compare.pairing import Placed, attribute_findings, pair_layers, window_findings
from aces_cli.jobs.compare.pixels import Heat, PartComparison, Tally
from aces_cli.meaning.layers import LayerRules, classify
from aces_cli.meaning.tags import SourceRule, read_tags, source_space
from aces_cli.raster.opening import Image, open_image
from aces_cli.wording import Figure, Phrase


class Terms(NamedTuple):
    tolerance: float
    attributes: bool
    untagged: Space | None
    layers: LayerRules
    ocio_config: OcioConfig | None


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
            steps = self._steps([(first, i), (second, j)], findings) if coloured else ([], [])
            comparison = PartComparison((first, second), group, steps, self.terms.tolerance, heat)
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

    def _steps(
        self, sides: Sequence[tuple[Image, int]], findings: list[Finding]
    ) -> tuple[list[Step], list[Step]]:
        """Into ACES2065-1, whose matrices cancel least. Two files in one linear space are left as they
        are.
        """
        rule, spaces = SourceRule(ocio_config=self.terms.ocio_config), []
        for image, index in sides:
            tagged = read_tags(image.parts, index, rule.ocio_config).evidence
            space, remarks = source_space(image.parts, index, rule) if tagged else (self.terms.untagged, [])
            findings += [finding for finding in remarks if finding.code == "tag-conflict"]
            spaces.append(space)
        a, b = spaces[0] or spaces[1], spaces[1] or spaces[0]
        if a and None in spaces:
            which = "first" if spaces[0] is None else "second"
            findings.append(
                Finding(
                    "untagged",
                    WARNING,
                    f"the {which} has no colour tags, so it is read as {a.name} like the other",
                    Phrase("if that is wrong, give {--from}"),
                )
            )
        if a is None or b is None or (a == b and (a.linear or not self.terms.tolerance)):
            return [], []
        return build_steps(a, ACES2065_1), build_steps(b, ACES2065_1)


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
