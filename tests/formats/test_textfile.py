import pytest

from aces_cli.formats.textfile import as_text

TEXT = "Bönö Doçgédä € ë"


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        TEXT[:-1].encode() + b"\xeb",
    ],
)
def test_encodings_and_a_stray_byte(data):
    assert as_text(data) == TEXT
