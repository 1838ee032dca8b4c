"""The commands that prepare a delivery's check: its checksums, and its profile."""

from typing import Any

import click

from aces_cli.cli import console, options
from aces_cli.cli.help import command
from aces_cli.settings.check import DeriveProfile, SealFolder
from aces_cli.text import counted


@command("manifest")
@click.argument("folder", metavar="DIR", type=options.PATH)
@options.of(SealFolder)
@options.quiet
@options.as_json
def manifest(quiet: bool, as_json: bool, **arguments: Any) -> int:
    """Seal a folder with ASC MHL checksums.

    Writes a generation to DIR/ascmhl, with the xxh64 of every file. If there is a history, the files are
    verified against it first, and nothing is added unless all agree.

    \b
    Example:
      aces manifest delivery/
    """
    from aces_cli.cli.lines import remark_line
    from aces_cli.delivery.manifests.seal import seal

    with console.progress(quiet) as progress:
        done = seal(SealFolder(**arguments, progress=progress))
    for path, finding in done.problems:
        console.remark(f"{remark_line(path, finding)} [{finding.code}]")
    if as_json:
        console.result_json(done.as_json())
    elif not quiet and done.manifest:
        console.result(f"{done.manifest}: {counted(done.files, 'file')}, {done.verified} of them verified")
    elif not quiet:
        console.result(f"FAILED: {counted(len(done.problems), 'error')}; no generation was added")
    return 1 if done.problems else 0


@command("profile")
@click.argument("inputs", metavar="DIR...", nargs=-1, required=True, type=options.PATH)
@options.of(DeriveProfile, without=["frames", "recursive", "input_format", "scheduler"])
def profile(**arguments: Any) -> None:
    """Print a profile that an approved delivery satisfies.

    Only headers are read, in every subfolder. Edit the result: it cannot tell a rule from chance.

    \b
    Example:
      aces profile approved/ > show.toml
    """
    from aces_cli.delivery.derive import derive

    with console.progress(quiet=False) as progress:
        lines = derive(DeriveProfile(**arguments, progress=progress))
    for line in lines:
        console.result(line)
