"""From what a file's samples are (their range, alpha and space) to the steps that every job runs on them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aces_cli.colour.pipeline import Stage, build_steps
from aces_cli.colour.signals import is_finished
from aces_cli.colour.spaces import ACES2065_1, HALF_MAX, Space
from aces_cli.colour.steps import Curve, Step, evaluate
from aces_cli.errors import AcesError
from aces_cli.exr.bands import Plane
from aces_cli.exr.part import ENCODED_ALPHA, LIGHT_ALPHA, STRAIGHT_ALPHA, Part
from aces_cli.findings import WARNING, Finding
from aces_cli.kernels.faults import Mask, Tally
from aces_cli.kernels.kernel import Kernel
from aces_cli.meaning import history
from aces_cli.meaning.tags import SampleRule
from aces_cli.raster.formats import Encoding, video_codes
from aces_cli.wording import Phrase

# Colour that is this many times white once it is divided by its alpha is no edge of a surface but a glow.
_GLOW = 5
_MOST_HEADROOM = 2.0
_ROUNDING = 2.5 / 255
# No grade takes a linear value below this to the ceiling of ACEScct, short of doubling its slope.
_SAFE_LIGHT = 8.0


class _Edges(NamedTuple):
    """How the pixels that are partly covered reach a file whose alpha multiplies encoded colour."""

    to_light: list[Step]
    encoding: list[Step]
    headroom: float
    largest_code: int


class Route(NamedTuple):
    """The way from a part's stored colour to the colour that a job wants."""

    steps: list[Step]
    levels: tuple[float, float] | None = None
    """The stored values of black and white, which become 0 and 1 first."""
    gains: tuple[float, ...] = ()
    """What each channel is then divided by."""
    over_black: bool = False
    """The encoded colour is then multiplied by alpha, and from there on counts as OpenEXR's."""
    alpha: str = LIGHT_ALPHA
    """For any other than OpenEXR's, `steps` run on straight colour, which is then multiplied by alpha."""
    after: Sequence[Step] = ()
    """These follow that multiplication."""
    opaque: Sequence[Step] | None = None
    """With `after`, the steps for opaque pixels and glows, which lose precision by way of light."""
    headroom: float = _MOST_HEADROOM
    """The largest encoded value that is taken as a surface, once it is divided by alpha."""
    linear_source: bool = True
    edges: _Edges | None = None

    @property
    def changes_values(self) -> bool:
        return bool(self.described())

    def described(self) -> list[str]:
        words = ["expand video range"] if self.levels else []
        if self.gains:
            words.append(
                f"undo the exposure of {' '.join(f'{gain:g}' for gain in dict.fromkeys(self.gains))}"
            )
        if self.over_black:
            words.append("premultiply")
        if self.alpha == ENCODED_ALPHA:
            words.append("unpremultiply")
        words += map(str, self.steps)
        if self.alpha != LIGHT_ALPHA:
            words += ["premultiply", *map(str, self.after)]
        if self.edges:
            words.append("premultiply the encoded colour in place of the light")
        return words


def alpha_of(part: Part, rule: SampleRule) -> str:
    """What the part's alpha has done to its colour."""
    if part.origin is None:
        if rule.alpha not in (None, LIGHT_ALPHA):
            raise AcesError(
                "the alpha of an EXR always multiplies its light",
                Phrase("leave {--input-alpha} out; {--unpremultiply} divides by alpha around a curve"),
            )
        return LIGHT_ALPHA
    names = {channel.name for channel in part.channels}
    if rule.alpha not in (None, LIGHT_ALPHA) and "A" not in names and len(names) > 3:
        raise AcesError(
            f"this {part.origin.format} does not mark its extra channel as alpha",
            Phrase("save it with transparency, or leave {--input-alpha} out"),
        )
    return (rule.alpha or part.origin.alpha) if "A" in names else LIGHT_ALPHA


def doubtful_alpha(part: Part, rule: SampleRule) -> list[Finding]:
    """Release 0.2.0 recorded `--unpremultiply` even for a straight source, where it did nothing."""
    origin = part.origin
    is_early_tiff = origin and origin.ours and origin.format == "TIFF" and origin.alpha == LIGHT_ALPHA
    if rule.alpha or not (origin and is_early_tiff and origin.integer and "A" in part.stored_names):
        return []
    if not any("unpremultiply" in entry.options for entry in history.entries(part)[-1:]):
        return []
    cause = Phrase(
        "its alpha is read as multiplying the light, although release 0.2.0 wrote it with {--unpremultiply}"
    )
    remedy = Phrase("give {--input-alpha encoded}, or {--input-alpha light} if its source had straight alpha")
    return [Finding("tag-conflict", WARNING, cause, remedy)]


