"""`aces info`: what files are, from their headers alone."""

from typing import TYPE_CHECKING, Any

import click

from aces_cli.cli import console, options

if TYPE_CHECKING:
    from aces_cli.batch.frames import Frame
    from aces_cli.jobs.describe import Description


@click.command("info")
@options.inputs
@options.layers
@options.ocio
@options.jobs
@options.as_json
def info(**arguments: Any) -> int:
    """Show size, codec, layers, timecode and colour space.

    Only headers are read. The frames of a sequence that are alike make one entry.

    \b
    Example:
      aces info 'render/shot.####.exr'
    """
    from aces_cli.cli.session import Session, layer_rules
    from aces_cli.jobs.describe import DescribeJob
    from aces_cli.jobs.outcome import Failure
    from aces_cli.jobs.validate import unreadable

    groups: dict[object, list[tuple[Frame, Description]]] = {}
    findings: list[dict[str, object]] = []
    with Session(arguments) as session:
        rules, config = layer_rules(arguments), options.ocio_config(arguments)
        jobs = [DescribeJob(session.path_of(frame), rules, config) for frame in session.frames]
        for result, frame in zip(session.run(jobs), session.frames):
            if isinstance(result, Failure):
                console.complain(f"{frame.path}: {result.message}")
                findings.append({**unreadable(result.message)._asdict(), "path": frame.path})
                continue
            group = groups.setdefault((frame.key, result.likeness()), [])
            group.append((frame, result._replace(parts=result.parts if not group else result.windows_only())))
        findings += [found.as_json(label) for label, found in session.report_missing()]

    entries = map(_entry, groups.values())
    if arguments["as_json"]:
        console.result_json({"ok": not findings, "files": entries, "findings": iter(findings)})
    else:
        for entry in entries:
            _print(entry)
    return 1 if findings else 0


def _entry(group: list[tuple["Frame", "Description"]]) -> dict[str, Any]:
    from aces_cli.batch.frames import format_spans, label, numbers_of, spans

    frames = [frame for frame, _ in group]
    first, last = group[0][1], group[-1][1]
    for index, part in enumerate(first.parts):
        part["data_window_varies"] = any(
            d.parts[index]["data_window"] != part["data_window"] for _, d in group
        )
    return {
        "path": label(frames),
        "count": len(frames),
        "frames": format_spans(spans(numbers_of(frames))) or None,
        "space": next((part["space"] for part in first.parts if part["space"]), None),
        "timecode": first.timecode,
        "last_timecode": last.timecode,
        "frames_per_second": first.frames_per_second,
        "parts": first.parts,
    }


def _print(entry: dict[str, Any]) -> None:
    from aces_cli.exr.attributes import Box

    several = entry["count"] > 1
    console.result(entry["path"] + (f" [{entry['frames']}], {entry['count']} frames" if several else ""))
    rows = []
    if entry["timecode"]:
        rate = f" at {entry['frames_per_second']:.5g} fps" if entry["frames_per_second"] else ""
        rows.append(
            ["timecode", entry["timecode"] + (f" to {entry['last_timecode']}" if several else "") + rate]
        )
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
        rows.append([f"part {index}", name + ", ".join([*facts, part["compression"]])])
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
    console.table(rows, indent="  ")
