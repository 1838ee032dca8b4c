"""The manual, the examples and the package, tried as a user would."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml

from tests.support import ACES, AP0, ROOT, WINDOWS, header, write, write_sequence

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BIN = Path(ACES[0]).parent


def shell(script, check=True, **environment):
    if WINDOWS:
        pytest.skip("the manual's examples and the CI jobs are run by bash")
    environment = {**os.environ, "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}", **environment}
    result = subprocess.run(["bash", "-ec", script], capture_output=True, text=True, env=environment)
    assert not check or result.returncode == 0, result.stdout + result.stderr
    return result


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """What `make demo` leaves, made with the environment that the tests run in."""
    root = tmp_path_factory.mktemp("demo")
    shutil.copytree(ROOT / "examples", root / "examples")
    shell(f"make -C '{root}' -f '{ROOT}/Makefile' -o install VENV='{BIN.parent}' demo", MAKEFLAGS="")
    return root


def examples_in(page):
    """Each block's commands, and for a `console` block what it shows of their output."""
    for kind, text in re.findall(r"```(sh|console)\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
        if kind == "sh":
            yield text, None
        else:
            yield from re.findall(r"^\$ ((?:.*[\\|]\n)*.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE)


def alike(text):
    """Times differ from run to run, and last digits between the two kinds of kernel."""
    untimed = re.sub(r" in [\d.]+ s\b", "", text)
    return re.sub(r"\d+\.\d{3,}", lambda number: f"{float(number[0]):.3g}", untimed).split()


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(examples_in(page))], ids=lambda page: page.name
)
def test_the_commands_in_the_manual_run(demo, page):
    """Blocks marked `sh` or `console` run after `make demo`. Those marked `bash` need more than that."""
    shutil.copytree(demo, ".", dirs_exist_ok=True)
    for commands, shown in examples_in(page):
        result = shell(f"exec 2>&1\n{commands}", check=shown is None)
        assert shown is None or alike(result.stdout) == alike(shown), commands


def test_the_python_in_the_manual_runs(demo):
    shutil.copytree(demo, ".", dirs_exist_ok=True)
    blocks = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs" / "python-api.md").read_text("utf-8"), re.DOTALL
    )
    assert subprocess.check_output([sys.executable, "-c", "\n".join(blocks)])
    assert (
        shell("python examples/python_api.py build/demo/ap0/demo.1001.exr b.exr").stdout
        == "ACES2065-1 to ACEScg\n"
    )


def test_the_reference_is_current():
    generated = subprocess.check_output([sys.executable, ROOT / "docs" / "generate_reference.py"], text=True)
    assert generated.split() == (ROOT / "docs" / "reference.md").read_text("utf-8").split(), "run `make docs`"


def anchor(heading):
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def test_every_link_leads_somewhere_and_every_page_is_linked():
    links = {page: re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")) for page in PAGES}
    assert [link for page in PAGES for link in links[page] if not (page.parent / link).exists()] == []
    headings = {
        page.name: set(map(anchor, re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8")))) for page in PAGES
    }
    within = [
        (name or page.name, place)
        for page in PAGES
        for name, place in re.findall(r"\]\((?:docs/)?([\w-]+\.md)?#([^)]+)\)", page.read_text("utf-8"))
    ]
    assert [(name, place) for name, place in within if place not in headings[name]] == []
    assert {f"docs/{page.name}" for page in PAGES[1:]} <= set(links[PAGES[0]])


def test_the_ci_job_gates_a_delivery():
    job = yaml.safe_load((ROOT / "examples" / "gitlab-ci.yml").read_text("utf-8"))["check-delivery"]
    write_sequence("delivery/sh010/a.%d.exr", [1, 2, 3], **AP0)
    for failures in (0, 1):
        assert shell("\n".join(job["script"]), check=False, **job["variables"]).returncode == failures
        assert ElementTree.parse(job["artifacts"]["reports"]["junit"]).getroot().get("failures") == str(
            failures
        )
        Path("delivery/sh010/a.2.exr").unlink(missing_ok=True)


def test_the_github_workflow_gates_a_delivery_with_the_example_rules(demo):
    job = yaml.safe_load((ROOT / "examples" / "github-actions.yml").read_text("utf-8"))["jobs"][
        "check-delivery"
    ]
    (script,) = (step["run"] for step in job["steps"] if step.get("name") == "Check")
    shutil.copytree(ROOT / "examples", ".", dirs_exist_ok=True)
    shell(
        f"aces to-aces '{demo}/build/demo/ap0' -o 'delivery/sh010/sh010_comp_v001.####.exr' --fps 24 "
        "--timecode 01:00:00:00"
    )
    assert "no-manifest" in shell(script, check=False, **job["env"]).stdout
    shell(f"aces manifest delivery; {script}", **job["env"])
    Path("delivery/sh010/sh010_comp_v001.1006.exr").unlink()
    assert shell(script, check=False, **job["env"]).returncode == 1
    assert "missing frame 1006" in Path("aces-report.html").read_text("utf-8")


def test_the_open_job_description_converts_in_chunks():
    write_sequence("in/a.%04d.exr", range(1, 6), **AP0)
    given = "-p 'Input=in/a.####.exr' -p Output=out -p Frames=1-5 -p ChunkSize=2"
    log = shell(f"openjd run '{ROOT}/examples/openjd-convert.yaml' {given}").stdout
    assert sorted(re.findall(r"converted (\d) file", log)) == ["1", "2", "2"]
    assert [header(path)["colorInteropID"] for path in Path("out").iterdir()] == ["lin_ap1_scene"] * 5


@pytest.mark.parametrize("compiler", [{}, {"CC": "/bin/false"}], ids=["compiled", "no compiler"])
def test_a_wheel_from_the_sdist_works_outside_the_checkout(compiler):
    shutil.copytree(
        ROOT / "aces_cli", "source/aces_cli", ignore=shutil.ignore_patterns("*.so", "__pycache__")
    )
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, "source")
    shell("python -m build --no-isolation --outdir dist source", **compiler)
    shell("python -m pip install --quiet --no-deps --no-index --target site dist/*-abi3-*.whl")
    assert Path("site/aces_cli/spectral/data/CREDITS.md").exists() and Path("site/aces_cli/py.typed").exists()
    write("a.exr", **AP0)
    # -S leaves out the link to the checkout; the dependencies are named by hand.
    path = os.pathsep.join([os.path.abspath("site"), sysconfig.get_path("platlib")])
    commands = ("to-acescg a.exr -o b.exr", "validate-delivery a.exr", "ricd", "doctor --json")
    result = shell(
        "".join(f"python -S site/bin/aces {words};" for words in commands), PYTHONPATH=path, ACES_KERNELS=""
    )
    assert header("b.exr")["colorInteropID"] == "lin_ap1_scene" and "0.97784" in result.stdout
    assert f'"kernels": "{"native" if shutil.which("cc") and not compiler else "numpy"}"' in result.stdout
