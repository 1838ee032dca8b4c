from pathlib import Path

import numpy as np
import pytest

from aces_cli.errors import UsageError
from aces_cli.formats.spectrafile import read_illuminant, read_reflectances

WAVELENGTHS = np.arange(400, 701, 20)
VALUES = np.array([np.linspace(0.1, 0.85, 16).round(2), np.full(16, 0.18)])
ROWS = [f"{w},{a},{b}" for w, a, b in zip(WAVELENGTHS, *VALUES)]
CSV = "\n".join(["nm,rosé,18% grey", *ROWS, ""])
SEMICOLONS = CSV.replace(",", ";").replace(".", ",")


def percentages(heading, mark):
    return "\n".join(
        [heading, *(f"{w},{a * 100:g}{mark},{b * 100:g}{mark}" for w, a, b in zip(WAVELENGTHS, *VALUES))]
    )


def parse(text, encoding="utf-8", percent=False):
    Path("s.csv").write_bytes(text.encode(encoding))
    return read_reflectances("s.csv", percent)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        CSV.replace("\n", "\r\n"),
        CSV.replace(",", "\t"),
        SEMICOLONS,
        "sep=;\n" + SEMICOLONS,
        "\n".join('"' + line.replace(";", '","') + '"' for line in SEMICOLONS.splitlines()),
        "Paint samples,,\nMeasured,2026,\n,,\n" + CSV + ",,\n\nEnd of report,,\n",
        "\n".join(f",{line},," for line in CSV.splitlines()),
        CSV.replace(",", " , ").replace("0 , 0", "0 nm , 0"),
        "\n".join(["nm,rosé,18% grey", *ROWS[::-1]]),
        "\n".join(f"{line},checked" for line in CSV.splitlines()),
        percentages("nm,rosé,18% grey", "%"),
        percentages("nm,rosé,18% grey\n,R (%),R (%)", ""),
    ],
)
def test_spreadsheet_forms_give_the_same_spectra(text, encoding):
    spectra = parse(text, encoding)
    assert spectra.names == ["rosé", "18% grey"] and (spectra.wavelengths == WAVELENGTHS).all()
    np.testing.assert_allclose(spectra.values, VALUES)


def test_headings_are_optional_and_bare_percentages_need_saying():
    assert parse("\n".join(ROWS).replace(",", "  ")).names == ["sample 1", "sample 2"]
    np.testing.assert_allclose(parse(percentages("nm,a,b", ""), percent=True).values, VALUES)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (percentages("nm,a,b", ""), "--percent"),
        (CSV.replace(".", ","), "decimal commas"),
        (CSV.replace("500,0.35", "500,"), "line 7, column 2"),
        (CSV.replace("400,0.1,0.18", "400,,"), "line 2, column 2"),
        (CSV.replace("500,0.35", "500,n/a"), "'n/a'"),
        (CSV.replace("500,", "5OO,"), "line 7"),
        (CSV.replace("500,", "520,"), "twice"),
        (CSV.replace("500,0.35,0.18\n", ""), "between 480 and 520"),
        (CSV.replace("700,0.85,0.18\n", ""), "400 to 700"),
        ("name,400,420\nred,0.1,0.2\n", "first column"),
        ("PK\3\4\0\0\0\0" + "x" * 99, "not a text file"),
    ],
)
def test_what_is_unclear_is_refused(text, cause):
    with pytest.raises(UsageError, match=f"s.csv: .*{cause}"):
        parse(text)


def test_thousands_marks_are_read_only_where_they_are_clear():
    def power(bright):
        Path("s.csv").write_text("\n".join(f"{w};{bright if w > 500 else 987}" for w in WAVELENGTHS))
        return read_illuminant("s.csv").values.max()

    assert power("1,234.5") == power("1.234,5") == power("1 234,5") == 1234.5
    with pytest.raises(UsageError, match="thousands"):
        power("1,234")
