"""The measured tables that everything spectral derives from."""

from functools import cache
from importlib import resources
from typing import NamedTuple

import numpy as np

from aces_cli.colour.matrices import Doubles


class Spectra(NamedTuple):
    names: list[str]
    wavelengths: Doubles
    """In nanometres, ascending."""
    values: Doubles
    """A row per name."""

    def at(self, wavelengths: Doubles) -> Doubles:
        """Linear interpolation; beyond its ends a spectrum keeps its last value, as CIE 15 advises."""
        return np.array([np.interp(wavelengths, self.wavelengths, row) for row in self.values])


def grid(first: int, last: int, step: int = 1) -> Doubles:
    return np.arange(first, last + 1, step, dtype=np.float64)


@cache
def _table(name: str) -> Spectra:
    heading, *lines = (resources.files(__package__) / "data" / name).read_text("ascii").splitlines()
    table = np.array([line.split(",") for line in lines], np.float64).T
    return Spectra(heading.split(",")[1:], table[0], table[1:])


def observer() -> Spectra:
    """The CIE 1931 colour-matching functions, 360 to 830 nm at 1 nm."""
    return _table("cie1931-2deg-cmf-1nm.csv")


def daylight_components() -> Spectra:
    return _table("cie-daylight-components-5nm.csv")


def chart() -> Spectra:
    """The reflectances of the 24 patches of ISO 17321-1."""
    return _table("iso17321-1-reflectances-5nm.csv")
