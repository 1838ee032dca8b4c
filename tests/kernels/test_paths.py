"""Both paths against the float64 definitions, and the extension's checks of what it is given."""

import sys
from pathlib import Path

import numpy as np
import pytest

from aces_cli.colour.cdl import Cdl
from aces_cli.colour.looks import CdlLook, GamutLook, stages_of
from aces_cli.colour.lookup import find_space
from aces_cli.colour.pipeline import build_steps
from aces_cli.colour.spaces import ACES2065_1, ACESCC, ACESCCT, ACESCG, SPACES, STUDIO
from aces_cli.colour.steps import evaluate
from aces_cli.kernels import choice
from aces_cli.kernels.faults import Repair, Tally
from aces_cli.kernels.kernel import Kernel
from tests.support import ALL_HALVES, AP0, assert_accurate, by_ocio, picture, same_bits, write

GRADE = CdlLook(Cdl((1.1, 1, 0.9), (0.02, 0, -0.03), (1.2, 1, 0.8), 0.7))
MATRIX = build_steps(ACES2065_1, ACESCG)


def run(steps, rgb, dtype, alpha=None, **options):
    out = np.empty((3, 1, len(rgb)), dtype)
    tally = Kernel(steps, **options).run(list(rgb.T[:, None]), list(out), alpha)
    return out[:, 0].T, tally


def by_definition(steps, rgb, dtype, alpha=None, fix=False):
    """Every pixel through float64 and the rules for faults."""
    with np.errstate(all="ignore"):
        everywhere = np.ones((1, len(rgb)), bool)
        return Repair(steps, fix).redo(list(rgb.T[:, None]), [np.empty(0, dtype)] * 3, alpha, everywhere)


def test_every_half_survives_both_casts_and_floats_round_to_even(path):
    halves = np.repeat(ALL_HALVES[np.isfinite(ALL_HALVES), None], 3, axis=1)
    assert same_bits(run([], halves, "f4")[0], halves.astype("f4"))
    ties = (np.sort(halves, axis=0)[1:].astype("f4") + np.sort(halves, axis=0)[:-1]) / 2
    for floats in (halves.astype("f4"), ties, np.nextafter(ties, np.float32(0))):
        assert same_bits(run([], floats, "f2")[0], floats.astype("f2"))


@pytest.mark.parametrize("fix", [False, True])
@pytest.mark.parametrize("dtype", ["f2", "f4"])
@pytest.mark.parametrize(
    "steps",
    [
        build_steps(ACES2065_1, ACES2065_1, stages=stages_of([GRADE])),
        build_steps(ACES2065_1, ACESCG, stages=stages_of([GamutLook()])),
        build_steps(ACESCG, ACESCC),
        build_steps(ACESCC, ACESCG),
        build_steps(ACESCC, ACES2065_1, clamp_negative=True),
    ],
    ids=["grade", "gamut", "to-acescc", "from-acescc", "clamp"],
)
def test_every_half_through_each_step_with_the_same_faults_and_counts(path, steps, dtype, fix):
    grey = np.repeat(ALL_HALVES[:, None], 3, axis=1)
    for rgb in (grey, np.random.default_rng(0).permuted(grey, axis=0)):
        got, tally = run(steps, rgb, dtype, fix_nonfinite=fix)
        wanted, counts = by_definition(steps, rgb, dtype, fix=fix)
        usable = np.isfinite(wanted).all(axis=0) & np.isfinite(rgb).all(axis=1)
        assert tally == counts
        np.testing.assert_array_equal(got[~usable], wanted.T[~usable])
        assert_accurate(got[usable], evaluate(steps, rgb[usable].T.astype(float)).T)


