"""The preview jobs: one writes a picture, the other hands it back."""

from typing import NamedTuple

from aces_cli.jobs.outcome import Outcome
from aces_cli.jobs.preview.drawing import encode
from aces_cli.jobs.preview.faultmap import with_legend
from aces_cli.jobs.preview.render import PreviewOptions, Rendering, render
from aces_cli.jobs.target import Target

_ENDINGS = (b"IEND\xaeB`\x82", b"\xff\xd9")  # PNG, JPEG


def is_whole_picture(path: str) -> bool:
    try:
        with open(path, "rb") as stream:
            stream.seek(-8, 2)
            return stream.read().endswith(_ENDINGS)
    except OSError:
        return False


class PreviewJob(NamedTuple):
    path: str
    target: Target
    options: PreviewOptions
    suffix: str
    dry_run: bool = False

    def run(self, threads: int) -> Outcome:
        if self.target.keep_if_complete and is_whole_picture(self.target.path):
            return Outcome("skipped")
        picture, outcome, counts, hidden = render(self.path, self.options, threads, pixels=not self.dry_run)
        if not self.dry_run:
            if self.options.faults:
                picture = with_legend(picture, counts, hidden)
            with self.target.open() as stream:
                stream.write(encode(picture, self.suffix))
        return outcome


class ThumbnailJob(NamedTuple):
    path: str
    options: PreviewOptions
    dry_run: bool = False

    def run(self, threads: int) -> Rendering:
        return render(self.path, self.options, threads, pixels=not self.dry_run)
