"""An OpenColorIO processor as steps. Its matrices and camera curves become our own, which run in one pass."""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import groupby
from typing import Any

import numpy as np
import PyOpenColorIO as OCIO
from numpy.typing import NDArray

from aces_cli.colour.curves import CameraLog
from aces_cli.colour.ocio.config import exact, interchange
from aces_cli.colour.ocio.identity import transforms_digest
from aces_cli.colour.spaces import ACES2065_1, Space
from aces_cli.colour.steps import Foreign, Matrix, Step


def processor_of(transforms: Sequence[Any]) -> Any:
    return OCIO.Config.CreateRaw().getProcessor(OCIO.GroupTransform(list(transforms)))


class Transforms(Foreign):
    def __init__(self, transforms: Sequence[Any], words: str, linear: bool, built_in: bool = False) -> None:
        """A `built_in` config's transforms are known by name: each system computes their tables anew."""
        self._transforms, self._built_in = transforms, built_in
        processor = processor_of(transforms)
        self._cpu, self._words, self.linear = exact(processor), words, linear
        self.per_channel = not processor.hasChannelCrosstalk()
        if len(transforms) == 1 and isinstance(transforms[0], OCIO.LogCameraTransform):
            self.log = _camera_log(transforms[0])
            self.encode = transforms[0].getDirection() == OCIO.TRANSFORM_DIR_FORWARD

    def apply_packed(self, pixels: NDArray[np.float32]) -> int:
        self._cpu.applyRGB(pixels)
        return 0

    @cached_property
    def _digest(self) -> str:
        return transforms_digest(self._transforms)

    def identity(self) -> str:
        return str(self) if self._built_in else self._digest

    def __str__(self) -> str:
        return f"OpenColorIO {self._words}"


def _camera_log(log: Any) -> CameraLog | None:
    """None unless it rises, and is the same for the three channels."""
    values = [
        getattr(log, f"get{name}Value")()
        for name in ("LinSideBreak", "LinSideSlope", "LinSideOffset", "LogSideSlope", "LogSideOffset")
    ]
    values.append(log.getLinearSlopeValue() if log.isLinearSlopeValueSet() else [0] * 3)
    if any(len(set(triple)) > 1 for triple in values):
        return None
    linear_break, gain, lift, log_slope, log_offset, toe_slope = (triple[0] for triple in values)
    log_slope /= math.log2(log.getBase())
    at_break = gain * linear_break + lift
    if min(at_break, gain, log_slope) <= 0 or toe_slope < 0:
        return None
    toe_slope = toe_slope or log_slope * gain / (at_break * math.log(2))  # the tangent
    toe_offset = log_slope * math.log2(at_break) + log_offset - toe_slope * linear_break
    return CameraLog(linear_break, toe_slope, toe_offset, gain, lift, log_slope, log_offset)


def _is_plain_matrix(transform: Any) -> bool:
    if not isinstance(transform, OCIO.MatrixTransform) or any(transform.getOffset()):
        return False
    return not np.reshape(transform.getMatrix(), (4, 4))[:3, 3].any()


def steps_of(processor: Any, source: str, target: str, linear: bool, built_in: bool = False) -> list[Step]:
    steps: list[Step] = []
    for plain, run in groupby(processor.createGroupTransform(), _is_plain_matrix):
        if not plain:
            steps.append(Transforms(list(run), f"{source} to {target}", linear, built_in))
            continue
        for transform in run:
            matrix = np.reshape(transform.getMatrix(), (4, 4))[:3, :3]
            forward = transform.getDirection() == OCIO.TRANSFORM_DIR_FORWARD
            steps.append(
                Matrix(np.array(matrix if forward else np.linalg.inv(matrix), np.float64), source, target)
            )
    return steps


@lru_cache(maxsize=64)
def interchange_steps(space: Space, to_aces: bool) -> tuple[Step, ...]:
    """Between a config's space and ACES2065-1."""
    assert space.ocio_config
    source, target = (space, ACES2065_1) if to_aces else (ACES2065_1, space)
    processor = interchange(space.ocio_config, space.name, to_aces)
    return tuple(steps_of(processor, source.name, target.name, space.linear, space.ocio_config.built_in))
