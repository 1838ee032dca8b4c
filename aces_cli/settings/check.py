"""The options of the validators."""

import math
from collections.abc import Iterable, Sequence

from aces_cli.errors import UsageError
from aces_cli.settings.base import Path, Settings, by_keyword, by_position, option, texts
from aces_cli.settings.reading import Reading, ReadingSamples
from aces_cli.settings.shared import Batch, Inputs, Rehearsal, Running, Verdict
from aces_cli.wording import Flag, Phrase

_ANY = (-math.inf, math.inf)


@by_keyword
class Delivery(Settings):
    """What each file of a delivery is held to."""

    profile: Path | None = option(
        None,
        "--profile NAME",
        "studio, which studios commonly accept; st2065-4, the ACES container; or a TOML file.",
    )
    resolution: str | tuple[int, int] | None = option(
        None, "--resolution WxH", "The display window that is expected."
    )
    headers_only: bool = option(False, "--headers-only", "Skip the checks that read pixels.")


@by_keyword
class CheckOptions(ReadingSamples, Delivery, Verdict):
    """What is asked of each file."""

    minimum: float | None = option(None, "--min", "Also fail on colour values below this.", number=_ANY)
    maximum: float | None = option(None, "--max", "Also fail on colour values above this.", number=_ANY)
    max_outside_ap1: float | None = option(
        None,
        "--max-outside-ap1 PERCENT",
        "Fail if more of a layer's pixels than this have a negative AP1 component.",
        number=(0, 100),
    )
    from_space: str | None = option(
        None, "--from SPACE", "The space to measure gamut and draw fault maps in."
    )


@by_keyword
class WholeDelivery(Settings):
    """What a delivery as a whole is held to."""

    shots: Path | None = option(
        None, "--shots FILE", "A CSV or .xlsx of the shots that are expected, with their frames."
    )
    shot_columns: str | None = option(
        None, "--shot-columns LIST", "Which columns to take, by heading or letter: shot=A,first=B,last=C."
    )
    verify: bool = option(False, "--verify", "Check every file against the folder's ASC MHL history.")
    manifest: Path | Sequence[Path] | None = option(
        None, "--manifest FILE", "Check them against this MHL, md5sum or sha256sum list.", repeats=True
    )

    @property
    def manifests(self) -> tuple[str, ...]:
        if self.manifest is None:
            return ()
        paths = texts(self.manifest, Flag("--manifest"))
        if not (paths and all(paths)):  # as from a variable that is not set; nothing would be verified
            raise UsageError(Phrase("{--manifest} is empty"), "give the list's path, or leave it out")
        return paths


@by_keyword
class ValidateFiles(Batch, Rehearsal, CheckOptions, WholeDelivery):
    """`aces validate-range` and `aces validate-delivery`."""


@by_position
class _Folder(Settings):
    """One folder."""

    folder: Path


@by_keyword
class SealFolder(_Folder, Running):
    """`aces manifest`."""


@by_keyword
class DeriveProfile(Batch, Reading):
    """`aces profile`."""


@by_position
class _Pair(Inputs):
    """The two sides of a comparison."""

    others: Path | Iterable[Path]


@by_keyword
class DiffOptions(ReadingSamples, Verdict):
    """How each pair of files is compared."""

    tolerance: float | None = option(
        None,
        "--tolerance T",
        "The most that |a - b| / max(|a|, 0.1) may be. Default: 0.002.",
        number=(0, math.inf),
    )
    exact: bool = option(False, "--exact", "Allow no difference at all.")
    attributes: bool = option(False, "--attributes", "Compare the headers' attributes too.")
    from_space: str | None = option(None, "--from SPACE", "The space of whichever file has no tags.")


@by_keyword
class DiffFiles(_Pair, Batch, DiffOptions):
    """`aces diff`."""


@by_position
class _OneFile(Settings):
    """One file, named outright."""

    path: Path


@by_keyword
class ValidateFile(_OneFile, CheckOptions):
    """`validate_file`."""

    threads: int = 1
