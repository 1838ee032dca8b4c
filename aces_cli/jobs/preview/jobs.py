"""The preview jobs: one writes a picture, the other hands it back."""

from collections.abc import Sequence
from typing import NamedTuple

from PIL import Image

from aces_cli.findings import Finding
from aces_cli.jobs.outcome import Outcome
from aces_cli.jobs.preview.drawing import encode
from aces_cli.jobs.preview.faultmap import with_legend
from aces_cli.jobs.preview.render import PreviewOptions, Rendering, render
from aces_cli.jobs.target import Target

_ENDINGS = (b"IEND\xaeB`\x82", b"\xff\xd9")  # PNG, JPEG


LONGEST_RECORD = 8000
_MARK = "aces preview: "


def record_of(options: PreviewOptions, *details: str) -> str:
    """What a picture keeps of how it was made, in ASCII."""
    words = [*details, options.view.display, f"width {options.most.width}", f"exposure {options.exposure:g}"]
    return ascii(_MARK + "; ".join(words + ["faults"] * options.faults))[1:-1][:LONGEST_RECORD]


def judge_picture(target: Target, record: str, inputs: Sequence[str]) -> list[Finding] | None:
    """As `Target.judge`. A whole picture with no record is taken to be from release 0.1.0, and kept."""
    if not target.resume:
        return None
    try:
        with open(target.path, "rb") as stream:
            stream.seek(-8, 2)
            if not stream.read().endswith(_ENDINGS):
                return None
        with Image.open(target.path) as image:
            comment = image.info.get("comment", "")
    except OSError:
        return None
    found = comment.decode("latin-1") if isinstance(comment, bytes) else str(comment)
    differs = found.startswith(_MARK) and found != record
    then, now = (
        [x for x in a.split("; ") if x not in b.split("; ")] for a, b in ((found, record), (record, found))
    )
    remarks = target.judge([f"it records {'; '.join(then)!r}, not {'; '.join(now)!r}"] * differs, inputs)
    return None if target.retry else remarks


class PreviewJob(NamedTuple):
    path: str
    target: Target
    options: PreviewOptions
    suffix: str
    dry_run: bool = False

    def run(self, threads: int) -> Outcome:
        outcome = render(self.path, self.options, threads, pixels=False).outcome
        record = record_of(self.options, *outcome.decisions)
        if (remarks := judge_picture(self.target, record, [self.path])) is not None:
            return Outcome("skipped", findings=tuple(remarks))
        if self.dry_run:
            return outcome
        picture, outcome, counts, hidden = render(self.path, self.options, threads)
        if self.options.faults:
            picture = with_legend(picture, counts, hidden)
        with self.target.open() as stream:
            stream.write(encode(picture, self.suffix, record))
        return outcome


class ThumbnailJob(NamedTuple):
    path: str
    options: PreviewOptions
    dry_run: bool = False

    def run(self, threads: int) -> Rendering:
        return render(self.path, self.options, threads, pixels=not self.dry_run)
