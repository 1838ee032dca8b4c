"""Making way for a report. It replaces only an empty file or an earlier report of its kind."""

import os
import re
from collections.abc import Mapping, Sequence

from aces_cli.delivery.manifests.sealed import is_sealed
from aces_cli.errors import UsageError
from aces_cli.system.atomic import write_error
from aces_cli.system.paths import identity

_PROLOGUE = r"(?is)\s*(?:(?:<\?.*?\?>|<!--.*?-->)\s*)*+"
_OUR_PAGE = re.compile(r"<!doctype html>.*?<title>ACES [a-z ]+:? (passed|failed)</title>", re.DOTALL)
_KINDS = {
    "junit": ("a JUnit report", re.compile(_PROLOGUE + r"(?:<!doctype\s[^>]*>\s*)?<testsuites?[\s/>]")),
    "html": (
        "one of our HTML reports",
        _OUR_PAGE,
    ),
}
_START_BYTES = 1 << 14


def clear_reports(
    reports: Mapping[str, str], inputs: Sequence[str], manifests: Sequence[str], *, dry_run: bool
) -> None:
    """`reports` are paths by kind. Those that may go are removed even if another is refused."""
    refusals = []
    for kind, path in reports.items():
        try:
            if not os.path.isfile(path):
                continue
            if refusal := _refusal(kind, path, inputs, manifests):
                refusals.append(refusal)
            elif not dry_run:
                os.unlink(os.path.realpath(path))
        except OSError as error:
            raise write_error(path, error) from None
    if refusals:
        raise UsageError(refusals[0], "give the report a name of its own")


def _refusal(kind: str, path: str, inputs: Sequence[str], manifests: Sequence[str]) -> str | None:
    file = identity(path, follow=True)
    if any(os.path.isfile(other) and identity(other, follow=True) == file for other in inputs):
        return f"--{kind} would replace {path}, which this command reads"
    with open(path, "rb") as stream:
        start = stream.read(_START_BYTES)
    wide = start.startswith((b"\xff\xfe", b"\xfe\xff"))
    what, opening = _KINDS[kind]
    if start and not opening.match(start.decode("utf-16" if wide else "utf-8-sig", "replace")):
        return f"--{kind} would replace {path}, which is not {what}"
    if is_sealed(path, manifests):
        return f"--{kind} would replace {path}, which a checksum manifest lists"
    return None
