"""From a file's header and the user's options to the output's header and the work on each layer."""

from collections.abc import Sequence
from typing import NamedTuple

from aces_cli.colour.pipeline import build_steps
from aces_cli.colour.spaces import ACES2065_1, ACESCC, Space
from aces_cli.colour.steps import Step
from aces_cli.errors import AcesError, UsageError
from aces_cli.exr.attributes import Attribute, Channel, channel_list
from aces_cli.exr.compression import ALWAYS_LOSSY, CODECS, ZIP, ZIPS, Codec, damaged
from aces_cli.exr.header import Header
from aces_cli.exr.part import Part
from aces_cli.findings import NOTE, WARNING, Finding, passes
from aces_cli.jobs.convert.recipe import Recipe
from aces_cli.meaning import container
from aces_cli.meaning.layers import Layer, alpha_for, classify
from aces_cli.meaning.tags import FLAG, INTEROP_ID, new_tags, sets_flag, source_space, tagged_data
from aces_cli.text import listed

GRADE_RECORD = "aces:cdl"
GAMUT_RECORD = "aces:gamutCompression"
_DESCRIBES_PIXELS = (
    "preview",
    "headerChecksum",
    "imageChecksum",
    "originalImageFlag",
    "oiio:SHA-1",
    "oiio:AverageColor",
)


class LayerWork(NamedTuple):
    layer: Layer
    outputs: tuple[str, ...]
    divide_by: str | None


class PartPlan(NamedTuple):
    source_index: int
    target: Part
    steps: list[Step]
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


def plan_conversion(header: Header, recipe: Recipe) -> Plan:
    return _Planner(header, recipe).plan()