@pytest.mark.parametrize("seed", range(24))
def test_seeded_chains_at_odd_widths(path, seed):
    rng = np.random.default_rng(seed)
    source, target = (SPACES[n] for n in rng.integers(len(SPACES), size=2))
    cdl = Cdl.of(
        rng.uniform(0.7, 1.3, 3), rng.uniform(-0.1, 0.1, 3), rng.uniform(0.7, 1.4, 3), rng.uniform(0, 2)
    )
    looks = [look for look in (GamutLook(), CdlLook(cdl)) if rng.random() < 0.7]
    steps = build_steps(source, target, stages=stages_of(looks), clamp_negative=seed % 3 == 0)
    width = int(rng.choice([1, 7, 255, 257, 1031]))
    ap1 = rng.normal(0.6, 0.4, (3, width)) * np.exp2(rng.uniform(-8, 6, width))
    rgb = evaluate(build_steps(ACESCG, source), ap1).T.astype(rng.choice(["f2", "f4"]))
    alpha = rng.choice([0, 0.5, 1, np.nan], (1, width)).astype("f2") if seed % 2 else None
    coverage = 1.0 if alpha is None else np.where(alpha == 0.5, 0.5, 1)
    got, _ = run(steps, rgb, rng.choice(["f2", "f4"]), alpha)
    exact = (evaluate(steps, rgb.T.astype(float) / coverage) * coverage).T
    if target.linear or looks:
        assert_accurate(got, exact)
    else:  # a float32 matrix's error, carried through the curve
        np.testing.assert_allclose(got, exact, rtol=1e-3, atol=1e-4)


def test_every_space_of_the_built_in_config_agrees_with_opencolorio(path):
    from aces_cli.colour.ocio.spaces import scene_spaces

    scene = (
        picture(1, 400, "f4")[0] * 0.7 + picture(1, 400, "f4")[0].mean(axis=1, keepdims=True) * 0.3
    ).clip(0, 12)
    for space in scene_spaces(STUDIO):
        codes = by_ocio(scene, "ACES2065-1", space.name)
        np.testing.assert_allclose(
            run(build_steps(ACES2065_1, space), scene, "f4")[0], codes, rtol=2e-5, atol=2e-5
        )
        for given in (codes, codes.astype("f2")):
            wanted = by_ocio(given, space.name, "ACES2065-1")
            got, tally = run(build_steps(space, ACES2065_1), given, "f4")
            assert (
                tally == Tally() and (np.abs(got - wanted) <= 1e-5 * wanted.max(axis=1)[:, None] + 1e-7).all()
            )


@pytest.mark.parametrize("name", ["ARRI LogC4", "CanonLog2 CinemaGamut D55", "ADX10"])
@pytest.mark.parametrize("dtype", ["f2", "f4"])
def test_a_fault_in_a_configs_space_is_counted_and_stays_in_its_pixel(path, name, dtype):
    rgb = np.full((300, 3), 0.4, dtype)
    rgb[5, 0], rgb[280, 2] = np.nan, np.inf
    got, tally = run(build_steps(find_space(name), ACESCG), rgb, "f2")
    assert tally.nonfinite == 2 and (np.delete(got, [5, 280], axis=0) == got[0]).all()


@pytest.mark.parametrize("dtype", ["f2", "f4"])
@pytest.mark.parametrize("layout", ["unaligned", "packed", "backwards", "in place", "swapped", "shifted"])
def test_planes_may_lie_any_way(path, layout, dtype):
    rgb = picture(5, 301, dtype)
    rgb[2, 9, 1] = np.nan
    wanted = np.empty((3, 5, 301), dtype)
    Kernel(MATRIX).run([rgb[..., c].copy() for c in range(3)], list(wanted))
    store = np.zeros(2 * rgb.nbytes + 1, "u1")[1:].view(dtype)
    first, second = store.reshape(2, 3, 5, 301)
    source, target = {
        "unaligned": (list(first), list(second)),
        "packed": tuple(list(np.moveaxis(half.reshape(5, 301, 3), 2, 0)) for half in (first, second)),
        "backwards": (list(first[:, ::-1, ::-1]), list(second[:, ::-1])),
        "in place": (same := list(first), same),
        "swapped": (same, same[::-1]),
        "shifted": (list(first), list(store[7 : 7 + rgb.size].reshape(3, 5, 301))),
    }[layout]
    for channel, plane in enumerate(source):
        plane[...] = rgb[..., channel]
    assert Kernel(MATRIX).run(source, target).nonfinite == 1
    np.testing.assert_array_equal(target, wanted)