def _levels(part: Part, rule: SampleRule) -> tuple[float, float] | None:
    """Float files in video range have the levels of 10 bits."""
    if rule.range != "video":
        return None
    bits = max(8, part.origin.bits) if part.origin and part.origin.integer else 10
    black, white = video_codes(bits)
    return black / ((1 << bits) - 1), white / ((1 << bits) - 1)


def _headroom(space: Space) -> float:
    """The encoded value at which a glow begins: 2 in sRGB, and little over 1 in a log."""
    if space.is_coded:
        return _MOST_HEADROOM
    values = np.linspace(1, _MOST_HEADROOM, 101)
    light = evaluate(build_steps(space, ACES2065_1), np.tile(values, (3, 1))).max(axis=0)
    return float(values[light <= _GLOW * light[0]].max(initial=1))


def route_for(
    part: Part,
    source: Space,
    target: Space,
    rule: SampleRule,
    *,
    cat: str = "bradford",
    stages: Sequence[Stage] = (),
    clamp_negative: bool = False,
    stored_as: Encoding | None = None,
) -> Route:
    """The result is premultiplied as in OpenEXR, or as is usual for the file that it is `stored_as`."""

    def through_light() -> tuple[list[Step], list[Step]]:
        return (
            build_steps(source, ACES2065_1, cat, stages=stages),
            build_steps(ACES2065_1, target, cat, clamp_negative=clamp_negative),
        )

    direct = build_steps(source, target, cat, stages=stages, clamp_negative=clamp_negative)
    alpha = alpha_of(part, rule)
    gains = part.origin.gains if part.origin else ()
    over_black = False
    if is_finished(source):  # its white is a light of over 100, so half of that would still look white
        over_black, alpha = alpha == STRAIGHT_ALPHA, LIGHT_ALPHA
    route = Route(direct, _levels(part, rule), gains, over_black, alpha, linear_source=source.linear)
    to_encoded = stored_as is not None and stored_as.alpha == ENCODED_ALPHA
    if alpha == LIGHT_ALPHA:
        if stored_as is None or not to_encoded or target.linear:
            return route
        return route._replace(edges=_Edges(*through_light(), _headroom(target), (1 << stored_as.bits) - 1))
    if not (to_encoded or target.linear):
        to_light, after = through_light()
        route = route._replace(steps=to_light, after=after, opaque=direct)
    if alpha == STRAIGHT_ALPHA:
        return route
    if all(step.linear for step in route.steps) and not route.levels:  # dividing would change nothing
        return route._replace(steps=direct, alpha=LIGHT_ALPHA, after=(), opaque=None)
    return route._replace(headroom=_headroom(source))


