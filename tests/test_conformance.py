"""Every published number, reproduced through the commands, and held to docs/conformance.md."""

import numpy as np
import pytest

from tests.support import PUBLISHED, ROOT


def column(table, key):
    return [row[key] for row in PUBLISHED[table]["rows"]]


def matrix(words):
    return lambda aces, table: (
        aces(f"npm {words} --precision 15 --json").json["matrix"],
        PUBLISHED[table]["matrix"],
    )


def appendix_b(rows):
    def measure(aces, table):
        inputs = column(table, "aces")[rows]
        got = [aces("value --from aces --to acescct --json", *rgb).json["rgb"] for rgb in inputs]
        return got, column(table, "acescct")[rows]

    return measure


def annex_d(light):
    def measure(aces, table):
        rows = aces(f"ricd --illuminant {light} --json").json["rows"]
        assert [row["name"] for row in rows] == column(table, "name")
        return [row["aces"] for row in rows], column(table, "aces")

    return measure


def white(aces, table):
    return aces("white-point --json").json["xy"], PUBLISHED[table]["xy"]


def table_1(aces, table):
    nominal = column(table, "cct_before_1968")
    got = [aces(f"white-point --daylight {k} --json").json["kelvin_if_pre_1968"] for k in nominal]
    assert [round(kelvin) for kelvin in got] == column(table, "cct_current_rounded")
    return got, column(table, "cct_current")


def table_2(aces, table):
    got = [
        aces(f"white-point {words} --json").json["xy"] for words in ("", "--daylight 6000", "--daylight 6003")
    ]
    return got, column(table, "xy")


def table_3(aces, table):
    report = aces("white-point --json").json
    got = [[*entry["uv_prime"], entry.get("delta_uv_prime", 0)] for entry in (report, *report["daylight"])]
    return got, np.column_stack([column(table, "uv_prime"), column(table, "delta_uv_prime")])


def table_4(aces, table):
    cct = aces("white-point --json").json["cct"]
    return [cct[name.lower().replace("-", "_")] for name in column(table, "name")], column(table, "cct")


def table_5(aces, table):
    compared = " ".join(f"--compare {kelvin}" for kelvin in column(table, "cct"))
    report = aces(f"white-point {compared} --json --xy", *PUBLISHED[table]["lad_xy"]).json
    assert 6000 < report["nearest_daylight"]["kelvin"] < 6100
    return [entry["delta_uv_prime"] for entry in report["daylight"]], column(table, "delta_uv_prime")


CLAUSES = {
    "4.2.5, NPM": ("npm", matrix(""), 5e-11),
    "TRA1": ("tra1", matrix("--to acescg"), 5e-11),
    "TRA2": ("tra2", matrix("acescg --to aces2065-1"), 5e-11),
    "Appendix B, neutral": ("acescct_appendix_b", appendix_b(slice(3)), 2e-7),
    "Appendix B, chart": ("acescct_appendix_b", appendix_b(slice(3, None)), 1e-5),
    "Table D.1": ("st2065_1_table_d1", annex_d("daylight:6000"), 5e-6),
    "Table D.2": ("st2065_1_table_d2", annex_d("planck:3200"), 5e-6),
    "section 3": ("tb_white_point", white, 0),
    "Table 1": ("tb_table_1", table_1, 5e-4),
    "Table 2": ("tb_table_2", table_2, 5e-6),
    "Table 3": ("tb_table_3", table_3, 5e-6),
    "Table 4": ("tb_table_4", table_4, 5e-3),
    "Table 5": ("tb_table_5", table_5, 5e-7),
}


def test_no_published_table_is_left_out():
    assert {table for table, _, _ in CLAUSES.values()} == set(PUBLISHED)


@pytest.mark.parametrize("clause", CLAUSES)
def test_the_published_numbers_are_reproduced_as_the_docs_say(aces, clause):
    table, measure, allowed = CLAUSES[clause]
    got, wanted = measure(aces, table)
    error = np.abs(np.subtract(got, wanted)).max()
    assert error <= allowed
    rows = [line.split("|") for line in (ROOT / "docs" / "conformance.md").read_text("utf-8").splitlines()]
    (stated,) = [float(cells[3]) for cells in rows if len(cells) > 4 and clause in cells[1]]
    assert stated == pytest.approx(error, rel=0.06, abs=0), f"{error:.1e}"
