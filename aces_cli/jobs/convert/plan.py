"""From a file's header and the user's options to the output's header and the work on each layer."""

from collections.abc import Sequence
from typing import NamedTuple

from aces_cli.colour.looks import CdlLook, GamutLook, Look, stages_of
from aces_cli.colour.pipeline import build_steps
from aces_cli.colour.spaces import ACES2065_1, ACESCC, Space
from aces_cli.colour.steps import Step
from aces_cli.errors import AcesError, UsageError
from aces_cli.exr.attributes import Attribute, Channel, channel_list
from aces_cli.exr.compression import ZIP
from aces_cli.exr.header import Header
from aces_cli.exr.part import Part
from aces_cli.findings import NOTE, WARNING, Finding, passes
from aces_cli.jobs.convert import headers, storage
from aces_cli.jobs.convert.headers import Changes
from aces_cli.jobs.convert.recipe import Recipe, check_range
from aces_cli.jobs.convert.selection import select
from aces_cli.meaning import container, history
from aces_cli.meaning.history import GAMUT_RECORD, GRADE_RECORD, HISTORY
from aces_cli.meaning.layers import Layer, classify, guesses
from aces_cli.meaning.picture import alpha_for, other_passes
from aces_cli.meaning.tags import (
    FLAG,
    INTEROP_ID,
    new_tags,
    sets_flag,
    source_space,
    tagged_data,
    without_tags,
)
from aces_cli.text import listed


class LayerWork(NamedTuple):
    layer: Layer
    outputs: tuple[str, ...]
    divide_by: str | None


class PartPlan(NamedTuple):
    source_index: int
    target: Part
    steps: list[Step]
    after_premultiplying: list[Step] | None
    """For straight alpha: the steps above end in linear light, and these follow the multiplication."""
    work: list[LayerWork]
    kept: dict[str, str]
    """From the name of each output channel that is not computed to its name in the source."""
    copy: bool
    """The chunks are already right."""


class Plan(NamedTuple):
    parts: list[PartPlan]
    multipart: bool
    source: Space | None
    target: Space | None
    findings: list[Finding]
    decisions: list[str]
    alters: bool
    """Values or roles change, whether or not the rest of the header shows it."""


class _Channels(NamedTuple):
    """One part's output channels, and where each comes from."""

    listing: list[Channel]
    work: list[LayerWork]
    kept: dict[str, str]


def plan_conversion(header: Header, recipe: Recipe, file_name: str = "") -> Plan:
    return _Planner(header, recipe, file_name).plan()


