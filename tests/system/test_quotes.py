"""Quoting for cmd, and the quotes that it leaves behind."""

import subprocess
import sys

import pytest

from aces_cli.errors import UsageError
from aces_cli.system import process
from aces_cli.system.quotes import refuse_stray_quotes

WORDS = ["a.exr", r"C:\a b\c.####.exr", "C:\\a b\\", "a&b", "it's", 'say "x\\"', "a,b;c=d", "(v2)", "$x", ""]


def test_a_suggested_word_survives_this_systems_shell():
    program = [sys.executable, "-c", "import sys; print(ascii(sys.argv[1:]))"]
    line = " ".join(map(process.quoted, program + WORDS))
    assert subprocess.check_output(line, shell=True, text=True).strip() == ascii(WORDS)


def test_advice_has_double_quotes_on_windows(monkeypatch):
    monkeypatch.setattr(process, "WINDOWS", True)
    words = (r"C:\a\b.exr", r"C:\a b", "a.####.exr", "a b\\")
    assert list(map(process.quoted, words)) == [r"C:\a\b.exr", r'"C:\a b"', '"a.####.exr"', r'"a b\\"']


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (["-o", r"'o\a.####.exr'"], r'write "o\a.####.exr"'),
        (["--from", "'ARRI", "LogC4'", "-q"], 'write "ARRI LogC4"'),
        (["--output='o'"], 'write "o"'),
        (["--set", "comments='two", "words'"], 'write "two words"'),
        (["--set", "reelName='A001'"], 'write "reelName=A001"'),
        (["-o", "out/'a.####'.exr"], 'write "out/a.####.exr"'),
        (["-o", "'out'/a.exr"], 'write "out/a.exr"'),
        (["-o", "sh010.farm.bat4d.exr"], "write the frame number as #### or %%04d"),
        (["-o", r'C:\my out"'], r'write "C:\my out/"'),
        (['in" -o out"'], 'write "in/"'),
    ],
)
def test_stray_quotes_are_refused_on_windows_alone(monkeypatch, arguments, remedy):
    monkeypatch.setattr(process, "WINDOWS", False)
    refuse_stray_quotes(arguments)
    monkeypatch.setattr(process, "WINDOWS", True)
    with pytest.raises(UsageError) as refusal:
        refuse_stray_quotes(arguments)
    assert refusal.value.failure.remedy == remedy


def test_quotes_that_are_meant_pass(monkeypatch, tmp_path):
    monkeypatch.setattr(process, "WINDOWS", True)
    (tmp_path / "'old'").touch()
    refuse_stray_quotes(
        ["'old'", "director's cut", "--set", 'lens=12" away', "--set", "a=say 'b'", "'70s.exr"]
    )
    refuse_stray_quotes(["'old'/a.exr", "combat4d.exr", "a.%04d.exr"])
