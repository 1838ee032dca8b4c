"""Previewing many files, one by one or on a contact sheet."""

import os

from aces_cli.batch.writing import OnWritten, WriteReport, Written, deliver_to_stdout, targets_for, write_each
from aces_cli.colour.lookup import shadowing
from aces_cli.colour.ocio.views import find_view
from aces_cli.colour.spaces import ACES2065_1
from aces_cli.errors import Failure, UsageError
from aces_cli.findings import NOTE, Finding
from aces_cli.jobs import resolve
from aces_cli.jobs.looks.grading import Grading
from aces_cli.jobs.looks.luts import LutDisplay, LutLook
from aces_cli.jobs.outcome import Job, Outcome, Refusal
from aces_cli.jobs.preview import sheet
from aces_cli.jobs.preview.drawing import encode
from aces_cli.jobs.preview.faultmap import with_legend
from aces_cli.jobs.preview.jobs import LONGEST_RECORD, PreviewJob, ThumbnailJob, judge_picture, record_of
from aces_cli.jobs.preview.reduce import Size
from aces_cli.jobs.preview.render import PreviewOptions, Rendering
from aces_cli.jobs.target import Target
from aces_cli.matching.grades import Grades
from aces_cli.meaning.tags import SourceRule
from aces_cli.running.session import Session
from aces_cli.sequences.frames import (
    Frame,
    absent,
    by_sequence,
    describe,
    format_spans,
    parse_pattern,
)
from aces_cli.sequences.outputs import Naming
from aces_cli.sequences.remarks import remark
from aces_cli.settings.preview import LARGEST_SIDE, PreviewFiles
from aces_cli.text import listed
from aces_cli.wording import Phrase

_SUFFIXES = {".png": ".png", ".jpg": ".jpg", ".jpeg": ".jpg"}
_LONGEST_GAP = 8

Shots = dict[tuple[str, str, str], PreviewOptions | Failure]


def preview(settings: PreviewFiles, on_written: OnWritten) -> WriteReport:
    output = os.fspath(settings.output)
    named = _SUFFIXES.get(os.path.splitext(output)[1].lower())
    asked = settings.format and _SUFFIXES[f".{settings.format}"]
    if named and asked and named != asked:
        raise UsageError(
            Phrase(
                "{--format} {format} contradicts the name {output}", format=settings.format, output=output
            ),
            "keep one",
        )
    suffix = named or asked or ".png"
    config = resolve.ocio_config(settings)
    source = SourceRule(resolve.space(settings.from_space, config), ACES2065_1, ocio_config=config)
    chose_view = bool(settings.display or settings.view)
    if settings.lut_is_display and (chose_view or settings.lut_output_space or not settings.lut):
        raise UsageError(
            Phrase("{--lut-is-display} needs {--lut} alone"),
            Phrase("leave {--display}, {--view} and {--lut-output-space} out"),
        )
    grades = Grades(settings, source, with_output=not chose_view)
    common = PreviewOptions(
        source=source,
        view=find_view(settings.display, settings.view, config),
        most=Size(settings.width, LARGEST_SIDE),
        exposure=settings.exposure,
        layer=settings.layer,
        findings=tuple(shadowing(settings.from_space, config)),
        faults=settings.faults,
        layers=resolve.layer_rules(settings),
    )
    with Session(settings, output) as session:
        shots = {
            one.frames[0].key: _graded(common, grades.of(one.frames, session.path_of), settings)
            for one in session.series
            if one.frames
        }

        def job(frame: Frame, target: Target) -> Job[Outcome]:
            path, wanted = session.path_of(frame), shots[frame.key]
            if isinstance(wanted, Failure):
                return Refusal(path, wanted)
            return PreviewJob(path, target, wanted, suffix, settings.dry_run)

        if settings.contact_sheet:
            report = _contact_sheet(session, settings, shots, suffix)
            for file in report.files:
                on_written(file)
        else:
            report = write_each(session, settings, Naming(tuple(_SUFFIXES), suffix), job, on_written)
    return report._replace(matches=grades.matches)


