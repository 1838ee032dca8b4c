"""From a file's header and the user's options to the output's header and the work on each layer.

Each decision is a function in a module of its own, which returns its result and its findings: `selection`,
`textures`, `spaces`, `steps`, `channels`, `storage` and `headers`.
"""

from dataclasses import replace
from typing import NamedTuple

from aces_cli.colour.spaces import ACES2065_1, Space
from aces_cli.exr.header import Header
from aces_cli.exr.part import Changes, Part
from aces_cli.findings import WARNING, Finding
from aces_cli.jobs.convert import headers
from aces_cli.jobs.convert.channels import Channels, choose_channels
from aces_cli.jobs.convert.recipe import Recipe
from aces_cli.jobs.convert.selection import Selection, select
from aces_cli.jobs.convert.spaces import Spaces, choose_spaces, origin_findings
from aces_cli.jobs.convert.steps import Transform, choose_steps, step_findings
from aces_cli.jobs.convert.storage import Storage, choose_storage, loss_findings
from aces_cli.jobs.convert.textures import grey_findings, texture_source
from aces_cli.meaning import history
from aces_cli.meaning.history import HISTORY
from aces_cli.meaning.layers import classify, guesses
from aces_cli.meaning.tags import INTEROP_ID, sets_flag


class PartPlan(NamedTuple):
    source_index: int
    target: Part
    transform: Transform
    channels: Channels
    storage: Storage

    @property
    def findings(self) -> list[Finding]:
        return [*self.transform.findings, *self.channels.findings, *self.storage.findings]


class Plan(NamedTuple):
    parts: list[PartPlan]
    multipart: bool
    source: Space | None
    target: Space | None
    findings: list[Finding]
    decisions: list[str]
    alters: bool
    """Values or roles change, whether or not the rest of the header shows it."""


def plan_conversion(header: Header, recipe: Recipe, file_name: str = "") -> Plan:
    parts = header.parts
    layers, unmatched = classify(parts, recipe.layers, file_name)
    selection = select(parts, layers, recipe)
    texture = texture_source(parts, selection, file_name, recipe)
    if texture:
        recipe = recipe._replace(source=texture.rule)
    spaces = choose_spaces(parts, selection.layers, recipe)
    plans = [_plan_part(parts, index, selection, spaces, recipe) for index in selection.layers]
    findings = [
        *recipe.findings,
        *unmatched,
        *selection.findings,
        *guesses(selection.kept, WARNING),
        *spaces.findings,
        *(texture.findings if texture else ()),
        *grey_findings(selection, file_name, recipe),
        *origin_findings(parts[0], recipe),
        *recipe.edits.findings(parts[0]),
        *(finding for plan in plans for finding in plan.findings),
        *loss_findings([plan.storage for plan in plans]),
    ]
    # That a texture is data is no news, and a guess that a file is data has its own warning.
    if spaces.source or not (recipe.options.textures or any(layer.doubt for layer in selection.kept)):
        findings += step_findings([plan.transform for plan in plans], spaces, selection.layers)
    multipart = header.multipart and not selection.renamed and (len(plans) > 1 or len(parts) == 1)
    first, alters = _with_history(parts, plans, selection, spaces, recipe)
    if spaces.target == ACES2065_1 and sets_flag(parts[0]) and not multipart:
        first = headers.flagged_if_conforming(first, header)
    plans[0] = plans[0]._replace(target=first)
    plans = [
        plan._replace(target=headers.without_stale_checksum(plan.target, parts[plan.source_index]))
        for plan in plans
    ]
    decisions = _decisions(plans, selection, several=len(parts) > 1)
    if texture and spaces.source:
        decisions.insert(len(selection.kept), f"space: {spaces.source.name}, {texture.evidence}")
    return Plan(plans, multipart, spaces.source, spaces.target, _gathered(findings), decisions, alters)


def _gathered(findings: list[Finding]) -> list[Finding]:
    """One cause is one finding, however many parts and layers have it."""
    channels: dict[Finding, dict[str, None]] = {}
    for finding in findings:
        channels.setdefault(replace(finding, channels=()), {}).update(dict.fromkeys(finding.channels))
    return [replace(finding, channels=tuple(names)) for finding, names in channels.items()]


def _plan_part(
    parts: tuple[Part, ...], index: int, selection: Selection, spaces: Spaces, recipe: Recipe
) -> PartPlan:
    part, layers = parts[index], selection.layers[index]
    if index > 0 and index == min(selection.layers):
        part = headers.inheriting(part, parts[0])
    source, target = spaces.sources.get(index), spaces.target
    transform = choose_steps(part, source, target, recipe)
    ends = (source, target) if source and target else None
    channels = choose_channels(part, layers, selection.renamed, ends, transform, recipe)
    storage = choose_storage(
        part, layers, channels, recipe, renamed=bool(selection.renamed), coloured=target is not None
    )
    changes: Changes = dict(transform.records)
    mended = channels.work and recipe.options.nonfinite == "fix"
    if transform.changes_values or storage.lossy or mended or not channels.as_in(part):
        changes |= dict.fromkeys(headers.DESCRIBES_PIXELS)
    if target:
        changes |= headers.colour_tags(parts, index, part, selection, target)
    else:
        changes |= headers.data_tags(part, selection, recipe)
    changes |= recipe.edits.changes(part, parts[0])
    output = headers.part_header(part, changes, channels, selection, storage.codec, recipe)
    return PartPlan(index, output, transform, channels, storage)


def _with_history(
    parts: tuple[Part, ...], plans: list[PartPlan], selection: Selection, spaces: Spaces, recipe: Recipe
) -> tuple[Part, bool]:
    """The first part with a line for this run, if that adds anything; and whether values or roles change."""
    first = plans[0].target
    looks = max((plan.transform.looks for plan in plans), key=len)
    entry = headers.history_entry(first, selection, spaces, looks, recipe)
    mended = spaces.source is not None and recipe.options.nonfinite == "fix"
    alters = bool(
        entry.colour or entry.data or mended or any(plan.transform.changes_values for plan in plans)
    )
    retagged = first.text(INTEROP_ID) != parts[plans[0].source_index].text(INTEROP_ID)
    if alters or retagged or (spaces.source and HISTORY not in first.attributes):
        first = first.changed({HISTORY: history.appended(first, entry)})
    return first, alters


def _decisions(plans: list[PartPlan], selection: Selection, *, several: bool) -> list[str]:
    """What `--verbose` prints."""
    lines = []
    for plan in plans:
        where = f"part {plan.source_index}: " if several else ""
        lines += [f"{where}{layer}" for layer in selection.layers[plan.source_index]]
        if steps := plan.transform.described():
            lines.append(f"{where}steps: {'; '.join(steps)}")
    return lines
