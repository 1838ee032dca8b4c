"""From the look options to the looks that a run applies."""

import os
from typing import NamedTuple

from aces_cli.colour.cdl import Cdl
from aces_cli.colour.looks import CdlLook, Look
from aces_cli.errors import UsageError
from aces_cli.findings import WARNING, Finding
from aces_cli.settings.shared import Looks


class Grading(NamedTuple):
    looks: tuple[Look, ...] = ()
    findings: tuple[Finding, ...] = ()


def grading_for(settings: Looks) -> Grading:
    if settings.cdl is None:
        if settings.cdl_id is not None:
            raise UsageError("--cdl-id needs --cdl; give the file that holds the correction")
        if (given := settings.grade) is None:
            return Grading()
        return Grading((CdlLook(Cdl.of(given.slope, given.offset, given.power, given.saturation)),))
    if settings.grade is not None:
        raise UsageError("the grade comes from --cdl or from numbers, not both; keep one")
    from aces_cli.formats.cdlfile import read_correction

    cdl, remarks = read_correction(os.fspath(settings.cdl), settings.cdl_id)
    return Grading((CdlLook(cdl),), tuple(Finding("grade-file", WARNING, remark) for remark in remarks))
