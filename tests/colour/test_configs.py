"""Programs' own tags, and spaces from a studio's OpenColorIO config."""

from pathlib import Path

import numpy as np
import pytest

import aces_cli
from tests.support import AP0, header, read, same_bits, write

pytestmark = pytest.mark.usefixtures("cases")
SHOW = "convert grey.exr --ocio-config show.ocio -o b.exr --json --to"


def grey(path="b.exr"):
    return pytest.approx(read(path).rgb()[0, 0].tolist(), abs=5e-4)


@pytest.mark.parametrize("name", ["arnold-tag.exr", "unreal-tag.exr"])
def test_a_renderers_tag_is_read_and_then_removed(aces, name):
    assert aces(f"to-acescg {name} -o b.exr --json").codes == {"same-space"}
    assert same_bits(read(name).rgb(), read("b.exr").rgb())
    assert not [key for key in header("b.exr") if key.startswith(("arnold", "unreal"))]


def test_it_comes_after_the_standard_tags_and_cannot_fail_a_delivery(aces, refuses):
    write("a.exr", **AP0, **{"unreal/colorSpace/destination": "ACEScg"})
    assert aces("to-acescg a.exr -o b.exr --json").json["files"][0]["from"] == "ACES2065-1"
    aces("validate-delivery a.exr --strict")
    write("c.exr", **{"arnold/color_space": "our show"})
    refuses(1, "to-acescg c.exr -o d.exr", "our show", "--from")


def test_other_programs_tags_are_a_hint_and_never_left_stale(aces):
    stale = ("redshift/colorSpace", "vrayInfo/color_space", "nuke/colorspace", "colorSpace")
    write("a.exr", **dict.fromkeys(stale, "ACEScg"), **{"com.arri.camera.ColorSpace": "AWG3"})
    assert "says 'ACEScg'" in aces("to-acescg a.exr -o b.exr --json").said("untagged")
    assert [key for key in header("b.exr") if "pace" in key] == ["com.arri.camera.ColorSpace"]


def test_a_neutral_that_is_not_the_white_warns(aces):
    assert "adopted-neutral" in aces("to-aces adopted-neutral.exr -o b.exr --json").codes
    write("a.exr", adoptedNeutral=np.float32([0.32168, 0.33767]), **AP0)
    assert not aces("to-acescg a.exr -o c.exr --json").codes


def test_a_shared_id_does_not_make_a_space_ours(aces):
    aces(SHOW, "Balanced plate")
    assert grey() == [0.36, 0.18, 0.09]
    aces("to-aces b.exr -o c.exr --ocio-config show.ocio")
    assert grey("c.exr") == [0.18] * 3
    assert aces(f"{SHOW} scene_linear -n --overwrite").json["files"][0]["to"] == "ACEScg"


def test_a_name_of_ours_that_hides_the_configs_warns(aces, monkeypatch):
    said = aces(SHOW, "rec2020").said("shadowed-space")
    assert "Linear Rec.2020" in said and "'config:rec2020'" in said and grey() == [0.18] * 3
    assert not aces(f"{SHOW} config:rec2020 --overwrite").codes and grey() == [0.18 ** (1 / 2.4)] * 3
    for name in ("acescg", "lin_rec2020_scene"):
        assert not aces(f"{SHOW} {name} --overwrite").codes
    monkeypatch.setenv("OCIO", "show.ocio")
    with pytest.warns(UserWarning, match="config:rec2020"):
        aces_cli.transform([1, 1, 1], "aces", "rec2020")


def test_an_inactive_interchange_space_still_serves(aces):
    aces("preview grey.exr --view Raw --ocio-config show.ocio -o a.png")
    assert read("a.png").channels["G"].max() == round(0.18 * 255)


def test_a_version_1_linear_space_is_linear(aces):
    write("a.exr", np.full((2, 2, 3), 0.18, "f4"))
    words = ("--ocio-config", "v1.ocio", "--from", "Utility - Linear - sRGB")
    aces("to-acescg a.exr -o b.exr", *words)
    assert read("b.exr").rgb().dtype == "f4" and grey() == [0.18] * 3
    aces("to-acescg deep-edge-tile.exr -o c.exr", *words)


def test_a_space_without_an_id_gets_the_built_in_one_or_a_local_one(aces, monkeypatch):
    aces("convert grey.exr --ocio-config v1.ocio -o a.exr --to", "Utility - Linear - sRGB")
    assert header("a.exr")["colorInteropID"] == "lin_rec709_scene"
    monkeypatch.setenv("SHOT", "sh010")
    aces(SHOW, "neutral")
    assert header("b.exr")["colorInteropID"] == "show:local:neutral" and grey() == [0.36] * 3


def test_each_run_reads_the_configs_files_again(monkeypatch):
    monkeypatch.setenv("SHOT", "sh010")
    for slope in (2, 3):
        Path("sh010.cc").write_text(Path("sh010.cc").read_text().replace("2 2 2", f"{slope} {slope} {slope}"))
        aces_cli.convert_file("grey.exr", "b.exr", "neutral", ocio_config="show.ocio", overwrite=True)
        assert grey() == [0.18 * slope] * 3
