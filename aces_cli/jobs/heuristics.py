"""What a sample of a layer's values suggests. Pixels may raise a warning, but they never decide."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from aces_cli.exr.bands import Plane
from aces_cli.exr.part import Part
from aces_cli.exr.regions import Region
from aces_cli.findings import Finding
from aces_cli.meaning.layers import Layer
from aces_cli.text import listed
from aces_cli.wording import Phrase

Samples = dict[Layer, NDArray[np.float32]]

_SAMPLES = 10_000
_ALL_LAYERS_SAMPLES = 100_000


class Sampler:
    """Gathers the pixels that lie on a grid over a part's top level."""

    def __init__(self, part: Part, layers: Sequence[Layer]) -> None:
        self._top = part.levels[0]
        wanted = min(_SAMPLES, _ALL_LAYERS_SAMPLES // max(1, len(layers))) or 1
        self._stride = max(1, int((self._top.width * self._top.height / wanted) ** 0.5))
        flat = () if part.deep or part.subsampled else layers
        self._pieces: dict[Layer, list[NDArray[np.float32]]] = {layer: [] for layer in flat}

    def take(self, region: Region, layers: Mapping[Layer, Sequence[Plane]]) -> Samples:
        """Safe on any thread."""
        step = self._stride
        at = np.s_[-region.y % step :: step, -region.x % step :: step]
        return {
            layer: np.array([plane[at] for plane in layers[layer]], np.float32).reshape(3, -1)
            for layer in (self._pieces if region.level is self._top else ())
        }

    def keep(self, samples: Samples) -> None:
        for layer, piece in samples.items():
            self._pieces[layer].append(piece)

    @cached_property
    def samples(self) -> Samples:
        """For after the last `keep`. Each is (3, n), finite, and without the exact zeros of empty areas."""
        joined = {layer: np.concatenate(pieces, axis=1) for layer, pieces in self._pieces.items() if pieces}
        finite = {layer: rgb[:, np.isfinite(rgb).all(axis=0)] for layer, rgb in joined.items()}
        return {layer: rgb[:, rgb.any(axis=0)] for layer, rgb in finite.items()}


def looks_like_vectors(samples: NDArray[np.float32]) -> bool:
    """Light is not mostly negative, but for the noise of blacks, nor of unit length in many directions."""
    high, low = samples.max(axis=0), samples.min(axis=0)
    if samples.shape[1] < 16:
        return False
    if np.count_nonzero((low < -0.1) & (high < -low)) > samples.shape[1] / 10:
        return True
    if max(high.max(), -low.min()) > 1.01:
        return False
    unit = np.abs((samples * samples).sum(axis=0) - 1) < 0.01
    oblique = unit & (np.maximum(high, -low) < 0.99)
    return bool(unit.mean() > 0.8 and oblique.any() and samples[:, oblique].std(axis=1).max() > 0.05)


def looks_like_a_normal_map(samples: NDArray[np.float32]) -> bool:
    """Stored as 0 to 1, its vectors have unit length, and lean every way around straight out."""
    if samples.shape[1] < 16:
        return False
    x, y, z = samples.clip(-1, 2) * 2 - 1
    unit = (np.abs(x * x + y * y + z * z - 1) < 0.1) & (z > 0)
    upright = max(abs(x.mean()), abs(y.mean())) < 0.1
    return bool(unit.mean() > 0.9 and upright and min(x.std(), y.std()) > 0.01)


def vector_findings(samplers: Iterable[Sampler], severity: str) -> list[Finding]:
    names = [
        layer.name
        for sampler in samplers
        for layer, rgb in sampler.samples.items()
        if layer.told is None
        if looks_like_vectors(rgb) or (looks_like_a_normal_map(rgb) and not layer.whole_file)
    ]
    return (
        [
            Finding(
                "looks-like-data",
                severity,
                f"the values of {listed(names, 100)} look like normals or positions, but are taken as colour",
                Phrase("settle it with {--data-layers} or {--color-layers}"),
            )
        ]
        if names
        else []
    )


def looks_like_log(samples: NDArray[np.float32]) -> bool:
    """Log encodings lift black to about 0.07, keep highlights under 1, put the median near 0.4 and leave
    colours pale. A linear picture seldom does all of that at once.
    """
    if samples.shape[1] < 256:
        return False
    brightest, dimmest = samples.max(axis=0), samples.min(axis=0)
    floor, low, median, high, ceiling = np.percentile(brightest, [0.2, 2, 50, 98, 99.8])
    if not (floor >= 0.06 and ceiling <= 1.05 and median <= 0.6 and high - low >= 0.1 and low <= 0.4):
        return False
    # Pale, but not the exact grey of a test ramp.
    return bool(0 < np.median((brightest - dimmest) / brightest.clip(0.06)) < 0.3)
