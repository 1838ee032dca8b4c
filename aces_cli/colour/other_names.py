"""What the default configs of other programs call the spaces that we have.

A name in the user's config or the built-in one comes first. Houdini's config is derived from the built-in
one, and shares its names, as do most spaces of ACES 1.2.
"""

import re

from aces_cli.colour.ocio.spaces import find_in
from aces_cli.colour.spaces import (
    ACES_WHITE,
    P3_D65,
    P3_DCI,
    REC2020,
    STUDIO,
    Primaries,
    Space,
    Transfer,
    own_space,
    space_described,
    space_with,
)

_D50 = (0.3457, 0.3585)
_PROPHOTO = Primaries((0.7347, 0.2653), (0.1596, 0.8404), (0.0366, 0.0001), _D50)  # ISO 22028-2
_ADOBE_WIDE_GAMUT = Primaries((0.7347, 0.2653), (0.1152, 0.8264), (0.1566, 0.0177), _D50)
_REC2020_DISPLAY = space_described(REC2020, Transfer(2.4), "gamma 2.4")
_REC2020_CAMERA = space_described(REC2020, Transfer(1 / 0.45, 0.0993), "a camera's curve")  # BT.2020, Table 4

# Each name leads to a space, or to its name in the built-in config.
_MAYA = {
    "scene-linear Rec.709-sRGB": "lin_rec709",
    "scene-linear DCI-P3 D65": "lin_p3d65",
    "scene-linear DCI-P3": "lin_p3d65",
    "scene-linear Rec.2020": "lin_rec2020",
    "sRGB": "srgb_texture",
    "Gamma 1.8 / Rec.709": "g18_rec709",
    "Gamma 2.2 / Rec.709": "g22_rec709",
    "Gamma 2.4 / Rec.709": "g24_rec709",
    "Gamma 2.4 / Rec.709 (video)": "g24_rec709",
    "Rec.1886 / Rec.709 video": "g24_rec709",
    "camera Rec.709": "camera_rec709",
    "DCI-P3 D65": space_described(P3_D65, Transfer(2.6), "gamma 2.6"),
    "ARRI LogC (v3-EI800) / AlexaWideGamut": "arri_logc3_ei800",
    "ARRI LogC / AlexaWideGamut": "arri_logc3_ei800",
    "RED Log3G10 / REDWideGamutRGB": "log3g10_redwidegamutrgb",
    "Sony SLog3 / SGamut3": "slog3_sgamut3",
    "Panasonic V-Log / V-Gamut": "vlog_vgamut",
    "Log film scan (ADX10)": "ADX10",
}
_BLENDER = {
    "Linear BT.709": "lin_rec709",
    "Linear Rec.709": "lin_rec709",
    "Linear BT.709 I-D65": "lin_rec709",
    "Linear DCI-P3 D65": "lin_p3d65",
    "Linear DCI-P3 I-D65": "lin_p3d65",
    "Linear BT.2020": "lin_rec2020",
    "Linear BT.2020 I-D65": "lin_rec2020",
    "Linear ACES": "ACES2065-1",
    "Linear ACEScg": "ACEScg",
    "Linear CIE-XYZ D65": "XYZ-D65",
    "Linear FilmLight E-Gamut": space_with(
        Primaries((0.8, 0.3177), (0.18, 0.9), (0.065, -0.0805), REC2020.white)
    ),
    "Display P3": "srgb_p3d65",
    "Rec.1886": "g24_rec709",
}
# Its "linear" is left out, since other programs mean other gamuts by that.
_SUBSTANCE = {
    "sRGBf": "srgb_texture",
    "Linear sRGB": "lin_rec709",
    "Gamma1.8": "g18_rec709",
    "Gamma2.2": "g22_rec709",
    "Gamma2.4": "g24_rec709",
}
_ACES_1_2 = {
    **dict.fromkeys(
        ["Utility - Linear - P3-D60", "lin_p3d60"], space_with(P3_D65._replace(white=ACES_WHITE))
    ),
    **dict.fromkeys(["Utility - Linear - P3-DCI", "lin_p3dci"], space_with(P3_DCI)),
    **dict.fromkeys(
        ["Utility - Linear - RIMM ROMM (ProPhoto)", "lin_prophoto", "lin_rimm"], space_with(_PROPHOTO)
    ),
    **dict.fromkeys(
        ["Utility - Linear - Adobe Wide Gamut RGB", "lin_adobewidegamutrgb"], space_with(_ADOBE_WIDE_GAMUT)
    ),
    **dict.fromkeys(["Utility - XYZ - D60", "lin_xyz_d60"], "XYZ"),
    **dict.fromkeys(["Utility - Rec.2020 - Display", "rec2020_display"], _REC2020_DISPLAY),
    **dict.fromkeys(["Utility - Rec.2020 - Camera", "rec2020_camera"], _REC2020_CAMERA),
    **dict.fromkeys(["Role - scene_linear", "Role - rendering", "Role - compositing_linear"], "ACEScg"),
}
_DISPLAY = r"(?i)output - |out_|(filmic|agx base) (srgb|rec|display)"


def _key(name: str) -> str:
    """Versions of one program differ in their spaces and punctuation."""
    return re.sub(r"[\W_]", "", name.casefold())


_BY_KEY: dict[str, object] = {
    _key(name): meaning
    for names in (_MAYA, _BLENDER, _SUBSTANCE, _ACES_1_2)
    for name, meaning in names.items()
}


def space_called(name: str) -> Space | None:
    meaning = _BY_KEY.get(_key(name))
    if isinstance(meaning, str):
        return own_space(meaning) or find_in(STUDIO, meaning)
    return meaning if isinstance(meaning, Space) else None


def is_display(name: str) -> bool:
    """Whether it is what ACES 1.2 or Blender calls a picture that has been through an output transform."""
    return bool(re.match(_DISPLAY, name))