class _Planner:
    def __init__(self, header: Header, recipe: Recipe) -> None:
        self.header = header
        self.parts = header.parts
        self.recipe = recipe
        self.options = options = recipe.options
        self.layers, self.findings = classify(header.parts, recipe.layers)
        self.decisions: list[str] = []
        self.selection = container.select(self.parts, self.layers) if options.container else None

    def say(self, code: str, severity: str, message: str) -> None:
        self.findings.append(Finding(code, severity, message))

    def plan(self) -> Plan:
        chosen = self._choose_layers()
        sources = {}
        for index, layers in chosen.items():
            if any(layer.colour for layer in layers):
                sources[index], findings = source_space(self.parts, index, self.recipe.source)
                self.findings += findings
        source = next(iter(sources.values()), None)
        target = (self.recipe.target or source) if source else None
        if self.selection and target != ACES2065_1:
            raise AcesError("a container holds ACES2065-1 only; add --to ACES2065-1")

        plans = [self._plan_part(i, layers, sources.get(i), target) for i, layers in chosen.items()]
        if target is None:
            self.say("no-colour", NOTE, "no colour layer, so copied as it is")
        elif not any(plan.steps for plan in plans) and set(sources.values()) == {target}:
            self.say("same-space", NOTE, f"already {target.name}, so the colour values are kept")
        elif target == ACESCC:
            self.say("acescc", NOTE, "ACEScc has one code for zero and all negative values")
        multipart = self.header.multipart and not self.selection
        if target == ACES2065_1 and sets_flag(self.parts[0]) and not multipart:
            plans = [self._flagged_if_conforming(plans[0])]
        return Plan(plans, multipart, source, target, list(dict.fromkeys(self.findings)), self.decisions)

    def _choose_layers(self) -> dict[int, list[Layer]]:
        if self.selection is None:
            return dict(enumerate(self.layers))
        if extras := listed(self.selection.extras, 100):
            if not self.options.drop_extra:
                raise AcesError(f"a container cannot hold {extras}; give --drop-extra to leave that out")
            self.say("dropped", NOTE, f"left out of the container: {extras}")
        return {self.selection.part: self.selection.layers}

    def _plan_part(
        self, index: int, layers: list[Layer], source: Space | None, target: Space | None
    ) -> PartPlan:
        part = self.parts[index]
        steps, changes = self._steps(part, source, target) if source and target else ([], {})
        renamed = self.selection.names if self.selection else {}
        by_name = {channel.name: channel for channel in part.channels}
        channels, work = [], []
        kept: dict[str, str] = {}
        altered = bool(steps)
        for layer in layers:
            as_is = layer.channels
            if layer.colour and source and target:
                old = [by_name[name] for name in layer.rgb]
                new = self._output_channels(layer, old, source, target)
                if steps or new != old or self.options.nonfinite != "keep":
                    altered |= new != old or self.options.nonfinite == "fix"
                    outputs = tuple(renamed.get(channel.name, channel.name) for channel in new)
                    work.append(LayerWork(layer, outputs, self._divisor(layer, part, steps)))
                    channels += new
                    as_is = layer.channels[3:]
            elif layer.asked_colour:
                message = f"--color-layers matches {layer.name}, but {layer.reason}, so it is not converted"
                self.say("layer-pattern", WARNING, message)
            channels += [by_name[name] for name in as_is]
            kept |= {renamed.get(name, name): name for name in as_is}
        self._explain(index, layers, steps)

        codec = self._codec(part, channels, has_colour=target is not None)
        copy = not work and codec.number == part.codec.number and not self.selection
        if not copy:
            altered |= self._warn_if_lossy(codec, channels, layers)
        if altered:
            changes |= dict.fromkeys(_DESCRIBES_PIXELS)
        if target:
            changes |= self._tags(index, target, has_colour=source is not None)
        if work:
            changes["channels"] = channel_list(channels)
        output = part.changed({**changes, "compression": Attribute.of("compression", codec.number)})
        if self.selection:
            output = container.fit(output, self.selection)
        if output.attributes != part.attributes:
            output = output.changed({"headerChecksum": None})
        return PartPlan(index, output, steps, work, kept, copy)

    def _steps(
        self, part: Part, source: Space, target: Space
    ) -> tuple[list[Step], dict[str, Attribute | None]]:
        """The steps, and the attributes that record them."""
        options = self.options
        compress = options.gamut_compress
        if compress and GAMUT_RECORD in part.attributes:
            compress = False
            self.say(
                "gamut-compressed", NOTE, "the header records gamut compression, so it is not applied again"
            )
        try:
            steps = build_steps(
                source,
                target,
                options.cat,
                gamut_compress=compress,
                grade=self.recipe.grade,
                clamp_negative=options.clamp_negative,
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
        records: dict[str, Attribute | None] = {}
        if compress:
            records[GAMUT_RECORD] = Attribute.string("ACES 1.3 Reference Gamut Compression")
        if self.recipe.grade:
            grades = filter(None, [part.text(GRADE_RECORD), f"{self.recipe.grade} in ACEScct"])
            records[GRADE_RECORD] = Attribute.string("; ".join(grades))
        return steps, records

    def _output_channels(
        self, layer: Layer, old: list[Channel], source: Space, target: Space
    ) -> list[Channel]:
        if layer.luminance_chroma:
            if old[0].sampling != (1, 1):
                raise AcesError(f"the luminance of layer {layer.name} is subsampled; save the image as RGB")
            old = [Channel(name, old[0].type) for name in layer.rgb_names]
        if len({channel.sampling for channel in old}) > 1:
            raise AcesError(
                f"the channels of layer {layer.name} differ in sampling; resample them, or give --data-layers"
            )
        forced = self.options.pixel_type
        if forced is None and not target.linear:
            forced = "float"
        elif forced is None and (target == ACES2065_1 or not source.linear):
            forced = "half"
        return [channel._replace(type=forced or channel.type) for channel in old]

    def _divisor(self, layer: Layer, part: Part, steps: Sequence[Step]) -> str | None:
        if not self.options.unpremultiply or all(step.linear for step in steps):
            return None
        alpha = alpha_for(layer, part)
        if len({c.sampling for c in part.channels if c.name in (alpha, layer.rgb[0])}) > 1:
            raise AcesError(f"{alpha} is sampled unlike layer {layer.name}; leave --unpremultiply out")
        if alpha is None:
            self.say("no-alpha", NOTE, f"layer {layer.name} has no alpha in its part to unpremultiply by")
        return alpha

    def _codec(self, part: Part, channels: Sequence[Channel], has_colour: bool) -> Codec:
        asked = self.recipe.codec
        if asked is None:
            lossy = part.codec.name in ALWAYS_LOSSY or damaged(part.codec, channels)
            return ZIP if lossy and has_colour else part.codec
        if not part.deep or asked.deep:
            return asked
        if asked.number == ZIP.number:
            return ZIPS  # the same method, at the one scanline per chunk that deep parts need
        allowed = ", ".join(codec.name for codec in CODECS if codec.deep)
        raise AcesError(f"deep data cannot be compressed with {asked.name}; choose from {allowed}")

    def _warn_if_lossy(self, codec: Codec, channels: Sequence[Channel], layers: Sequence[Layer]) -> bool:
        hurt = damaged(codec, channels)
        colour = {name for layer in layers if layer.colour for name in layer.rgb_names}
        if hurt:
            data = listed([name for name in hurt if name not in colour], 100)
            detail = f", and damages the data channels {data}" if data else ""
            self.say("lossy", WARNING, f"{codec.name} is lossy{detail}; zip and piz keep every bit")
        return bool(hurt)

    def _tags(self, index: int, target: Space, has_colour: bool) -> dict[str, Attribute | None]:
        """OpenEXR wants a data part to have no chromaticities, and no part to differ from the first's."""

        def stays_data(i: int) -> bool:
            return tagged_data(self.parts, i) and not any(layer.colour for layer in self.layers[i])

        shared = bool(self.selection) or not stays_data(0) or not target.interop_id
        data = not has_colour and stays_data(index)
        wanted = shared and not (data and index > 0)
        changes = new_tags(self.parts[index], target, chromaticities=wanted)
        if data:
            changes[INTEROP_ID] = Attribute.string("data")
        return changes

    def _flagged_if_conforming(self, plan: PartPlan) -> PartPlan:
        """A container stays one for as long as it keeps the rules."""
        flagged = plan.target.changed({FLAG: Attribute.of("int", 1)})
        conforms = passes(container.broken_rules(self.header._replace(parts=(flagged,))))
        return plan._replace(target=flagged) if conforms else plan

    def _explain(self, index: int, layers: Sequence[Layer], steps: Sequence[Step]) -> None:
        where = f"part {index}: " if len(self.parts) > 1 else ""
        self.decisions += [f"{where}{layer}" for layer in layers]
        if steps:
            self.decisions.append(f"{where}steps: {'; '.join(map(str, steps))}")
