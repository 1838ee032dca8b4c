"""The public result types. They repeat the engine's records on purpose, so that they are not tuples."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from aces_cli import findings
from aces_cli.api.keywords import AS_KEYWORDS
from aces_cli.text import jsonable


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One fault or remark, with the fields of the JSON report."""

    code: str
    severity: str
    message: str
    count: int | None
    part: int | None
    channel: str | None
    first: tuple[int, int] | None


@dataclass(frozen=True, kw_only=True)
class ChannelStats:
    """One channel's finite minimum and maximum, and its counts of faulty values."""

    part: int
    name: str
    role: str
    min: float | None
    max: float | None
    nan: int
    inf: int
    out_of_range: int


@dataclass(frozen=True, kw_only=True)
class ConversionResult:
    """The spaces are None for a file without colour. The findings are warnings and notes."""

    source_space: str | None
    target_space: str | None
    findings: tuple[Finding, ...]


@dataclass(frozen=True, kw_only=True)
class ValidationResult:
    ok: bool
    findings: tuple[Finding, ...]
    channels: tuple[ChannelStats, ...]


@dataclass(frozen=True, kw_only=True)
class ConvertedFile(ConversionResult):
    path: str
    output: str
    ok: bool
    status: str
    """`converted`, `skipped`, `failed` or, in a dry run, `planned`."""


@dataclass(frozen=True, kw_only=True)
class ValidatedFile(ValidationResult):
    path: str


@dataclass(frozen=True, kw_only=True)
class RunResult:
    """The result of a whole run."""

    ok: bool
    """Whether the command would have exited with 0."""
    findings: tuple[Finding, ...]
    """Those that are not about one file, such as missing frames."""
    _document: Callable[[], dict[str, object]] = field(repr=False, compare=False)

    def as_json(self) -> dict[str, Any]:
        """What the command prints with `--json`, parsed."""
        document: dict[str, Any] = jsonable(self._document())
        return document


@dataclass(frozen=True, kw_only=True)
class ConversionRun(RunResult):
    files: tuple[ConvertedFile, ...]


@dataclass(frozen=True, kw_only=True)
class ValidationRun(RunResult):
    files: tuple[ValidatedFile, ...]


@dataclass(frozen=True, kw_only=True)
class DescriptionRun(RunResult):
    files: tuple[dict[str, Any], ...]
    """The entries of `aces info --json`."""


def public(found: Iterable[findings.Finding]) -> tuple[Finding, ...]:
    return tuple(Finding(**one.as_json(AS_KEYWORDS)) for one in found)
