import base64
import html
import os
import sys
from datetime import date
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import imageio.v3 as iio
import numpy as np
import pytest

from aces_cli.batch.report import Report, checked_series
from aces_cli.cli.reports import plain
from aces_cli.cli.reports.check_page import check_page
from aces_cli.findings import Finding, Verdicts
from aces_cli.jobs.check.criteria import Criteria
from aces_cli.jobs.check.records import ChannelStats, FileReport
from aces_cli.sequences.frames import Frame
from aces_cli.sequences.inputs import Series
from aces_cli.settings.check import CheckOptions
from tests.support import AP0, picture, write, write_sequence

# Only Linux lets a name hold all of these.
NASTY = (
    "<script>alert(1)<\x01&\"'\udcff]]>.exr" if sys.platform == "linux" else "&lt;script&gt;alert(1)&']].exr"
)


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.links = set(), []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]


def delivery():
    write_sequence("in/a.%d.exr", [1, 2, 4], **AP0)
    write(f"in/{NASTY}", np.full((4, 4, 3), np.nan, "f2"), **AP0)


def test_a_repeated_fault_is_one_line(aces):
    write_sequence("in/a.%04d.exr", [*range(1, 21), *range(30, 41)], compression="rle", **AP0)
    write_sequence("in/a.%04d.exr", range(21, 30), **AP0)
    (line,) = [
        line for line in aces("validate-delivery in", code=1).out.splitlines() if "wrong-compression" in line
    ]
    assert line.startswith("error: in/a.####.exr [1-20,30-40]: ")


def test_json_is_strict_whatever_the_names_and_values(aces):
    delivery()
    result = aces("validate-delivery in --json", code=1)
    assert result.json.keys() == {"ok", "files", "findings"} and not result.json["ok"]
    file = result.json["files"][0]
    ending = b"\\xff]]>.exr" if sys.platform == "linux" else NASTY.encode()
    assert file["path"].encode().endswith(ending) and file["channels"][0]["min"] is None


def test_junit_is_well_formed_and_counts_what_failed(aces, refuses):
    delivery()
    aces("validate-delivery in --junit reports/r.xml", code=1)
    root = ElementTree.parse("reports/r.xml").getroot()
    assert (root.get("tests"), root.get("failures"), len(root)) == ("5", "2", 2)
    assert {failure.get("type") for failure in root.iter("failure")} == {"nan", "missing-frames"}
    assert "unsafe-name" in root.findtext(".//system-out")
    refuses(2, "validate-range in --junit in/a.1.exr", "not a name for a report")


def test_the_page_is_self_contained_and_names_stay_text(aces):
    delivery()
    aces("validate-delivery in --html r.html", code=1)
    text = Path("r.html").read_text()
    parsed = Page(text)
    assert {"svg", "polyline", "img"} <= parsed.tags and "script" not in parsed.tags
    assert html.escape(NASTY[:8]) in text and "missing-frames" in text and ">Failed<" in text
    link, *thumbnails = parsed.links
    assert len(thumbnails) == 2
    assert tuple(iio.imread(base64.b64decode(link.removeprefix("data:image/png;base64,")))[1, 1]) == (
        255,
        0,
        255,
    )
    aces("validate-range in/a.1.exr --html r.html")
    assert ">Passed<" in Path("r.html").read_text()


def test_ten_thousand_bad_frames_make_a_short_report_and_a_small_page(capsys):
    noise = picture(500, 700)
    noise[np.random.default_rng(0).random(noise.shape) < 0.01] = np.nan
    write("noise.exr", noise, **AP0)
    frames = [Frame.at(f"a.{n:05}.exr") for n in range(10_000)]
    reports = [
        FileReport(
            (Finding("nan", "error", "R holds NaN", count=n + 1, part=0, channel="R", first=(0, 0)),),
            (ChannelStats(0, "R", "colour", 0, n, 1, 0, 0),),
        )
        for n in range(10_000)
    ]
    rules = ([], Verdicts(False, {}))
    one = Report("t", False, [checked_series(Series("a", frames, None), reports, *rules)])
    many = Report(
        "t", False, [checked_series(Series(f.path, [f], None), [r], *rules) for f, r in zip(frames, reports)]
    )
    plain.print_text(one, quiet=True, dry_run=False)
    assert capsys.readouterr().out.count("\n") == 1
    for report in (one, many):
        html = check_page(report, Criteria(CheckOptions()), lambda frame: os.path.abspath("noise.exr"))
        assert (
            len(html) < 5_000_000 and html.count(b"Fault map") == 6 and b"a.09999.exr: 10000 faults" in html
        )


def test_the_page_has_its_terms_and_its_plot_breaks_at_missing_frames(aces):
    write_sequence("in/a.%d.exr", [1, 2, 5, 6], **AP0)
    aces("validate-delivery in --frames 1-8 --html r.html", code=1)
    text = Path("r.html").read_text()
    assert "<h1>ACES delivery check" in text and "Profile studio" in text and f"{date.today()}" in text
    assert (text.count("<polyline"), text.count('<rect class="missing"'), text.count("<img")) == (4, 2, 1)


@pytest.mark.parametrize("options", ["", "--max-outside-ap1 1"])
def test_a_fault_map_shows_outside_ap1_only_if_it_was_a_finding(aces, options):
    rgb = picture(60, 80) * np.float16([0, 0, 1])
    rgb[0, 0] = np.nan
    write("a.exr", rgb, **AP0)
    aces(f"validate-range a.exr --html r.html {options}", code=1)
    shown = iio.imread(base64.b64decode(Page(Path("r.html").read_text()).links[0].partition(",")[2]))
    assert (shown == (0, 200, 255)).all(axis=2).any() == bool(options)
