"""The spectral commands: `ricd` and `white-point`."""

from typing import TYPE_CHECKING, Any

import click

from aces_cli.cli import console, options
from aces_cli.cli.help import command
from aces_cli.cli.options import PATH, Number, flag
from aces_cli.errors import UsageError

if TYPE_CHECKING:
    from aces_cli.spectral.tables import Spectra


def _illuminant(text: str) -> "Spectra":
    from aces_cli.formats.spectrafile import read_illuminant
    from aces_cli.formats.textfile import parse_number
    from aces_cli.spectral.illuminants import black_body, daylight

    kind, _, temperature = text.lower().partition(":")
    if kind not in ("daylight", "planck"):
        return read_illuminant(text)
    kelvin = parse_number(temperature.removesuffix("k"))
    if kelvin is None:
        raise UsageError(f"the illuminant {text!r} has no temperature", f"write it like {kind}:6000")
    return daylight(kelvin) if kind == "daylight" else black_body(kelvin)


@command("ricd")
@click.argument("spectra", metavar="[SPECTRA.csv]", type=PATH, required=False)
@click.option(
    "--illuminant",
    metavar="LIGHT",
    default="daylight:6000",
    show_default=True,
    help="daylight:KELVIN, planck:KELVIN, or a CSV file of wavelength and power.",
)
@flag("--percent", help="The reflectances are percentages, though they carry no % sign.")
@flag("--no-flare", help="Leave out the 0.5 % camera flare.")
@flag("--sensitivities", help="Print the device's spectral sensitivities as CSV instead.")
@click.option(
    "-o", "--output", metavar="CHART.exr", type=PATH, help="Also write the patches as an ACES container."
)
@flag("--overwrite", help="Replace the chart if it exists.")
@options.as_json
def ricd(
    spectra: str | None,
    illuminant: str,
    percent: bool,
    no_flare: bool,
    sensitivities: bool,
    output: str | None,
    overwrite: bool,
    as_json: bool,
) -> None:
    """Record spectra with the Reference Image Capture Device.

    SPECTRA.csv holds wavelengths in nanometres, then a column of reflectances per sample. Without it,
    the stimuli are the 26 of ST 2065-1, Annex D.

    \b
    Example:
      aces ricd --illuminant planck:3200
      aces ricd paints.csv -o chart.exr
    """
    from aces_cli.formats.spectrafile import read_reflectances
    from aces_cli.spectral.ricd import annex_d_stimuli, capture

    if sensitivities:
        if spectra or output or as_json:
            raise click.UsageError("--sensitivities prints CSV, and takes no spectra, -o or --json")
        _print_sensitivities()
        return
    if output is not None and not output.lower().endswith(".exr"):
        raise UsageError(f"{output}: the chart is an OpenEXR file", "give a name that ends in .exr")
    stimuli = annex_d_stimuli() if spectra is None else read_reflectances(spectra, percent)
    light = _illuminant(illuminant)
    values = capture(stimuli, light, flare=not no_flare)
    if output is not None:
        from aces_cli.jobs.convert.chart import write_chart
        from aces_cli.jobs.target import Target

        write_chart(values, Target.at(output, replace=overwrite))
    rows = list(zip(stimuli.names, values.tolist()))
    if as_json:
        entries = ({"name": name, "aces": aces} for name, aces in rows)
        console.result_json({"rows": entries, "illuminant": light.names[0], "flare": not no_flare})
    else:
        lines = [[name, *(f"{number:.5f}" for number in aces)] for name, aces in rows]
        console.table([["stimulus", "R", "G", "B"], *lines])


def _print_sensitivities() -> None:
    from aces_cli.spectral.ricd import sensitivities

    curves = sensitivities()
    console.result(",".join(["wavelength_nm", *curves.names]))
    for wavelength, row in zip(curves.wavelengths, curves.values.T.tolist()):
        console.result(",".join([f"{wavelength:g}", *(f"{number:.12g}" for number in row)]))


@command("white-point")
@click.option("--xy", metavar="X Y", type=Number(0, 1), nargs=2, help="Report on this chromaticity instead.")
@click.option(
    "--daylight", "kelvin", metavar="KELVIN", type=Number(), help="Report on this CIE daylight instead."
)
@click.option(
    "--compare",
    metavar="KELVIN",
    type=Number(),
    multiple=True,
    help="The daylights to give the distance to. Repeatable. Default: 6000 and 6003.3.",
)
@options.as_json
def white_point(
    xy: tuple[float, float] | None, kelvin: float | None, compare: tuple[float, ...], as_json: bool
) -> None:
    """Derive the ACES white, or report on any other.

    Shows xy, u'v', the distance to CIE daylight, and the correlated colour temperature by the four
    methods of TB-2018-001.

    \b
    Example:
      aces white-point
      aces white-point --xy 0.3127 0.329 --json
    """
    from aces_cli.spectral import cct, whitepoint
    from aces_cli.spectral.illuminants import current_cct, daylight_xy

    if xy and kelvin is not None:
        raise click.UsageError("give --xy or --daylight, not both")
    if xy and not (xy[1] > 0 and sum(xy) <= 1):
        raise UsageError(f"{xy[0]:g} {xy[1]:g} is not a chromaticity", "y is above 0, and x + y is at most 1")
    title = "The given white" if xy else "The ACES white, from the spectrum of CIE daylight at 6000 K"
    if kelvin is not None:
        xy, title = daylight_xy(kelvin), f"CIE daylight at {kelvin:g} K"
    xy = xy or whitepoint.aces_white()

    def daylight(k: float) -> dict[str, Any]:
        point = daylight_xy(k)
        distance = whitepoint.distance_to_daylight(xy, k)
        return {"kelvin": k, "xy": point, "uv_prime": cct.uv_prime(point), "delta_uv_prime": distance}

    compared = [daylight(k) for k in compare or (6000, current_cct(6000))]
    nearest = daylight(whitepoint.nearest_daylight(xy))
    estimates = {method: cct.estimate(method, xy) for method in cct.METHODS}
    corrected = None if kelvin is None else current_cct(kelvin)
    if as_json:
        console.result_json(
            {
                "xy": xy,
                "uv_prime": cct.uv_prime(xy),
                "cct": {m.key: None if isinstance(found, str) else found for m, found in estimates.items()},
                "cct_notes": {m.key: found for m, found in estimates.items() if isinstance(found, str)},
                "daylight": iter(compared),
                "nearest_daylight": nearest,
                "kelvin_if_pre_1968": corrected,
            }
        )
        return
    rows = [["xy", "{:.5f} {:.5f}".format(*xy)], ["u'v'", "{:.5f} {:.5f}".format(*cct.uv_prime(xy))]]
    for word, entry in [*(("daylight", entry) for entry in compared), ("nearest daylight,", nearest)]:
        place = "{:.5f} {:.5f}".format(*entry["xy"])
        rows.append(
            [f"{word} {entry['kelvin']:.0f} K", f"{entry['delta_uv_prime']:.6f} away in u'v', at xy {place}"]
        )
    rows += [
        [f"CCT, {m.name}", found if isinstance(found, str) else f"{found:.2f} K"]
        for m, found in estimates.items()
    ]
    if corrected:
        rows.append([f"{kelvin:g} K before 1968", f"{corrected:.3f} K today"])
    console.result(title)
    console.table(rows, indent="  ")
