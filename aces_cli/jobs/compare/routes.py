"""How the colour of two files is brought to where it can be compared."""

from collections.abc import Sequence
from typing import NamedTuple

from aces_cli.colour.spaces import ACES2065_1, OcioConfig, Space
from aces_cli.exr.part import Part
from aces_cli.findings import WARNING, Finding
from aces_cli.jobs.samples import Route, doubtful_alpha, route_for
from aces_cli.meaning.layers import LayerRules
from aces_cli.meaning.tags import SampleRule, SourceRule, read_tags, source_space, unread_range
from aces_cli.wording import Phrase

Side = tuple[Sequence[Part], int]
"""A file's parts, and the index of one."""


class Terms(NamedTuple):
    tolerance: float
    attributes: bool
    untagged: Space | None
    layers: LayerRules
    ocio_config: OcioConfig | None
    samples: SampleRule = SampleRule()


def choose_routes(sides: tuple[Side, Side], terms: Terms) -> tuple[tuple[Route, Route], list[Finding]]:
    """To premultiplied ACES2065-1, whose matrices cancel least.

    Two files in one linear space stay in it, and two that are stored alike are compared as they are when
    no difference is allowed.
    """
    parts = [own[index] for own, index in sides]
    rules = sample_rules(parts, terms.samples)
    spaces, findings = _spaces(sides, terms)
    for part, rule in zip(parts, rules):
        findings += unread_range(part, rule) + doubtful_alpha(part, rule)

    def routes(target: Space) -> tuple[Route, Route]:
        first, second = (
            route_for(part, space, target, rule) for part, space, rule in zip(parts, spaces, rules)
        )
        return first, second

    if spaces[0] == spaces[1] and spaces[0].linear:
        first, second = routes(spaces[0])
    else:
        first, second = routes(ACES2065_1)
    if not terms.tolerance and spaces[0] == spaces[1] and first.described() == second.described():
        return (Route([]), Route([])), findings
    return (first, second), findings


def sample_rules(parts: Sequence[Part], given: SampleRule) -> list[SampleRule]:
    """What the user says is of the sources: the files that are neither EXR nor written by us."""
    foreign = [bool(part.origin and not part.origin.ours) for part in parts]
    stating = [bool(part.origin and part.origin.video_range) for part in parts]
    ranged = next((which for which in (stating, foreign) if any(which)), [True, False])
    with_alpha = foreign if any(foreign) else [part.origin is not None for part in parts]
    return [
        SampleRule(given.range if has_range else None, given.alpha if has_alpha else None)
        for has_range, has_alpha in zip(ranged, with_alpha)
    ]


def _spaces(sides: tuple[Side, Side], terms: Terms) -> tuple[list[Space], list[Finding]]:
    """`--from` is for a file without tags. If there is none, it overrules an ICC profile or the like."""
    evidence = [read_tags(*side, terms.ocio_config).evidence for side in sides]
    spaces: list[Space | None] = []
    findings = []
    for side, own in zip(sides, evidence):
        if not own:
            spaces.append(terms.untagged)
            continue
        overruled = all(evidence) and own[0].statement is not None
        rule = SourceRule(terms.untagged if overruled else None, ocio_config=terms.ocio_config)
        space, remarks = source_space(*side, rule)
        spaces.append(space)
        findings += [finding for finding in remarks if finding.code in ("tag-conflict", "untagged")]
    known = spaces[0] or spaces[1]
    if known and None in spaces:
        which = "first" if spaces[0] is None else "second"
        cause = f"the {which} has no colour tags, so it is read as {known.name} like the other"
        findings.append(Finding("untagged", WARNING, cause, Phrase("if that is wrong, give {--from}")))
    return [space or known or ACES2065_1 for space in spaces], findings
