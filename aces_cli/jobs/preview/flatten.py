"""Compositing deep samples, front to back, into a flat band for display."""

import numpy as np

from aces_cli.exr.bands import Band
from aces_cli.kernels.half import Singles


def flatten(rgb: Singles, band: Band, alpha: str | None) -> Singles:
    """(3, 1, samples) to (3, height, width). Each sample is taken as a point at its Z."""
    assert band.counts is not None
    counts = band.counts.ravel()
    pixel = np.repeat(np.arange(counts.size), counts)
    order = np.lexsort((band.planes["Z"][0], pixel)) if "Z" in band.planes else np.arange(pixel.size)
    opacity = np.nan_to_num(band.planes[alpha][0, order].astype(np.float64)) if alpha else np.ones(pixel.size)
    absorbed = np.concatenate([[0], np.log(np.clip(1 - opacity, 1e-12, 1)).cumsum()])
    visible = np.exp(absorbed[:-1] - absorbed[counts.cumsum() - counts][pixel])
    flat = [np.bincount(pixel, plane[0, order] * visible, counts.size) for plane in rgb]
    return np.array(flat, np.float32).reshape(3, *band.counts.shape)
