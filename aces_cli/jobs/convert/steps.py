"""The colour steps that take a part from its space to the target, and the attributes that record them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from aces_cli.colour.looks import CdlLook, GamutLook, Look, stages_of
from aces_cli.colour.spaces import ACESCC, Space
from aces_cli.colour.steps import Step
from aces_cli.errors import AcesError, UsageError
from aces_cli.exr.attributes import Attribute
from aces_cli.exr.part import LIGHT_ALPHA, STRAIGHT_ALPHA, Part
from aces_cli.findings import NOTE, WARNING, Finding
from aces_cli.jobs.convert.recipe import Recipe
from aces_cli.jobs.convert.spaces import Spaces
from aces_cli.jobs.samples import Route, alpha_of, route_for
from aces_cli.meaning import history
from aces_cli.meaning.history import GAMUT_RECORD, GRADE_RECORD
from aces_cli.meaning.layers import ALPHAS, Layer
from aces_cli.meaning.picture import other_passes
from aces_cli.text import listed
from aces_cli.wording import Phrase


class Transform(NamedTuple):
    route: Route
    looks: list[Look]
    """Those that are among the steps."""
    records: dict[str, Attribute]
    findings: list[Finding]

    @property
    def steps(self) -> list[Step]:
        return [*self.route.steps, *self.route.after]

    @property
    def changes_values(self) -> bool:
        """Range, exposure and alpha can do so with no colour step."""
        return self.route.changes_values

    def described(self) -> list[str]:
        return self.route.described()


def choose_steps(part: Part, source: Space | None, target: Space | None, recipe: Recipe) -> Transform:
    if source is None or target is None:
        return Transform(Route([]), [], {}, [])
    looks, skipped = _looks_to_apply(part, recipe.looks)
    route = _route(part, source, target, looks, recipe)
    curved = [step for step in route.steps if not step.linear]
    if part.deep and (curved or route.levels):
        raise AcesError(
            f"'{curved[0] if curved else route.described()[0]}' is not linear, and deep samples composite "
            "correctly only in linear light",
            "choose a linear conversion, or flatten the image first",
        )
    records, repeated = _records(part, looks)
    return Transform(route, looks, records, skipped + repeated)


def _looks_to_apply(part: Part, asked: Sequence[Look]) -> tuple[list[Look], list[Finding]]:
    looks = list(asked)
    if GAMUT_RECORD not in part.attributes or GamutLook() not in looks:
        return looks, []
    looks.remove(GamutLook())
    cause = "the header records gamut compression, so it is not applied again"
    return looks, [Finding("gamut-compressed", NOTE, cause)]


def _route(part: Part, source: Space, target: Space, looks: Sequence[Look], recipe: Recipe) -> Route:
    options, samples = recipe.options, recipe.source.samples
    if target.transfer:
        raise AcesError(f"{target.name} can be read but not written", Phrase("choose a space with {--to}"))
    if options.textures and options.drop_alpha and alpha_of(part, samples) == STRAIGHT_ALPHA:
        samples = samples._replace(
            alpha=LIGHT_ALPHA
        )  # it may hold another map, so the colour under it is kept
    has_alpha = any(channel.name.rpartition(".")[2] in ALPHAS for channel in part.channels)
    try:
        return route_for(
            part,
            source,
            target,
            samples,
            cat=options.cat,
            stages=stages_of(looks),
            clamp_negative=options.clamp_negative,
            stored_as=recipe.encoding if has_alpha and not options.drop_alpha else None,
        )
    except UsageError as error:
        if source.interop_id or source.ocio_config or target.ocio_config:
            raise
        raise AcesError(
            Phrase("the chromaticities are unusable: {cause}", cause=error.failure.cause),
            Phrase("give the space with {--from}"),
        ) from None


def _records(part: Part, looks: Sequence[Look]) -> tuple[dict[str, Attribute], list[Finding]]:
    records, findings = {}, []
    if GamutLook() in looks:
        records[GAMUT_RECORD] = Attribute.string(str(GamutLook()))
    last_run = history.entries(part)[-1:]
    repeated = bool(looks and last_run) and last_run[0].looks == tuple(map(str, looks))
    if grades := [str(look) for look in looks if isinstance(look, CdlLook)]:
        earlier = history.recorded_grades(part)
        records[GRADE_RECORD] = Attribute.string("; ".join(earlier + grades))
        repeated = repeated or earlier[-len(grades) :] == grades
    if repeated:
        cause = "this grade is the last that the file records, so it is now applied twice"
        remedy = Phrase("give the ungraded file, or {--ignore} regraded")
        findings.append(Finding("regraded", WARNING, cause, remedy))
    return records, findings


def step_findings(
    transforms: Sequence[Transform], spaces: Spaces, layers: Mapping[int, Sequence[Layer]]
) -> list[Finding]:
    """What is worth saying about the steps of a whole file."""
    source, target = spaces.source, spaces.target
    if source is None or target is None:
        return [Finding("no-colour", NOTE, "no colour layer, so its values are kept as they are")]
    steps = [step for transform in transforms for step in transform.steps]
    unchanged = not any(transform.changes_values for transform in transforms)
    if unchanged and set(spaces.sources.values()) == {target}:
        return [Finding("same-space", NOTE, f"already {target.name}, so the colour values are kept")]
    findings = []
    if target == ACESCC:
        findings.append(Finding("acescc", NOTE, "ACEScc has one code for zero and all negative values"))
    only_decoded = target.linear and not source.linear and not any(one.looks for one in transforms)
    passes = [layer.name for layer in other_passes(list(layers.values()))]
    if passes and not only_decoded and not all(step.linear for step in steps):
        cause = (
            f"a non-linear step is applied to {listed(passes, 100)} too, "
            "so the passes will no longer sum to the picture"
        )
        remedy = Phrase("keep it alone with {--layers}, or give {--ignore} nonlinear-passes")
        findings.append(Finding("nonlinear-passes", WARNING, cause, remedy))
    return findings
