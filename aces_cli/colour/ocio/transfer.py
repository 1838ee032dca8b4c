"""The step that decodes a curve which a file describes: a power, or the curves of an ICC profile."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import PyOpenColorIO as OCIO
import xxhash

from aces_cli.colour.ocio.config import ERRORS
from aces_cli.colour.ocio.steps import Transforms
from aces_cli.colour.spaces import Transfer
from aces_cli.colour.steps import Step
from aces_cli.errors import AcesError


class _OneFile(OCIO.PyConfigIOProxy):  # type: ignore[misc]
    """Serves OpenColorIO a file from memory."""

    def __init__(self, data: bytes) -> None:
        super().__init__()
        self._data = data

    def getConfigData(self) -> str:
        return str(OCIO.Config.CreateRaw().serialize())

    def getLutData(self, path: str) -> Any:
        return OCIO.vector_of_uint8_t(self._data)

    def getFastLutFileHash(self, path: str) -> str:
        return path


def _icc_curves(curves: Sequence[bytes]) -> list[Any]:
    from aces_cli.colour.icc import profile_with

    name = f"/{xxhash.xxh3_128_hexdigest(b''.join(curves))}.icc"  # the library caches by name
    file = _OneFile(profile_with(curves))
    level = OCIO.GetLoggingLevel()
    OCIO.SetLoggingLevel(OCIO.LOGGING_LEVEL_NONE)  # it would print that ProPhoto's curve has a kink
    try:
        to_xyz = OCIO.FileTransform(name, direction=OCIO.TRANSFORM_DIR_INVERSE)
        transforms = OCIO.Config.CreateFromConfigIOProxy(file).getProcessor(to_xyz).createGroupTransform()
    except ERRORS:
        raise AcesError("its curves are of different kinds, or are not smooth and rising") from None
    finally:
        OCIO.SetLoggingLevel(level)
    return [transform for transform in transforms if not isinstance(transform, OCIO.MatrixTransform)]


@lru_cache(maxsize=64)
def decoding(transfer: Transfer, name: str) -> Step:
    gammas, offsets = [transfer.gamma] * 3 + [1], [transfer.offset] * 3 + [0]
    if transfer.icc:
        transforms = _icc_curves(transfer.icc)
    elif transfer.offset:
        transforms = [OCIO.ExponentWithLinearTransform(gammas, offsets)]
    else:
        transforms = [OCIO.ExponentTransform(gammas, OCIO.NEGATIVE_PASS_THRU)]
    return Transforms(transforms, f"decode {name}", linear=False)
