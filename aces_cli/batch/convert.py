"""Converting many files."""

import os

from aces_cli.batch.frames import Frame
from aces_cli.batch.outputs import Naming
from aces_cli.batch.session import Session
from aces_cli.batch.writing import OnWritten, WriteReport, write_each
from aces_cli.jobs.convert.job import ConvertJob
from aces_cli.jobs.convert.recipe import Habit, recipe_for
from aces_cli.jobs.target import Target
from aces_cli.raster.formats import SUFFIXES
from aces_cli.settings.convert import ConvertFiles


def convert(settings: ConvertFiles, habit: Habit, on_written: OnWritten) -> WriteReport:
    output = os.fspath(settings.output)
    recipe = recipe_for(settings, settings.to_space, habit, output)
    naming = Naming(in_directory=SUFFIXES[settings.format or "exr"][0])
    with Session(settings, output) as session:
        firsts = {series.frames[0].key: series.first for series in session.series if series.frames}

        def job(frame: Frame, target: Target) -> ConvertJob:
            own = recipe._replace(edits=recipe.edits.at(frame.number, firsts[frame.key]))
            return ConvertJob(session.path_of(frame), target, own, settings.dry_run)

        report = write_each(session, settings, naming, job, on_written)
    return report._replace(
        findings=[one for one in report.findings if one[1].finding.code not in recipe.ignore]
    )
