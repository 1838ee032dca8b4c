"""The `aces` command, which hashes nothing if NO_DIGESTS is set. It shows what the digests cost."""

import os
from typing import Any

from aces_cli.cli.entry import main
from aces_cli.system.digested import DigestedFile


def _ignore(*arguments: Any) -> str:
    return "0" * 32


if os.environ.get("NO_DIGESTS"):
    for method in ("saw", "digest"):
        setattr(DigestedFile, method, _ignore)

if __name__ == "__main__":
    main()
