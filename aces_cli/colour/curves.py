"""The ACES log curves in float64, written as their specifications state them."""

import numpy as np

from aces_cli.colour.matrices import Doubles
from aces_cli.colour.spaces import HALF_MAX

# ACEScct, Equations 1 and 3. ACEScc shares the log segment.
STOPS = 17.52
STOP_OFFSET = 9.72
TOE_SLOPE = 10.5402377416545
TOE_OFFSET = 0.0729055341958355
LINEAR_BREAK = 0.0078125
CCT_BREAK = 0.155251141552511


def _log(linear: Doubles) -> Doubles:
    return (np.log2(linear) + STOP_OFFSET) / STOPS


def _antilog(code: Doubles) -> Doubles:
    return np.minimum(np.exp2(code * STOPS - STOP_OFFSET), HALF_MAX)


def encode_acescct(linear: Doubles) -> Doubles:
    toe = TOE_SLOPE * linear + TOE_OFFSET
    return np.where(linear <= LINEAR_BREAK, toe, _log(np.maximum(linear, LINEAR_BREAK)))


def decode_acescct(code: Doubles) -> Doubles:
    return np.where(code <= CCT_BREAK, (code - TOE_OFFSET) / TOE_SLOPE, _antilog(code))


def encode_acescc(linear: Doubles) -> Doubles:
    """ACEScc has one code for zero and every negative value."""
    return _log(np.where(linear < 2.0**-15, 2.0**-16 + np.maximum(linear, 0) / 2, linear))


def decode_acescc(code: Doubles) -> Doubles:
    linear = _antilog(code)
    return np.where(code <= (STOP_OFFSET - 15) / STOPS, (linear - 2.0**-16) * 2, linear)


ENCODERS = {"ACEScct": encode_acescct, "ACEScc": encode_acescc}
DECODERS = {"ACEScct": decode_acescct, "ACEScc": decode_acescc}
