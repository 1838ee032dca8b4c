"""The commands that work on numbers, not files: `npm`, `spaces` and `value`."""

from typing import Any

import click

from aces_cli.cli import console, options
from aces_cli.cli.options import Number, flag
from aces_cli.colour.spaces import ACES2065_1, SPACES, Primaries, Space


def _fixed(number: float, decimals: int) -> float:
    return round(number, decimals) + 0.0  # adding zero turns -0 into 0


@click.command("npm")
@click.argument("space", required=False)
@click.option("--primaries", metavar="RX RY GX GY BX BY", type=Number(), nargs=6, help="Instead of SPACE.")
@click.option("--white", metavar="X Y", type=Number(), nargs=2, help="The white that goes with --primaries.")
@click.option(
    "--to", "target", metavar="SPACE", help="Give the RGB to RGB matrix into this space's primaries."
)
@flag("--inverse", help="Give the inverse matrix.")
@options.cat
@click.option(
    "--precision", metavar="N", type=click.IntRange(0, 17), default=10, show_default=True, help="Decimals."
)
@options.as_json
def npm(**arguments: Any) -> None:
    """Derive a normalised primary matrix (SMPTE RP 177).

    The matrix takes a column of linear RGB in SPACE (default ACES2065-1) to CIE XYZ.

    \b
    Example:
      aces npm aces2065-1 --to acescg
      aces npm --primaries 0.64 0.33 0.3 0.6 0.15 0.06 --white 0.3127 0.329
    """
    import numpy as np

    from aces_cli.colour.matrices import rgb_to_rgb, space_npm

    numbers, white = arguments["primaries"], arguments["white"]
    if (numbers is None) != (white is None):
        raise click.UsageError("--primaries and --white go together")
    if numbers and arguments["space"]:
        raise click.UsageError("give SPACE or --primaries, not both")
    if numbers:
        source = Space("RGB", None, Primaries.from_numbers(numbers + white), white)
    else:
        source = options.space(arguments, "space") or ACES2065_1
    target = options.space(arguments, "target")
    matrix = rgb_to_rgb(source, target, arguments["cat"]) if target else space_npm(source)
    ends = [source.name, target.name if target else "XYZ"]
    if arguments["inverse"]:
        matrix, ends = np.asarray(np.linalg.inv(matrix), np.float64), ends[::-1]

    decimals = arguments["precision"]
    rows = [[_fixed(number, decimals) for number in row] for row in matrix.tolist()]
    if arguments["as_json"]:
        assert source.primaries
        *primaries, white = source.primaries
        described = {"from": ends[0], "to": ends[1], "primaries": primaries, "white": white}
        console.result_json({"matrix": rows, **described})
    else:
        for row in rows:
            console.result(" ".join(f"{number: .{decimals}f}" for number in row))


@click.command("spaces")
@flag("--ocio", help="Also list the spaces that OpenColorIO adds. --ocio-config implies it.")
@options.ocio
@options.as_json
def spaces(**arguments: Any) -> None:
    """List the colour spaces and their aliases.

    Names are case-insensitive. Any scene-referred space of an OpenColorIO config works as well.

    \b
    Example:
      aces spaces --ocio
    """
    found = list(SPACES)
    if arguments["ocio"] or arguments["ocio_config"]:
        from aces_cli.colour.ocio import scene_spaces

        found += scene_spaces(options.ocio_config(arguments))
    if arguments["as_json"]:
        entries = (
            {
                "name": space.name,
                "interop_id": space.interop_id,
                "aliases": space.aliases,
                "linear": space.linear,
                "primaries": space.primaries and space.primaries[:3],
                "white": space.primaries and (space.white or space.primaries.white),
            }
            for space in found
        )
        console.result_json({"spaces": entries})
    else:
        rows = [[space.name, space.interop_id or "-", ", ".join(space.aliases)] for space in found]
        console.table([["name", "interop ID", "aliases"], *rows])


@click.command("value", context_settings={"ignore_unknown_options": True})  # or -0.1 would be an option
@click.argument("rgb", metavar="R G B", type=Number(), nargs=3)
@click.option("--from", "source", metavar="SPACE", required=True, help="The triplet's space.")
@click.option("--to", "target", metavar="SPACE", required=True, help="The target space.")
@options.cat
@options.ocio
@options.as_json
def value(**arguments: Any) -> None:
    """Convert one RGB triplet, in float64.

    \b
    Example:
      aces value 0.18 0.18 -0.01 --from aces2065-1 --to acescct
    """
    import numpy as np

    from aces_cli.colour.pipeline import build_steps
    from aces_cli.colour.steps import evaluate

    source, target = options.space(arguments, "source"), options.space(arguments, "target")
    assert source and target
    steps = build_steps(source, target, arguments["cat"])
    rgb = evaluate(steps, np.array(arguments["rgb"])[:, None])[:, 0].tolist()
    if arguments["as_json"]:
        console.result_json({"rgb": rgb, "from": source.name, "to": target.name})
    else:
        console.result(" ".join(f"{number:.10g}" for number in rgb))