@pytest.mark.parametrize(
    "change",
    [
        {"build": 9},
        {"steps": np.zeros(9)},
        {"steps": np.full(10, np.nan)},
        {"steps": np.full(10, 6.0)},
        {"steps": np.zeros(81, "u1")[1:].view("f8")},
        {"table": np.zeros(65535, "f4")},
        {"table": np.zeros(65536, "f4"), "source": np.zeros((3, 2, 4), "f4")},
        {"source": np.zeros((3, 2, 5), "f2")},
        {"source": np.zeros((3, 2, 4), ">f2")},
        {"source": np.zeros((3, 2, 4), "u2")},
        {"source": np.zeros((3, 8), "f2")},
        {"source": np.zeros((2, 2, 4), "f2")},
        {"target": np.broadcast_to(np.float16(0), (3, 2, 4))},
        {"alpha": np.zeros((1, 4), "f2")},
        {"faults": np.zeros((2, 8), bool)[:, ::2]},
    ],
)
def test_the_extension_refuses_buffers_that_do_not_fit(change):
    native = pytest.importorskip("aces_cli.kernels._native", reason="the C extension was not built")
    planes = np.zeros((3, 2, 4), "f2")
    good = {
        "build": 0,
        "steps": np.zeros(10),
        "table": None,
        "source": planes,
        "target": planes,
        "alpha": None,
    }
    good["faults"] = np.zeros((2, 4), bool)

    def call(arguments):
        return native.run(*(tuple(v) if k in ("source", "target") else v for k, v in arguments.items()))

    assert call(good) is False
    with pytest.raises((ValueError, TypeError)):
        call(good | change)


def test_the_bytes_do_not_depend_on_the_threads(aces, path):
    write("a.exr", picture(700, 1100), compression="zips", **AP0)
    for jobs in (1, 3):
        aces(f"grade a.exr -o {jobs}.exr --power 1.1 1 1 --gamut-compress -j {jobs}")
    with open("1.exr", "rb") as one, open("3.exr", "rb") as three:
        assert one.read() == three.read()


@pytest.mark.parametrize(
    ("steps", "with_alpha", "wanted", "natively"),
    [
        (MATRIX, False, "", False),
        (build_steps(ACES2065_1, ACESCCT), False, "", False),
        (build_steps(ACESCCT, ACES2065_1), False, "", False),
        (build_steps(ACES2065_1, ACESCCT), True, "", True),
        (build_steps(ACES2065_1, ACESCG, stages=stages_of([GRADE])), False, "", True),
        (MATRIX, False, "native", True),
    ],
)
def test_the_portable_build_leaves_to_numpy_what_numpy_does_more_quickly(
    monkeypatch, steps, with_alpha, wanted, natively
):
    native = pytest.importorskip("aces_cli.kernels._native", reason="the C extension was not built")
    calls, real = [], native.run
    monkeypatch.setattr(native, "run", lambda *arguments: calls.append(arguments) or real(*arguments))
    monkeypatch.setattr(native, "BEST_BUILD", choice.PORTABLE)
    monkeypatch.setenv("ACES_KERNELS", wanted)
    run(steps, picture(1, 9)[0], np.float16, np.full((1, 9), 0.5, np.float16) if with_alpha else None)
    assert bool(calls) == natively


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lists the processor's features")
def test_the_extension_finds_the_widest_build_that_the_system_reports():
    native = pytest.importorskip("aces_cli.kernels._native", reason="the C extension was not built")
    flags = set(Path("/proc/cpuinfo").read_text(encoding="ascii").split())
    avx2 = flags >= {"avx2", "fma", "f16c"}
    avx512 = avx2 and flags >= {"avx512f", "avx512dq", "avx512vl", "avx512bw"}
    assert choice.BUILDS[native.BEST_BUILD] == ("AVX-512" if avx512 else "AVX2" if avx2 else "portable")


def test_the_doctor_says_which_path_runs_and_why(aces, refuses, monkeypatch):
    monkeypatch.setenv("ACES_KERNELS", "numpy")
    report = aces("doctor --json --ocio-config absent.ocio").json
    assert report["kernels"] == "numpy" and "ACES_KERNELS" in report["kernels_reason"]
    assert report["versions"]["numpy"] == np.__version__ and "absent.ocio" in report["ocio_problem"]
    monkeypatch.setitem(sys.modules, "aces_cli.kernels._native", None)
    for value, cause in (("native", "was not built"), ("fast", "numpy or native")):
        monkeypatch.setenv("ACES_KERNELS", value)
        refuses(2, ["to-acescg -o b.exr", write("a.exr")], cause)
    monkeypatch.delenv("ACES_KERNELS")
    assert "was not built" in aces("doctor").out
