"""The errors we raise on purpose. A message gives the cause, then the remedy after a semicolon."""

from collections.abc import Iterator
from contextlib import contextmanager


class AcesError(Exception):
    """A file could not be read, converted or written, or an argument makes no sense."""


class UsageError(AcesError):
    """The request itself is wrong, whatever the images hold."""


class DamagedFileError(AcesError):
    """The bytes are not a whole OpenEXR file."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause}; copy or render the frame again")


@contextmanager
def naming(subject: str) -> Iterator[None]:
    """Put a file's name, or the like, before the message of our errors."""
    try:
        yield
    except AcesError as error:
        kind = UsageError if isinstance(error, UsageError) else AcesError
        raise kind(f"{subject}: {error}") from None


def os_reason(error: OSError) -> str:
    """The system's words for an error, without the number and path that `str` adds."""
    reason = error.strerror or str(error) or type(error).__name__
    return reason[0].lower() + reason[1:]


def unlistable(directory: str, error: OSError) -> UsageError:
    return UsageError(f"{directory}: cannot be listed: {os_reason(error)}; check its permissions")


def explain(error: Exception) -> str:
    """One line for any exception, ours or not."""
    if isinstance(error, AcesError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory; try a lower --jobs"
    if isinstance(error, UnicodeEncodeError) and error.encoding != "utf-8":
        return f"this locale cannot spell {error.object!r}; set PYTHONUTF8=1"
    if isinstance(error, OSError):
        return f"{os_reason(error)}; check the disk and the system's limits"
    return f"internal error ({type(error).__name__}: {error}); please report it"
