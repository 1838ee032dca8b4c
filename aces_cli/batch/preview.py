"""Previewing many files, one by one or on a contact sheet."""

import os

from aces_cli.batch.frames import Frame, by_sequence, describe, parse_pattern
from aces_cli.batch.outputs import Naming
from aces_cli.batch.remarks import remark
from aces_cli.batch.session import Session
from aces_cli.batch.writing import OnWritten, WriteReport, Written, deliver_to_stdout, targets_for, write_each
from aces_cli.colour.lookup import shadowing
from aces_cli.colour.ocio.views import find_view
from aces_cli.colour.spaces import ACES2065_1
from aces_cli.errors import UsageError
from aces_cli.findings import NOTE, Finding
from aces_cli.jobs import resolve
from aces_cli.jobs.looks import grading_for
from aces_cli.jobs.outcome import Failure, Outcome
from aces_cli.jobs.preview import sheet
from aces_cli.jobs.preview.drawing import encode
from aces_cli.jobs.preview.faultmap import with_legend
from aces_cli.jobs.preview.jobs import PreviewJob, ThumbnailJob, judge_picture, record_of
from aces_cli.jobs.preview.reduce import Size
from aces_cli.jobs.preview.render import PreviewOptions
from aces_cli.jobs.target import Target
from aces_cli.meaning.tags import SourceRule
from aces_cli.settings.preview import LARGEST_SIDE, PreviewFiles
from aces_cli.text import listed

_SUFFIXES = {".png": ".png", ".jpg": ".jpg", ".jpeg": ".jpg"}


def preview(settings: PreviewFiles, on_written: OnWritten) -> WriteReport:
    output = os.fspath(settings.output)
    named = _SUFFIXES.get(os.path.splitext(output)[1].lower())
    asked = settings.format and _SUFFIXES[f".{settings.format}"]
    if named and asked and named != asked:
        raise UsageError(f"--format {settings.format} contradicts the name {output}; keep one")
    suffix = named or asked or ".png"
    config = resolve.ocio_config(settings)
    grading = grading_for(settings)
    wanted = PreviewOptions(
        source=SourceRule(resolve.space(settings.from_space, config), ACES2065_1, ocio_config=config),
        view=find_view(settings.display, settings.view, config),
        most=Size(settings.width, LARGEST_SIDE),
        exposure=settings.exposure,
        layer=settings.layer,
        looks=grading.looks,
        findings=(*shadowing(settings.from_space, config), *grading.findings),
        faults=settings.faults,
        layers=resolve.layer_rules(settings),
    )
    with Session(settings, output) as session:
        if settings.contact_sheet:
            report = _contact_sheet(session, settings, wanted, suffix)
            for file in report.files:
                on_written(file)
            return report

        def job(frame: Frame, target: Target) -> PreviewJob:
            return PreviewJob(session.path_of(frame), target, wanted, suffix, settings.dry_run)

        return write_each(session, settings, Naming(tuple(_SUFFIXES), suffix), job, on_written)


def _contact_sheet(
    session: Session, settings: PreviewFiles, wanted: PreviewOptions, suffix: str
) -> WriteReport:
    output = os.fspath(settings.output)
    if not os.path.isfile(output) and parse_pattern(output):
        raise UsageError(f"{output}: a contact sheet is one image; give a file name, not a frame pattern")
    naming = Naming(tuple(_SUFFIXES), suffix)
    (target,) = targets_for(session, settings, [Frame.at("contact-sheet.exr")], naming)
    frames = [session.frames[index] for index in sheet.chosen(len(session.frames))]
    findings = session.findings()
    shown = listed([os.path.basename(describe(group)) for group in by_sequence(frames)], 50)
    record = record_of(wanted, shown, str(settings.from_space), str(settings.layer), *map(str, wanted.looks))
    remarks = judge_picture(target, record, [session.path_of(frame) for frame in frames])
    if remarks is not None:
        skipped = Outcome("skipped", findings=tuple(remarks))
        return WriteReport([Written.of(frame, target, skipped) for frame in frames], findings)
    if len(frames) < len(session.frames):
        message = f"showing {len(frames)} of {len(session.frames)} frames, evenly spread"
        findings.append(remark(output, Finding("thinned", NOTE, message)))
    small = wanted._replace(most=sheet.cell_size(len(frames), settings.width))
    results = list(session.run([ThumbnailJob(session.path_of(f), small, settings.dry_run) for f in frames]))
    good = [result for result in results if not isinstance(result, Failure)]
    if good and not settings.dry_run:
        pictures = [None if isinstance(result, Failure) else result.picture for result in results]
        picture = sheet.assemble([(f.relative, one) for f, one in zip(frames, pictures)], settings.width)
        if wanted.faults:
            counts = [sum(column) for column in zip(*(result.fault_counts for result in good))]
            picture = with_legend(picture, counts, sum(result.hidden_faults for result in good))
        with target.open() as stream:
            stream.write(
                encode(picture, suffix, record if len(good) == len(results) else f"{record}; failed frames")
            )
        deliver_to_stdout(target)
    outcomes = (result if isinstance(result, Failure) else result.outcome for result in results)
    return WriteReport([Written.of(frame, target, one) for frame, one in zip(frames, outcomes)], findings)
