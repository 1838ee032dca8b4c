"""The space that a PNG, JPEG, TIFF or Radiance file states in its own format's way.

The tags rank as in PNG's third edition: cICP, an ICC profile, sRGB, then gamma with chromaticities. A lower
one is a fallback for older readers, so only the highest counts.
"""

import re
import zlib
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from aces_cli.colour.lookup import find_space
from aces_cli.colour.matrices import Doubles, adaptation, npm, white_xyz
from aces_cli.colour.pipeline import look_alike
from aces_cli.colour.signals import Signal, signal_in
from aces_cli.colour.spaces import (
    ADOBE_RGB,
    AP0,
    AP1,
    CIE_XYZ,
    D65,
    P3_D65,
    P3_DCI,
    REC709,
    REC2020,
    Primaries,
    Space,
    Transfer,
    space_described,
    space_with,
)
from aces_cli.errors import AcesError, Failure
from aces_cli.exr.part import Origin
from aces_cli.text import shortened
from aces_cli.wording import Flag, Phrase

_LINEAR, _SRGB, _CAMERA = Transfer(), Transfer(2.4, 0.055), Transfer(1 / 0.45, 0.099)
_CURVES = {
    _LINEAR: "no curve",
    _SRGB: "the sRGB curve",
    _CAMERA: "a camera's curve",
    **{Transfer(gamma): f"gamma {gamma}" for gamma in (1.8, 2.2, 2.4, 2.6, 2.8)},
}
_SRGB_ID, _GAMMA_22_ID, _CAMERA_ID = "srgb_rec709_scene", "g22_rec709_scene", "ocio:itu709_rec709_scene"
# The spaces that the built-in config has a name for.
_NAMED = {
    (REC709, _SRGB): _SRGB_ID,
    (REC709, Transfer(1.8)): "g18_rec709_scene",
    (REC709, Transfer(2.2)): _GAMMA_22_ID,
    (REC709, Transfer(2.4)): "g24_rec709_scene",
    (REC709, _CAMERA): _CAMERA_ID,
    (P3_D65, _SRGB): "srgb_p3d65_scene",
    (ADOBE_RGB, _LINEAR): "lin_adobergb_scene",
    (ADOBE_RGB, Transfer(2.2)): "g22_adobergb_scene",
    (AP1, _SRGB): "srgb_ap1_scene",
    (AP1, Transfer(2.2)): "g22_ap1_scene",
}
_GAMUTS = (REC709, P3_D65, REC2020, ADOBE_RGB, AP1, AP0, P3_DCI)
_ICC_WHITE = np.array([0.9642, 1.0, 0.8249])  # ICC.1, 7.2.16
_CLOSE = 0.002  # profiles round their colorants and sample their curves

# ITU-T H.273, Tables 2 and 3. Video is decoded as BT.1886 shows it.
_SMPTE_C = Primaries((0.630, 0.340), (0.310, 0.595), (0.155, 0.070), D65)
_CICP_PRIMARIES = {1: REC709, 5: REC709._replace(green=(0.29, 0.60)), 6: _SMPTE_C, 7: _SMPTE_C}
_CICP_PRIMARIES |= {9: REC2020, 10: CIE_XYZ, 11: P3_DCI, 12: P3_D65}
_CICP_VIDEO = (1, 6, 14, 15)
_CICP_TRANSFERS = {4: Transfer(2.2), 5: Transfer(2.8), 8: _LINEAR, 13: _SRGB}
_CICP_TRANSFERS |= dict.fromkeys(_CICP_VIDEO, Transfer(2.4))
_UNSPECIFIED, _P3, _PQ, _DCDM, _HLG = 2, 12, 16, 17, 18
_P3_PQ = "ST2084-P3-D65"
_HDR_WORDS = {_PQ: r"(?i)(?<![a-z])pq(?![a-z])|st.?2084", _HLG: r"(?i)(?<![a-z])hlg(?![a-z])"}

_GIVE_FROM = Phrase("give the real space with {--from}")


