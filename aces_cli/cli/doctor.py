"""`aces doctor`: what a bug report needs."""

import os
import platform
from typing import Any

from aces_cli import __version__
from aces_cli.cli import console, options
from aces_cli.cli.help import command
from aces_cli.colour.spaces import STUDIO
from aces_cli.errors import UsageError
from aces_cli.kernels.choice import chosen
from aces_cli.settings.reading import Reading
from aces_cli.system.cpus import usable_cpus

_PACKAGES = (
    "numpy",
    "OpenEXR",
    "opencolorio",
    "OpenImageIO",
    "click",
    "deflate",
    "imageio",
    "distributed",
)


def _version(package: str) -> str | None:
    from importlib import metadata  # large, and `aces --help` loads every command

    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def _versions() -> dict[str, str | None]:
    packages = {package: _version(package) for package in _PACKAGES}
    return {"aces-cli": __version__, "python": platform.python_version(), **packages}


@command("doctor")
@options.one(Reading, "ocio_config")
@options.as_json
def doctor(ocio_config: str | None, as_json: bool) -> None:
    """Show versions, CPUs, the OCIO config and the kernels in use.

    \b
    Example:
      aces doctor --json
    """
    from aces_cli.colour.ocio.config import load
    from aces_cli.jobs.resolve import named_config

    config, problem = named_config(ocio_config) or STUDIO, None
    try:
        load(config)
    except UsageError as error:
        problem = str(error)
    kernels = chosen()
    facts: dict[str, Any] = {
        "platform": platform.platform(),
        "cpus": usable_cpus(),
        "cpus_in_machine": os.cpu_count(),
        "ocio_config": config.path,
        "ocio_problem": problem,
        "layer_rules": os.environ.get("ACES_LAYER_RULES") or None,
        "kernels": kernels.name,
        "kernels_reason": kernels.reason,
    }
    if as_json:
        # We do not use isal, but scripts may read its key.
        console.result_json({"versions": {**_versions(), "isal": _version("isal")}, **facts})
    else:
        rows = [[name, version or "not installed"] for name, version in _versions().items()]
        console.table(rows + [[name.replace("_", " "), str(value)] for name, value in facts.items() if value])
