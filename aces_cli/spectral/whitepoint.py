"""The derivation of the ACES white (TB-2018-001, section 3), and a white's place beside daylight."""

import math

from aces_cli.colour.spaces import XY
from aces_cli.spectral.cct import uv_prime
from aces_cli.spectral.illuminants import DAYLIGHT_RANGE, chromaticity, daylight, daylight_xy

ACES_KELVIN = 6000
_DECIMALS = 5


def aces_white() -> XY:
    x, y = chromaticity(daylight(ACES_KELVIN))
    return round(x, _DECIMALS), round(y, _DECIMALS)


def distance_to_daylight(xy: XY, kelvin: float) -> float:
    """In u'v'."""
    return math.dist(uv_prime(xy), uv_prime(daylight_xy(kelvin)))


def nearest_daylight(xy: XY) -> int:
    """To the kelvin."""
    return min(range(DAYLIGHT_RANGE[0], DAYLIGHT_RANGE[1] + 1), key=lambda k: distance_to_daylight(xy, k))
