"""`aces preview`: pictures to look at."""

import os
from typing import TYPE_CHECKING, Any

import click

from aces_cli.cli import console, options
from aces_cli.cli.options import Number, choice, flag
from aces_cli.colour.spaces import ACES2065_1
from aces_cli.errors import UsageError

if TYPE_CHECKING:
    from aces_cli.batch.outputs import Naming
    from aces_cli.cli.session import Session
    from aces_cli.jobs.preview.render import PreviewOptions

_SUFFIXES = {".png": ".png", ".jpg": ".jpg", ".jpeg": ".jpg"}
_LARGEST_SIDE = 16384


@click.command("preview")
@options.inputs
@options.output
@click.option(
    "--format", type=choice("png", "jpeg"), help="For a directory or standard output. Default: png."
)
@click.option(
    "--width",
    metavar="N",
    type=click.IntRange(1, _LARGEST_SIDE),
    default=1920,
    show_default=True,
    help="The most pixels across. Pictures are never enlarged.",
)
@options.source
@options.ocio
@click.option("--display", metavar="NAME", help="An OpenColorIO display. Default: sRGB.")
@click.option("--view", metavar="NAME", help="One of its views. Default: the ACES 2 SDR Output Transform.")
@click.option("--exposure", metavar="STOPS", type=Number(-40, 40), default=0.0, help="Brighten, or darken.")
@click.option("--layer", metavar="NAME", help="The layer or part to show. Default: the main picture.")
@options.cdl_file
@flag("--faults", help="Paint NaN, Inf, out-of-range and outside-AP1 pixels over a dimmed picture.")
@flag("--contact-sheet", help="Put all the frames on one labelled image.")
@options.layers
@options.running
def preview(**arguments: Any) -> int:
    """Write PNG or JPEG through an output transform.

    An untagged file is read as ACES2065-1, with a warning.

    \b
    Example:
      aces preview shot.1001.exr -o shot.png --faults
      aces preview delivery/ -o sheet.jpg --contact-sheet
    """
    from aces_cli.batch.outputs import Naming
    from aces_cli.cli.session import Session, layer_rules
    from aces_cli.cli.writing import write_each
    from aces_cli.colour.ocio import find_view
    from aces_cli.jobs.preview.jobs import PreviewJob
    from aces_cli.jobs.preview.reduce import Size
    from aces_cli.jobs.preview.render import PreviewOptions
    from aces_cli.jobs.tags import SourceRule

    named = _SUFFIXES.get(os.path.splitext(arguments["output"])[1].lower())
    asked = arguments["format"] and _SUFFIXES[f".{arguments['format']}"]
    if named and asked and named != asked:
        raise click.UsageError(f"--format {arguments['format']} contradicts the name {arguments['output']}")
    suffix = named or asked or ".png"
    config = options.ocio_config(arguments)
    wanted = PreviewOptions(
        source=SourceRule(options.space(arguments, "source"), ACES2065_1, ocio_config=config),
        view=find_view(arguments["display"], arguments["view"], config),
        most=Size(arguments["width"], _LARGEST_SIDE),
        exposure=arguments["exposure"],
        layer=arguments["layer"],
        grade=options.grade_from_file(arguments),
        faults=arguments["faults"],
        layers=layer_rules(arguments),
    )
    naming = Naming(tuple(_SUFFIXES), suffix)
    with Session(arguments) as session:
        if arguments["contact_sheet"]:
            return _contact_sheet(session, wanted, naming, suffix)
        return write_each(
            session, naming, lambda path, to: PreviewJob(path, to, wanted, suffix, arguments["dry_run"])
        )


def _contact_sheet(session: "Session", wanted: "PreviewOptions", naming: "Naming", suffix: str) -> int:
    from aces_cli.batch.frames import Frame, parse_pattern
    from aces_cli.cli.writing import Log, deliver_to_stdout, targets_for
    from aces_cli.jobs.outcome import Failure, Outcome
    from aces_cli.jobs.preview import sheet
    from aces_cli.jobs.preview.drawing import encode
    from aces_cli.jobs.preview.faultmap import with_legend
    from aces_cli.jobs.preview.jobs import ThumbnailJob, is_whole_picture

    output, dry_run = session.arguments["output"], session.arguments["dry_run"]
    if not os.path.isfile(output) and parse_pattern(output):
        raise UsageError(f"{output}: a contact sheet is one image; give a file name, not a frame pattern")
    (target,) = targets_for(session, [Frame.at("contact-sheet.exr")], naming)
    frames = [session.frames[index] for index in sheet.chosen(len(session.frames))]
    log = Log(session)
    if target.keep_if_complete and is_whole_picture(target.path):
        for frame in frames:
            log.add(frame, target, Outcome("skipped"))
        return log.finish()
    if len(frames) < len(session.frames) and not session.quiet:
        console.remark(f"note: showing {len(frames)} of {len(session.frames)} frames, evenly spread")

    width = wanted.most.width
    small = wanted._replace(most=sheet.cell_size(len(frames), width))
    results = list(session.run([ThumbnailJob(session.path_of(frame), small, dry_run) for frame in frames]))
    for frame, result in zip(frames, results):
        log.add(frame, target, result if isinstance(result, Failure) else result.outcome)
    good = [result for result in results if not isinstance(result, Failure)]
    if good and not dry_run:
        pictures = [None if isinstance(result, Failure) else result.picture for result in results]
        picture = sheet.assemble([(frame.relative, one) for frame, one in zip(frames, pictures)], width)
        if wanted.faults:
            counts = [sum(column) for column in zip(*(result.fault_counts for result in good))]
            picture = with_legend(picture, counts, sum(result.hidden_faults for result in good))
        with target.open() as stream:
            stream.write(encode(picture, suffix))
        deliver_to_stdout(target, log)
    return log.finish()
