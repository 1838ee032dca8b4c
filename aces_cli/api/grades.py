"""ASC CDL grades, for the keyword `grade`, and ACES Metadata Files."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

from aces_cli.api.keywords import AS_KEYWORDS, as_keyword, keyword_errors
from aces_cli.api.results import RunResult
from aces_cli.colour import cdl
from aces_cli.formats import cdlfile
from aces_cli.formats.amf import read_amf
from aces_cli.wording import Spelling, spell


@dataclass(frozen=True, kw_only=True)
class Cdl:
    """Slope, offset and power each take one number or three, and are kept as three."""

    slope: Sequence[float] | float = (1.0, 1.0, 1.0)
    offset: Sequence[float] | float = (0.0, 0.0, 0.0)
    power: Sequence[float] | float = (1.0, 1.0, 1.0)
    saturation: float = 1.0

    def __post_init__(self) -> None:
        vars(self).update(cdl.Cdl.of(self.slope, self.offset, self.power, self.saturation)._asdict())


def read_cdl(path: str | os.PathLike[str], id: str | None = None) -> Cdl:
    """Read a correction from any file that `--cdl` takes. `id` chooses among several."""
    with keyword_errors(Spelling(flag=lambda flag: "id=" if flag.name == "--cdl-id" else as_keyword(flag))):
        found, remarks = cdlfile.read_correction(os.fspath(path), id)
    for remark in remarks:
        warnings.warn(spell(remark.words, AS_KEYWORDS), stacklevel=2)
    return Cdl(**found._asdict())


def describe_amf(path: str | os.PathLike[str]) -> RunResult:
    """`aces amf`. It is not `ok` if a step is unresolved."""
    from aces_cli.jobs.looks.amf import explain

    with keyword_errors():
        document = explain(read_amf(os.fspath(path)))
    return RunResult(ok=bool(document["ok"]), findings=(), _document=lambda: document)