class Statement(NamedTuple):
    tag: str
    value: str
    space: Space | None
    refusal: Failure | None = None
    """Why there is no space."""
    guess: Failure | None = None
    """What the tag leaves open, so that the space is in part a guess."""
    also: tuple[str, ...] = ()
    """The IDs of other spaces that writers mean by the same tag."""
    hdr: int | None = None
    """The transfer's number, if it is PQ or HLG."""

    def allows(self, space: Space) -> bool:
        if signal := signal_in(space):
            return self._allows_signal(signal)
        if space.is_coded:  # a display that we know only by its name
            return self.hdr == _hdr_transfer(space.name)
        if space.interop_id in self.also:
            return True
        return self.space is not None and (self.space == space or look_alike(self.space, space))

    def _allows_signal(self, signal: Signal) -> bool:
        if self.hdr or signal.hdr:
            same_gamut = (self.value == _P3_PQ) == (signal.primaries == P3_D65)
            return same_gamut and self.hdr == {"pq": _PQ, "hlg": _HLG}.get(str(signal.transfer))
        transfer = _SRGB if signal.transfer == "srgb" else Transfer(float(signal.transfer))
        return self.allows(_space(signal.primaries, transfer))


@lru_cache(maxsize=32)
def statement_of(origin: Origin) -> Statement | None:
    """None if the tags do not amount to a space."""
    tags, integer = origin.colour, origin.integer
    if tags.cicp and (_UNSPECIFIED not in tags.cicp[:2] or tags.cicp[1] in (_PQ, _HLG, _DCDM)):
        return _by_cicp("cICP", tags.cicp)
    if tags.icc:
        statement = _by_profile(tags.icc)
        if integer or statement.space is None or statement.space.linear:
            return statement
        cause = "its ICC profile has a curve, which is applied, though most float pictures are linear"
        return statement._replace(guess=Failure(cause, Phrase("if this one is, give {--from}")))
    if tags.srgb:
        return Statement("the sRGB chunk", "sRGB", find_space(_SRGB_ID))
    if tags.gamma:
        return _by_gamma(tags.gamma, origin)
    if tags.exif and integer:
        return Statement("Exif", tags.exif, find_space(_SRGB_ID if tags.exif == "sRGB" else "adobergb"))
    return None


def _space(primaries: Primaries, transfer: Transfer, curve: str = "") -> Space:
    primaries = next((gamut for gamut in _GAMUTS if gamut.matches(primaries)), primaries)
    npm(primaries)  # refuses those that span no gamut
    if name := _NAMED.get((primaries, transfer)):
        return find_space(name)
    if transfer == _LINEAR:
        return space_with(primaries)
    return space_described(primaries, transfer, _CURVES.get(transfer, curve))


def _hdr_transfer(name: str) -> int | None:
    return next((number for number, words in _HDR_WORDS.items() if re.search(words, name)), None)


def _for_hdr_display(tag: str, transfer: int, p3: bool) -> Statement:
    display = "Rec.2100-HLG" if transfer == _HLG else _P3_PQ if p3 else "Rec.2100-PQ"
    remedy = Phrase("undo its output transform with {flag}", flag=Flag("--from-display", display))
    refusal = Failure(f"{tag} says that this is a finished HDR picture for a {display} display", remedy)
    return Statement(tag, display, None, refusal, hdr=transfer)


def _by_cicp(tag: str, cicp: tuple[int, ...]) -> Statement:
    gamut, transfer, matrix = cicp[:3]
    value = " ".join(map(str, cicp))
    if transfer in (_PQ, _HLG):
        return _for_hdr_display(tag, transfer, p3=gamut == _P3)
    if transfer == _DCDM:
        remedy = Phrase("undo its output transform with {--from-display}")
        return Statement(
            tag, "DCDM", None, Failure(f"{tag} says that this is a finished cinema picture", remedy)
        )
    if gamut not in _CICP_PRIMARIES or transfer not in _CICP_TRANSFERS or (matrix and tag == "cICP"):
        return Statement(
            tag, value, None, Failure(f"{tag} says {value}, a space that aces lacks", _GIVE_FROM)
        )
    space = _space(_CICP_PRIMARIES[gamut], _CICP_TRANSFERS[transfer])
    is_rec709_video = gamut == 1 and transfer in _CICP_VIDEO
    return Statement(tag, value, space, also=(_CAMERA_ID,) if is_rec709_video else ())


