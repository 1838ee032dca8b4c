import inspect
import os
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import aces_cli
from aces_cli.cli.group import aces as group
from tests.support import AP0, ROOT, write, write_sequence


@pytest.fixture
def shot():
    write_sequence("in/a.%04d.exr", [1, 2, 4], **AP0)
    write("in/a.0005.exr", np.float16([[[np.nan, 1, 1]]]))


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_run_gives_what_the_command_prints(aces, shot, jobs):
    seen = []
    result = aces_cli.convert_files(
        "in/a.####.exr",
        Path("out"),
        "acescg",
        frames=range(1, 6),
        jobs=jobs,
        progress=lambda *n: seen.append(n),
    )
    os.rename("out", "api")
    printed = aces("convert in/a.####.exr -o out --to acescg --frames 1-5 --json", code=1, verbatim=True)
    assert result.as_json() == printed.json
    assert not result.ok and seen == [(n, 4) for n in range(5)]
    assert [file.status for file in result.files] == ["converted"] * 3 + ["failed"]
    assert (
        "from_space=" in result.files[3].findings[0].message and result.findings[0].code == "missing-frames"
    )
    assert Path("api/a.0001.exr").read_bytes() == Path("out/a.0001.exr").read_bytes()


def test_checks_and_descriptions_give_what_the_commands_print(aces, shot):
    aces = partial(aces, verbatim=True)
    assert aces_cli.validate_files([Path("in")]).as_json() == aces("validate-range in --json", code=1).json
    strict = aces_cli.validate_files("in", profile="studio", strict=True, ignore="nan", resolution=(24, 20))
    printed = aces("validate-delivery in --strict --ignore nan --resolution 24x20 --json", code=1)
    assert strict.as_json() == printed.json and not strict.ok
    described = aces_cli.describe_files("in")
    assert described.ok and described.as_json() == aces("info in --json").json
    assert [entry["count"] for entry in described.files] == [3, 1]


@pytest.mark.parametrize(
    ("command", "function"),
    [("grade", "convert_files"), ("validate-delivery", "validate_files"), ("info", "describe_files")],
)
def test_every_flag_is_a_keyword(command, function):
    printing = {"as_json", "quiet", "verbose", "junit", "html", "slope", "offset", "power", "saturation"}
    keywords = inspect.signature(getattr(aces_cli, function)).parameters
    assert {p.name for p in group.get_command(None, command).params} - printing <= keywords.keys()
    assert keywords["jobs"].default == 1


def test_a_grade_by_numbers_or_from_a_file(aces):
    write("a.exr", **AP0)
    looks = ROOT / "examples" / "looks.ccc"
    night = aces_cli.Cdl(slope=[0.85, 0.87, 0.95], offset=-0.04, power=1.1, saturation=0.6)
    assert aces_cli.read_cdl(looks, id="night") == night
    aces_cli.convert_file("a.exr", "b.exr", "aces", grade=night)
    aces("grade a.exr -o c.exr --cdl-id night --cdl", looks)
    assert Path("b.exr").read_bytes() == Path("c.exr").read_bytes()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: aces_cli.convert_file("a.exr", "b.exr", "aces"), "with from_space="),
        (lambda: aces_cli.convert_files("a.exr", "a.exr", "aces"), "overwrite=True, or skip_existing=True"),
        (lambda: aces_cli.convert_files("a.exr", "b", "acescg", container=True), "change to_space"),
        (lambda: aces_cli.convert_files("a.exr", "b", "aces", jobs=0), "jobs= cannot be 0"),
        (lambda: aces_cli.convert_files([], "b", "aces"), "no inputs"),
        (lambda: aces_cli.convert_file("a.exr", "x.png", "aces", from_space="aces"), "does not write .png"),
        (lambda: aces_cli.validate_files("a.exr", minimum=2, maximum=1), "minimum= or maximum="),
        (lambda: aces_cli.read_cdl(ROOT / "examples" / "looks.ccc"), "with id=: warm"),
        (lambda: aces_cli.Cdl(slope=(1, 2)), "one or three"),
        (lambda: aces_cli.Cdl(power=0), "above 0"),
    ],
)
def test_errors_name_keywords(call, words):
    write("a.exr")
    with pytest.raises(aces_cli.AcesError, match=words) as raised:
        call()
    assert "--" not in str(raised.value) and os.listdir() == ["a.exr"]


def test_the_hosts_allocator_is_left_alone():
    write("a.exr", compression="piz", **AP0)
    script = (
        "import tracemalloc, numpy; tracemalloc.start(); import aces_cli; "
        "aces_cli.convert_files('a.exr', 'b.exr', 'acescg'); print(tracemalloc.get_traced_memory()[1])"
    )
    assert int(subprocess.check_output([sys.executable, "-c", script])) < 30 << 20
