"""What a report may replace."""

import os
from pathlib import Path

import pytest

from tests.laws.tools import snapshot
from tests.support import AP0, write_sequence

JUNIT = '<?xml version="1.0"?>\n<!-- from another tool -->\n<testsuite name="a"/>'


@pytest.fixture(autouse=True)
def delivery(workdir):
    write_sequence("d/sh010.%d.exr", [1, 2], **AP0)
    Path("shots.csv").write_text("shot,first,last\nsh010,1,2\n")
    Path("d/README.txt").write_text("notes")
    Path("grade.xml").write_text("<ColorCorrection/>")
    Path("junit.xml").write_text(JUNIT)
    Path("index.html").write_text("<!doctype html><html><head><title>ACES notes</title>")
    Path("empty.toml").touch()


@pytest.mark.parametrize(
    "words",
    [
        "d --shots shots.csv --junit shots.csv",
        "d --profile empty.toml --html ./empty.toml",
        "--html d/README.txt d/sh010.1.exr d/sh010.2.exr",
        "--html d/sh010.1.exr d/sh010.2.exr",
        "d --junit grade.xml",
        "d --junit grade.xml --dry-run",
        "d --junit grade.xml --no-such-flag",
        "d --html junit.xml",
        "d --html index.html",
        "d --junit r.xml --html ./r.xml",
    ],
)
def test_nothing_else_is_replaced(refuses, words):
    before = snapshot()
    refuses(2, f"validate-delivery {words}")
    assert snapshot() == before


@pytest.mark.parametrize("earlier", [b"", JUNIT.encode(), JUNIT.encode("utf-16"), b"<testsuites>\n"])
def test_an_empty_file_or_any_tools_junit_is(aces, earlier):
    Path("r.xml").write_bytes(earlier)
    for _ in range(2):
        aces("validate-delivery d --junit r.xml --html r.html")
    assert "aces validate-delivery" in Path("r.xml").read_text()


def test_a_passing_report_goes_even_when_the_other_is_refused(aces):
    aces("validate-delivery d --junit junit.xml --html shots.csv", code=2)
    assert os.path.exists("shots.csv") and not os.path.exists("junit.xml")


def test_a_report_that_was_sealed_with_the_delivery_stays(aces, refuses):
    aces("validate-delivery d --html d/report.html")
    Path("sums.md5").write_text(f"{'0' * 32}  d/report.html\n")
    refuses(2, "validate-delivery d --manifest sums.md5 --html d/report.html", "manifest lists")
    aces("manifest d")
    refuses(2, "validate-range d --html d/report.html", "manifest lists")
    aces("validate-delivery d --verify")


def test_the_page_of_a_comparison_is_replaced(aces):
    for _ in range(2):
        aces("diff d d --html r.html")
    assert "passed" in Path("r.html").read_text()
