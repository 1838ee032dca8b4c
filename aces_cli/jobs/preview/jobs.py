"""The preview jobs: one writes a picture, the other hands it back."""

from typing import NamedTuple

from aces_cli.jobs.outcome import Outcome
from aces_cli.jobs.preview.faultmap import room_for_legend, with_legend
from aces_cli.jobs.preview.files import write_picture
from aces_cli.jobs.preview.layout import Size
from aces_cli.jobs.preview.options import PreviewOptions
from aces_cli.jobs.preview.record import judge_picture, record_of, words_for
from aces_cli.jobs.preview.render import Rendering, render
from aces_cli.jobs.target import Target


class Made(NamedTuple):
    outcome: Outcome
    size: Size | None = None
    """None unless a picture was written."""


class PreviewJob(NamedTuple):
    path: str
    target: Target
    options: PreviewOptions
    format: str
    dry_run: bool = False

    def run(self, threads: int) -> Outcome:
        return self.make(threads).outcome

    def make(self, threads: int) -> Made:
        planned = render(self.path, self.options, threads, pixels=False)
        record = record_of([*planned.recorded, *words_for(self.options)])
        if (remarks := judge_picture(self.target, record, [self.path])) is not None:
            return Made(Outcome("skipped", findings=tuple(remarks)))
        if self.dry_run:
            return Made(planned.outcome)
        drawn = self._fault_map(threads) if self.options.faults else render(self.path, self.options, threads)
        with self.target.temporary() as path:
            write_picture(path, self.format, drawn.picture, drawn.coding.signal, record)
        return Made(drawn.outcome, Size(drawn.picture.shape[1], len(drawn.picture)))

    def _fault_map(self, threads: int) -> Rendering:
        """An exact size includes the legend."""
        width, height = self.options.size
        room = 0 if self.options.fit == "shrink" else room_for_legend(width)
        drawn = render(self.path, self.options._replace(size=Size(width, height - room)), threads)
        picture = with_legend(
            drawn.picture, drawn.fault_counts, drawn.hidden_faults, coding=drawn.coding, room=room
        )
        return drawn._replace(picture=picture)


class PipedJob(NamedTuple):
    """A `PreviewJob` that also tells the picture's size."""

    job: PreviewJob

    @property
    def path(self) -> str:
        return self.job.path

    def run(self, threads: int) -> Made:
        return self.job.make(threads)


class ThumbnailJob(NamedTuple):
    path: str
    options: PreviewOptions
    dry_run: bool = False

    def run(self, threads: int) -> Rendering:
        return render(self.path, self.options, threads, pixels=not self.dry_run)
