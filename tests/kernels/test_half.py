import numpy as np
import pytest

from aces_cli.kernels import half
from tests.support import ALL_HALVES, same_bits

FINITE = ALL_HALVES[np.isfinite(ALL_HALVES)]


def narrowed(narrow, values):
    out = np.zeros((3, 1, values.size), np.float16)
    return out[0, 0] if narrow(np.tile(values, (3, 1)), list(out)) else None


def around_every_tie():
    """The float32 just below, on and just above each midpoint between halves."""
    positive = ALL_HALVES[:0x7C00].astype(np.float32)
    ties = (positive[:-1] + positive[1:]) / 2
    return np.nextafter(ties, np.float32(0)), ties, np.nextafter(ties, np.float32(np.inf))


def test_widening_is_exact_for_every_finite_half():
    out = np.empty((3, FINITE.size), np.float32)
    half.widen([FINITE[None]] * 3, out)
    assert same_bits(out[1] * np.float32(half.SCALE), FINITE.astype(np.float32))


def test_every_nan_and_inf_is_noticed():
    assert half.all_finite(FINITE)
    assert not any(
        half.all_finite(np.array([-1, bad], np.float16)) for bad in ALL_HALVES[~np.isfinite(ALL_HALVES)]
    )


@pytest.mark.parametrize("sign", [1, -1])
def test_narrowing_rounds_as_numpy_does(sign):
    for values in (*around_every_tie(), FINITE.astype(np.float32), np.float32([1e-45, 1e-30, 65519.99])):
        assert same_bits(narrowed(half.narrow, sign * values), (sign * values).astype(np.float16))


@pytest.mark.parametrize("sign", [1, -1])
def test_quick_narrowing_differs_only_in_sending_ties_outward(sign):
    below, ties, above = (sign * values for values in around_every_tie())
    assert same_bits(narrowed(half.narrow_inexact, below), below.astype(np.float16))
    for values in (ties, above):
        assert same_bits(narrowed(half.narrow_inexact, values), above.astype(np.float16))


@pytest.mark.parametrize("narrow", [half.narrow, half.narrow_inexact])
@pytest.mark.parametrize("bad", [65520, -65520, np.inf, -np.inf, np.nan, 3e38])
def test_narrowing_declines_what_half_cannot_hold(narrow, bad):
    assert narrowed(narrow, np.float32([bad] + [1] * 99)) is None
