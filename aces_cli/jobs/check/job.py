"""Validating one file."""

import os
from typing import NamedTuple

from aces_cli.errors import AcesError
from aces_cli.exr.image import open_exr
from aces_cli.findings import NOTE, unreadable
from aces_cli.jobs.check import header_rules
from aces_cli.jobs.check.criteria import Criteria
from aces_cli.jobs.check.facts import facts_of
from aces_cli.jobs.check.records import FileReport
from aces_cli.meaning.layers import classify, guesses
from aces_cli.meaning.tags import Tags, read_tags, unread_images
from aces_cli.raster.opening import open_image


class ValidateJob(NamedTuple):
    path: str
    name: str
    """The file's name as it is delivered."""
    criteria: Criteria
    explain: bool = False

    def run(self, threads: int) -> FileReport:
        """What the headers showed is reported even when the pixels turn out to be damaged."""
        criteria = self.criteria
        findings = list(criteria.findings)
        report = FileReport(())
        facts, decisions = None, []
        if criteria.profile:
            findings += header_rules.name_findings(self.name, criteria.profile)
        only_exr = criteria.profile and criteria.profile.format == "exr"
        try:
            with (open_exr if only_exr else open_image)(self.path) as reader:
                parts = reader.parts
                layers, unmatched = classify(parts, criteria.layers, self.name)
                findings += unmatched + guesses((layer for part in layers for layer in part), NOTE)
                findings += unread_images(parts[0])
                if self.explain:
                    decisions = [f"part {i}: {layer}" for i, part in enumerate(layers) for layer in part]
                tags: list[Tags] = []
                if criteria.profile:
                    tags = [read_tags(parts, index, criteria.ocio_config) for index in range(len(parts))]
                    subject = header_rules.Subject(
                        reader.header, layers, tags, criteria.profile, criteria.spaces
                    )
                    findings += header_rules.header_findings(subject)
                    facts = facts_of(parts, tags, os.path.getsize(self.path))
                if not criteria.options.headers_only:
                    from aces_cli.jobs.check.pixel_rules import check_pixels

                    report, fingerprint = check_pixels(reader, layers, tags, criteria, threads)
                    facts = facts and facts._replace(fingerprint=fingerprint)
        except AcesError as error:
            findings.append(unreadable(error.failure))
        return FileReport((*findings, *report.findings), report.channels, facts, tuple(decisions))
