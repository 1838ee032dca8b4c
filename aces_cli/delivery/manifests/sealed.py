"""Whether a manifest lists a file, which must then not be replaced."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from aces_cli.delivery.manifests.lists import read_list
from aces_cli.errors import UsageError
from aces_cli.formats import mhl
from aces_cli.system.paths import Disk


def is_sealed(path: str, manifests: Sequence[str]) -> bool:
    """By the history of any folder above it, or by one of those lists, whose paths may start anywhere."""
    file = Path(path).resolve()
    for folder in file.parents:
        newest = max((folder / mhl.FOLDER).glob("*.mhl"), default=None)  # it is read with those before it
        if newest and any(folder / listed == file for listed in _listed(str(newest))):
            return True
    return any(
        listed.name == file.name and (listed.parent.name in ("", file.parent.name))
        for manifest in manifests
        for listed in _listed(manifest)
    )


def _listed(manifest: str) -> list[Path]:
    with suppress(UsageError):  # verifying reports it
        entries = (entry for generation in read_list(manifest, Disk()) for entry in generation.listed)
        return [Path(entry.path.replace("\\", "/")) for entry in entries]
    return []
