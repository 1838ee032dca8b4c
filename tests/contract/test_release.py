"""Whatever worked with release 0.1.0 still does, and the files that it wrote still mean the same."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from tests.contract import surface
from tests.support import header, read

RELEASE = Path(__file__).parent / "0.1.0"


def recorded(name):
    return json.loads((RELEASE / f"{name}.json").read_text())


@pytest.mark.parametrize("name", recorded("commands"))
def test_every_flag_remains_and_nothing_new_is_required(name):
    then, now = recorded("commands")[name], surface.commands()[name]
    for flag, old in then.items():
        new = now[flag]
        assert (new["values"], new["repeats"]) == (old["values"], old["repeats"]), flag
        assert not new["choices"] or set(old["choices"] or [None]) <= set(new["choices"]), flag
        assert old["default"] in (None, new["default"]), flag
    assert {f for f in now if now[f]["required"]} <= {f for f in then if then[f]["required"]}


@pytest.mark.parametrize("name", recorded("python"))
def test_every_python_name_keeps_its_parameters(name):
    then, now = recorded("python")[name], surface.python()[name]
    assert then.items() <= now.items()
    assert all(kind == "field" or default for key, (kind, default) in now.items() if key not in then)


@pytest.mark.parametrize("words", recorded("runs"))
def test_exit_codes_json_fields_and_findings(aces, words):
    surface.write_inputs()
    then = recorded("runs")[words]
    result = aces(words, code=then["exit"])
    if "--json" in words:
        assert set(then["fields"]) <= surface.fields(result.json)


def test_every_code_can_still_be_ignored(aces):
    surface.write_inputs()
    assert aces("validate-delivery bad.exr --json --ignore", ",".join(recorded("codes")["checks"])).json["ok"]


@pytest.mark.parametrize("name", surface.STORED)
def test_the_same_command_gives_the_same_picture_and_keeps_every_attribute(aces, name):
    aces(surface.STORED[name], RELEASE / "source.exr", "-o", "now.exr")
    then, now = read(RELEASE / f"{name}.exr"), read("now.exr")
    assert now.rgb().dtype == then.rgb().dtype and then.attributes.items() <= now.attributes.items()
    np.testing.assert_allclose(
        now.rgb(), then.rgb(), rtol=1e-3 if now.rgb().dtype == "f2" else 2e-6, atol=1e-6
    )


@pytest.mark.parametrize("name", surface.STORED)
def test_an_output_of_the_release_resumes(aces, name):
    shutil.copy(RELEASE / f"{name}.exr", "then.exr")
    done = aces(f"{surface.STORED[name]} -o then.exr --skip-existing --json", RELEASE / "source.exr")
    assert done.json["skipped"] == 1


@pytest.mark.parametrize("name", ["acescct", "container", "logc4"])
def test_a_stored_file_is_known_by_its_tags(aces, name):
    aces("to-aces -o back.exr", RELEASE / f"{name}.exr")
    np.testing.assert_allclose(read("back.exr").rgb(), surface.SOURCE, rtol=1e-3, atol=1e-5)


def test_stored_records_are_still_honoured(aces):
    again = aces("to-acescg --gamut-compress -o a.exr --json", RELEASE / "gamut.exr")
    assert (
        "gamut-compressed" in again.codes and (read("a.exr").rgb() == read(RELEASE / "gamut.exr").rgb()).all()
    )
    aces("grade --saturation 0.5 -o b.exr", RELEASE / "grade.exr")
    assert header("b.exr")["aces:cdl"].startswith(header(RELEASE / "grade.exr")["aces:cdl"] + "; ASC CDL")
    aces("validate-delivery --profile st2065-4 --strict", RELEASE / "container.exr")
