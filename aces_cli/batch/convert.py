"""Converting many files."""

import os

from aces_cli.batch import library
from aces_cli.batch.pictures import changes_of_layer
from aces_cli.batch.writing import OnWritten, WriteReport, write_each
from aces_cli.errors import Failure
from aces_cli.jobs.convert.job import ConvertJob
from aces_cli.jobs.convert.recipe import Habit, recipe_for
from aces_cli.jobs.outcome import Job, Outcome, Refusal
from aces_cli.jobs.target import Target
from aces_cli.matching.grades import Grades
from aces_cli.raster.formats import SUFFIXES
from aces_cli.running.session import Session
from aces_cli.sequences.frames import Frame
from aces_cli.sequences.outputs import Naming
from aces_cli.sequences.remarks import Remark, remark
from aces_cli.settings.convert import ConvertFiles
from aces_cli.wording import Flag


def convert(settings: ConvertFiles, habit: Habit, on_written: OnWritten) -> WriteReport:
    if settings.textures and not settings.input_format:
        settings = settings.changed(input_format=("all",))
    output = os.fspath(settings.output)
    recipe = recipe_for(settings, settings.to_space, habit, output)
    naming = Naming(in_directory=SUFFIXES[settings.format or "exr"][0], in_place=True)
    grades = Grades(settings, recipe.source)
    with Session(settings, output) as session:
        remarks = _rename_clashing_maps(session, naming, output) if settings.textures else []
        recipe = recipe._replace(layers=recipe.layers.for_files(frame.path for frame in session.frames))
        in_sets = library.in_sets(session.frames) if settings.textures else set()
        shots = {
            one.frames[0].key: (grades.of(one.frames, session.path_of), one.first)
            for one in session.series
            if one.frames
        }

        def job(frame: Frame, target: Target) -> Job[Outcome]:
            grading, first = shots[frame.key]
            if isinstance(grading, Failure):
                return Refusal(session.path_of(frame), grading)
            own = recipe.graded(grading)._replace(edits=recipe.edits.at(frame.number, first))
            if frame in in_sets:
                own = own._replace(layers=own.layers._replace(in_a_set=True))
            return ConvertJob(session.path_of(frame), target, own, settings.dry_run)

        report = write_each(session, settings, naming, job, on_written)._replace(matches=grades.matches)
    if recipe.one_picture and not settings.textures:
        remarks += changes_of_layer(report.files, Flag("--layers"))
    # The numbers in a texture's name are tiles or variants, so none is missing between two of them.
    unwanted = recipe.ignore | {"gaps"} if settings.textures else recipe.ignore
    return report._replace(
        findings=[one for one in (*report.findings, *remarks) if one[1].finding.code not in unwanted]
    )


def _rename_clashing_maps(session: Session, naming: Naming, output: str) -> list[Remark]:
    renamed = library.kept_apart(session.frames, naming, output)
    if not renamed:
        return []
    session.series = [
        one._replace(frames=[renamed.get(frame, frame) for frame in one.frames]) for one in session.series
    ]
    session.frames = [renamed.get(frame, frame) for frame in session.frames]
    return [remark(output, library.renaming_note(list(renamed.values()), naming))]
