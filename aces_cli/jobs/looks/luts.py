"""A LUT file as a look, or as a display."""

import os
from collections.abc import Callable
from typing import NamedTuple

from aces_cli.colour.ocio.lut import Lut, file_transforms, scale_to_peak, table_transforms
from aces_cli.colour.pipeline import Stage, build_steps
from aces_cli.colour.spaces import ACES2065_1, Space
from aces_cli.errors import AcesError, naming
from aces_cli.formats import lutfile
from aces_cli.formats.cube import parse_cube
from aces_cli.formats.textfile import as_text, read_bytes
from aces_cli.kernels.half import Singles
from aces_cli.kernels.kernel import Kernel
from aces_cli.system.files import absolute
from aces_cli.system.paths import Disk

_MOST_KEPT = 8
_loaded: dict[tuple[str, str], Lut] = {}


def _load(path: str, check: Callable[[bytes], object]) -> tuple[str, Lut]:
    """The file's hash, and the file as a step."""
    import hashlib  # OpenSSL takes 4 MB, which a conversion without a LUT need not pay

    data, name = read_bytes(path, lutfile.MAX_BYTES), os.path.basename(path)
    check(data)
    digest = hashlib.sha256(data).hexdigest()
    if (lut := _loaded.get((name, digest))) is None:
        kind, text = lutfile.identify(as_text(data), name.rpartition(".")[2].lower())
        if kind == "cube":
            transforms = [transform for table in parse_cube(text) for transform in table_transforms(*table)]
        else:
            transforms = file_transforms(text, kind)
        if kind == "3dl" and (peak := lutfile.stated_peak(text)):
            scale_to_peak(transforms, peak)
        if len(_loaded) >= _MOST_KEPT:
            _loaded.clear()
        lut = _loaded[name, digest] = Lut(transforms, name)
    return digest, lut


class LutLook(NamedTuple):
    """A worker reads the file itself, and holds it to the hash."""

    path: str
    digest: str
    space: Space
    result: Space

    @classmethod
    def read(
        cls, path: str, space: Space, result: Space, check: Callable[[bytes], object] = len
    ) -> "LutLook":
        with naming(path):
            folder, name = os.path.split(absolute(path))
            listed = os.path.join(folder, Disk().listed_name(folder, name))  # the history records its name
            return cls(listed, _load(listed, check)[0], space, result)

    def stage(self) -> Stage:
        lut = _loaded.get((os.path.basename(self.path), self.digest))
        if lut is None:
            with naming(self.path):
                digest, lut = _load(self.path, len)
                if digest != self.digest:
                    raise AcesError("this LUT changed during the run", "run the command again")
        return Stage(self.space, lut, self.result)

    def __str__(self) -> str:
        spaces = " to ".join(dict.fromkeys([self.space.name, self.result.name]))
        return f"LUT {os.path.basename(self.path)} sha256 {self.digest} in {spaces}"


class LutDisplay(NamedTuple):
    look: LutLook
    display: str = "the LUT's display"

    @property
    def view(self) -> str:
        return str(self.look)

    def show(self, aces: Singles) -> int:
        steps = [*build_steps(ACES2065_1, self.look.space), self.look.stage().step]
        planes = list(aces.T[:, None])
        return Kernel(steps, fix_nonfinite=True).run(planes, planes).clamped