def _graded(
    common: PreviewOptions, grading: Grading | Failure, settings: PreviewFiles
) -> PreviewOptions | Failure:
    if isinstance(grading, Failure):
        return grading
    looks, display = (*grading.decoding, *grading.looks), grading.display
    findings = common.findings + grading.findings
    if settings.lut_is_display:
        lut = looks[-1]
        assert isinstance(lut, LutLook)
        looks, display = looks[:-1], LutDisplay(lut)
    if settings.amf and not (display or settings.display or settings.view):
        findings += (
            Finding(
                "default-view",
                NOTE,
                f"the AMF has no output transform to apply, so {common.view.view} is used",
                Phrase("{--view} chooses another"),
            ),
        )
    return common._replace(source=grading.source, looks=looks, view=display or common.view, findings=findings)


def _cells(session: Session) -> list[tuple[str, Frame | None]]:
    """A label for each frame, and for each that is missing. A long gap is one cell."""
    cells: list[tuple[str, Frame | None]] = []
    for series in session.series:
        own: list[tuple[int, str, Frame | None]] = [(f.number or 0, f.relative, f) for f in series.frames]
        for gap in absent(series.frames, series.missing):
            pieces = [gap] if len(gap) > _LONGEST_GAP else [range(number, number + 1) for number in gap]
            own += [(piece[0], f"{format_spans([piece])} MISSING", None) for piece in pieces]
        cells += [(text, frame) for _, text, frame in sorted(own, key=lambda cell: cell[0])]
    return cells


def _contact_sheet(session: Session, settings: PreviewFiles, shots: Shots, suffix: str) -> WriteReport:
    output = os.fspath(settings.output)
    if not os.path.isfile(output) and parse_pattern(output):
        raise UsageError(f"{output}: a contact sheet is one image", "give a file name, not a frame pattern")
    (target,) = targets_for(
        session, settings, [Frame.at("contact-sheet.exr")], Naming(tuple(_SUFFIXES), suffix)
    )
    every = _cells(session)
    cells = [every[index] for index in sheet.chosen(len(every))]
    frames = [frame for _, frame in cells if frame]
    findings = session.findings(gaps=True)
    shown = listed([os.path.basename(describe(group)) for group in by_sequence(frames)], 50)
    asked = (shown, str(settings.from_space), str(settings.layer))
    records = (
        record_of(o, *asked, *map(str, o.looks), o.view.view)
        for o in shots.values()
        if not isinstance(o, Failure)
    )
    record = "; ".join(dict.fromkeys(word for one in records for word in one.split("; ")))[:LONGEST_RECORD]
    remarks = judge_picture(target, record, [session.path_of(frame) for frame in frames])
    if remarks is not None:
        skipped = Outcome("skipped", findings=tuple(remarks))
        return WriteReport([Written.of(frame, target, skipped) for frame in frames], findings)
    if len(frames) < len(session.frames):
        findings.append(
            remark(
                output,
                Finding(
                    "thinned", NOTE, f"showing {len(frames)} of {len(session.frames)} frames, evenly spread"
                ),
            )
        )

    def job(frame: Frame) -> Job[Rendering]:
        path, wanted = session.path_of(frame), shots[frame.key]
        if isinstance(wanted, Failure):
            return Refusal(path, wanted)
        return ThumbnailJob(
            path, wanted._replace(most=sheet.cell_size(len(cells), settings.width)), settings.dry_run
        )

    results = dict(zip(frames, list(session.run(list(map(job, frames))))))
    good = {frame: result for frame, result in results.items() if not isinstance(result, Failure)}
    if good and not settings.dry_run:
        labelled = [
            (text, good[frame].picture) if frame in good else (f"{text} FAILED" if frame else text, None)
            for text, frame in cells
        ]
        picture = sheet.assemble(labelled, settings.width)
        if settings.faults:
            counts = [sum(column) for column in zip(*(result.fault_counts for result in good.values()))]
            picture = with_legend(picture, counts, sum(result.hidden_faults for result in good.values()))
        with target.open() as stream:
            stream.write(
                encode(picture, suffix, record if len(good) == len(results) else f"{record}; failed frames")
            )
        deliver_to_stdout(target)
    outcomes = (result if isinstance(result, Failure) else result.outcome for result in results.values())
    return WriteReport([Written.of(frame, target, one) for frame, one in zip(frames, outcomes)], findings)
