"""A validation report as JUnit XML: a suite per sequence, and a case per file and for the sequence."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from aces_cli.batch.report import Report
from aces_cli.cli.lines import finding_line, remark_line
from aces_cli.findings import Finding, passes
from aces_cli.sequences.frames import Frame
from aces_cli.text import printable


def junit_xml(report: Report) -> bytes:
    """All text goes through `printable`, since XML cannot hold control characters even escaped."""
    root = Element("testsuites", name=f"aces {report.title}")
    for series in report.series:
        suite = SubElement(root, "testsuite", name=printable(series.label))
        for file in series.files:
            _add_case(suite, file.frame.path, file.findings, report.strict, file.frame)
        if len(series.files) > 1 or series.findings:
            whole = [found.finding for found in series.findings]
            _add_case(suite, f"{series.label} (sequence)", whole, report.strict)
    for element in (root, *root):
        element.set("tests", str(len(element.findall(".//testcase"))))
        element.set("failures", str(len(element.findall(".//failure"))))
        element.set("errors", "0")
    indent(root)
    document: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return document + b"\n"


def _add_case(
    suite: Element, name: str, findings: Sequence[Finding], strict: bool, frame: Frame | None = None
) -> None:
    def line(finding: Finding) -> str:
        return finding_line(finding, [frame]) if frame else remark_line(name, finding)

    def lines(chosen: Sequence[Finding]) -> str:
        return "\n".join(printable(f"{line(finding)} [{finding.code}]") for finding in chosen)

    case = SubElement(suite, "testcase", classname=suite.attrib["name"], name=printable(name))
    failing = [finding for finding in findings if not passes([finding], strict)]
    if failing:
        failure = SubElement(case, "failure", type=failing[0].code, message=printable(failing[0].message))
        failure.text = lines(failing)
    if others := [finding for finding in findings if finding not in failing]:
        SubElement(case, "system-out").text = lines(others)
