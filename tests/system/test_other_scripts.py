"""Names in any script, which Windows' code pages and some libraries' narrow calls cannot hold."""

import os
import shutil
from pathlib import Path

import PyOpenColorIO as ocio
import pytest

from tests.support import AP0, CASES, CLF, WINDOWS, command, read, write

FOLDERS = ["caf\xe9", "\u6620\u753b \u0444\u0438\u043b\u044c\u043c"]


@pytest.mark.parametrize("folder", FOLDERS, ids=["Latin", "Japanese and Russian"])
@pytest.mark.parametrize("archived", [False, True], ids=["ocio", "ocioz"])
def test_a_config_and_its_luts_may_lie_under_any_name(folder, archived):
    for place in ("plain", folder):
        Path(place).mkdir()
        shutil.copy(CASES / "sh010.cc", place)
        # One whose file names start with a variable cannot be archived.
        Path(place, "show.ocio").write_bytes((CASES / "show.ocio").read_bytes().replace(b"$SHOT", b"sh010"))
    config = Path(folder, "show.ocioz" if archived else "show.ocio")
    if archived:
        ocio.Config.CreateFromFile(os.path.abspath("plain/show.ocio")).archive("show.ocioz")
        shutil.move("show.ocioz", config)
    done = command("convert", CASES / "grey.exr", "-o", "b.exr", "--to", "neutral", "--ocio-config", config)
    assert done.returncode == 0, done.stderr
    assert read("b.exr").rgb()[0, 0, 0] == pytest.approx(0.36, abs=5e-4)


@pytest.mark.parametrize("folder", FOLDERS, ids=["Latin", "Japanese and Russian"])
def test_images_and_luts_may_lie_under_any_name(aces, monkeypatch, folder):
    source = write(f"{folder}/{folder}.exr", **AP0)
    monkeypatch.setattr("tempfile.tempdir", os.path.abspath(folder))  # as under such a user's name
    lut = Path(folder, f"{folder}.clf")
    lut.write_text(CLF % "2 0 0 0 2 0 0 0 2", encoding="utf-8")
    aces("grade -o doubled.exr --lut-space aces --lut", lut, source)
    assert read("doubled.exr").rgb() == pytest.approx(2 * read(source).rgb(), rel=1e-3)
    for suffix in (".dpx", ".tif"):
        aces("convert --to arri_logc4 -o", source.with_suffix(suffix), source)
        aces("to-aces --from arri_logc4 -o", f"back{suffix}.exr", source.with_suffix(suffix))
    for suffix in (".png", ".jpg"):
        aces("preview -o", source.with_suffix(suffix), source)
        aces("to-aces --from srgb_texture -o", f"back{suffix}.exr", source.with_suffix(suffix))
    assert len(list(Path().glob("back.*.exr"))) == 4


def test_a_piped_report_keeps_the_name():
    name = write(f"{FOLDERS[1]}.exr")
    environment = {key: value for key, value in os.environ.items() if not key.startswith("PYTHONIO")}
    environment["PYTHONUTF8"] = "0" if WINDOWS else "1"
    assert str(name) in command("validate-delivery", name, env=environment).stdout.decode("utf-8")
    assert FOLDERS[1] in command("info", f"no {name}", env=environment).stderr.decode("utf-8")


@pytest.mark.skipif(not WINDOWS, reason="elsewhere a variable's capitals count")
def test_a_configs_variable_may_be_set_in_small_letters_on_windows():
    words = ("convert", CASES / "grey.exr", "-o", "b.exr", "--to", "neutral")
    command(*words, "--ocio-config", CASES / "show.ocio", env={**os.environ, "shot": "sh010"}, check=True)
    assert read("b.exr").rgb()[0, 0, 0] == pytest.approx(0.36, abs=5e-4)
