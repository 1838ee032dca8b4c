"""The preview jobs: one writes a picture, the other hands it back."""

from typing import NamedTuple

from aces_cli.jobs.outcome import Outcome
from aces_cli.jobs.preview.faultmap import room_for_legend, with_legend
from aces_cli.jobs.preview.files import write_picture
from aces_cli.jobs.preview.layout import Size
from aces_cli.jobs.preview.options import PreviewOptions
from aces_cli.jobs.preview.record import Record, judge_picture, words_for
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
        remarks = judge_picture(
            self.target, lambda: self._record(self._render(threads, pixels=False)), [self.path]
        )
        if remarks is not None:
            return Made(Outcome("skipped", findings=tuple(remarks)))
        if self.dry_run:
            return Made(render(self.path, self.options, threads, pixels=False).outcome)
        drawn = self._render(threads, pixels=True)
        picture = drawn.picture
        if self.options.faults:
            picture = with_legend(
                picture,
                drawn.fault_counts,
                drawn.hidden_faults,
                coding=drawn.coding,
                room=self._legend_room(),
            )
        with self.target.temporary() as path:
            write_picture(path, self.format, picture, drawn.coding.signal, str(self._record(drawn)))
        return Made(drawn.outcome, Size(picture.shape[1], len(picture)))

    def _legend_room(self) -> int:
        """An exact size includes a fault map's legend."""
        options = self.options
        return room_for_legend(options.size.width) if options.faults and options.fit != "shrink" else 0

    def _render(self, threads: int, *, pixels: bool) -> Rendering:
        width, height = self.options.size
        options = self.options._replace(size=Size(width, height - self._legend_room()))
        return render(self.path, options, threads, pixels=pixels, digest=True)

    def _record(self, drawn: Rendering) -> Record:
        digests = drawn.digests._replace(numbering=self.target.numbering)
        return Record(digests, [*drawn.recorded, *words_for(self.options)])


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
    pixels: bool
    digest: bool

    def run(self, threads: int) -> Rendering:
        return render(self.path, self.options, threads, pixels=self.pixels, digest=self.digest)
