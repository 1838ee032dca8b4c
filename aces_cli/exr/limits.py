"""What a file may claim before we allocate for it. docs/files.md states these for users."""

from aces_cli.errors import AcesError
from aces_cli.wording import Phrase

SIDE = 1 << 20
CHANNELS = 16_384
PARTS = 4_096
LEVELS = 65_536
ATTRIBUTES = 100_000
HEADER_BYTES = 96 << 20
CHUNKS = 1 << 23
BAND_BYTES = 1 << 30
DEEP_CHUNK_SAMPLES = 1 << 26


def enforce(what: str, value: int, limit: int) -> None:
    if value > limit:
        raise AcesError(
            Phrase("{what} is {value}, past the limit of {limit}", what=what, value=value, limit=limit),
            "if the file is not damaged, split it into smaller ones",
        )
