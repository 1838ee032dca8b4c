"""Whether two paths are one, on this file system and on an imitation of macOS's."""

import os
import unicodedata
from pathlib import Path

import pytest

from aces_cli.system.paths import Disk, identity
from tests.support import symlink

COMPOSED, SPLIT = (unicodedata.normalize(form, "caf\xe9") for form in ("NFC", "NFD"))


@pytest.fixture
def like_macos(monkeypatch):
    """Opens a name in any case and either Unicode form, and lists it as it was made."""
    lstat, listdir = os.lstat, os.listdir

    def as_made(path):
        folder, name = os.path.split(os.path.abspath(path))
        if not name:
            return folder
        folder, key = as_made(folder), unicodedata.normalize("NFD", name).lower()
        names = (n for n in listdir(folder) if unicodedata.normalize("NFD", n).lower() == key)
        return os.path.join(folder, next(names, name))

    monkeypatch.setattr(os, "lstat", lambda path, **options: lstat(as_made(path), **options))
    monkeypatch.setattr(os, "listdir", lambda path: listdir(as_made(path)))
    yield
    monkeypatch.undo()


def test_another_case_or_unicode_form_is_the_same_file_where_the_disk_says_so(like_macos):
    Path("Shot", SPLIT).mkdir(parents=True)
    Path("Shot", SPLIT, "a.exr").touch()
    made = os.path.join(Disk().real("."), "Shot", SPLIT, "a.exr")
    assert Disk().entry(f"sHOT/{COMPOSED.upper()}/A.EXR") == Disk().real(f"shot/{COMPOSED}/a.exr") == made
    assert Disk().entry("SHOT/New.exr") == os.path.join(Disk().real("."), "Shot", "New.exr")


def test_two_spellings_are_one_exactly_when_this_disk_makes_one_file_of_them():
    for first, second in (("a.exr", "A.exr"), (COMPOSED, SPLIT)):
        Path(first).write_bytes(b"first")
        Path(second).write_bytes(b"second")
        one = Path(first).read_bytes() == b"second"
        assert (Disk().entry(first) == Disk().entry(second)) == one
        assert (identity(first, follow=True) == identity(second, follow=True)) == one


def test_frames_that_are_links_to_one_image_stay_two_frames():
    Path("shot").mkdir()
    Path("shot/a.1.exr").touch()
    os.link("shot/a.1.exr", "shot/a.2.exr")
    symlink("a.1.exr", "shot/a.3.exr")
    symlink("shot", "latest")
    disk = Disk()
    assert len({disk.entry(f"{folder}/a.{n}.exr") for folder in ("shot", "latest") for n in (1, 2, 3)}) == 3
    assert disk.real("latest/a.3.exr") == disk.entry("shot/a.1.exr")
