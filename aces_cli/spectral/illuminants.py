"""CIE daylight and the black body, and the chromaticity of a spectrum."""

import numpy as np

from aces_cli.colour.matrices import Doubles
from aces_cli.colour.spaces import XY
from aces_cli.errors import UsageError
from aces_cli.spectral.tables import Spectra, daylight_components, observer

C2 = 1.4388e-2
"""The second radiation constant since 1968, in metre kelvins."""
C2_BEFORE_1968 = 1.4380e-2
DAYLIGHT_RANGE = (4000, 25000)
PLANCK_RANGE = (1000, 100000)


def _require(kind: str, kelvin: float, valid: tuple[int, int]) -> None:
    if not valid[0] <= kelvin <= valid[1]:
        raise UsageError(f"there is no {kind} at {kelvin:g} K", f"give {valid[0]} to {valid[1]}")


def current_cct(nominal: float) -> float:
    """A temperature from before the 1968 change of c2, on today's scale (TB-2018-001, Equation 2)."""
    return nominal * C2 / C2_BEFORE_1968


def daylight_xy(kelvin: float) -> XY:
    """The daylight locus (TB-2018-001, Equation 1)."""
    _require("CIE daylight", kelvin, DAYLIGHT_RANGE)
    k = 1e3 / kelvin
    if kelvin <= 7000:
        x = 0.244063 + 0.09911 * k + 2.9678 * k**2 - 4.6070 * k**3
    else:
        x = 0.237040 + 0.24748 * k + 1.9018 * k**2 - 2.0064 * k**3
    return x, -3.000 * x**2 + 2.870 * x - 0.275


def daylight(kelvin: float) -> Spectra:
    """CIE 15, section 3.1, which rounds the two factors to three decimals."""
    x, y = daylight_xy(kelvin)
    m = 0.0241 + 0.2562 * x - 0.7341 * y
    m1 = round((-1.3515 - 1.7703 * x + 5.9114 * y) / m, 3)
    m2 = round((0.0300 - 31.4424 * x + 30.0717 * y) / m, 3)
    components = daylight_components()
    power = np.array([[1, m1, m2]]) @ components.values
    return Spectra([f"CIE daylight at {kelvin:g} K"], components.wavelengths, power)


def planck_power(mireds: Doubles, wavelengths: Doubles) -> Doubles:
    """Planck's law, a row per reciprocal megakelvin, scaled so that it also holds at 0."""
    exponent = np.outer(mireds * 1e-6, C2 / (wavelengths * 1e-9))
    ratio = np.divide(exponent, np.expm1(exponent), out=np.ones_like(exponent), where=exponent != 0)
    return np.asarray(ratio * (560 / wavelengths) ** 4)


def black_body(kelvin: float) -> Spectra:
    _require("black body in our tables", kelvin, PLANCK_RANGE)
    wavelengths = observer().wavelengths
    power = planck_power(np.array([1e6 / kelvin]), wavelengths)
    return Spectra([f"a black body at {kelvin:g} K"], wavelengths, power)


def chromaticity(light: Spectra) -> XY:
    xyz = observer().values @ light.at(observer().wavelengths)[0]
    return float(xyz[0] / xyz.sum()), float(xyz[1] / xyz.sum())
