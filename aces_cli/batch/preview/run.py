"""One run of `aces preview`."""

import os
from contextlib import suppress

from aces_cli.batch.pictures import changes_of_layer
from aces_cli.batch.preview.contact_sheet import contact_sheet
from aces_cli.batch.preview.pipe import pipe
from aces_cli.batch.preview.request import Shots, chosen_format, common_options, naming_for, shot_options
from aces_cli.batch.writing import OnWritten, WriteReport, write_each
from aces_cli.errors import AcesError, Failure
from aces_cli.jobs.outcome import Job, Outcome, Refusal
from aces_cli.jobs.preview.jobs import PreviewJob
from aces_cli.jobs.preview.record import picture_digests
from aces_cli.jobs.target import Target
from aces_cli.matching.grades import Grades
from aces_cli.meaning.tags import SourceRule
from aces_cli.running.session import Session
from aces_cli.sequences.frames import Frame
from aces_cli.sequences.inputs import STDIO
from aces_cli.settings.preview import PreviewFiles
from aces_cli.wording import Flag


def _output_transforms(settings: PreviewFiles, source: SourceRule) -> Grades | None:
    """Beside a display or a view, an AMF's output transform still guides, if it is one that we know."""
    if settings.amf and (settings.display or settings.view):
        with suppress(AcesError):
            return Grades(settings, source, with_output=True)
    return None


def preview(settings: PreviewFiles, on_written: OnWritten) -> WriteReport:
    output = os.fspath(settings.output)
    format = chosen_format(settings)
    common = common_options(settings)
    grades = Grades(settings, common.source, with_output=not (settings.display or settings.view))
    outputs = _output_transforms(settings, common.source)
    with Session(settings, output) as session:
        common = common._replace(layers=common.layers.for_files(frame.path for frame in session.frames))
        shots: Shots = {}
        for frames in (series.frames for series in session.series if series.frames):
            grading = grades.of(frames, session.path_of)
            if outputs and not isinstance(whole := outputs.of(frames, session.path_of), Failure):
                grading = whole
            shots[frames[0].key] = shot_options(common, grading, settings, format)

        def job(frame: Frame, target: Target) -> Job[Outcome]:
            path, wanted = session.path_of(frame), shots[frame.key]
            if isinstance(wanted, Failure):
                return Refusal(path, wanted)
            return PreviewJob(path, target, wanted, format, settings.dry_run)

        if settings.contact_sheet:
            report = contact_sheet(session, settings, shots, format)
            for file in report.files:
                on_written(file)
        elif output == STDIO:
            report = pipe(session, settings, shots, format, on_written)
        else:
            report = write_each(session, settings, naming_for(format), job, on_written, picture_digests)
    report.findings.extend(changes_of_layer(report.files, Flag("--layer")))
    return report._replace(matches=grades.matches)
