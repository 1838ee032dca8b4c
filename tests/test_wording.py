"""Messages are data: nothing is found by reading a sentence back."""

import ast
import pickle
import re
from string import Formatter

import pytest

from aces_cli.api.keywords import AS_KEYWORDS
from aces_cli.batch.folding import fold
from aces_cli.cli.group import aces
from aces_cli.cli.lines import finding_line
from aces_cli.errors import AcesError
from aces_cli.findings import ERROR, Finding
from aces_cli.sequences.frames import Frame
from aces_cli.wording import Command, Figure, Flag, Phrase, spell
from tests.support import ROOT

ENGINE = [
    path
    for path in sorted((ROOT / "aces_cli").rglob("*.py"))
    if path.relative_to(ROOT / "aces_cli").parts[0] != "cli"
]
FRAMES = [Frame.at(f"shot.{number}.exr") for number in (1, 2)]


def calls(tree, *names):
    return [
        node
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) in names
    ]


def parsed(path):
    return ast.parse(path.read_text(encoding="utf-8"))


def test_no_message_spells_an_option_as_plain_text():
    """Or the Python API would tell its users of flags."""
    found = []
    for path in ENGINE:
        tree = parsed(path)
        declared = [*calls(tree, "option", "Flag"), *(call.args[0] for call in calls(tree, "Phrase"))]
        docstrings = [
            x for x in ast.walk(tree) if isinstance(x, ast.Expr) and isinstance(x.value, ast.Constant)
        ]
        allowed = {inner for node in declared + docstrings for inner in ast.walk(node)}
        found += [
            f"{path.relative_to(ROOT)}:{node.lineno}"
            for node in ast.walk(tree)
            if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in allowed
            if " " in node.value and re.search(r"(?<![^\s(])--[a-z]", re.sub("`.*?`", "", node.value))
        ]
    assert found == []


def test_every_template_is_a_literal_whose_parts_and_options_exist():
    flags = {
        flag
        for name in aces.list_commands(None)
        for p in aces.get_command(None, name).params
        for flag in p.opts
    }
    faults = []
    for path in (ROOT / "aces_cli").rglob("*.py"):
        for call in calls(parsed(path), "Phrase") if path.name != "wording.py" else ():
            place, template = f"{path.relative_to(ROOT)}:{call.lineno}", call.args[0]
            if not isinstance(template, ast.Constant):
                faults.append(f"{place}: the template is not a literal")
                continue
            known = flags | {keyword.arg for keyword in call.keywords} | {"channels"}
            pieces = list(Formatter().parse(template.value))
            faults += [f"{place}: {name}" for _, name, *_ in pieces if name and name.split()[0] not in known]
            faults += [
                f"{place}: {text}" for text, *_ in pieces if re.search(r"--[a-z]", re.sub("`.*?`", "", text))
            ]
    assert faults == []


def test_each_reader_gets_its_own_spelling_and_a_name_is_never_rewritten():
    words = Phrase("{name}: give {--overwrite} or {--nonfinite fix}", name="a --overwrite {b}.exr")
    assert spell(words) == "a --overwrite {b}.exr: give --overwrite or --nonfinite fix"
    assert spell(words, AS_KEYWORDS) == "a --overwrite {b}.exr: give overwrite=True or nonfinite='fix'"


@pytest.mark.parametrize("template", ["NaN in {channels}", "{channels}: anything at all"])
def test_channels_fold_whatever_the_words(template):
    findings = [Finding("nan", ERROR, Phrase(template), "mend", count=2, channels=(name,)) for name in "RG"]
    (folded,) = fold(zip(FRAMES, findings))
    assert (folded.finding.channels, folded.finding.count, folded.frames) == (("R", "G"), 4, FRAMES)


def test_figures_fold_and_other_parts_do_not():
    def cause(chunk, output, codec):
        words = Phrase("{output}: {codec} chunk {chunk}", output=Figure(output), codec=codec, chunk=chunk)
        return Finding("failed", ERROR, words)

    assert len(fold(zip(FRAMES, [cause(1, "a", "b44"), cause(2, "b", "b44")]))) == 1
    assert len(fold(zip(FRAMES, [cause(1, "a", "b44"), cause(1, "a", "b44a")]))) == 2


def test_a_report_completes_a_command_and_puts_the_figures_after_the_cause():
    advice = Command("to-aces", (Flag("--nonfinite", "fix"),), writes=True)
    finding = Finding("nan", ERROR, "NaN in a; b", advice, count=1)
    assert finding.message == "NaN in a; b; `aces to-aces --nonfinite fix`"
    assert finding_line(finding, FRAMES[:1]) == (
        "error: shot.1.exr: NaN in a; b (1 value); `aces to-aces shot.1.exr -o fixed/ --nonfinite fix`"
    )


def test_an_error_survives_pickling():
    error = pickle.loads(pickle.dumps(AcesError("cause", Phrase("give {--from}"))))
    assert (str(error), error.failure.cause) == ("cause; give --from", "cause")
