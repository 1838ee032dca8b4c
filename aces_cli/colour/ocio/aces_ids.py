"""ACES transform IDs, as the built-in configs list them.

An ID resolves as itself, as what the Academy's registry of transforms gives as its equivalent, or not at all.
"""

import re
from collections import defaultdict
from functools import cache

import PyOpenColorIO as OCIO

from aces_cli.colour.ocio.config import load
from aces_cli.colour.ocio.spaces import find_in
from aces_cli.colour.ocio.views import View
from aces_cli.colour.spaces import ACES2065_1, STUDIO, OcioConfig, Space

ACES_1 = OcioConfig("ocio://studio-config-v2.2.0_aces-v1.3_ocio-v2.4")
_PREFIX = "urn:ampas:aces:transformId:"
_ACES_1_PREFIX = f"{_PREFIX}v1.5:"
_UNITY = (f"{_PREFIX}v2.0:CSC.Academy.Unity.a2.v1", f"{_ACES_1_PREFIX}ACESutil.Unity.a1.0.3")
_BUILTIN_LOOKS = {
    f"{_ACES_1_PREFIX}LMT.Academy.BlueLightArtifactFix.a1.1.0": "ACES-LMT - BLUE_LIGHT_ARTIFACT_FIX"
}

# How the registry's earlier IDs became the last ones of ACES 1, in the order in which the rules apply.
_RENAMINGS = (
    (r"^ACEScsc\.(?!Academy\.)(\w+)\.a1\.v1$", r"ACEScsc.Academy.\1.a1.1.0"),
    (r"^ACEScsc\.(\w+\.a1\.0\.\d)$", r"ACEScsc.Academy.\1"),
    (r"\.a1\.0\.[01]$", ".a1.0.3"),
    (r"\.a1\.1$", ".a1.1.0"),
    (r"^(Inv)?ODT(\.Academy\..*_(ST2084|HLG)\.a1\.1\.0)$", r"\1RRTODT\2"),
    (r"_7\.2nits_", "_7point2nits_"),
    (r"\.P3D65_709limit_", ".P3D65_Rec709limited_"),
    (r"\.Rec2020_100nits\.a1\.1", ".Rec2020_P3D65limited_100nits_dim.a1.1"),
    (r"\.Rec2020_Rec709limited_100nits\.", ".Rec2020_Rec709limited_100nits_dim."),
    (r"^LMT\.Academy\.GamutCompress\.a1\.3\.0$", "LMT.Academy.ReferenceGamutCompress.a1.v1.0"),
)


def _current(transform_id: str) -> str:
    """The ID under which a config lists a transform. Before ACES 1.2, IDs had no `urn:` prefix."""
    if transform_id.startswith("urn:") and not transform_id.startswith(_ACES_1_PREFIX):
        return transform_id
    name = transform_id.removeprefix(_ACES_1_PREFIX)
    for earlier, later in _RENAMINGS:
        name = re.sub(earlier, later, name)
    return _ACES_1_PREFIX + name if name else ""


def _config_of(transform_id: str) -> OcioConfig:
    return ACES_1 if transform_id.startswith(f"{_PREFIX}v1.") else STUDIO


@cache
def _listed(config: OcioConfig) -> dict[tuple[str, str], list[str]]:
    """By a kind of thing and an ID, the names of the things that list it."""
    loaded = load(config)
    things = {
        "scene": loaded.getColorSpaces(OCIO.SEARCH_REFERENCE_SPACE_SCENE, OCIO.COLORSPACE_ALL),
        "display": loaded.getColorSpaces(OCIO.SEARCH_REFERENCE_SPACE_DISPLAY, OCIO.COLORSPACE_ALL),
        "view": loaded.getViewTransforms(),
        "look": loaded.getLooks(),
    }
    names = defaultdict(list)
    for kind, found in things.items():
        for thing in found:
            text = f"{thing.getDescription()} {thing.getInterchangeAttributes().get('amf_transform_ids', '')}"
            for transform_id in dict.fromkeys(re.findall(rf"{_PREFIX}\S+", text)):
                names[kind, _current(transform_id)].append(thing.getName())
    return dict(names)


def _names(kind: str, transform_id: str) -> list[str]:
    return _listed(_config_of(transform_id)).get((kind, transform_id), [])


def space_of(transform_id: str, *, to_aces: bool) -> Space | None:
    """The space that a transform leads from, or with `to_aces` false leads to."""
    transform_id = _current(transform_id)
    if transform_id in _UNITY:
        return ACES2065_1
    names = _names("scene", transform_id)
    if not names or (".ACES_to_" in transform_id) == to_aces:
        return None
    return find_in(_config_of(transform_id), names[0])


def is_gamut_compression(transform_id: str) -> bool:
    transform_id = _current(transform_id)
    forward = ":Inv" not in transform_id
    return forward and any("Reference Gamut Compression" in name for name in _names("look", transform_id))


def builtin_look(transform_id: str) -> str | None:
    """OpenColorIO's name for a look that it has, though no config lists it."""
    return _BUILTIN_LOOKS.get(_current(transform_id))


def is_reference_rendering(transform_id: str, *, inverse: bool) -> bool:
    """ACES 1 has one, which every output device transform implies."""
    name = "InvRRT" if inverse else "RRT"
    return bool(re.fullmatch(rf"{_PREFIX}v1\.5:{name}\.a1\.\d\.\d", _current(transform_id)))


def view_of(transform_id: str, *, inverse: bool) -> View | None:
    """A display and a view transform must both list it."""
    transform_id = _current(transform_id)
    config = _config_of(transform_id)
    loaded, transforms = load(config), _names("view", transform_id)
    for display in _names("display", transform_id) if (":Inv" in transform_id) == inverse else ():
        for view in loaded.getViews(display):
            if loaded.getDisplayViewTransformName(display, view) in transforms:
                return View(config, display, view)
    return None
