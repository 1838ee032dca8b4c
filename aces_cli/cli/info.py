"""`aces info`: what files are, from their headers alone."""

from itertools import groupby
from typing import TYPE_CHECKING, Any

from aces_cli.cli import console, options
from aces_cli.cli.help import command
from aces_cli.exr.attributes import Box
from aces_cli.meaning.history import Entry
from aces_cli.settings.shared import DescribeFiles
from aces_cli.text import shortened

if TYPE_CHECKING:
    from aces_cli.batch.describe import Survey

_LETTERS = "RGBXYZUVWA"
_ALPHAS = {
    "straight": "straight alpha",
    "encoded": "alpha multiplies the encoded colour",
    "light": "alpha multiplies the light",
}


@command("info")
@options.inputs
@options.of(DescribeFiles, without=["scheduler"])
@options.flag("-v", "--verbose", help="Also show each part, and why a layer is data.")
@options.as_json
def info(as_json: bool, verbose: bool, **arguments: Any) -> int:
    """Show size, codec, layers, timecode and colour space.

    Only headers are read. The frames of a sequence that are alike make one entry.

    \b
    Example:
      aces info "render/shot.####.exr"
    """
    from aces_cli.batch.describe import describe

    with console.progress(quiet=False) as progress:
        survey = describe(DescribeFiles(**arguments, progress=progress))
    if survey.failures or survey.findings:
        _complain(survey)
    if as_json:
        console.result_json(survey.as_json())
    else:
        for entry in survey.entries:
            _print(entry, verbose or arguments["attributes"])
    return 0 if survey.ok else 1


def _complain(survey: "Survey") -> None:
    from aces_cli.cli.lines import Failures, remark_line

    failures = Failures(console.remark)
    for frame, finding in survey.failures:
        failures.add(frame, finding)
    failures.finish()
    for label, found in survey.findings:
        console.remark(remark_line(label, found.finding))


def _print(entry: dict[str, Any], verbose: bool) -> None:
    """What a part shares with the one before is said only when `verbose`."""
    several = entry["count"] > 1
    console.result(entry["path"] + (f" [{entry['frames']}], {entry['count']} frames" if several else ""))
    rows = []
    if entry["timecode"]:
        rate = f" at {entry['frames_per_second']:.5g} fps" if entry["frames_per_second"] else ""
        rows.append(
            ["timecode", entry["timecode"] + (f" to {entry['last_timecode']}" if several else "") + rate]
        )
    rows += [["history", str(Entry.from_json(line))] for line in entry["history"]]
    parts, said = entry["parts"], None
    for storage, run in groupby(enumerate(parts), lambda one: (_storage(one[1]), verbose and one[0])):
        numbers = [index for index, _ in run]
        name = parts[numbers[0]]["name"] if len(numbers) == 1 else None
        title = f"part {numbers[0]}" if len(numbers) == 1 else f"parts {numbers[0]}-{numbers[-1]}"
        rows.append([title, f"{name}: {storage[0]}" if name else storage[0]])
        for part in map(parts.__getitem__, numbers):
            coloured = any(layer["role"] == "colour" for layer in part["layers"])
            if (coloured or verbose) and (space := _space(part, coloured)) != said:
                rows += [["  space", space], *(["  problem", problem] for problem in part["problems"])]
                said = space
            rows += [[f"  {layer['role']}", _layer(layer, verbose)] for layer in part["layers"]]
            rows += [
                [f"  {name}", shortened(f"{x['text']} ({x['type']})", 200)]
                for name, x in part.get("attributes", {}).items()
            ]
    console.table(rows, indent="  ")


def _storage(part: dict[str, Any]) -> str:
    data, display = Box(*part["data_window"]), Box(*part["display_window"])
    facts = [f"{data}{' (varies)' if part['data_window_varies'] else ''}"]
    if display != data:
        facts.append(f"display {display}")
    if part["pixel_aspect"] != 1:
        facts.append(f"pixel aspect {part['pixel_aspect']:g}")
    facts.append(part["storage"])
    if tiles := part["tiles"]:
        facts[-1] += " {}x{}".format(*tiles["size"])
        if tiles["levels"] > 1:
            facts.append(f"{tiles['levels']} {tiles['mode']} levels")
    facts.append(part["compression"] or part["format"])
    if samples := part["samples"]:
        if samples["grey"]:
            facts.append("grey")
        if samples["range"] == "video":
            facts.append("video range")
        if samples["alpha"]:
            facts.append(_ALPHAS[samples["alpha"]])
    return ", ".join(facts)


def _space(part: dict[str, Any], coloured: bool) -> str:
    evidence = "; ".join(f"{e['tag']} = {e['value']}" for e in part["evidence"])
    if not coloured:
        return "data"
    return f"{part['space'] or 'not known'} ({evidence})" if evidence else "untagged"


def _layer(layer: dict[str, Any], verbose: bool) -> str:
    """Such as `diffuse: RGBA half`."""
    names = [channel["name"].rpartition(".")[2] for channel in layer["channels"]]
    letters = set(names) <= set(_LETTERS) or set(names) <= set(_LETTERS.lower())
    channels = (
        "".join(sorted(names, key=lambda name: _LETTERS.find(name.upper()))) if letters else " ".join(names)
    )
    types = "/".join(dict.fromkeys(channel["type"] for channel in layer["channels"]))
    why = f"; {layer['reason']}" if layer["guessed"] or (verbose and layer["role"] == "data") else ""
    return f"{layer['name']}: {channels} {types}{why}"