class _Planner:
    def __init__(self, header: Header, recipe: Recipe, file_name: str) -> None:
        self.header, self.parts = header, header.parts
        self.recipe, self.options = recipe, recipe.options
        self.layers, unmatched = classify(header.parts, recipe.layers, file_name)
        self.chosen, self.renamed, dropped = select(self.parts, self.layers, recipe)
        self.kept = [layer for layers in self.chosen.values() for layer in layers]
        self.findings = [*recipe.findings, *unmatched, *dropped, *guesses(self.kept, WARNING)]
        self.decisions: list[str] = []
        self.applied: list[Look] = []
        self.alters = False

    def say(self, code: str, severity: str, message: str) -> None:
        self.findings.append(Finding(code, severity, message))

    def plan(self) -> Plan:
        sources = {}
        for index, layers in self.chosen.items():
            if any(layer.colour for layer in layers):
                sources[index], findings = source_space(self.parts, index, self.recipe.source)
                self.findings += findings
        source = next(iter(sources.values()), None)
        target = (self.recipe.target or source) if source else None
        if self.options.container and target != ACES2065_1:
            raise AcesError("a container holds ACES2065-1 only; add --to ACES2065-1")
        if self.recipe.encoding and target:
            check_range(self.recipe.encoding, target, self.options)
        self._note_origin()
        plans = [self._plan_part(index, sources.get(index), target) for index in self.chosen]
        steps = [step for plan in plans for step in plan.steps]
        if source is None or target is None:
            self.say("no-colour", NOTE, "no colour layer, so its values are kept as they are")
        elif not steps and plans[0].after_premultiplying is None and set(sources.values()) == {target}:
            self.say("same-space", NOTE, f"already {target.name}, so the colour values are kept")
        else:
            self._warn_of_curves(steps, source, target)
        multipart = self.header.multipart and not self.renamed and (len(plans) > 1 or len(self.parts) == 1)
        first = self._with_history(plans, source, target)
        if target == ACES2065_1 and sets_flag(self.parts[0]) and not multipart:
            first = self._flagged_if_conforming(first)
        plans[0] = plans[0]._replace(target=first)
        plans = [self._without_stale_checksum(plan) for plan in plans]
        return Plan(
            plans, multipart, source, target, list(dict.fromkeys(self.findings)), self.decisions, self.alters
        )

    def _plan_part(self, index: int, source: Space | None, target: Space | None) -> PartPlan:
        part, layers = self.parts[index], self.chosen[index]
        leads = index == min(self.chosen)
        if leads and index > 0:
            part = headers.inheriting(part, self.parts[0])
        origin, after = part.origin, None
        linear = target
        if origin and origin.straight_alpha and target:
            linear = target if target.linear else ACES2065_1
            after = build_steps(linear, target, self.options.cat)
        steps, changes = self._steps(part, source, linear) if source and linear else ([], {})
        channels, work, kept = self._channels(part, layers, steps, source, target)
        self._explain(index, layers, steps if after is None else [*steps, "premultiply", *after])

        same_channels = set(channels) == set(part.channels)
        same_chunks = same_channels and not (work or self.renamed or origin)
        header_only = same_chunks and (target is None or any(self.recipe.edits[:3]))
        codec = (
            ZIP
            if self.recipe.encoding
            else storage.codec_for(part, channels, self.recipe.codec, not header_only)
        )
        copy = same_chunks and codec.number == part.codec.number
        losses = [] if copy or self.renamed else storage.losses(codec, channels, layers)
        self.findings += losses
        if steps or losses or not same_channels or (work and self.options.nonfinite == "fix"):
            changes |= dict.fromkeys(headers.DESCRIBES_PIXELS)
        if target:
            changes |= self._tags(index, part, target, leads=leads)
        if self.renamed or not same_channels:
            changes["channels"] = channel_list(
                c._replace(name=self.renamed.get(c.name, c.name)) for c in channels
            )
        if len(self.kept) < sum(map(len, self.layers)) or self.renamed:
            changes |= headers.stale_manifests(part, self.kept)
        changes |= self.recipe.edits.changes(part, self.parts[0])
        output = part.changed({**changes, "compression": Attribute.of("compression", codec.number)})
        if self.renamed:
            output = headers.one_scanline_part(output, views=len(layers), top_down=bool(self.recipe.encoding))
        if self.options.container:
            output = container.fit(output)
        return PartPlan(index, output, steps, after, work, kept, copy)

    def _channels(
        self, part: Part, layers: list[Layer], steps: list[Step], source: Space | None, target: Space | None
    ) -> _Channels:
        by_name = {channel.name: channel for channel in part.channels}
        found = _Channels([], [], {})
        pixel_type = "float" if self.recipe.encoding else self.options.pixel_type
        for layer in layers:
            as_is = [by_name[name] for name in layer.channels]
            if layer.colour and source and target:
                old = as_is[:3]
                new = storage.colour_channels(layer, old, source, target, pixel_type)
                as_is[3:] = [self._alpha(alpha, new[0].type) for alpha in as_is[3:]]
                if steps or new != old or part.origin or self.options.nonfinite != "keep":
                    outputs = tuple(self.renamed.get(channel.name, channel.name) for channel in new)
                    found.work.append(LayerWork(layer, outputs, self._divisor(layer, part, steps)))
                    found.listing.extend(new)
                    del as_is[:3]
            elif layer.told and layer.asked and self.recipe.layers.flags.colour:
                message = f"--color-layers matches {layer.name}, but {layer.reason}, so it is not converted"
                self.say("layer-pattern", WARNING, message)
            found.listing.extend(as_is)
            found.kept.update({self.renamed.get(c.name, c.name): c.name for c in as_is})
        return found

    def _alpha(self, alpha: Channel, colour_type: str) -> Channel:
        origin = self.parts[0].origin
        if self.options.match_alpha or self.renamed or (origin and origin.integer):
            return alpha._replace(type=colour_type)
        if alpha.type != colour_type:
            message = f"the colour is {colour_type} and its alpha {alpha.type}, which some readers refuse"
            self.say("mixed-alpha", WARNING, f"{message}; --match-alpha gives alpha the colour's type")
        return alpha

    def _steps(self, part: Part, source: Space, target: Space) -> tuple[list[Step], Changes]:
        """The steps, and the attributes that record them."""
        looks = list(self.recipe.looks)
        if GAMUT_RECORD in part.attributes and GamutLook() in looks:
            looks.remove(GamutLook())
            self.say(
                "gamut-compressed", NOTE, "the header records gamut compression, so it is not applied again"
            )
        self.applied = max(self.applied, looks, key=len)
        stages = stages_of(looks)
        try:
            steps = build_steps(
                source, target, self.options.cat, stages=stages, clamp_negative=self.options.clamp_negative
            )
        except UsageError as error:
            if source.interop_id or source.ocio_config or target.ocio_config:
                raise
            cause = str(error).partition(";")[0]
            raise AcesError(f"the chromaticities are unusable: {cause}; give the space with --from") from None
        curved = [step for step in steps if not step.linear]
        if part.deep and curved:
            raise AcesError(
                f"'{curved[0]}' is not linear, and deep samples composite correctly only in linear light; "
                "choose a linear conversion, or flatten the image first"
            )
        records: Changes = {}
        if GamutLook() in looks:
            records[GAMUT_RECORD] = Attribute.string(str(GamutLook()))
        if grades := [str(look) for look in looks if isinstance(look, CdlLook)]:
            earlier = history.recorded_grades(part)
            records[GRADE_RECORD] = Attribute.string("; ".join(earlier + grades))
            if earlier[-len(grades) :] == grades:
                message = "this grade is the last that the file records, so it is now applied twice"
                self.say("regraded", WARNING, f"{message}; give the ungraded file, or --ignore regraded")
        return steps, records

    def _note_origin(self) -> None:
        first = self.parts[0]
        if first.origin and first.origin.passed_over:
            message = f"this {first.origin.format} has {first.origin.passed_over}, which are not read"
            self.say(
                "unread-images", WARNING, f"{message}; save each as a file, or give --ignore unread-images"
            )
        if first.origin and (turned := first.numbers("Orientation", "int")) and not self.recipe.encoding:
            self.say(
                "orientation",
                NOTE,
                f"orientation {turned[0]} is kept as an attribute; the pixels are not turned",
            )

    def _warn_of_curves(self, steps: Sequence[Step], source: Space, target: Space) -> None:
        if target == ACESCC:
            self.say("acescc", NOTE, "ACEScc has one code for zero and all negative values")
        only_decoded = target.linear and not source.linear and not self.applied
        passes = [layer.name for layer in other_passes(list(self.chosen.values()))]
        if passes and not only_decoded and not all(step.linear for step in steps):
            self.say(
                "nonlinear-passes",
                WARNING,
                f"a non-linear step is applied to {listed(passes, 100)} too, so the passes will no longer "
                "sum to the picture; keep it alone with --layers, or give --ignore nonlinear-passes",
            )

    def _divisor(self, layer: Layer, part: Part, steps: Sequence[Step]) -> str | None:
        straight = part.origin and part.origin.straight_alpha
        if straight or not self.options.unpremultiply or all(step.linear for step in steps):
            return None
        alpha = alpha_for(layer, part)
        if len({c.sampling for c in part.channels if c.name in (alpha, layer.rgb[0])}) > 1:
            raise AcesError(f"{alpha} is sampled unlike layer {layer.name}; leave --unpremultiply out")
        if alpha is None:
            self.say("no-alpha", NOTE, f"layer {layer.name} has no alpha in its part to unpremultiply by")
        return alpha

    def _tags(self, index: int, part: Part, target: Space, *, leads: bool) -> Changes:
        """OpenEXR wants a data part to have no chromaticities, and no part to differ from the first's."""

        def is_data(i: int) -> bool:
            colourless = not any(layer.colour for layer in self.chosen[i])
            return colourless and (i != min(self.chosen) or tagged_data(self.parts, i))

        shared = not is_data(min(self.chosen)) or not target.interop_id
        if not is_data(index):
            return new_tags(part, target, chromaticities=shared)
        changes = new_tags(part, target, chromaticities=True) if leads and shared else without_tags(part)
        return changes | {INTEROP_ID: Attribute.string("data")}

    def _with_history(self, plans: Sequence[PartPlan], source: Space | None, target: Space | None) -> Part:
        """The first part with a line for this run, unless that would add nothing to its history."""
        first = plans[0].target
        recorded = history.recorded_roles(first)
        told = [x for x in self.kept if x.asked and (x.rgb or x.name in recorded)]
        roles = {layer.name: layer.colour for layer in told if recorded.get(layer.name) != layer.colour}
        entry = history.Entry(
            source.name if source else "",
            target.name if target else "",
            tuple(map(str, self.applied)),
            self.recipe.recorded_options if source else (),
            tuple(name for name, colour in roles.items() if colour),
            tuple(name for name, colour in roles.items() if not colour),
        )
        retagged = first.text(INTEROP_ID) != self.parts[plans[0].source_index].text(INTEROP_ID)
        fixed = source and self.options.nonfinite == "fix"
        self.alters = bool(roles or fixed or any(plan.steps for plan in plans))
        if self.alters or retagged or (source and HISTORY not in first.attributes):
            return first.changed({HISTORY: history.appended(first, entry)})
        return first

    def _flagged_if_conforming(self, part: Part) -> Part:
        """A container stays one for as long as it keeps the rules."""
        flagged = part.changed({FLAG: Attribute.of("int", 1)})
        return flagged if passes(container.broken_rules(self.header._replace(parts=(flagged,)))) else part

    def _without_stale_checksum(self, plan: PartPlan) -> PartPlan:
        unchanged = plan.target.attributes == self.parts[plan.source_index].attributes
        if unchanged or "headerChecksum" not in plan.target.attributes:
            return plan
        return plan._replace(target=plan.target.changed({"headerChecksum": None}))

    def _explain(self, index: int, layers: Sequence[Layer], steps: Sequence[object]) -> None:
        where = f"part {index}: " if len(self.parts) > 1 else ""
        self.decisions += [f"{where}{layer}" for layer in layers]
        if steps:
            self.decisions.append(f"{where}steps: {'; '.join(map(str, steps))}")