class RouteKernel:
    """Runs a route. Safe to share between threads."""

    def __init__(self, route: Route, *, fix_nonfinite: bool = False) -> None:
        def kernel(steps: Sequence[Step]) -> Kernel:
            return Kernel(steps, fix_nonfinite=fix_nonfinite)

        self._route = route
        self._kernel = kernel(route.steps)
        self._after = kernel(route.after)
        self._opaque = None if route.opaque is None else kernel(route.opaque)
        edges = route.edges
        self._edge_kernels = (kernel(edges.to_light), kernel(edges.encoding)) if edges else None

    def run(
        self,
        rgb: Sequence[Plane],
        out: Sequence[Plane],
        alpha: Plane | None = None,
        divide_by: Plane | None = None,
    ) -> Tally:
        """Three planes into three others, or into themselves.

        `alpha` is the picture's own, and may be left out if it has none. `divide_by` is for a user who asks
        to unpremultiply colour that is stored as in OpenEXR.
        """
        route = self._route
        rgb = self._rescaled(rgb)
        if route.over_black and alpha is not None:
            rgb = [np.multiply(plane, alpha, dtype=np.float32) for plane in rgb]
        if alpha is None or route.alpha == LIGHT_ALPHA:
            return self._run_premultiplied(rgb, out, alpha, divide_by)
        if self._opaque is None:
            return self._run_through_light(rgb, out, alpha)
        whole = alpha == 1
        if route.alpha == ENCODED_ALPHA:
            whole |= self._glows(rgb, alpha)
        opaque = [plane[whole][None].astype(np.float32) for plane in rgb]  # before `out` overwrites them
        tally = self._run_through_light(rgb, out, alpha)
        results = [np.empty(opaque[0].shape, plane.dtype) for plane in out]
        self._opaque.run(opaque, results)
        for plane, row in zip(out, results):
            plane[whole] = row[0]
        return tally

    def _run_through_light(self, rgb: Sequence[Plane], out: Sequence[Plane], alpha: Plane) -> Tally:
        route = self._route
        if route.alpha == ENCODED_ALPHA and not route.after:
            return self._run_divided(rgb, out, alpha)
        light = np.empty((3, *alpha.shape), np.float32)
        if route.alpha == ENCODED_ALPHA:
            tally = self._run_divided(rgb, list(light), alpha)
        else:
            tally = self._kernel.run(rgb, list(light))
            light *= alpha
        return tally.plus(self._after.run(list(light), out)._replace(nonfinite=0))

    def count_too_bright(self, rgb: Sequence[Plane], alpha: Plane | None) -> int:
        """The pixels that an alpha over encoded colour cannot have made. Some writers mislabel theirs."""
        if alpha is None or self._route.alpha != ENCODED_ALPHA:
            return 0
        beyond = _peak(self._rescaled(rgb)) > alpha + np.float32(_ROUNDING)
        return int(np.count_nonzero(beyond & (alpha < 1)))

    def _rescaled(self, rgb: Sequence[Plane]) -> Sequence[Plane]:
        if self._route.levels:
            black, white = map(np.float32, self._route.levels)
            rgb = [np.subtract(plane, black, dtype=np.float32) / (white - black) for plane in rgb]
        if self._route.gains:
            rgb = [plane / np.float32(gain) for plane, gain in zip(rgb, self._route.gains)]
        return rgb

    def _glows(self, rgb: Sequence[Plane], alpha: Plane) -> Mask:
        return _peak(rgb) > alpha * np.float32(self._route.headroom)

    def _run_divided(self, rgb: Sequence[Plane], out: Sequence[Plane], alpha: Plane) -> Tally:
        """The kernels leave a pixel unscaled if its alpha is 0, which is what a glow needs."""
        glows = self._glows(rgb, alpha)
        empty = (alpha == 0) & ~glows
        tally = self._kernel.run(rgb, out, np.where(glows, np.float32(0), alpha))
        for plane in out:
            plane[empty] = 0  # a log curve would make its code 0 a negative light
        return tally

    def _run_premultiplied(
        self, rgb: Sequence[Plane], out: Sequence[Plane], alpha: Plane | None, divide_by: Plane | None
    ) -> Tally:
        if divide_by is not None:
            divide_by = self._without_glows(rgb, divide_by)
        if alpha is None or self._route.edges is None:
            return self._kernel.run(rgb, out, divide_by)
        largest = self._route.edges.largest_code
        stored = np.rint(np.multiply(alpha, largest, dtype=np.float64)) / largest
        partly = (stored > 0) & (stored < 1)
        given = [plane[partly][None] for plane in rgb]  # before `out` overwrites them
        tally = self._kernel.run(rgb, out, divide_by)
        divisors = None if divide_by is None else divide_by[partly][None]
        for plane, row in zip(out, self._encoded_edges(given, stored[partly][None], divisors)):
            plane[partly] = row[0]
        black = evaluate(self._route.edges.encoding, np.zeros((3, 1)))[:, 0]
        empty = np.logical_and.reduce([stored == 0, *(np.abs(p - b) < 1e-5 for p, b in zip(out, black))])
        for plane in out:
            plane[empty] = (
                0  # not the log curve's code for black, which other programs would add to the scene
            )
        return tally

    def _encoded_edges(self, rgb: list[Plane], alpha: Plane, divide_by: Plane | None) -> Plane:
        assert self._route.edges and self._edge_kernels
        to_light, encode = self._edge_kernels
        light, straight, glow = np.empty((3, 3, *alpha.shape), np.float32)
        to_light.run(rgb, list(light), divide_by)
        encode.run(list((light / alpha).astype(np.float32)), list(straight))
        encode.run(list(light), list(glow))
        return np.where(_peak(list(straight)) > self._route.edges.headroom, glow, straight * alpha)

    def _without_glows(self, rgb: Sequence[Plane], alpha: Plane) -> Plane:
        """Alpha, but 0 where dividing by it would take the colour past the ceiling of a log curve."""
        safe = _SAFE_LIGHT if self._route.linear_source else 1.0
        coverage = alpha.astype(np.float32)
        bright = (coverage > 0) & (coverage < 1) & (_peak(rgb) > coverage * safe)
        if not bright.any():
            return alpha
        values = np.array([plane[bright] for plane in rgb], np.float64) / coverage[bright]
        crushed = np.zeros(values.shape[1], bool)
        for step in self._route.steps:
            values = evaluate([step], values)
            if isinstance(step, Curve) and not step.encode:
                crushed |= values.max(axis=0) >= HALF_MAX
        coverage[bright] = np.where(crushed, 0, coverage[bright])
        return coverage


def _peak(rgb: Sequence[Plane]) -> Plane:
    return np.maximum(np.maximum(rgb[0], rgb[1], dtype=np.float32), rgb[2])
