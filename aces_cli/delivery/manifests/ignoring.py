"""The ignore patterns of an ASC MHL history, which mean what they would in a .gitignore at its root."""

import re
from collections.abc import Sequence

from aces_cli.errors import UsageError
from aces_cli.formats import mhl


class Ignored:
    """Paths start at the history's root, and have forward slashes."""

    def __init__(self, patterns: Sequence[str] = ()) -> None:
        from pathspec import GitIgnoreSpec  # a large library, and most checks verify nothing

        self.patterns = [*(usual for usual in mhl.IGNORED if usual not in patterns), *patterns]
        try:
            self._for_files = GitIgnoreSpec.from_lines(self.patterns)
            # A closing slash only says that a pattern is for folders, so it adds nothing here.
            self._for_folders = GitIgnoreSpec.from_lines(one.removesuffix("/") for one in self.patterns)
        except (ValueError, re.error) as error:
            raise UsageError(
                f"an ignore pattern makes no sense ({error})", "make the manifest again"
            ) from None
        self._folders = {"": False}

    def file(self, path: str) -> bool:
        return self.folder(path.rpartition("/")[0]) or self._for_files.match_file(path)

    def folder(self, path: str) -> bool:
        """Nothing inside an ignored folder can be brought back by a later pattern."""
        if path not in self._folders:
            self._folders[path] = self.folder(path.rpartition("/")[0]) or self._for_folders.match_file(path)
        return self._folders[path]