def _by_gamma(gamma: float, origin: Origin) -> Statement:
    """A Radiance file is float and linear, and comes here for its primaries."""
    tags, integer = origin.colour, origin.integer
    tag = "the gAMA chunk" if integer else "PRIMARIES"
    numbers = " ".join(f"{number:.5g}" for number in tags.chromaticities)
    value = f"gamma {gamma:.3g}" if integer else numbers
    if integer and numbers:
        tag, value = "gAMA with cHRM", f"{value}, {numbers}"
    primaries = Primaries.from_numbers(tags.chromaticities) if numbers and not origin.grey else REC709
    if primaries.matches(REC709) and 2.19 < gamma < 2.23:
        cause = "its gamma of 2.2 is read as sRGB, which is what most programs mean by it"
        guess = Failure(cause, Phrase("settle it with {--from srgb_texture} or {--from g22_rec709}"))
        return Statement(tag, value, find_space(_SRGB_ID), guess=guess, also=(_GAMMA_22_ID,))
    usual = (curve for curve in _CURVES if not curve.offset and abs(curve.gamma - gamma) < _CLOSE)
    try:
        if not 0.01 <= gamma <= 100:
            raise AcesError("no picture has such a gamma")
        space = _space(primaries, next(usual, Transfer(gamma)), f"gamma {gamma:.4g}")
    except AcesError as error:
        return Statement(
            tag, value, None, Failure(f"{tag} says {value}, but {error.failure.cause}", _GIVE_FROM)
        )
    if numbers or origin.grey:
        return Statement(tag, value, space)
    cause = f"it states {value} but no primaries, so those of Rec.709 are assumed"
    guess = Failure(cause, Phrase("if that is wrong, give {--from}"))
    linear_ids = tuple(filter(None, (space_with(gamut).interop_id for gamut in _GAMUTS)))
    return Statement(tag, value, space, guess=guess, also=linear_ids if space.linear else ())


def _by_profile(data: bytes) -> Statement:
    from aces_cli.colour.icc import read_profile

    tag = "the ICC profile"
    profile = read_profile(data)
    if profile is None:
        return Statement(tag, "unreadable", None, Failure("its ICC profile cannot be read", _GIVE_FROM))
    name = shortened(profile.description)
    if len(profile.cicp) == 4 and profile.cicp[1] in (_PQ, _HLG, _DCDM):
        return _by_cicp(tag, profile.cicp)
    if hdr := _hdr_transfer(name):
        return _for_hdr_display(tag, hdr, p3="p3" in name.lower())
    try:
        if profile.model not in ("RGB", "GRAY"):
            raise AcesError(f"it is for {profile.model}")
        if not profile.curves or (profile.model == "RGB" and profile.colorants is None):
            raise AcesError("it is made of tables, not of a matrix and curves")
        primaries = REC709 if profile.colorants is None else _primaries(profile.colorants)
        # Two monitors' profiles may have one name.
        own_name = f"{name!r} ({zlib.crc32(data):08x})"
        space = _space(primaries, _transfer(profile.curves), f"the curves of {own_name}")
        if space.transfer and primaries not in _GAMUTS:
            space = space._replace(name=f"ICC profile {own_name}")
        # Tables outrank the matrix, which some profiles make wrong on purpose.
        if profile.has_tables and not space.interop_id:
            raise AcesError("it is made of tables, not only of a matrix and curves")
    except AcesError as error:
        refusal = Failure(f"its ICC profile {name!r} cannot be used: {error.failure.cause}", _GIVE_FROM)
        return Statement(tag, name, None, refusal, also=(_SRGB_ID,) if name.startswith("sRGB") else ())
    return Statement(tag, name, space)


def _primaries(colorants: Doubles) -> Primaries:
    """A usual gamut with its own white if they are one, and otherwise as the profile has adapted them."""
    for gamut in _GAMUTS:
        adapted = adaptation(white_xyz(gamut.white), _ICC_WHITE, "bradford") @ npm(gamut)
        if np.abs(adapted - colorants).max() < _CLOSE:
            return gamut
    corners = np.column_stack([colorants, colorants.sum(axis=1)])
    with np.errstate(all="ignore"):
        return Primaries.from_numbers(tuple((corners[:2] / corners.sum(axis=0)).T.ravel().tolist()))


def _transfer(curves: tuple[bytes, ...]) -> Transfer:
    """A usual curve if the profile's are one."""
    from aces_cli.colour.ocio.transfer import decoding

    ramp = np.tile(np.linspace(0, 1, 65), (3, 1))
    theirs = Transfer(icc=curves)
    light = decoding(theirs, "").apply(ramp)
    for usual in _CURVES:
        if np.allclose(light, decoding(usual, "").apply(ramp), rtol=0.004, atol=0.0007):
            return usual
    return theirs
