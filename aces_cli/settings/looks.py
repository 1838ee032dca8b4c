"""The options that choose a grade, a LUT or an ACES Metadata File."""

from collections.abc import Sequence
from typing import Protocol

from aces_cli.settings.base import Path, Settings, by_keyword, option


class Grade(Protocol):
    @property
    def slope(self) -> Sequence[float] | float: ...
    @property
    def offset(self) -> Sequence[float] | float: ...
    @property
    def power(self) -> Sequence[float] | float: ...
    @property
    def saturation(self) -> float: ...


@by_keyword
class Looks(Settings):
    """The grade, the LUT or the AMF."""

    grade: Grade | None = None
    cdl: Path | None = option(
        None, "--cdl FILE", "Take the grade from a .cc, .ccc, .cdl, EDL or ALE file, or a directory of them."
    )
    cdl_id: str | None = option(
        None, "--cdl-id ID", "Which correction: an id, event, clip, reel or source file, or #position."
    )
    cdl_match: bool = option(
        False, "--cdl-match", "Give each sequence its own correction, by its names, reel and timecodes."
    )
    match_by: str = option(
        "all",
        "--match-by EVIDENCE",
        "Match by name alone, for plates that were stamped afresh, or by reel and timecode alone.",
        choices=("all", "name", "timecode"),
    )
    cdl_space: str | None = option(
        None, "--cdl-space SPACE", "The space that the CDL was made in. Default: ACEScct."
    )
    lut: Path | None = option(
        None, "--lut FILE", "Then apply this CLF, CTF, .cube, .3dl, .spi1d, .spi3d or .csp."
    )
    lut_space: str | None = option(None, "--lut-space SPACE", "The space that the LUT expects.")
    lut_output_space: str | None = option(
        None, "--lut-output-space SPACE", "The space that it gives, if another."
    )
    amf: Path | None = option(
        None, "--amf FILE", "Apply an ACES Metadata File, or from a directory each sequence's own."
    )
