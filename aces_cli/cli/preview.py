"""`aces preview`: pictures to look at."""

from functools import partial
from typing import Any

from aces_cli.cli import console, options
from aces_cli.cli.help import command
from aces_cli.cli.options import Voice
from aces_cli.settings.preview import PreviewFiles


@command("preview")
@options.inputs
@options.output
@options.of(PreviewFiles)
@options.printing
def preview(**arguments: Any) -> int:
    """Make review frames through an output transform.

    It writes PNG, JPEG, TIFF or PPM. With -o -, one sequence goes to standard output in order, for ffmpeg.
    An untagged file is read as ACES2065-1, with a warning.

    \b
    Example:
      aces preview shot.1001.exr -o shot.png --faults
      aces preview delivery/ -o sheet.jpg --contact-sheet
      aces preview sh010/ --size 1920x1080 --format ppm -o - | ffmpeg -f image2pipe -i - ...
    """
    from aces_cli.batch import preview as engine
    from aces_cli.cli.writing import narrate

    voice = Voice.taken_from(arguments)
    with console.progress(voice.quiet) as progress:
        settings = PreviewFiles(**arguments, progress=progress)
        return narrate(partial(engine.preview, settings), settings, voice)
