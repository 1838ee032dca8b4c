"""Validating one file."""

from typing import NamedTuple

from aces_cli.errors import AcesError
from aces_cli.exr.reader import open_exr
from aces_cli.jobs.checks import CheckOptions, FileReport
from aces_cli.jobs.findings import ERROR, Finding
from aces_cli.jobs.layers import classify
from aces_cli.jobs.tags import Tags, read_tags


def unreadable(message: str) -> Finding:
    return Finding("unreadable", ERROR, message)


class ValidateJob(NamedTuple):
    path: str
    name: str
    """The file's name as it is delivered."""
    options: CheckOptions
    explain: bool = False

    def run(self, threads: int) -> FileReport:
        """What the headers showed is reported even when the pixels turn out to be damaged."""
        options = self.options
        findings: list[Finding] = []
        report = FileReport(())
        facts, decisions = None, []
        if options.profile:
            from aces_cli.jobs import delivery

            findings += delivery.name_findings(self.name, options)
        try:
            with open_exr(self.path) as reader:
                parts = reader.parts
                layers, unmatched = classify(parts, options.layers)
                findings += unmatched
                if self.explain:
                    decisions = [f"part {i}: {layer}" for i, part in enumerate(layers) for layer in part]
                tags: list[Tags] = []
                if options.profile:
                    tags = [read_tags(parts, index, options.ocio_config) for index in range(len(parts))]
                    findings += delivery.header_findings(reader.header, layers, tags, options)
                    facts = delivery.facts_of(parts, tags)
                if not options.headers_only:
                    from aces_cli.jobs.pixelchecks import check_pixels

                    report, fingerprint = check_pixels(reader, layers, tags, options, threads)
                    facts = facts and facts._replace(fingerprint=fingerprint)
        except AcesError as error:
            findings.append(unreadable(str(error)))
        return FileReport((*findings, *report.findings), report.channels, facts, tuple(decisions))
