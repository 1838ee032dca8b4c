"""Nested ASC MHL histories and ignore patterns, as the reference library writes them."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from aces_cli.delivery.manifests.ignoring import Ignored
from tests.laws.tools import snapshot
from tests.support import AP0, ascmhl, write_sequence

VERIFY = "validate-delivery d -r --json --verify"


@pytest.fixture(autouse=True)
def shots(workdir):
    for shot in ("sh010", "sh020"):
        write_sequence(f"d/{shot}/{shot}.%d.exr", [1, 2], **AP0)
        Path(f"d/{shot}/look.cc").write_text(shot)


def seal(*folders, options=()):
    assert [ascmhl("create", folder, *options) for folder in folders] == [0] * len(folders)


def added_later(aces):
    """The files that are only noted as unlisted, in a delivery that passes."""
    report = aces(f"{VERIFY} --strict").json
    noted = [x["sequence"] for x in report["findings"] if x["code"] == "unlisted-file"]
    return sorted(noted + [file["path"] for file in report["files"] if file["findings"]])


def reseal_another_version():
    shutil.rmtree("d/sh020/ascmhl")
    write_sequence("d/sh020/sh020.%d.exr", [2], owner="other", **AP0)
    seal("d/sh020")


@pytest.mark.parametrize(
    "damage",
    [lambda: shutil.rmtree("d/sh020"), lambda: shutil.rmtree("d/sh020/ascmhl"), reseal_another_version],
    ids=["shot deleted", "history deleted", "history replaced"],
)
@pytest.mark.parametrize("parent", ["theirs", "ours"])
def test_a_nested_history_must_be_the_one_that_was_sealed(aces, damage, parent):
    seal("d/sh010", "d/sh020")
    seal("d") if parent == "theirs" else aces("manifest d")
    assert aces(VERIFY).codes == set()
    damage()
    before = snapshot()
    assert [x["code"] for x in aces(VERIFY, code=1).findings] == ["missing-history"]
    assert "missing-history" in aces("manifest d", code=1).err and snapshot() == before
    assert aces("validate-delivery d/sh010 --json --verify").codes == set()


def test_a_nested_history_may_have_grown_since(aces):
    seal("d/sh010", "d")
    Path("d/sh010/notes.txt").write_text("new")
    seal("d/sh010")
    assert added_later(aces) == ["d/sh010/notes.txt"]
    aces("manifest d")
    assert aces(VERIFY).codes == set()


def test_a_sealed_shot_that_the_delivery_was_not_sealed_with_is_named(aces):
    os.rename("d/sh020", "sh020")
    seal("d", "sh020")
    os.rename("sh020", "d/sh020")
    assert added_later(aces) == ["d/sh020/look.cc", "d/sh020/sh020.1.exr", "d/sh020/sh020.2.exr"]
    assert aces("validate-delivery d/sh020 --json --verify").codes == set()


def test_what_a_middle_history_took_in_later_is_named_too(aces):
    os.makedirs("d/sh010/sub")
    Path("d/sh010/sub/a.txt").write_text("old")
    seal("d/sh010/sub", "d/sh010", "d")
    Path("d/sh010/sub/b.txt").write_text("new")
    seal("d/sh010")
    assert added_later(aces) == ["d/sh010/sub/b.txt"]


def test_a_frame_inside_the_history_is_not_counted_as_verified(aces):
    seal("d")
    shutil.copy("d/sh010/sh010.1.exr", "d/ascmhl/x.1.exr")
    assert "no manifest covers" in aces(VERIFY, code=1).said("unlisted-file")


def test_the_shells_wildcard_over_a_sealed_folder_means_all_of_it(aces):
    seal("d")
    assert aces("validate-delivery d/ascmhl d/sh010 d/sh020 --json --verify").codes == set()
    shutil.rmtree("d/sh020")
    assert "missing-file" in aces("validate-delivery d/ascmhl d/sh010 --json --verify", code=1).codes


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("d/**/*.exr", 1),
        ("d/sh*", 1),
        ("d/*/*.exr", 1),
        ("d/sh01*", 0),
        ("d/*/sh010.@.exr", 0),
        ("d/*/sh010*", 0),
    ],
)
def test_a_wildcard_misses_a_lost_shot_if_it_would_have_matched_it(aces, typed, code):
    seal("d")
    shutil.rmtree("d/sh020")
    assert ("missing-file" in aces("validate-delivery --json --verify", typed, code=code).codes) == bool(code)


def test_a_listed_folder_must_be_there(aces):
    os.makedirs("d/audio/stems")
    seal("d")
    shutil.rmtree("d/audio")
    assert [x["code"] for x in aces(VERIFY, code=1).findings] == ["missing-file"]


def test_files_and_folders_that_were_renamed_and_sealed_again_pass(aces):
    seal("d")
    os.rename("d/sh010/look.cc", "d/sh010/sh010.cc")
    os.rename("d/sh020", "d/sh025")
    seal("d", options=["-dr"])
    assert aces(VERIFY).codes == set()
    Path("d/sh010/sh010.cc").write_text("changed")
    assert aces(VERIFY, code=1).codes == {"checksum"}


def test_a_pattern_belongs_to_its_own_history(aces):
    seal("d/sh010", options=["-i", "*.cc"])
    seal("d/sh020")
    aces("manifest d")
    Path("d/sh010/look.cc").write_text("changed")
    assert aces(VERIFY).codes == set()
    Path("d/sh020/look.cc").write_text("changed")
    assert aces(VERIFY, code=1).codes == {"checksum"}


def test_a_star_does_not_cross_folders(aces):
    Path("d/sh010/sub").mkdir()
    Path("d/sh010/sub/a.cc").write_text("a")
    seal("d", options=["-i", "sh010/*.cc"])
    Path("d/sh010/look.cc").write_text("changed")
    assert aces(VERIFY).codes == set()
    Path("d/sh010/sub/a.cc").write_text("changed")
    assert aces(VERIFY, code=1).codes == {"checksum"}


@pytest.mark.skipif(not shutil.which("git"), reason="git, the judge, is not installed")
@pytest.mark.parametrize(
    "patterns",
    [
        "*.cc !a/x.cc",
        "a/*.cc",
        "/x.cc b/",
        "a/ !a/x.cc",
        "a/* !a/b",
        "**/b/*.cc",
        "a/**/x.?c",
        "* !*/ !*.cc",
        "x.cc/",
    ],
)
def test_patterns_mean_what_they_mean_to_git(patterns):
    paths = [folder + name for folder in ("", "a/", "b/", "a/b/", "b/a/") for name in ("x.cc", "y.txt")]
    subprocess.run(["git", "init", "--quiet"], check=True)
    Path(".gitignore").write_text("\n".join(patterns.split()))
    judged = subprocess.run(["git", "check-ignore", *paths], capture_output=True, text=True)
    assert list(filter(Ignored(patterns.split()).file, paths)) == judged.stdout.split()


def test_frames_that_a_pattern_leaves_out_are_not_passed_in_silence(aces):
    seal("d", options=["-i", "sh020/"])
    assert {(x["code"], x["severity"]) for x in aces(VERIFY).findings} == {("unverified", "warning")}
    (finding,) = aces("validate-delivery d/sh020 --json --verify", code=1).findings
    assert finding["code"] == "unverified" and "none of the frames" in finding["message"]


def test_one_generation_serves_as_a_manifest_with_its_patterns_and_nested_histories(aces):
    seal("d/sh010")
    seal("d", options=["-i", "*.cc"])
    words = f"validate-delivery d -r --json --manifest {next(Path('d/ascmhl').glob('*.mhl'))}"
    assert aces(words).codes == set()
    write_sequence("d/sh010/sh010.%d.exr", [2], owner="other", **AP0)
    assert aces(words, code=1).codes == {"checksum"}
    shutil.rmtree("d/sh010")
    assert aces(words, code=1).codes == {"missing-history"}


def test_an_emptied_history_is_no_history(aces):
    seal("d/sh010", "d/sh020", "d")
    for path in Path("d/ascmhl").iterdir():
        path.unlink()
    assert aces(VERIFY, code=1).codes == {"bad-manifest"}


def severities(result):
    return {(finding["code"], finding["severity"]) for finding in result.findings}


@pytest.mark.parametrize("damage", [os.remove, lambda path: Path(path).write_text("changed")])
def test_a_later_pattern_does_not_hide_what_becomes_of_a_listed_file(aces, damage):
    seal("d/sh010", "d")
    seal("d/sh010", options=["-i", "*.cc"])
    assert aces(VERIFY).codes == set()
    damage("d/sh010/look.cc")
    assert ascmhl("verify", "d") != 0 and aces(VERIFY, code=1).codes < {"checksum", "missing-file"}
    seal("d", options=["-i", "*.cc"])
    assert severities(aces(VERIFY)) == {("unverified", "warning")}
    aces("manifest d")


@pytest.mark.parametrize("sealed_first", [True, False])
def test_the_history_above_objects_to_a_shot_that_was_sealed_anew(aces, sealed_first):
    seal(*(["d/sh020", "d"] if sealed_first else ["d", "d/sh020"]))
    assert aces("validate-delivery d/sh020 --json --verify").codes == set()
    reseal_another_version()
    code = "missing-history" if sealed_first else "checksum"
    for given in ("d/sh010 d/sh020", "d/sh020/sh020.%d.exr"):
        assert severities(aces(f"validate-delivery {given} --json --verify")) == {(code, "warning")}


def test_a_rename_in_a_shot_holds_for_the_older_history_above_it(aces):
    seal("d", "d/sh010")
    os.rename("d/sh010/look.cc", "d/sh010/sh010.cc")
    seal("d/sh010", options=["-dr"])
    assert added_later(aces) == ["d/sh010/sh010.cc"]
    aces("manifest d")


def test_a_generation_given_as_the_manifest_counts_with_those_before_it(aces):
    seal("d")
    os.remove("d/sh010/look.cc")
    assert ascmhl("create", "d") != 0  # but it has written a generation without the file
    words = "validate-delivery d -r --json --manifest"
    assert aces(words, max(Path("d/ascmhl").glob("*.mhl")), code=1).codes == {"missing-file"}


def test_a_pattern_misses_its_last_frame_unless_a_range_leaves_it_out(aces):
    write_sequence("d/sh010/sh010.%d.exr", [3], **AP0)
    seal("d")
    os.remove("d/sh010/sh010.3.exr")
    words = "validate-delivery d/sh010/sh010.%d.exr --json --verify"
    assert aces(words, code=1).codes == {"missing-file"}
    assert aces(words, "--frames=1-2").codes == set()
    os.remove("d/sh010/sh010.2.exr")
    assert aces(words, code=1).codes == {"missing-file"}
    assert aces("validate-delivery d/sh010/sh010.1.exr --json --verify").codes == set()


def test_one_file_does_not_stand_for_two_that_differ_in_their_unicode_form(aces):
    Path("d/\xe9.txt").touch()
    if Path("d/e\u0301.txt").exists():
        pytest.skip("this file system takes the two forms as one name")
    Path("d/e\u0301.txt").touch()
    aces("manifest d")
    os.remove("d/\xe9.txt")
    assert aces(VERIFY, code=1).codes == {"missing-file"}


@pytest.mark.parametrize("typed", ["d/*/*.exr", "d/**/*.exr", "d/sh*"])
@pytest.mark.parametrize("sealed", [("d/sh010", "d/sh020", "d"), ("d/sh020", "d")])
def test_a_wildcard_misses_a_lost_shot_that_has_its_own_history(aces, typed, sealed):
    seal(*sealed)
    words = "validate-delivery --json --verify", typed
    assert aces(*words).codes == set()
    for frame in Path("d/sh020").glob("*.exr"):
        frame.unlink()
    assert aces(*words, code=1).codes == {"missing-file"}
    shutil.rmtree("d/sh020")
    assert aces(*words, code=1).codes == {"missing-history"}


def test_one_sealed_shot_is_checked_against_the_deliverys_generation(aces):
    seal("d/sh010", "d")
    assert aces("validate-delivery d/sh010 --json --manifest", *Path("d/ascmhl").glob("*.mhl")).codes == set()
