"""One file as a display-ready picture."""

import os
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aces_cli.colour.identity import identities
from aces_cli.colour.looks import stages_of
from aces_cli.colour.ocio.views import UNDONE, View, view_identity
from aces_cli.colour.pipeline import build_steps
from aces_cli.colour.spaces import ACES2065_1, Space
from aces_cli.exr.part import Part
from aces_cli.exr.reader import open_digested, reading
from aces_cli.findings import NOTE, WARNING, Finding
from aces_cli.jobs.looks.grading import LUT_CLAMPED, Display
from aces_cli.jobs.looks.luts import LutDisplay
from aces_cli.jobs.outcome import Outcome
from aces_cli.jobs.preview.choice import choose_layer
from aces_cli.jobs.preview.coding import Coding, Picture
from aces_cli.jobs.preview.layout import upright
from aces_cli.jobs.preview.options import PreviewOptions
from aces_cli.jobs.preview.painter import Painter
from aces_cli.meaning.digests import Digests, digest_of_words
from aces_cli.meaning.history import entries
from aces_cli.meaning.layers import Layer, classify, guesses
from aces_cli.meaning.picture import main_picture
from aces_cli.meaning.tags import source_space
from aces_cli.raster.opening import open_image
from aces_cli.wording import Flag, Phrase


class Rendering(NamedTuple):
    picture: Picture
    coding: Coding
    outcome: Outcome
    recorded: tuple[str, ...]
    """The layer and its steps, in the words that a picture keeps."""
    digests: Digests
    """Empty unless they were asked for."""
    fault_counts: Sequence[int] = ()
    hidden_faults: int = 0


def _unused_config(options: PreviewOptions, source: Space) -> list[Finding]:
    config, view = options.named_config, options.view
    if config is None or (isinstance(view, View) and view.config == config):
        return []
    looks = (*options.looks, view.look) if isinstance(view, LutDisplay) else options.looks
    spaces = [source, *(space for stage in stages_of(looks) for space in (stage.space, stage.result))]
    if any(space and space.ocio_config == config for space in spaces):
        return []
    cause = Phrase(
        "nothing in {--ocio-config} was used, and the picture is shown through {view}", view=view.view
    )
    remedy = Phrase("name one of its views with {--display} and {--view}, or leave it out")
    return [Finding("unused-config", WARNING, cause, remedy)]


def _other_view(part: Part, display: Display) -> list[Finding]:
    """A picture that came in through the inverse of one view is only as it was through that view."""
    undone = [look for entry in entries(part) for look in entry.looks if look.startswith(UNDONE)]
    if not undone or undone[-1].startswith(f"{UNDONE}{display.view} on "):
        return []
    cause = f"it came in through the {undone[-1]}, so through {display.view} it does not look as it did"
    return [Finding("other-view", WARNING, cause, Phrase("choose that view with {--display} and {--view}"))]


def _steps_line(steps: Sequence[str]) -> str:
    return f"steps: {'; '.join(dict.fromkeys(steps))}"


def _colour_words(painter: Painter, options: PreviewOptions) -> list[str]:
    """All that happens to a colour on its way to the display."""
    view, route = options.view, painter.route
    if isinstance(view, LutDisplay):
        last = [*identities(build_steps(ACES2065_1, view.look.space)), view.view]
    else:
        last = [view_identity(view) if isinstance(view, View) else view.view]
    steps = identities([*route.steps, *route.after, *painter.deep_steps])
    return [*route.described(), *steps, *map(str, options.looks), *last]


def _planned_digests(
    index: int, layer: Layer, colour: list[str], options: PreviewOptions, coding: Coding
) -> Digests:
    """All but the source's. `colour` is empty for data."""
    work = [
        f"part {index}, channels {', '.join(layer.channels)}",
        *colour,
        f"{options.fit} {options.size}",
        f"exposure {float(options.exposure)}",
        f"{coding.bits} bits, tagged {coding.signal.name if coding.signal else 'nothing'}",
    ]
    if options.exact and coding.bits == 8:
        work.append("exact")
    if options.faults:
        work.append("faults")
    return Digests("", digest_of_words(work), digest_of_words([*colour, float(options.exposure)]))


def _after_painting(painter: Painter, layer: Layer) -> list[Finding]:
    findings = []
    if painter.clamped:
        findings.append(Finding("lut-clamped", WARNING, *LUT_CLAMPED, count=painter.clamped))
    if not layer.colour:
        low, high = painter.data_range
        cause = f"layer {layer.name} is data, shown from {low:.4g} to {high:.4g}"
        findings.append(Finding("no-colour", NOTE, cause))
    return findings


def render(
    path: str, options: PreviewOptions, threads: int, *, pixels: bool = True, digest: bool = False
) -> Rendering:
    """Without `pixels`, none is decoded and the picture is empty."""
    with open_digested(path) as file, open_image(path, file) as reader:
        layers, unmatched = classify(reader.parts, options.layers, os.path.basename(path))
        index, layer, doubts = choose_layer(reader.parts, layers, options)
        space, findings = source_space(reader.parts, index, options.source) if layer.colour else (None, [])
        findings = [*options.findings, *unmatched, *doubts, *guesses([layer], WARNING), *findings]
        if options.layer is None and (main := main_picture(layers)):
            findings += main.remarks(Flag("--layer"))
        painter = Painter(reader, index, layer, space, options)
        coding, last_steps = options.coding._replace(signal=None), ["its own range"]
        if space:
            findings += _unused_config(options, space) + _other_view(reader.parts[0], options.view)
            coding, last_steps = options.coding, [*map(str, options.looks), options.view.view]
        picture = np.empty((0, 0, 3), coding.dtype)
        if pixels:
            picture = painter.paint(threads)
            findings += _after_painting(painter, layer)
        digests = Digests("", "")
        if digest:
            colour = _colour_words(painter, options) if space else []
            with reading():
                digests = _planned_digests(index, layer, colour, options, coding)._replace(
                    source=file.digest()
                )
    outcome = Outcome(
        "converted" if pixels else "planned",
        space.name if space else "data",
        options.view.display,
        tuple(findings),
        (
            str(layer),
            _steps_line([*painter.route.described(), *map(str, painter.deep_steps), last_steps[-1]]),
        ),
    )
    recorded = (str(layer), _steps_line([*map(str, painter.route.steps), *last_steps]))
    counts: list[int] = []
    hidden = 0
    if pixels and painter.faults:
        painter.faults.paint(picture, coding)
        counts, hidden = painter.faults.counts, painter.faults.hidden
    return Rendering(
        upright(picture, painter.orientation), coding, outcome, recorded, digests, counts, hidden
    )
