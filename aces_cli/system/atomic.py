"""Files that appear whole under their name, or not at all."""

import errno
import os
import stat
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from aces_cli.errors import AcesError, os_reason
from aces_cli.system import process, stopping
from aces_cli.wording import Figure, Phrase

_REMEDIES = {
    errno.ENOSPC: "free some space or choose another disk",
    errno.EDQUOT: "free some space or choose another disk",
    errno.EFBIG: "raise the file size limit or choose another disk",
    errno.ENAMETOOLONG: "choose a shorter name",
}
_PAUSES = (0.05, 0.2, 0.5, 1.0)
_UNSUPPORTED = (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP)


def new_token() -> str:
    return os.urandom(6).hex()


def temporary_path(directory: str, token: str) -> str:
    """A hidden name that no `*.exr` matches. The token marks the files of one run."""
    return os.path.join(directory, f".aces-{token}-{new_token()}.tmp")


def sweep(directories: Iterable[str], token: str) -> None:
    """Remove what a run's killed workers left behind."""
    for directory in directories:
        with suppress(OSError):
            for name in os.listdir(directory):
                if name.startswith(f".aces-{token}-"):
                    with suppress(OSError):
                        os.unlink(os.path.join(directory, name))


def _cannot_write(shown: str, reason: str) -> Phrase:
    return Phrase("cannot write {output}: {reason}", output=Figure(shown), reason=reason)


def write_error(shown: str, error: OSError) -> AcesError:
    remedy = _REMEDIES.get(error.errno or 0, "check the directory and its permissions")
    if process.WINDOWS and error.errno == errno.EACCES:
        remedy = f"close whatever has it open, or {remedy}"
    return AcesError(_cannot_write(shown, os_reason(error)), remedy)


@contextmanager
def atomic_path(path: str, *, replace: bool, token: str = "", shown: str = "") -> Iterator[str]:
    """A name beside `path` to write under, renamed afterwards. A symbolic link is replaced, not followed."""
    temporary = temporary_path(os.path.dirname(path), token or new_token())
    with stopping.deferred():
        yield from _renaming(temporary, path, replace, shown or path)


def _renaming(temporary: str, path: str, replace: bool, shown: str) -> Iterator[str]:
    try:
        _existing(path, replace, shown)
        with suppress(FileExistsError):  # a file in the way is better described by `open`
            os.makedirs(os.path.dirname(path) or ".", exist_ok=True)
        open(temporary, "xb").close()
        yield temporary
        stopping.check()
        if old := _existing(path, replace, shown):
            _sync(temporary)
            with suppress(OSError):  # some shares have no modes
                os.chmod(temporary, old.st_mode & 0o777)
        if replace:
            _replace(temporary, path)
        else:
            _claim(temporary, path, shown)
    except OSError as error:
        raise write_error(shown, error) from None
    finally:
        with suppress(OSError):
            os.unlink(temporary)


@contextmanager
def atomic_write(path: str, *, replace: bool, token: str = "", shown: str = "") -> Iterator[BinaryIO]:
    with (
        atomic_path(path, replace=replace, token=token, shown=shown) as temporary,
        open(temporary, "r+b") as stream,
    ):
        yield stream


def _sync(path: str) -> None:
    with open(path, "r+b") as stream:
        try:
            os.fsync(stream.fileno())
        except OSError as error:
            if error.errno not in _UNSUPPORTED:
                raise


def _replace(temporary: str, path: str) -> None:
    """Windows refuses while anyone has either file open, as a virus scanner does for a moment."""
    for pause in _PAUSES if process.WINDOWS else ():
        with suppress(PermissionError):
            return os.replace(temporary, path)
        time.sleep(pause)
    return os.replace(temporary, path)


def _claim(temporary: str, path: str, shown: str) -> None:
    """Take a name that must be free. Unlike a rename, both ways fail if another run was quicker."""
    try:
        try:
            os.link(temporary, path)
        except FileExistsError:
            raise
        except OSError:  # no hard links here, so an empty file holds the name for a moment
            open(path, "xb").close()
            os.replace(temporary, path)
    except FileExistsError:
        raise _exists(shown) from None


def _exists(shown: str) -> AcesError:
    return AcesError(
        Phrase("{output} exists", output=Figure(shown)), Phrase("give {--overwrite} to replace it")
    )


def _existing(path: str, replace: bool, shown: str) -> os.stat_result | None:
    try:
        status = os.stat(path)
    except FileNotFoundError:
        return None
    if not stat.S_ISREG(status.st_mode):
        raise AcesError(_cannot_write(shown, "it is not a regular file"), "choose another name")
    if not replace:
        raise _exists(shown)
    return None if os.path.islink(path) else status
