"""Whether this process runs steps natively or in numpy. Importing this does not import numpy."""

import os
from typing import NamedTuple

from aces_cli.errors import UsageError

BUILDS = ("portable", "AVX2", "AVX-512")
PORTABLE = 0


class Choice(NamedTuple):
    build: int | None
    """An index into BUILDS, or None for numpy."""
    reason: str
    forced: bool = False
    """The extension is to run whatever it can, even where numpy would be quicker."""

    @property
    def name(self) -> str:
        return "numpy" if self.build is None else "native"


def chosen() -> Choice:
    wanted = os.environ.get("ACES_KERNELS", "").strip().lower()
    if wanted not in ("", "numpy", "native"):
        raise UsageError(f"ACES_KERNELS is {wanted!r}", "set it to numpy or native, or unset it")
    if wanted == "numpy":
        return Choice(None, "ACES_KERNELS says so")
    try:
        from aces_cli.kernels._native import BEST_BUILD
    except ImportError as error:
        cause = "was not built" if isinstance(error, ModuleNotFoundError) else f"cannot be loaded ({error})"
        if wanted:
            raise UsageError(
                f"ACES_KERNELS is native, but the C extension {cause}",
                "install again with a compiler, or unset it",
            ) from None
        return Choice(None, f"the C extension {cause}")
    reason = f"the C extension is there, and runs its {BUILDS[BEST_BUILD]} build"
    if BEST_BUILD == PORTABLE and not wanted:
        reason += " where that is quicker than numpy"
    return Choice(BEST_BUILD, reason, forced=bool(wanted))
