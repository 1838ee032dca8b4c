"""Running steps in the C extension: each step as the constants of its loops."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aces_cli.colour import curves, gamut
from aces_cli.colour.cdl import LUMA, Cdl
from aces_cli.colour.matrices import Doubles
from aces_cli.colour.spaces import HALF_MAX
from aces_cli.colour.steps import ClampNegative, Curve, Foreign, Matrix, Step
from aces_cli.kernels import _native, scratch
from aces_cli.kernels.faults import Mask, Repair, Tally
from aces_cli.kernels.half import Plane, Singles, all_half
from aces_cli.kernels.table import leading_table

# As in _native.c, which says what each one's constants mean.
MATRIX, TO_LOG, FROM_LOG, KNEE, POWER, COMPRESS, DIVIDE, MULTIPLY = range(8)
_STEP_SIZE = 10

Loop = tuple[float, ...]
_FLOOR: Loop = (KNEE, 0, 0, 0)


def _log_loop(curve: curves.CameraLog, encode: bool, ceiling: float = math.inf) -> Loop:
    if encode:
        return (TO_LOG, *curve)
    _, toe_slope, toe_offset, gain, lift, log_slope, log_offset = curve
    exponent = 1 / log_slope, -log_offset / log_slope
    return FROM_LOG, curve.code_break, 1 / toe_slope, toe_offset, *exponent, 1 / gain, -lift / gain, ceiling


def _curve_loops(step: Curve, last: bool) -> list[Loop]:
    log = 1, 0, 1 / curves.STOPS, curves.STOP_OFFSET / curves.STOPS
    if step.name == "ACEScct":
        black = float(curves.BLACK) if step.encode and last else curves.TOE_OFFSET
        return [
            _log_loop(
                curves.CameraLog(curves.LINEAR_BREAK, curves.TOE_SLOPE, black, *log), step.encode, HALF_MAX
            )
        ]
    plain = _log_loop(curves.CameraLog(-math.inf, 1, 0, *log), step.encode, HALF_MAX)
    foot = curves.CC_FOOT
    return [_FLOOR, (KNEE, foot, 0.5, foot / 2), plain] if step.encode else [plain, (KNEE, foot, 2, -foot)]


def _loops(step: Step, last: bool) -> list[Loop] | None:
    """None for a step that the extension cannot run."""
    match step:
        case Matrix():
            return [(MATRIX, *step.values.ravel())]
        case Curve(name="ACEScct" | "ACEScc"):
            return _curve_loops(step, last)
        case ClampNegative():
            return [_FLOOR]
        case Cdl():
            mix = step.saturation * np.eye(3) + (1 - step.saturation) * LUMA
            power: Loop = (POWER, *step.slope, *step.offset, *step.power)
            return [power] if step.saturation == 1 else [power, (MATRIX, *mix.ravel())]
        case gamut.GamutCompression():
            return [(COMPRESS, *gamut.THRESHOLD, *gamut.SCALE, gamut.POWER)]
        case Foreign() if step.log:
            return [_log_loop(step.log, step.encode)]
    return None


class _Program(NamedTuple):
    """Passes of the extension, with OpenColorIO's steps between them."""

    passes: list[Doubles]
    between: list[Foreign]


def _program(steps: Sequence[Step], with_alpha: bool) -> _Program:
    passes: list[list[Loop]] = [[(DIVIDE,)] if with_alpha else []]
    between = []
    for place, step in enumerate(steps, 1):
        if (loops := _loops(step, place == len(steps))) is not None:
            passes[-1] += loops
        else:
            assert isinstance(step, Foreign)
            between.append(step)
            passes.append([])
    passes[-1] += [(MULTIPLY,)] if with_alpha else []
    padded = ([n for loop in loops for n in (*loop, *[0] * (_STEP_SIZE - len(loop)))] for loops in passes)
    return _Program([np.array(numbers, np.float64) for numbers in padded], between)


def can_run(steps: Sequence[Step]) -> bool:
    return all(isinstance(step, Foreign) or _loops(step, False) is not None for step in steps)


class NativePath:
    def __init__(self, repair: Repair, build: int) -> None:
        self._repair, self._build = repair, build
        self._programs: dict[tuple[bool, bool], _Program] = {}

    def run(self, source: Sequence[Plane], target: Sequence[Plane], alpha: Plane | None) -> Tally:
        steps = self._repair.steps
        table = leading_table(steps) if all_half(source) and alpha is None else None
        key = tabled, with_alpha = table is not None, alpha is not None
        if key not in self._programs:
            self._programs[key] = _program(steps[1:] if tabled else steps, with_alpha)
        program = self._programs[key]
        faults: Mask = np.zeros(source[0].shape, bool)
        if not program.between and not self._pass(program.passes[0], table, source, target, alpha, faults):
            return Tally()

        tally = Tally()
        for at in scratch.blocks(*faults.shape):
            given, out = [plane[at] for plane in source], [plane[at] for plane in target]
            coverage, faulty = None if alpha is None else alpha[at], faults[at]
            if program.between:
                tally = tally.plus(self._staged(program, table, given, out, coverage, faulty))
            if faulty.any():
                redone, found = self._repair.redo(given, out, coverage, faulty)
                for plane, row in zip(out, redone):
                    plane[faulty] = row
                tally = tally.plus(found)
        return tally

    def _pass(
        self,
        loops: Doubles,
        table: Singles | None,
        source: Sequence[Plane],
        target: Sequence[Plane],
        alpha: Plane | None,
        faults: Mask,
    ) -> bool:
        return _native.run(self._build, loops, table, tuple(source), tuple(target), alpha, faults)

    def _staged(
        self,
        program: _Program,
        table: Singles | None,
        source: list[Plane],
        target: list[Plane],
        alpha: Plane | None,
        faults: Mask,
    ) -> Tally:
        """One block, through a packed buffer. A faulty pixel is NaN there, so that it stays unwritten."""
        packed = scratch.buffer("rgb", np.float32, faults.size).reshape(*faults.shape, 3)
        planes = [packed[..., channel] for channel in range(3)]
        clamped = 0
        for loops, step in zip(program.passes, program.between):
            marked = self._pass(loops, table, source, planes, alpha, faults)
            if marked:
                packed[faults] = np.nan
            clamped += step.apply_packed(packed.reshape(-1, 3))
            if marked:
                packed[faults] = np.nan
            source, table = planes, None
        self._pass(program.passes[-1], None, planes, target, alpha, faults)
        return Tally(clamped=clamped)
