import pytest

from aces_cli.kernels import choice

PATHS = {"numpy": None} | {name: build for build, name in enumerate(choice.BUILDS)}


@pytest.fixture(params=PATHS)
def path(request, monkeypatch):
    """Runs a test in numpy, and in each build of the extension that this processor can run."""
    monkeypatch.delenv("ACES_KERNELS", raising=False)
    build, best = PATHS[request.param], choice.chosen()
    if build is not None and (best.build is None or build > best.build):
        pytest.skip(best.reason)
    monkeypatch.setattr(choice, "chosen", lambda: choice.Choice(build, "a test", forced=True))
    return request.param
