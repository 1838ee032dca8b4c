"""The errors we raise on purpose. Each has a cause and a remedy."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from aces_cli.wording import Phrase, Words, joined, sentence, spell


class Failure(NamedTuple):
    """What went wrong, as plain data that a worker can send back."""

    cause: Words
    remedy: Words = ""

    @property
    def words(self) -> Words:
        return sentence(self.cause, self.remedy)

    def __str__(self) -> str:
        return spell(self.words)


class AcesError(Exception):
    """A file could not be read, converted or written, or an argument makes no sense."""

    def __init__(self, cause: Words = "", remedy: Words = "") -> None:
        self.failure = Failure(cause, remedy)
        super().__init__(str(self.failure))


class UsageError(AcesError):
    """The request itself is wrong, whatever the images hold."""


class DamagedFileError(AcesError):
    """The bytes are not a whole image."""

    def __init__(self, cause: Words) -> None:
        super().__init__(cause, "copy or render the frame again")


@contextmanager
def naming(subject: Words) -> Iterator[None]:
    """Put a file's name, or the like, before the cause of our errors."""
    try:
        yield
    except AcesError as error:
        kind = UsageError if isinstance(error, UsageError) else AcesError
        raise kind(joined(": ", [subject, error.failure.cause]), error.failure.remedy) from None


def os_reason(error: OSError) -> str:
    """The system's words for an error, without the number and path that `str` adds."""
    reason = error.strerror or str(error) or type(error).__name__
    return reason[0].lower() + reason[1:]


def unlistable(directory: str, error: OSError) -> UsageError:
    return UsageError(f"{directory}: cannot be listed: {os_reason(error)}", "check its permissions")


def explain(error: Exception) -> Failure:
    """The cause and remedy of any exception, ours or not."""
    if isinstance(error, AcesError):
        return error.failure
    if isinstance(error, MemoryError):
        return Failure("out of memory", Phrase("try a lower {--jobs}"))
    if isinstance(error, UnicodeEncodeError) and error.encoding != "utf-8":
        return Failure(f"this locale cannot spell {error.object!r}", "set PYTHONUTF8=1")
    if isinstance(error, OSError):
        return Failure(os_reason(error), "check the disk and the system's limits")
    return Failure(f"internal error ({type(error).__name__}: {error})", "please report it")
