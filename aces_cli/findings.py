"""What a check or a conversion has to say about a file. The codes are a public, stable interface."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from aces_cli.errors import UsageError
from aces_cli.text import suggestion

ERROR, WARNING, NOTE = "error", "warning", "note"

CHECK_CODES = (
    "unreadable",
    "nan",
    "inf",
    "out-of-range",
    "outside-ap1",
    "wrong-space",
    "wrong-type",
    "wrong-compression",
    "wrong-resolution",
    "tag-conflict",
    "untagged",
    "container",
    "unsafe-name",
    "layer-pattern",
    "missing-frames",
    "duplicate-number",
    "mixed-padding",
    "inconsistent",
    "timecode",
    "black-frame",
    "repeated-frame",
    "looks-log",
    "guessed-layer",
    "looks-like-data",
    "adopted-neutral",
    "shadowed-space",
    "left-out",
    "unchecked",
    "subfolders",
    "wrong-pixel-aspect",
    "wrong-channels",
    "overscan",
    "alpha-range",
    "missing-attribute",
    "wrong-first-frame",
    "wrong-padding",
    "wrong-fps",
    "unstated-fps",
    "size-jump",
    "wrong-name",
    "wrong-folder",
    "missing-sidecar",
    "other-file",
    "missing-shot",
    "unexpected-shot",
    "extra-frames",
    "checksum",
    "missing-file",
    "unlisted-file",
    "no-manifest",
    "bad-manifest",
    "outside-folder",
)
DIFF_CODES = (
    "unreadable",
    "pixels-differ",
    "data-differs",
    "nan-differs",
    "window-differs",
    "layers-differ",
    "frames-differ",
    "attribute-differs",
    "untagged",
    "tag-conflict",
    "missing-frames",
    "left-out",
)
# The warnings and notes of a conversion. Its errors cannot be ignored.
CONVERT_CODES = (
    "untagged",
    "tag-conflict",
    "nonfinite",
    "saturated",
    "lossy",
    "layer-pattern",
    "guessed-layer",
    "looks-like-data",
    "nonlinear-passes",
    "adopted-neutral",
    "shadowed-space",
    "regraded",
    "grade-file",
    "mixed-alpha",
    "newer-input",
    "lut-clamped",
    "clipped",
    "unread-images",
    "orientation",
    "mixed-kernels",
    "same-space",
    "no-colour",
    "no-alpha",
    "dropped",
    "gamut-compressed",
    "acescc",
    "main-picture",
    "gaps",
    "left-out",
)


class Finding(NamedTuple):
    """One fault or remark. The message leaves the count and position out, so that equal faults fold."""

    code: str
    severity: str
    """`error`, `warning` or `note`."""
    message: str
    count: int | None = None  # type: ignore[assignment]
    part: int | None = None
    channel: str | None = None
    first: tuple[int, int] | None = None
    """The first offending pixel as (x, y), in the coordinates of the data window."""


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
            x._replace(severity=self.severities[x.code]) if x.code in self.severities else x for x in findings
        )
        return tuple(finding for finding in changed if finding.severity != "ignore")


def known_codes(words: Iterable[str], known: Sequence[str]) -> frozenset[str]:
    """The codes that `--ignore` was given, alone or between commas."""
    codes = frozenset(code.strip().lower() for word in words for code in word.split(","))
    for code in sorted(codes.difference(known)):
        hint = suggestion(code, known) or f"the codes are {', '.join(known)}"
        raise UsageError(f"{code!r} is not a code for --ignore; {hint}")
    return codes


def unreadable(message: str) -> Finding:
    return Finding("unreadable", ERROR, message)
