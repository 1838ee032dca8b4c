import numpy as np
import pytest

from aces_cli.spectral import cct, illuminants, tables
from tests.support import PUBLISHED, ROOT, read

D1 = np.array([row["aces"] for row in PUBLISHED["st2065_1_table_d1"]["rows"]])


def values(result):
    return np.array([row["aces"] for row in result.json["rows"]])


def save(path, wavelengths, rows):
    np.savetxt(path, np.column_stack([wavelengths, *rows]), delimiter=",")


def test_the_sensitivities_are_annex_as(aces):
    table = np.loadtxt(aces("ricd --sensitivities").out.splitlines(), delimiter=",", skiprows=1)
    assert table[:, 0].tolist() == list(range(360, 831))
    np.testing.assert_allclose(table[:, 1:].sum(axis=0), 1, atol=1e-10)
    observer = tables.observer().values
    unscaled = table[:, 1:] * np.linalg.solve(PUBLISHED["npm"]["matrix"], observer.sum(axis=1))
    np.testing.assert_allclose(unscaled @ np.transpose(PUBLISHED["npm"]["matrix"]), observer.T, atol=1e-8)


def test_flare_is_equation_6(aces):
    bare = values(aces("ricd --no-flare --json"))
    np.testing.assert_allclose(bare[:2], [[0.18] * 3, [1] * 3])
    np.testing.assert_allclose((bare + 0.005) * 0.18 / 0.185, D1, atol=5e-6)


@pytest.mark.parametrize(
    ("grid", "error"), [((380, 780, 5), 5e-6), ((360, 830, 1), 1e-3), ((400, 700, 10), 3e-3)]
)
def test_a_users_spectra_at_any_usual_interval(aces, grid, error):
    wavelengths = tables.grid(*grid)
    save("chart.csv", wavelengths, tables.chart().at(wavelengths))
    np.testing.assert_allclose(values(aces("ricd chart.csv --json")), D1[2:], atol=error)


def test_a_line_between_the_5_nm_steps_is_seen(aces):
    wavelengths = tables.grid(380, 780)
    save("line.csv", wavelengths, [wavelengths == 532])
    assert values(aces("ricd line.csv --no-flare --json"))[0, 1] > 0.01


def test_an_illuminant_from_a_file(aces, refuses):
    light = illuminants.daylight(6000)
    save("light.csv", light.wavelengths, light.values * 37)
    np.testing.assert_allclose(values(aces("ricd --illuminant light.csv --json")), D1, atol=5e-6)
    save("dark.csv", light.wavelengths, light.values * 0)
    refuses(2, "ricd --illuminant dark.csv", "no white")
    refuses(2, "ricd --illuminant daylight:3000", "4000 to 25000")
    refuses(2, "ricd --illuminant planck:hot", "temperature")


def test_the_chart_is_a_container_of_the_patches(aces, refuses):
    aces("ricd -o chart.exr")
    aces("validate-delivery chart.exr --profile st2065-4 --strict")
    np.testing.assert_allclose(read("chart.exr").rgb()[64::128, 64::128].reshape(-1, 3)[:26], D1, 6e-4)
    refuses(1, "ricd -o chart.exr", "--overwrite")


def test_robertsons_lines_are_those_that_he_printed():
    printed = np.loadtxt(
        ROOT / "tests" / "data" / "robertson-1968-isotemperature.csv", delimiter=",", skiprows=1
    )
    ours = cct.isotemperature_lines()
    np.testing.assert_allclose(ours[:, :3], printed[:, :3], atol=1.1e-5)
    np.testing.assert_allclose(ours[:, 3], printed[:, 3], rtol=1e-3)


@pytest.mark.parametrize("kelvin", [1200, 1800, 2500, 4000, 9000, 20000, 60000])
def test_each_method_finds_a_black_body_or_says_that_it_cannot(aces, kelvin):
    report = aces("white-point --json --xy", *illuminants.chromaticity(illuminants.black_body(kelvin))).json
    for method in cct.METHODS:
        if method.lowest <= kelvin <= method.highest:
            assert report["cct"][method.key] == pytest.approx(kelvin, rel=0.025)
        else:
            assert report["cct"][method.key] is None and "valid range" in report["cct_notes"][method.key]


def test_a_colour_far_from_white_has_no_cct(aces, refuses):
    assert aces("white-point --xy 0.3 0.6").out.count("outside its valid range") == 4
    assert aces("white-point --daylight 7500 --json").json["nearest_daylight"]["kelvin"] == 7500
    refuses(2, "white-point --xy 0.8 0.8", "not a chromaticity")
