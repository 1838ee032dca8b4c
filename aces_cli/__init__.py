"""Convert OpenEXR images between the ACES encodings, and check them.

The names in `__all__` are the public API; every submodule is private. They load on first use, so
that the command line can start without numpy.
"""

from typing import TYPE_CHECKING

from aces_cli.errors import AcesError

if TYPE_CHECKING:
    from aces_cli.api.arrays import npm, transform
    from aces_cli.api.files import (
        convert_file,
        convert_files,
        derive_profile,
        describe_files,
        diff_files,
        preview_files,
        validate_file,
        validate_files,
        write_manifest,
    )
    from aces_cli.api.grades import Cdl, describe_amf, read_cdl
    from aces_cli.api.results import (
        ChannelStats,
        ConversionResult,
        ConversionRun,
        ConvertedFile,
        DescriptionRun,
        Finding,
        RunResult,
        ValidatedFile,
        ValidationResult,
        ValidationRun,
    )
    from aces_cli.api.views import list_views

__version__ = "0.3.0"

__all__ = [
    "AcesError",
    "Cdl",
    "ChannelStats",
    "ConversionResult",
    "ConversionRun",
    "ConvertedFile",
    "DescriptionRun",
    "Finding",
    "RunResult",
    "ValidatedFile",
    "ValidationResult",
    "ValidationRun",
    "__version__",
    "convert_file",
    "convert_files",
    "derive_profile",
    "describe_amf",
    "describe_files",
    "diff_files",
    "list_views",
    "npm",
    "preview_files",
    "read_cdl",
    "transform",
    "validate_file",
    "validate_files",
    "write_manifest",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from aces_cli.api import arrays, files, grades, results, views

        return next(
            getattr(home, name) for home in (results, grades, arrays, files, views) if hasattr(home, name)
        )
