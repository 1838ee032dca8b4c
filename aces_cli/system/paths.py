"""Whether two paths are one. Only the file system knows, so it is asked here and nowhere else.

Windows and macOS usually ignore case, macOS takes an accented letter in either of its two Unicode forms, and
a share or a memory card may do either on any system.
"""

import locale
import os
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from stat import FILE_ATTRIBUTE_HIDDEN

from aces_cli.system import process


def identity(path: str, *, follow: bool) -> tuple[int, int] | str:
    """Equal for all paths to the same bytes, hard links included."""
    with suppress(OSError):
        status = os.stat(path, follow_symlinks=follow)
        if status.st_ino:  # some shares number every file 0
            return status.st_dev, status.st_ino
    return Disk().real(path) if follow else Disk().entry(path)


def folded(name: str) -> str:
    """Equal for names that some file system takes as one."""
    return unicodedata.normalize("NFC", name).casefold()


def is_hidden(path: str) -> bool:
    """By its name, or by the mark that Windows puts on a folder such as its recycle bin."""
    if os.path.basename(path).startswith("."):
        return True
    with suppress(OSError):
        return process.WINDOWS and bool(
            getattr(os.lstat(path), "st_file_attributes", 0) & FILE_ATTRIBUTE_HIDDEN
        )
    return False


def is_within(path: str, folder: str) -> bool:
    """For paths that `Disk.real` or `Disk.entry` gave. A folder is within itself."""
    return path == folder or path.startswith(os.path.join(folder, ""))


def nearest_folder(path: str) -> str:
    """The path, or the nearest folder above it that is there. Failing that, its drive, or nothing."""
    while not os.path.isdir(path) and os.path.dirname(path) != path:
        path = os.path.dirname(path)
    return path


def would_be_one(path: str, other: str) -> bool:
    """For files that may not be there yet. The folder above them then shows whether case counts."""
    if identity(path, follow=True) == identity(other, follow=True):
        return True
    if folded(os.path.abspath(path)) != folded(os.path.abspath(other)) or os.path.lexists(path):
        return False
    return ignores_case(nearest_folder(os.path.abspath(path)))


def ignores_case(path: str) -> bool:
    """Whether the disk on which this file or folder lies opens it in other capitals too."""
    above, name = os.path.split(path)
    return _is_one(above, name, name.swapcase()) if name != name.swapcase() else process.WINDOWS


class Disk:
    """Gives each file one path, which may be compared as text. It remembers what it has seen of each
    folder, so make one for each search.
    """

    def __init__(self) -> None:
        self._real: dict[str, str] = {}
        self._listings: dict[str, dict[str, list[str]]] = {}

    def real(self, path: str) -> str:
        """Absolute, with every link followed, and spelt as the disk spells it."""
        if path not in self._real:
            self._real[path] = self.spelt(os.path.realpath(path or os.curdir))
        return self._real[path]

    def entry(self, path: str) -> str:
        """Like `real`, but a file that is a link stays itself: two frames may be links to one image."""
        folder, name = os.path.split(path)
        if name in ("", os.curdir, os.pardir):
            return self.real(path)
        folder = self.real(folder)
        return os.path.join(folder, self.listed_name(folder, name))

    def listed_name(self, folder: str, name: str) -> str:
        """The name under which the folder lists the file that `name` opens; `name` if there is none."""
        if name.isascii() and not os.path.lexists(os.path.join(folder, name.swapcase())):
            return name  # case counts here, which spares the listing
        alike = self.names_like(folder, name)
        if name in alike or not alike or not os.path.lexists(os.path.join(folder, name)):
            return name
        return next((other for other in alike if _is_one(folder, name, other)), name)

    def names_like(self, folder: str, name: str) -> list[str]:
        """Those in the folder that differ from this one at most in case and Unicode form."""
        if folder not in self._listings:
            listing = self._listings[folder] = {}
            with suppress(OSError, ValueError):
                for listed in sorted(os.listdir(folder or os.curdir)):
                    listing.setdefault(folded(listed), []).append(listed)
        return self._listings[folder].get(folded(name), [])

    def spelt(self, resolved: str) -> str:
        """An absolute path as the disk spells it. Links are not followed."""
        folder, name = os.path.split(resolved)
        if not name:
            return resolved.upper()  # a drive or a share, whose names ignore case
        folder = self.spelt(folder)
        return os.path.join(folder, self.listed_name(folder, name))


def _is_one(folder: str, name: str, other: str) -> bool:
    try:
        return os.path.samestat(os.lstat(os.path.join(folder, name)), os.lstat(os.path.join(folder, other)))
    except OSError:
        return False


@contextmanager
def narrow_paths_as_utf8() -> Iterator[None]:
    """Around a library's call that hands a UTF-8 path to Windows' C library, which expects a code page."""
    if not process.WINDOWS:
        yield
        return
    before = locale.setlocale(locale.LC_CTYPE)
    with suppress(locale.Error):  # before Windows 10 of 2018
        locale.setlocale(locale.LC_CTYPE, ".UTF8")
    try:
        yield
    finally:
        with suppress(locale.Error):
            locale.setlocale(locale.LC_CTYPE, before)
