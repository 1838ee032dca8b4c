"""The commands that work on numbers, not files: `npm` and `value`."""

import click

from aces_cli.cli import console, options
from aces_cli.cli.help import command
from aces_cli.cli.options import Number, flag
from aces_cli.colour.lookup import find_space, shadowing
from aces_cli.colour.spaces import ACES2065_1, XY, Primaries, Space
from aces_cli.settings.convert import ConvertOptions
from aces_cli.settings.reading import Reading


def _space(name: str, ocio_config: str | None = None) -> Space:
    from aces_cli.jobs import resolve

    config = resolve.named_config(ocio_config)
    for finding in shadowing(name, config):
        console.remark(f"warning: {finding.message}")
    return find_space(name, config)


def _fixed(number: float, decimals: int) -> float:
    return round(number, decimals) + 0.0  # adding zero turns -0 into 0


@command("npm")
@click.argument("space", required=False)
@click.option("--primaries", metavar="RX RY GX GY BX BY", type=Number(), nargs=6, help="Instead of SPACE.")
@click.option("--white", metavar="X Y", type=Number(), nargs=2, help="The white that goes with --primaries.")
@click.option(
    "--to",
    "target",
    metavar="SPACE",
    type=options.SPACE,
    help="Give the RGB to RGB matrix into this space's primaries.",
)
@flag("--inverse", help="Give the inverse matrix.")
@options.one(ConvertOptions, "cat")
@click.option(
    "--precision", metavar="N", type=click.IntRange(0, 17), default=10, show_default=True, help="Decimals."
)
@options.as_json
def npm(
    space: str | None,
    primaries: tuple[float, ...] | None,
    white: XY | None,
    target: str | None,
    inverse: bool,
    cat: str,
    precision: int,
    as_json: bool,
) -> None:
    """Derive a normalised primary matrix (SMPTE RP 177).

    The matrix takes a column of linear RGB in SPACE (default ACES2065-1) to CIE XYZ.

    \b
    Example:
      aces npm aces2065-1 --to acescg
      aces npm --primaries 0.64 0.33 0.3 0.6 0.15 0.06 --white 0.3127 0.329
    """
    import numpy as np

    from aces_cli.colour.matrices import rgb_to_rgb, space_npm

    if (primaries is None) != (white is None):
        raise click.UsageError("--primaries and --white go together")
    if primaries and space:
        raise click.UsageError("give SPACE or --primaries, not both")
    if primaries and white:
        source = Space("RGB", None, Primaries.from_numbers(primaries + white), white)
    else:
        source = ACES2065_1 if space is None else _space(space)
    into = None if target is None else _space(target)
    matrix = rgb_to_rgb(source, into, cat) if into else space_npm(source)
    ends = [source.name, into.name if into else "XYZ"]
    if inverse:
        matrix, ends = np.asarray(np.linalg.inv(matrix), np.float64), ends[::-1]

    rows = [[_fixed(number, precision) for number in row] for row in matrix.tolist()]
    if as_json:
        assert source.primaries
        *corners, white = source.primaries
        described = {"from": ends[0], "to": ends[1], "primaries": corners, "white": white}
        console.result_json({"matrix": rows, **described})
    else:
        for row in rows:
            console.result(" ".join(f"{number: .{precision}f}" for number in row))


@command("value", context_settings={"ignore_unknown_options": True})  # or -0.1 would be an option
@click.argument("rgb", metavar="R G B", type=Number(), nargs=3)
@click.option(
    "--from", "source", metavar="SPACE", type=options.SPACE, required=True, help="The triplet's space."
)
@click.option("--to", "target", metavar="SPACE", type=options.SPACE, required=True, help="The target space.")
@options.one(ConvertOptions, "cat")
@options.one(Reading, "ocio_config")
@options.as_json
def value(
    rgb: tuple[float, ...], source: str, target: str, cat: str, ocio_config: str | None, as_json: bool
) -> None:
    """Convert one RGB triplet, in float64.

    \b
    Example:
      aces value 0.18 0.18 -0.01 --from aces2065-1 --to acescct
    """
    import numpy as np

    from aces_cli.colour.pipeline import build_steps
    from aces_cli.colour.steps import evaluate

    given, wanted = _space(source, ocio_config), _space(target, ocio_config)
    result = evaluate(build_steps(given, wanted, cat), np.array(rgb)[:, None])[:, 0].tolist()
    if as_json:
        console.result_json({"rgb": result, "from": given.name, "to": wanted.name})
    else:
        console.result(" ".join(f"{number:.10g}" for number in result))
