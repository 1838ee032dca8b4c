"""Converting many files."""

import os

from aces_cli.batch.frames import Frame
from aces_cli.batch.outputs import Naming
from aces_cli.batch.session import Session
from aces_cli.batch.writing import OnWritten, WriteReport, write_each
from aces_cli.jobs.convert.job import ConvertJob
from aces_cli.jobs.convert.recipe import Habit, recipe_for
from aces_cli.jobs.target import Target
from aces_cli.settings.convert import ConvertFiles


def convert(settings: ConvertFiles, habit: Habit, on_written: OnWritten) -> WriteReport:
    recipe = recipe_for(settings, settings.to_space, habit)
    with Session(settings, os.fspath(settings.output)) as session:

        def job(frame: Frame, target: Target) -> ConvertJob:
            return ConvertJob(session.path_of(frame), target, recipe, settings.dry_run)

        report = write_each(session, settings, Naming(), job, on_written)
    return report._replace(
        findings=[one for one in report.findings if one[1].finding.code not in recipe.ignore]
    )
