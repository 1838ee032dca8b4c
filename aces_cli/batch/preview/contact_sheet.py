"""All the frames of a run on one labelled image."""

import os
from typing import NamedTuple

from aces_cli.batch.preview.request import Shots, naming_for
from aces_cli.batch.writing import WriteReport, Written, deliver_to_stdout, targets_for
from aces_cli.errors import Failure, UsageError
from aces_cli.findings import NOTE, Finding
from aces_cli.jobs.outcome import Job, Outcome, Refusal
from aces_cli.jobs.preview import sheet
from aces_cli.jobs.preview.coding import Coding, Picture
from aces_cli.jobs.preview.faultmap import with_legend
from aces_cli.jobs.preview.files import write_picture
from aces_cli.jobs.preview.jobs import ThumbnailJob
from aces_cli.jobs.preview.options import PreviewOptions
from aces_cli.jobs.preview.record import Record, judge_picture, words_for
from aces_cli.jobs.preview.render import Rendering
from aces_cli.meaning.digests import Digests, digest_of_words
from aces_cli.running.session import Session
from aces_cli.sequences.frames import Frame, absent, by_sequence, describe, format_spans, parse_pattern
from aces_cli.sequences.inputs import Series
from aces_cli.sequences.remarks import remark
from aces_cli.settings.preview import PreviewFiles
from aces_cli.text import listed
from aces_cli.wording import Phrase

_LONGEST_GAP = 8


class _Cell(NamedTuple):
    label: str
    frame: Frame | None
    """None for frames that are missing."""


def _folder_labels(every: list[Series]) -> dict[str, str]:
    """For each folder of frames, what tells it from the others: often the only place of a shot's name."""
    folders = {frame.sequence[0] for series in every for frame in series.frames}
    absolute = {folder: os.path.abspath(folder) for folder in folders}
    try:
        common = os.path.commonpath(list(absolute.values()))
    except ValueError:  # there are none, or they are on different drives
        return absolute
    return {
        folder: "" if path == common else os.path.relpath(path, common) for folder, path in absolute.items()
    }


def _cells(every: list[Series]) -> list[_Cell]:
    """One for each frame, and for each that is missing. A long gap is one cell."""
    folders = _folder_labels(every)
    cells: list[_Cell] = []
    for series in every:
        numbered = []
        for frame in series.frames:
            in_folder = os.path.join(folders[frame.sequence[0]], os.path.basename(frame.path))
            label = max(frame.relative, in_folder, key=len).replace(os.sep, "/")
            numbered.append((frame.number or 0, _Cell(label, frame)))
        shot = ""
        if series.frames:
            shot = os.path.join(folders[series.frames[0].sequence[0]], series.frames[0].stem)
        for gap in absent(series.frames, series.missing):
            pieces = [gap] if len(gap) > _LONGEST_GAP else [range(number, number + 1) for number in gap]
            for piece in pieces:
                label = f"{shot.replace(os.sep, '/')} {format_spans([piece])} MISSING"
                numbered.append((piece[0], _Cell(label.lstrip(), None)))
        cells += [cell for _, cell in sorted(numbered, key=lambda entry: entry[0])]
    return cells


def _shared_coding(graded: list[PreviewOptions]) -> Coding:
    """Each shot's AMF may name another display, and then no one tag is true."""
    signals = {options.coding.signal for options in graded}
    bits = max((options.coding.bits for options in graded), default=8)
    return Coding(bits, signals.pop() if len(signals) == 1 else None)


def _words(frames: list[Frame], settings: PreviewFiles, graded: list[PreviewOptions]) -> list[str]:
    shown = listed([os.path.basename(describe(group)) for group in by_sequence(frames)], 50)
    words = [shown, str(settings.from_space), str(settings.layer)]
    for options in graded:
        words += [*map(str, options.looks), options.view.view, *words_for(options)]
    return list(dict.fromkeys(piece for word in words for piece in word.split("; ")))


