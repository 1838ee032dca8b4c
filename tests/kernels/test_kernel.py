import numpy as np
import pytest

from aces_cli.colour.pipeline import build_steps
from aces_cli.colour.spaces import ACES2065_1, ACESCCT, ACESCG, SPACES
from aces_cli.colour.steps import evaluate
from aces_cli.kernels import scratch, tuned
from aces_cli.kernels.faults import Tally
from aces_cli.kernels.kernel import Kernel
from tests.support import ALL_HALVES, TRA1, TRA2, assert_accurate, from_cct, same_bits, to_cct, tolerance

pytestmark = pytest.mark.usefixtures("path")
TO_AP1 = {ACES2065_1: lambda x: x @ TRA1.T, ACESCG: lambda x: x, ACESCCT: from_cct}
PAIRS = [(a, b) for a in TO_AP1 for b in TO_AP1 if a != b]


def run(source, target, rgb, dtype, alpha=None, **options):
    out = np.empty((3, 1, len(rgb)), dtype)
    kernel = Kernel(build_steps(source, target), **options)
    tally = kernel.run(list(np.ascontiguousarray(rgb.T)[:, None]), list(out), alpha)
    return out[:, 0].T, tally


def check(source, target, rgb, dtype):
    got, _ = run(source, target, rgb, dtype)
    linear = TO_AP1[source](rgb.astype(float))
    if target != ACESCCT:
        assert_accurate(got, linear @ TRA2.T if target == ACES2065_1 else linear)
        return
    carried = np.abs(to_cct(linear - tolerance(linear, np.float32)) - to_cct(linear))
    exact = to_cct(linear)
    stored = tolerance(exact[..., None], dtype)[..., 0] if dtype == np.float16 else 0
    limit = float(np.finfo(dtype).max)
    assert (np.abs(got - exact.clip(-limit, limit)) <= carried + stored + 1e-6).all()


@pytest.mark.parametrize("dtype", [np.float16, np.float32])
@pytest.mark.parametrize(("source", "target"), PAIRS, ids=lambda space: space.name)
def test_every_half_pattern_through_each_kernel(source, target, dtype):
    rng = np.random.default_rng(1)
    grey = np.repeat(ALL_HALVES[:, None], 3, axis=1)
    alone = [np.where(np.arange(3) == i, grey, np.float16(0)) for i in range(3)]
    for rgb in (grey, rng.permuted(grey, axis=0), *alone):
        finite = np.isfinite(rgb).all(axis=1)
        check(source, target, rgb[finite], dtype)
        got, tally = run(source, target, rgb, dtype)
        assert tally.nonfinite == (~np.isfinite(rgb)).sum()
        assert np.isfinite(got[finite]).all() and np.isnan(got[np.isnan(rgb)]).all()
        assert same_bits(got[finite], run(source, target, rgb[finite], dtype)[0])


@pytest.mark.parametrize("dtype", [np.float16, np.float32])
@pytest.mark.parametrize(("source", "target"), PAIRS, ids=lambda space: space.name)
def test_float_pixels_keep_the_accuracy_bound(source, target, dtype):
    rng = np.random.default_rng(2)
    rgb = rng.normal(0.5, 1, (200_000, 3)) * np.exp2(rng.uniform(-26, 14, (200_000, 1)))
    check(source, target, (to_cct(rgb) if source == ACESCCT else rgb).astype(np.float32), dtype)


@pytest.mark.parametrize("target", SPACES, ids=lambda space: space.name)
def test_every_pair_of_spaces_matches_its_float64_steps_and_comes_back(target):
    rng = np.random.default_rng(3)
    ap1 = rng.uniform(0.2, 1, (3, 5000)) * np.exp2(rng.uniform(-18, 14, 5000))
    for source in SPACES:
        rgb = evaluate(build_steps(ACESCG, source), ap1).astype(np.float32).astype(float)
        exact = evaluate(build_steps(source, target), rgb)
        assert_accurate(run(source, target, rgb.T.astype(np.float32), np.float32)[0], exact.T)
        np.testing.assert_allclose(evaluate(build_steps(target, source), exact), rgb, rtol=1e-7, atol=1e-12)


def test_the_float32_decoder_keeps_its_share_of_the_error_budget():
    codes = np.arange(np.float32(0.01).view(np.uint32), np.float32(1.5).view(np.uint32), 13, np.uint32)
    codes = codes[: codes.size // 3 * 3].view(np.float32).reshape(-1, 3)
    got, _ = run(ACESCCT, ACESCG, codes, np.float32)
    assert np.abs(got / from_cct(codes.astype(float)) - 1).max() < tuned.DECODE_ERROR


@pytest.mark.parametrize(("dtype", "value"), [(np.float16, 60000), (np.float32, 3e38)])
def test_overflow_saturates_and_is_counted(dtype, value):
    got, tally = run(ACES2065_1, ACESCG, np.array([[value, 0, 0], [-value, 0, 0], [1, 1, 1]], dtype), dtype)
    assert got[:, 0].tolist() == [np.finfo(dtype).max, np.finfo(dtype).min, pytest.approx(1)]
    assert tally == Tally(saturated=2)


def test_fix_replaces_nan_and_inf_before_the_transform():
    rgb = np.float16([[np.nan, 1, 1], [1, -np.inf, np.inf]])
    got, tally = run(ACESCG, ACES2065_1, rgb, np.float32, fix_nonfinite=True)
    assert_accurate(got, np.array([[0, 1, 1], [1, -65504, 65504]]) @ TRA2.T)
    assert tally.nonfinite == 3


def test_a_change_of_type_saturates_beside_a_nan():
    got, tally = run(ACESCG, ACESCG, np.float32([[np.nan, 1e6, np.inf]]), np.float16)
    np.testing.assert_array_equal(got, [[np.nan, 65504, np.inf]])
    assert tally == Tally(nonfinite=2, saturated=1)


def test_black_comes_back_from_acescct_as_positive_zero():
    black = np.zeros((1, 3), np.float16)
    assert same_bits(
        run(ACESCCT, ACES2065_1, run(ACES2065_1, ACESCCT, black, np.float32)[0], np.float16)[0], black
    )


def test_zero_alpha_is_left_unscaled():
    alpha = np.float16([[0.5, 0, 1]])
    got, _ = run(ACESCG, ACESCCT, np.full((3, 3), 0.25, np.float16), np.float32, alpha)
    np.testing.assert_allclose(got[:, 0], [to_cct(0.5) / 2, to_cct(0.25), to_cct(0.25)], atol=1e-6)


def test_a_row_wider_than_a_block_is_converted_whole():
    rgb = np.random.default_rng(4).random((2 * scratch.BLOCK_PIXELS + 5, 3)).astype(np.float16)
    check(ACES2065_1, ACESCG, rgb, np.float16)
