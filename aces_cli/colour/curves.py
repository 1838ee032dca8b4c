"""The log curves in float64, written as their specifications state them."""

from typing import NamedTuple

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
# For float32 results. The nearest float32 lies below the true offset, and would bring black back as -0.
BLACK = np.nextafter(np.float32(TOE_OFFSET), np.float32(1))
CC_FOOT = 2.0**-15  # below this, ACEScc halves its slope so that zero has a code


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
    return _log(np.where(linear < CC_FOOT, (CC_FOOT + np.maximum(linear, 0)) / 2, linear))


def decode_acescc(code: Doubles) -> Doubles:
    linear = _antilog(code)
    return np.where(code <= (STOP_OFFSET - 15) / STOPS, 2 * linear - CC_FOOT, linear)


ENCODERS = {"ACEScct": encode_acescct, "ACEScc": encode_acescc}
DECODERS = {"ACEScct": decode_acescct, "ACEScc": decode_acescc}


class CameraLog(NamedTuple):
    """The shape of most cameras' curves: a line up to a break, then a logarithm."""

    linear_break: float
    toe_slope: float
    toe_offset: float
    gain: float
    lift: float
    log_slope: float
    """In code values a stop."""
    log_offset: float

    @property
    def code_break(self) -> float:
        return self.toe_slope * self.linear_break + self.toe_offset

    def encode(self, linear: Doubles) -> Doubles:
        log = np.log2(self.gain * np.maximum(linear, self.linear_break) + self.lift)
        toe = self.toe_slope * linear + self.toe_offset
        return np.where(linear <= self.linear_break, toe, self.log_slope * log + self.log_offset)

    def decode(self, code: Doubles) -> Doubles:
        antilog = (np.exp2((code - self.log_offset) / self.log_slope) - self.lift) / self.gain
        return np.where(code <= self.code_break, (code - self.toe_offset) / self.toe_slope, antilog)
