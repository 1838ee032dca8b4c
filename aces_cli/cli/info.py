"""`aces info`: what files are, from their headers alone."""

from typing import Any

import click

from aces_cli.cli import console, options
from aces_cli.settings.shared import DescribeFiles
from aces_cli.text import shortened


@click.command("info")
@options.inputs
@options.of(DescribeFiles, without=["scheduler"])
@options.as_json
def info(as_json: bool, **arguments: Any) -> int:
    """Show size, codec, layers, timecode and colour space.

    Only headers are read. The frames of a sequence that are alike make one entry.

    \b
    Example:
      aces info 'render/shot.####.exr'
    """
    from aces_cli.batch.describe import describe
    from aces_cli.cli.lines import finding_line

    with console.progress(quiet=False) as progress:
        survey = describe(DescribeFiles(**arguments, progress=progress))
    for label, finding in [*survey.failures, *((label, found.finding) for label, found in survey.findings)]:
        console.remark(finding_line(label, finding._replace(count=None)))
    if as_json:
        console.result_json(survey.as_json())
    else:
        for entry in survey.entries:
            _print(entry)
    return 0 if survey.ok else 1


def _print(entry: dict[str, Any]) -> None:
    from aces_cli.exr.attributes import Box
    from aces_cli.meaning.history import Entry

    several = entry["count"] > 1
    console.result(entry["path"] + (f" [{entry['frames']}], {entry['count']} frames" if several else ""))
    rows = []
    if entry["timecode"]:
        rate = f" at {entry['frames_per_second']:.5g} fps" if entry["frames_per_second"] else ""
        rows.append(
            ["timecode", entry["timecode"] + (f" to {entry['last_timecode']}" if several else "") + rate]
        )
    rows += [["history", str(Entry.from_json(line))] for line in entry["history"]]
    said = None
    for index, part in enumerate(entry["parts"]):
        data, display = Box(*part["data_window"]), Box(*part["display_window"])
        facts = [f"{data}{' (varies)' if part['data_window_varies'] else ''}"]
        facts += [f"display {display}"] if display != data else []
        facts += [f"pixel aspect {part['pixel_aspect']:g}"] if part["pixel_aspect"] != 1 else []
        facts += [part["storage"]]
        if tiles := part["tiles"]:
            facts[-1] += " {}x{}".format(*tiles["size"])
            facts += [f"{tiles['levels']} {tiles['mode']} levels"] if tiles["levels"] > 1 else []
        name = f"{part['name']}: " if part["name"] else ""
        rows.append([f"part {index}", name + ", ".join([*facts, part["compression"] or part["format"]])])
        evidence = "; ".join(f"{e['tag']} = {e['value']}" for e in part["evidence"])
        space = f"{part['space'] or 'not known'} ({evidence})" if evidence else "untagged"
        if space != said:
            rows += [["  space", space], *(["  problem", problem] for problem in part["problems"])]
            said = space
        for layer in part["layers"]:
            names = " ".join(channel["name"] for channel in layer["channels"])
            types = "/".join(dict.fromkeys(channel["type"] for channel in layer["channels"]))
            why = f"; {layer['reason']}" if layer["role"] == "data" else ""
            rows.append([f"  {layer['role']}", f"{layer['name']}: {names} ({types}){why}"])
        rows += [
            [f"  {name}", shortened(f"{x['text']} ({x['type']})", 200)]
            for name, x in part.get("attributes", {}).items()
        ]
    console.table(rows, indent="  ")
