"""The Reference Image Capture Device of SMPTE ST 2065-1, Annexes A, C and D."""

import numpy as np

from aces_cli.colour.matrices import Doubles, adaptation, npm, white_xyz
from aces_cli.colour.spaces import ACES_WHITE, AP0
from aces_cli.errors import UsageError
from aces_cli.spectral.tables import Spectra, chart, grid, observer

FLARE = 0.005
GREY = 0.18


def sensitivities() -> Spectra:
    """Annex A, Equations 4 and 5."""
    curves = np.asarray(np.linalg.solve(npm(AP0), observer().values), np.float64)
    return Spectra(["r_bar", "g_bar", "b_bar"], observer().wavelengths, curves / curves.sum(axis=1)[:, None])


def annex_d_stimuli() -> Spectra:
    patches = chart()
    neutrals = np.outer([GREY, 1.0], np.ones_like(patches.wavelengths))
    names = ["Spectrally non-selective 18 % reflecting diffuser", "Perfect reflecting diffuser"]
    names += [f"ISO 17321-1 C.{2 if n <= 12 else 3} Patch {n}" for n in range(1, len(patches.names) + 1)]
    return Spectra(names, patches.wavelengths, np.concatenate([neutrals, patches.values]))


def capture(reflectances: Spectra, light: Spectra, *, flare: bool = True) -> Doubles:
    """A row of ACES values per reflectance.

    Annex D's tables are sums over 380 to 780 nm at 5 nm. That grid would miss the detail of finer
    measurements, so those are summed at 1 nm over the observer's whole range.
    """
    measured = [s.wavelengths for s in (reflectances, light) if s.wavelengths is not observer().wavelengths]
    wavelengths = observer().wavelengths if any((w % 5).any() for w in measured) else grid(380, 780, 5)
    weights = observer().at(wavelengths) * light.at(wavelengths)
    white = weights.sum(axis=1)
    if not (white > 0).all():
        raise UsageError(
            f"the illuminant {light.names[0]!r} has no white to adapt from", "give a broader spectrum"
        )
    xyz = weights @ reflectances.at(wavelengths).T / white[1]
    adapted = adaptation(white / white[1], white_xyz(ACES_WHITE), "cat02") @ xyz
    aces = np.asarray(np.linalg.solve(npm(AP0), adapted), np.float64).T
    return (aces + FLARE) * (GREY / (GREY + FLARE)) if flare else aces  # Equation 6
