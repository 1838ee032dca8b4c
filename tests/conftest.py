import json
import os
import re
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from aces_cli.cli.dispatch import run
from aces_cli.system.process import start_method
from tests.support import CASES, ROOT, WINDOWS

SAMPLES = Path(os.environ.get("ACES_SAMPLES") or ROOT.parent / "shared" / "samples")
# Or every command that a test starts would compile the package again, which doubles the time of the suite.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

# `make test` runs each law on the same few examples. `make laws` draws fresh ones, many times as many.
_LAWS = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck), "print_blob": True}
settings.register_profile("quick", derandomize=True, max_examples=1, **_LAWS)
settings.register_profile(
    "long", derandomize=False, max_examples=int(os.environ.get("LAW_SCALE", 10)), **_LAWS
)
settings.load_profile(os.environ.get("LAW_PROFILE", "quick"))


class Run(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))

    @property
    def findings(self):
        return [*self.json["findings"], *(f for file in self.json["files"] for f in file["findings"])]

    @property
    def codes(self):
        return {finding["code"] for finding in self.findings}

    def said(self, code):
        """The messages under one code, joined."""
        return " | ".join(finding["message"] for finding in self.findings if finding["code"] == code)

    def refused(self, code, *words):
        """One error line that holds the words and a remedy."""
        errors = [line for line in self.err.splitlines() if line.startswith("error: ")]
        assert self.code == code and len(errors) == 1, self
        assert all(word in errors[0] for word in (*words, "; ")), errors
        return True


def with_forward_slashes(text):
    """So that a test can spell a path one way on every system. Escapes such as `\\x01` are kept."""
    if not WINDOWS:
        return text
    if text.startswith("{"):
        return text.replace("\\\\", "/")
    return re.sub(r"\\(?!x[0-9a-f]{2}|u[0-9a-f]{4})", "/", text)


@pytest.fixture(autouse=True)
def workdir(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("OCIO", "ACES_LAYER_RULES", "SHOT", "NO_COLOR", "FORCE_COLOR"):
        monkeypatch.delenv(name, raising=False)
    if start_method() == "spawn":  # a worker then takes a second to start, so a test must ask for them
        monkeypatch.setattr(os, "cpu_count", lambda: 1)


@pytest.fixture
def aces(capsys):
    """Runs a command in this process. The first argument is split at spaces; `code` is the expected exit.

    On Windows, backslashes in what it prints become slashes, unless it is wanted `verbatim`.
    """

    def call(words, *more, code=0, verbatim=False):
        capsys.readouterr()
        status = run([*words.split(), *map(str, more)])
        result = Run(status, *map(str if verbatim else with_forward_slashes, capsys.readouterr()))
        assert "internal error" not in result.out + result.err
        assert code is None or result.code == code, result
        return result

    return call


@pytest.fixture
def refuses(aces):
    def call(code, command, *words):
        arguments = [command] if isinstance(command, str) else command
        assert aces(*arguments, code=None).refused(code, *words)

    return call


@pytest.fixture
def cases():
    """Puts the cases in the working directory."""
    shutil.copytree(CASES, ".", dirs_exist_ok=True)


@pytest.fixture
def any_case():
    """For tests that need a volume on which `A` opens `a`, as on Windows and macOS."""
    Path("case").touch()
    ignored = Path("CASE").exists()
    Path("case").unlink()
    if not ignored:
        pytest.skip("this file system tells capitals from small letters")


@pytest.fixture(scope="session")
def public():
    folder = SAMPLES.parent / "public"
    if not (folder / "amf").exists():
        pytest.skip(f"other projects' AMFs, LUTs, EDLs, images and manifests are not in {folder}")
    return folder


@pytest.fixture(scope="session")
def samples():
    if not (SAMPLES / "Carrots.exr").exists():
        pytest.skip(f"the OpenEXR project's sample images are not in {SAMPLES}; set ACES_SAMPLES")
    return SAMPLES
