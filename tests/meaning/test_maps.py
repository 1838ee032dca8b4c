"""The kind of a texture, by its name."""

import pytest

from aces_cli.exr.part import Origin
from aces_cli.meaning import maps
from aces_cli.meaning.filenames import judge_texture
from aces_cli.meaning.vocabulary import sections, squashed
from aces_cli.raster.layout import flat_part

PNG = flat_part(8, 8, list("RGB"), {}, Origin("PNG", 8, True))

KNOWN_COLOUR = """
    rough_plaster_diff_2k metal_plate_02_diff_4k fabric_col_01_1k Metal014_4K-PNG_Color hero_BaseColor.1001
    shrjefmi_4K_Translucency rock_4K_Albedo_LOD0 T_Bob_D T_crate_BC king_black_base_color BoomBox_emissive
    FurBaseColorAlpha normal_wood_albedo Wood044_COL_VAR1_3K sofa_specularColor Rock_AlbedoTransparency
    hero_diffuse_u1_v1 BRICK_DIFFUSE_V002 Ström_Albedo Stucco001_COL_2K_METALNESS
    Stucco001_COL_VAR1_2K_METALNESS stucco001_col_2k_metalness rusty_metal_diff_4k Bricks076C_Color
"""
KNOWN_DATA = """
    oak_nor_gl_4k oak_arm_4k oak_rough_4k diff_metal_ao_1k Rock029_1K-JPG_NormalGL Rock029_2K_AmbientOcclusion
    hero_Normal_OpenGL hero_Mixed_AO.1001 hero_Height_1012 hero_OcclusionRoughnessMetallic rock_4K_Cavity
    rock_4K_Normal_LOD0 T_crate_ORM T_Bob_N mesh_wire_norm plain_heightmap wicker_occlusion-rough-metal
    lamp_occlusionroughnessmetal Heights_1d_Normals_v2 Wood044_NRM16_3K wood-normal-ogl rock_normalgl
    hero_Normal_sRGB hero_specular_level rock_disp_2048x2048 normal Stucco001_NRM_2K_SPECULAR
    Stucco001_AO_2K_SPECULAR Stucco001_METALNESS_2K_METALNESS Metal032_2K_Metalness ROCK_4K_METALNESS
    Bricks076C_Normal
"""
GUESSED_DATA = """
    rusty_metal robot_arm brick_n normal_brick bricknormal ice_rougness wood_id_color wood_color_normal
    hero_velocity meat_raw T_Eye_D_R earth_elevation_4k
"""
GUESSED_COLOUR = """
    wood_diff_ao_2k rusty_metal_4K_Specular Stucco001_REFL_2K_SPECULAR grid_linear Metal032 Bricks076C manor
    farm grid.1001 rock_4K_Specular T_rock_B T_Rock_N_C brick_d 1001
"""


def judged(stem):
    judgement = judge_texture(PNG, f"{stem}.png", space_given=False, in_a_set=True)
    return "colour" if judgement.colour else "data", "guess" if judgement.doubt else "known"


@pytest.mark.parametrize(
    ("stems", "outcome"),
    [
        (KNOWN_COLOUR, ("colour", "known")),
        (KNOWN_DATA, ("data", "known")),
        (GUESSED_DATA, ("data", "guess")),
        (GUESSED_COLOUR, ("colour", "guess")),
    ],
)
def test_the_names_of_real_libraries(stems, outcome):
    assert {stem: judged(stem) for stem in stems.split()} == dict.fromkeys(stems.split(), outcome)


@pytest.mark.parametrize(
    ("stem", "word", "space"),
    [
        ("hero_Roughness_Utility - Raw.1001", "Roughness", maps.RAW),
        ("hero_BaseColor_ACES - ACEScg.1001", "BaseColor", "ACEScg"),
        ("hero_BaseColor_Utility - Linear - sRGB.1001", "BaseColor", "lin_rec709"),
        ("hero_BaseColor_Utility - sRGB - Texture.1001", "BaseColor", "srgb_texture"),
        ("hero_BaseColor_ACES - ACES2065-1.1001", "BaseColor", "ACES2065-1"),
        ("oak_ACEScg_diff", "diff", "ACEScg"),
        ("oak_diff_ACEScg_linear", "diff", "ACEScg"),
        ("raw_linear_oak_diff", "diff", None),
        ("oak_diff_4k_lin_rec709", "diff", "lin_rec709"),
    ],
)
def test_a_colour_space_may_follow_the_kind(stem, word, space):
    name = maps.read_name(f"{stem}.png")
    assert (name.word, name.space) == (word, space)


def test_no_name_is_listed_under_two_kinds():
    kinds = {}
    for heading, names in sections("maps.txt").items():
        for name in names if heading != "workflows" else ():
            kinds.setdefault(squashed(name), set()).add(heading.rpartition(": ")[2])
    assert {name: found for name, found in kinds.items() if len(found) > 1} == {}


def test_every_listed_space_is_one_that_we_find(aces):
    spaces = [heading[7:] for heading in sections("maps.txt") if heading.startswith("space: ")]
    for space in set(spaces) - {maps.RAW, maps.LINEAR, maps.UNCLEAR}:
        assert aces("value 0.5 0.5 0.5 --to acescg --from", space).out
