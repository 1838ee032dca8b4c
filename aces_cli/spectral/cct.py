"""Correlated colour temperature, by the four methods of TB-2018-001, Table 4."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from aces_cli.colour.matrices import Doubles
from aces_cli.colour.spaces import XY
from aces_cli.spectral.illuminants import planck_power
from aces_cli.spectral.tables import grid, observer

MAX_DUV = 0.05
"""CIE 15 gives no CCT to a colour further than this from the Planckian locus."""


def uv_prime(xy: XY) -> XY:
    x, y = xy
    denominator = -2 * x + 12 * y + 3
    return 4 * x / denominator, 9 * y / denominator


def _uv(xy: XY) -> Doubles:
    """CIE 1960, in which colour temperature is defined."""
    return np.array(uv_prime(xy)) * (1, 2 / 3)


def _locus(mireds: Doubles, last_wavelength: int) -> Doubles:
    wavelengths = grid(360, last_wavelength)
    x, y, z = observer().at(wavelengths) @ planck_power(mireds, wavelengths).T
    return np.asarray(np.stack([4 * x, 6 * y], axis=1) / (x + 15 * y + 3 * z)[:, None])


@cache
def isotemperature_lines() -> Doubles:
    """Robertson's 31 lines as mired, u, v, slope, rounded as he printed them."""
    mireds = np.concatenate([grid(0, 90, 10), grid(100, 600, 25)])
    du, dv = (_locus(mireds + 0.01, 830) - _locus(mireds - 0.01, 830)).T
    slopes = [float(f"{slope:.5g}") for slope in -du / dv]
    return np.column_stack([mireds, _locus(mireds, 830).round(5), slopes])


def robertson(xy: XY) -> float:
    mireds, line_u, line_v, slope = isotemperature_lines().T
    u, v = _uv(xy)
    distance = ((v - line_v) - slope * (u - line_u)) / np.hypot(1, slope)
    crossings = np.flatnonzero(distance[:-1] * distance[1:] <= 0)
    if not crossings.size:
        return math.nan
    i = crossings[0]
    mired = mireds[i] + (mireds[i + 1] - mireds[i]) * distance[i] / (distance[i] - distance[i + 1])
    return float(1e6 / mired) if mired else math.inf


@cache
def _ohno_table() -> tuple[Doubles, Doubles]:
    kelvins = 1000 * 1.001 ** np.arange(-2.0, math.log(100, 1.001))
    return kelvins, _locus(1e6 / kelvins, 780)


def nearest_planckian(xy: XY) -> tuple[float, float]:
    """The temperature by Ohno's parabolic solution, and the distance from the locus.

    Past the table's ends the temperature is 0 or infinite.
    """
    kelvins, locus = _ohno_table()
    distances = np.hypot(*(locus - _uv(xy)).T)
    i = int(distances.argmin())
    if i in (0, len(kelvins) - 1):
        return (math.inf if i else 0.0), float(distances[i])
    a, b, _ = np.polyfit(kelvins[i - 1 : i + 2] - kelvins[i], distances[i - 1 : i + 2], 2)
    return float(kelvins[i] - b / (2 * a)), float(distances[i])


def ohno(xy: XY) -> float:
    return nearest_planckian(xy)[0]


def hernandez_andres(xy: XY) -> float:
    n = (xy[0] - 0.3366) / (xy[1] - 0.1735)
    terms = ((6253.80338, 0.92159), (28.70599, 0.20039), (0.00004, 0.07125))
    return -949.86315 + sum(weight * math.exp(-n / scale) for weight, scale in terms)


def mccamy(xy: XY) -> float:
    n = (xy[0] - 0.3320) / (xy[1] - 0.1858)
    return -449 * n**3 + 3525 * n**2 - 6823.3 * n + 5520.33


class Method(NamedTuple):
    key: str
    name: str
    estimate: Callable[[XY], float]
    lowest: int
    highest: int


METHODS = (
    Method("robertson", "Robertson", robertson, 1667, 100000),
    Method("hernandez_andres", "Hernandez-Andres", hernandez_andres, 3000, 50000),
    Method("ohno", "Ohno", ohno, 1000, 100000),
    Method("mccamy", "McCamy", mccamy, 2000, 12500),
)


def estimate(method: Method, xy: XY) -> float | str:
    """The CCT, or why the method does not apply. Range is judged by the locus, not by the method's guess."""
    kelvin, distance = nearest_planckian(xy)
    if distance > MAX_DUV:
        return f"outside its valid range: {distance:.3f} from the Planckian locus, more than {MAX_DUV}"
    if method.lowest <= round(min(kelvin, 1e9)) <= method.highest and math.isfinite(
        found := method.estimate(xy)
    ):
        return found
    return f"outside its valid range of {method.lowest} to {method.highest} K"
