"""`aces amf`: what an ACES Metadata File asks for."""

from typing import Any

import click

from aces_cli.cli import console, options
from aces_cli.cli.help import command


@command("amf")
@click.argument("file", type=options.PATH)
@options.as_json
def amf(file: str, as_json: bool) -> int:
    """Explain each step of an ACES Metadata File.

    A step is applied, to do, or unresolved. The exit code is 1 if any is unresolved.

    \b
    Example:
      aces amf A001C012.amf
    """
    from aces_cli.formats.amf import read_amf
    from aces_cli.jobs.looks.amf import explain

    document: dict[str, Any] = explain(read_amf(file))
    if as_json:
        console.result_json(document | {"steps": iter(document["steps"])})
    else:
        clip = f", clip {document['clip']}" if document["clip"] else ""
        console.result(f"{file}: version {document['version'] or 'not stated'}{clip}")
        rows = [
            [x["kind"], x["status"], x["detail"] or x["name"] or x["description"] or ""]
            for x in document["steps"]
        ]
        console.table(rows or [["no transforms"]], indent="  ")
    return 0 if document["ok"] else 1
