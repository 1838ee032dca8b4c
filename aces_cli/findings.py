"""What a check or a conversion has to say about a file."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, NamedTuple

from aces_cli.errors import Failure
from aces_cli.text import listed
from aces_cli.wording import AS_TYPED, Spelling, Words, sentence, spell

ERROR, WARNING, NOTE = "error", "warning", "note"


@dataclass(frozen=True, slots=True)
class Finding:
    """One fault or remark. The cause leaves the count and the position out, so that equal faults fold."""

    code: str
    severity: str
    """`error`, `warning` or `note`."""
    cause: Words
    remedy: Words = ""
    _: KW_ONLY
    count: int | None = None
    part: int | None = None
    channel: str | None = None
    """The one channel that `count` and `first` are about."""
    channels: tuple[str, ...] = ()
    """What the cause says in place of `{channels}`."""
    first: tuple[int, int] | None = None
    """The first offending pixel as (x, y), in the coordinates of the data window."""

    def as_json(self, spelling: Spelling = AS_TYPED) -> dict[str, Any]:
        spelling = spelling._replace(channels=listed(self.channels))
        return {
            "code": self.code,
            "severity": self.severity,
            "message": spell(sentence(self.cause, self.remedy), spelling),
            "count": self.count,
            "part": self.part,
            "channel": self.channel,
            "first": self.first,
        }

    @property
    def message(self) -> str:
        return str(self.as_json()["message"])


def passes(findings: Iterable[Finding], strict: bool = False) -> bool:
    failing = (ERROR, WARNING) if strict else (ERROR,)
    return not any(finding.severity in failing for finding in findings)


class Verdicts(NamedTuple):
    """How much each finding counts."""

    strict: bool
    severities: Mapping[str, str]
    """By code, where it is not the usual. `ignore` drops the finding."""

    def weighed(self, findings: Iterable[Finding]) -> tuple[Finding, ...]:
        changed = (
            replace(x, severity=self.severities[x.code]) if x.code in self.severities else x for x in findings
        )
        return tuple(finding for finding in changed if finding.severity != "ignore")


def unreadable(failure: Failure) -> Finding:
    return Finding("unreadable", ERROR, *failure)


def failed(failure: Failure) -> Finding:
    return Finding("failed", ERROR, *failure)