def _digests(cells: list[_Cell], results: dict[Frame, Rendering | Failure], width: int) -> Digests:
    sources, work = [], [f"sheet {width} wide"]
    for label, frame in cells:
        result = results[frame] if frame else None
        sources.append(label)
        if isinstance(result, Rendering):
            sources.append(result.digests.source)
            work.append(result.digests.work)
    return Digests(digest_of_words(sources), digest_of_words(work))


def _picture(
    cells: list[_Cell], good: dict[Frame, Rendering], settings: PreviewFiles, coding: Coding
) -> Picture:
    labelled: list[tuple[str, Picture | None]] = []
    for label, frame in cells:
        if frame in good:
            labelled.append((label, good[frame].picture))
        else:
            labelled.append((f"{label} FAILED" if frame else label, None))
    picture = sheet.assemble(labelled, settings.width, coding)
    if not settings.faults:
        return picture
    counts = [sum(column) for column in zip(*(result.fault_counts for result in good.values()))]
    return with_legend(picture, counts, sum(result.hidden_faults for result in good.values()), coding=coding)


def contact_sheet(session: Session, settings: PreviewFiles, shots: Shots, format: str) -> WriteReport:
    output = os.fspath(settings.output)
    if not os.path.isfile(output) and parse_pattern(output):
        raise UsageError(f"{output}: a contact sheet is one image", "give a file name, not a frame pattern")
    (target,) = targets_for(session, settings, [Frame.at("contact-sheet.exr")], naming_for(format))
    every = _cells(session.series)
    cells = [every[index] for index in sheet.chosen(len(every))]
    frames = [cell.frame for cell in cells if cell.frame]
    findings = session.findings(gaps=True, accounted=[target.path])
    graded = [options for options in shots.values() if not isinstance(options, Failure)]
    words, coding = _words(frames, settings, graded), _shared_coding(graded)

    def thumbnails(*, pixels: bool, digest: bool) -> dict[Frame, Rendering | Failure]:
        size = sheet.cell_size(len(cells), settings.width)
        jobs: list[Job[Rendering]] = []
        for frame in frames:
            path, wanted = session.path_of(frame), shots[frame.key]
            if isinstance(wanted, Failure):
                jobs.append(Refusal(path, wanted))
            else:
                jobs.append(ThumbnailJob(path, wanted._replace(size=size, coding=coding), pixels, digest))
        return dict(zip(frames, list(session.run(jobs))))

    def wanted_record() -> Record:
        return Record(_digests(cells, thumbnails(pixels=False, digest=True), settings.width), words)

    remarks = judge_picture(target, wanted_record, [session.path_of(frame) for frame in frames])
    if remarks is not None:
        skipped = Outcome("skipped", findings=tuple(remarks))
        return WriteReport([Written.of(frame, target, skipped) for frame in frames], findings)
    if len(frames) < len(session.frames):
        cause = f"showing {len(frames)} of {len(session.frames)} frames, evenly spread"
        findings.append(remark(output, Finding("thinned", NOTE, cause)))
    if coding.signal is None and any(options.coding.signal for options in graded):
        cause = "the shots are made for different displays, so the sheet has no colour tag"
        remedy = Phrase("give {--display} to show them all on one")
        findings.append(remark(output, Finding("untagged-output", NOTE, cause, remedy)))

    results = thumbnails(pixels=not settings.dry_run, digest=not settings.dry_run)
    good = {frame: result for frame, result in results.items() if not isinstance(result, Failure)}
    if good and not settings.dry_run:
        record = Record(_digests(cells, results, settings.width), words)
        if len(good) < len(results):  # such a sheet is never kept, or its failures would go unreported
            record = Record(record.digests._replace(source="incomplete"), ["failed frames", *words])
        is_colour = any(result.coding.signal for result in good.values())
        picture = _picture(cells, good, settings, coding)
        with target.temporary() as path:
            write_picture(path, format, picture, coding.signal if is_colour else None, str(record))
        deliver_to_stdout(target)
    outcomes = (result if isinstance(result, Failure) else result.outcome for result in results.values())
    return WriteReport([Written.of(frame, target, one) for frame, one in zip(frames, outcomes)], findings)
