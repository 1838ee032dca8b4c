"""Convert OpenEXR images between the ACES encodings, and check them.

The names in `__all__` are the public API; every submodule is private. They load on first use, so
that the command line can start without numpy.
"""

from typing import TYPE_CHECKING

from aces_cli.errors import AcesError

if TYPE_CHECKING:
    from aces_cli.api import (
        ChannelStats,
        ConversionResult,
        Finding,
        ValidationResult,
        convert_file,
        npm,
        transform,
        validate_file,
    )

__version__ = "0.1.0"

__all__ = [
    "AcesError",
    "ChannelStats",
    "ConversionResult",
    "Finding",
    "ValidationResult",
    "__version__",
    "convert_file",
    "npm",
    "transform",
    "validate_file",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from aces_cli import api

        return getattr(api, name)
