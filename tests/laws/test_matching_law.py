"""Each plate gets its own grade or none."""

import os
import re
import tempfile
from collections import Counter

from hypothesis import given
from hypothesis import strategies as st

from aces_cli.matching.grades import Grades
from aces_cli.meaning.tags import SourceRule
from aces_cli.sequences.frames import Frame
from aces_cli.settings.looks import Looks
from tests.laws.tools import law
from tests.laws.turnovers import Turnover


def outcomes(turnover):
    """For each plate: right, wrong, missed (refused, though determined) or refused; and the table's row."""
    with tempfile.TemporaryDirectory() as folder:
        grades = Grades(Looks(cdl=turnover.write(folder), cdl_match=True), SourceRule(None, None))
        for plate in turnover.plates:
            grades.of([Frame.at(path) for path in plate.paths], lambda frame: frame.path)
    for plate, row in zip(turnover.plates, grades.matches, strict=True):
        if row.grade is None:
            yield "missed" if plate.is_determined else "refused", plate, row
        else:
            slope = float(re.search(r"slope (\S+)", row.grade)[1])
            yield "right" if slope == plate.slope else "wrong", plate, row


@law(25)
@given(st.integers(0, 2**32))
def test_no_plate_gets_another_grade(seed):
    assert [(plate, row) for outcome, plate, row in outcomes(Turnover(seed, 8)) if outcome == "wrong"] == []


def test_nearly_all_that_the_evidence_determines_are_matched():
    """`MATCHING_PLATES=10000 pytest -s` prints the figures of the manual."""
    wanted, counts, seed = int(os.environ.get("MATCHING_PLATES", 500)), Counter(), 0
    while counts.total() < wanted:
        counts.update((outcome, plate.is_determined) for outcome, plate, _ in outcomes(Turnover(seed)))
        seed += 1
    print(f"(outcome, determined) of {counts.total()} plates: {sorted(counts.items())}")
    assert counts["wrong", True] + counts["wrong", False] == 0
    assert counts["right", True] >= 0.99 * (counts["right", True] + counts["missed", True]) > wanted / 3
