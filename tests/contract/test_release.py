"""Whatever worked with a release still does, and the files that it wrote still mean the same."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from tests.contract import surface
from tests.support import AP0, header, read, write

HERE = Path(__file__).parent
RELEASES = sorted(path.parent for path in HERE.glob("*/commands.json"))


def recorded(name):
    """Runs a test for each entry of each release."""
    cases = [
        pytest.param(key, then, id=f"{release.name} {key}")
        for release in RELEASES
        for key, then in json.loads((release / f"{name}.json").read_text()).items()
    ]
    return pytest.mark.parametrize(("name", "then"), cases)


def stored(*names, since="0.1.0"):
    releases = RELEASES[RELEASES.index(HERE / since) :]
    paths = ((release / surface.file_name(name), name) for release in releases for name in names)
    cases = [
        pytest.param(path, surface.STORED[name], id=f"{path.parent.name} {name}")
        for path, name in paths
        if path.exists()
    ]
    return pytest.mark.parametrize(("path", "words"), cases)


@recorded("commands")
def test_every_flag_remains_and_nothing_new_is_required(name, then):
    now = surface.commands()[name]
    for flag, old in then.items():
        new = now[flag]
        assert new["values"] == old["values"] and new["repeats"] >= old["repeats"], flag
        assert not new["choices"] or set(old["choices"] or [None]) <= set(new["choices"]), flag
        assert old["default"] in (None, new["default"]), flag
    assert {f for f in now if now[f]["required"]} <= {f for f in then if then[f]["required"]}


@recorded("python")
def test_every_python_name_keeps_its_parameters(name, then):
    now = surface.python()[name]
    assert then.items() <= now.items()
    assert all(kind == "field" or default for key, (kind, default) in now.items() if key not in then)


@recorded("runs")
def test_exit_codes_json_fields_and_findings(aces, name, then):
    surface.write_inputs()
    result = aces(name, code=then["exit"])
    if "--json" in name:
        assert set(then["fields"]) <= surface.fields(result.json)


@recorded("codes")
def test_every_code_can_still_be_ignored(aces, name, then):
    surface.write_inputs()
    assert aces("validate-delivery bad.exr --json --ignore", ",".join(then)).json["ok"]


@stored(*(name for name in surface.STORED if "." not in name))
def test_the_same_command_gives_the_same_picture_and_keeps_every_attribute(aces, path, words):
    aces(words, path.with_name("source.exr"), "-o", "now.exr")
    then, now = read(path), read("now.exr")
    assert now.rgb().dtype == then.rgb().dtype and then.attributes.items() <= now.attributes.items()
    np.testing.assert_allclose(
        now.rgb(), then.rgb(), rtol=1e-3 if now.rgb().dtype == "f2" else 2e-6, atol=1e-6
    )


@stored(*surface.STORED)
def test_an_output_of_a_release_resumes(aces, path, words):
    shutil.copy(path, ".")
    done = aces(f"{words} -o {path.name} --skip-existing --json", path.with_name("source.exr"))
    assert done.json["skipped"] == 1


@stored(*surface.STORED, since="0.3.0")
def test_stored_digests_tell_their_own_source_from_another(aces, path, words):
    shutil.copy(path, ".")
    resume = f"{words} -o {path.name} --skip-existing --json"
    assert "no-digests" not in aces(resume, path.with_name("source.exr")).codes
    write("source.exr", surface.SOURCE[::-1], **AP0)
    assert "another source file" in aces(resume, "source.exr", code=1).out


@pytest.mark.parametrize("path", sorted(HERE.glob("*/soft.tif")), ids=lambda path: path.parent.name)
def test_a_stored_tiff_gives_back_its_soft_edges(aces, path):
    aces("to-acescg -o back.exr", path)
    np.testing.assert_allclose(read("back.exr").rgb(), surface.SOFT, rtol=2e-3)


@stored("acescct", "container", "logc4", "logc4.dpx", "logc4.tif")
def test_a_stored_file_is_known_by_its_tags(aces, path, words):
    aces("to-aces -o back.exr", path)
    # Integers clip the first row's pixel that lies outside the gamut.
    rows = slice(int(path.suffix != ".exr"), None)
    np.testing.assert_allclose(read("back.exr").rgb()[rows], surface.SOURCE[rows], rtol=1e-3, atol=1e-5)
    assert header("back.exr").get("owner") == ("us" if "owner" in words else None)


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_stored_records_are_still_honoured(aces, release):
    again = aces("to-acescg --gamut-compress -o a.exr --json", release / "gamut.exr")
    assert (
        "gamut-compressed" in again.codes and (read("a.exr").rgb() == read(release / "gamut.exr").rgb()).all()
    )
    aces("grade --saturation 0.5 -o b.exr", release / "grade.exr")
    for name, separator in (("aces:cdl", "; ASC CDL"), ("aces:history", "\n{")):
        if then := header(release / "grade.exr").get(name):
            assert header("b.exr")[name].startswith(then + separator)
    aces("validate-delivery --profile st2065-4 --strict", release / "container.exr")
