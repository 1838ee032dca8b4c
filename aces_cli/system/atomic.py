"""Files that appear whole under their name, or not at all."""

import errno
import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from aces_cli.errors import AcesError, os_reason

_REMEDIES = {
    errno.ENOSPC: "free some space or choose another disk",
    errno.EDQUOT: "free some space or choose another disk",
    errno.EFBIG: "raise the file size limit or choose another disk",
    errno.ENAMETOOLONG: "choose a shorter name",
}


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


def write_error(shown: str, error: OSError) -> AcesError:
    remedy = _REMEDIES.get(error.errno or 0, "check the directory and its permissions")
    return AcesError(f"cannot write {shown}: {os_reason(error)}; {remedy}")


@contextmanager
def atomic_write(path: str, *, replace: bool, token: str = "", shown: str = "") -> Iterator[BinaryIO]:
    """Write beside `path`, then rename. A symbolic link is followed, and stays a link."""
    shown = shown or path
    path = os.path.realpath(path)
    temporary = temporary_path(os.path.dirname(path), token or new_token())
    try:
        _existing(path, replace, shown)
        with suppress(FileExistsError):  # a file in the way is better described by `open`
            os.makedirs(os.path.dirname(path), exist_ok=True)
        with open(temporary, "xb") as stream:
            yield stream
            stream.flush()
            old = _existing(path, replace, shown)
            if old:
                with suppress(OSError):  # some shares have no modes
                    os.fchmod(stream.fileno(), old.st_mode & 0o777)
                os.fsync(stream.fileno())
        os.replace(temporary, path)
    except OSError as error:
        raise write_error(shown, error) from None
    finally:
        with suppress(OSError):
            os.unlink(temporary)


def _existing(path: str, replace: bool, shown: str) -> os.stat_result | None:
    try:
        status = os.stat(path)
    except FileNotFoundError:
        return None
    if not stat.S_ISREG(status.st_mode):
        raise AcesError(f"cannot write {shown}: it is not a regular file; choose another name")
    if not replace:
        raise AcesError(f"{shown} exists; give --overwrite to replace it")
    return status
