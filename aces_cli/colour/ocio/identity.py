"""A digest of what OpenColorIO's transforms do, with their files read and their variables resolved.

A processor's own cache ID will not serve: it holds the paths of its files, and differs between versions.
"""

import re
from collections.abc import Iterable
from typing import Any

import PyOpenColorIO as OCIO
import xxhash

_NUMBER = re.compile(r"-?\d+\.\d+(e[+-]?\d+)?")


def transforms_digest(transforms: Iterable[Any]) -> str:
    """For a processor's primitive transforms, as its `createGroupTransform` gives them."""
    digest = xxhash.xxh3_128()
    for transform in transforms:
        digest.update(_NUMBER.sub(lambda number: f"{float(number[0]):.7g}", repr(transform)).encode())
        if isinstance(transform, OCIO.Lut1DTransform | OCIO.Lut3DTransform):
            digest.update(transform.getData().astype("<f4").tobytes())
    return digest.hexdigest()
