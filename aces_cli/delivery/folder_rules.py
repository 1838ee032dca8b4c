"""The checks of what else lies in a delivery's directories."""

import os
import re
from collections.abc import Collection, Iterator

from aces_cli.findings import NOTE, WARNING, Finding
from aces_cli.sequences.inputs import Folder
from aces_cli.system.paths import Disk, folded
from aces_cli.text import listed
from aces_cli.wording import Phrase

_LIKE_A_FRAME = r"""(?isx)(?!\._)(
        .*\.(dpx|cin|[es]xr)
      | .*[._-]\d{3,}\.(tiff?|png|jpe?g|tga|hdr)
      | .*\.([es]xr|dpx|tiff?)
        (~|\.(?!(md5|sha\d*|xxh\w*|mhl|xml|xmp|json|txt|csv|cc|ccc|cdl|amf|jpe?g|png)$).+)
      | \.aces-.*\.tmp
)"""


def looks_like_a_frame(name: str) -> bool:
    return bool(re.fullmatch(_LIKE_A_FRAME, name))


def passed_over(folder: Folder) -> Iterator[Finding]:
    if frames := list(filter(looks_like_a_frame, folder.others)):
        yield Finding(
            "unchecked",
            WARNING,
            f"not checked, as they are unfinished or of another format: {listed(frames, 6)}",
            "convert or remove them",
            count=len(frames),
        )
    if subfolders := [name for name in folder.subfolders if name != "ascmhl"]:
        yield Finding(
            "subfolders",
            NOTE,
            f"subfolders not entered: {listed(subfolders)}",
            Phrase("{--recursive} checks them too"),
            count=len(subfolders),
        )


def other_files(folder: Folder, severity: str, expected: Collection[str]) -> Iterator[Finding]:
    """`expected` are absolute paths: the sidecars, and the files that the command itself was given."""
    if not folder.others:
        return
    disk = Disk()
    alike = {folded(name) for name in folder.others}
    known = {disk.entry(path) for path in expected if folded(os.path.basename(path)) in alike}
    names = [name for name in folder.others if disk.entry(os.path.join(folder.path, name)) not in known]
    if names and os.path.basename(os.path.normpath(folder.path)) != "ascmhl":
        yield Finding(
            "other-file",
            severity,
            f"neither frames nor sidecars: {listed(names)}",
            "remove them",
            count=len(names),
        )
