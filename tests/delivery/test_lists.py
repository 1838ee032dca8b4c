"""Checksum lists as vendors send them: with their own absolute paths, or with sizes and no checksums."""

import hashlib
import os
import shutil
from pathlib import Path

import pytest
import xxhash

from tests.support import AP0, WINDOWS, posix_only, symlink, write_sequence

CHECK = "validate-delivery d -r --json --manifest list"
NAMES = [f"sh010/a.{frame}.exr" for frame in (1, 2)]


@pytest.fixture(autouse=True)
def delivery(workdir):
    write_sequence("d/sh010/a.%d.exr", [1, 2], **AP0)


def md5(name):
    return hashlib.md5(Path("d", name).read_bytes()).hexdigest()


def write_list(start, separator="/"):
    lines = (f"{md5(name)}  {start}{name.replace('/', separator)}\n" for name in NAMES)
    Path("list").write_text("".join(lines), encoding="utf-8")


@pytest.mark.parametrize(
    ("start", "separator"),
    [("/Volumes/RAID 2/out/v3/", "/"), ("Q:\\show\\d\\", "\\"), ("\\\\nas\\show\\", "\\"), ("Q:/", "/")],
)
@pytest.mark.parametrize("given", ["d", "d/sh010", "d/sh010/a.%d.exr"])
def test_a_vendors_absolute_paths_are_mapped_onto_the_folder(aces, start, separator, given):
    write_list(start, separator)
    words = f"validate-delivery {given} -r --json --manifest list"
    assert aces(words).codes == set()
    write_sequence("d/sh010/a.%d.exr", [2], owner="other", **AP0)
    assert aces(words, code=1).codes == {"checksum"}


def test_a_missing_frame_of_a_mapped_list_is_missed(aces):
    write_list("/mnt/out/")
    os.remove("d/sh010/a.2.exr")
    assert aces(CHECK, code=1).codes == {"missing-file"}


def test_the_copy_is_verified_and_not_the_original_that_the_list_names(aces):
    shutil.copytree("d", "original")
    write_list(os.path.abspath("original") + os.sep)
    assert aces(CHECK).codes == set()
    write_sequence("d/sh010/a.%d.exr", [2], owner="other", **AP0)
    assert aces(CHECK, code=1).codes == {"checksum"}


def test_paths_that_fit_two_folders_or_none_are_refused_in_one_line(aces):
    write_list("/mnt/out/")
    shutil.copytree("d/sh010", "d/out/sh010")
    (finding,) = aces(CHECK, code=1).findings
    assert finding["code"] == "outside-folder" and "more than one folder" in finding["message"]
    Path("list").write_text(f"{md5(NAMES[0])}  /mnt/out/other.exr\n")
    (finding,) = aces(CHECK, code=1).findings
    assert finding["code"] == "outside-folder" and "fit no file" in finding["message"]


def write_mhl(*unhashed):
    def entry(name):
        checksum = "<null></null>" if name in unhashed else f"<md5>{md5(name)}</md5>"
        return f"<hash><file>{name}</file><size>{Path('d', name).stat().st_size}</size>{checksum}</hash>"

    Path("list").write_text(f'<hashlist version="1.1">{"".join(map(entry, NAMES))}</hashlist>')


def test_a_null_entry_is_unverified_but_must_be_there_at_its_size(aces):
    write_mhl(NAMES[1])
    assert [(x["code"], x["severity"]) for x in aces(CHECK).findings] == [("unverified", "warning")]
    write_sequence("d/sh010/a.%d.exr", [2], owner="other", **AP0)
    assert aces(CHECK, code=1).codes == {"checksum"}
    os.remove("d/sh010/a.2.exr")
    assert aces(CHECK, code=1).codes == {"missing-file"}


def test_a_list_of_null_entries_verifies_nothing_unless_a_history_does(aces):
    write_mhl(*NAMES)
    assert [(x["code"], x["severity"]) for x in aces(CHECK, code=1).findings] == [("unverified", "error")]
    aces("manifest d")
    assert aces(CHECK, "--verify").codes == set()


@pytest.mark.parametrize(
    ("start", "place", "given"),
    [
        ("../", "d/sums/list", "d"),
        ("d/", "d/list", "d"),
        ("/mnt/out/", "list", "d/sh010"),
        ("", "list", "d/sh010/a.2.exr"),
    ],
)
def test_a_list_is_read_wherever_it_lies_and_from_any_folder(aces, monkeypatch, start, place, given):
    write_list(start)
    Path("d/notes.txt").touch()
    with open("list", "a", encoding="utf-8") as lines:
        lines.write(f"{md5('notes.txt')}  {start}notes.txt\n")
    os.renames("list", place)
    words = ["validate-delivery -r --json", os.path.abspath(given), "--manifest", os.path.abspath(place)]
    frame = os.path.abspath("d/sh010/a.%d.exr")
    os.mkdir("elsewhere")
    monkeypatch.chdir("elsewhere")
    assert aces(*words).codes == set()
    write_sequence(frame, [2], owner="other", **AP0)
    assert aces(*words, code=1).codes == {"checksum"}


def test_a_list_may_list_itself_and_its_entries_in_a_history_count(aces):
    aces("manifest d")
    Path("d/list").touch()
    names = [path.relative_to("d").as_posix() for path in Path("d").rglob("*") if path.is_file()]
    Path("d/list").write_text("".join(f"{md5(name)}  ./{name}\n" for name in names))
    words = "validate-delivery d -r --json --manifest d/list"
    assert aces(words).codes == set()
    shutil.rmtree("d/ascmhl")
    assert aces(words, code=1).codes == {"missing-file"}


@pytest.mark.parametrize(
    ("name", "line", "algorithm"),
    [
        ("sums.b2", "{digest}  {path}", hashlib.blake2b),
        ("sums", "BLAKE2b ({path}) = {digest}", hashlib.blake2b),
        ("sums.xxh128", "{digest}  {path}", xxhash.xxh3_128),
        ("sums", "XXH3_{digest}  {path}", xxhash.xxh3_64),
        ("sums", "{digest}  {path} \t", hashlib.sha512),
    ],
)
def test_other_kin_of_md5sum(aces, name, line, algorithm):
    digests = {path: algorithm(Path("d", path).read_bytes()).hexdigest() for path in NAMES}
    Path(name).write_text("\n".join(line.format(path=path, digest=digests[path]) for path in NAMES))
    assert aces("validate-delivery d -r --json --manifest", name).codes == set()


@posix_only("a name cannot end in a space on Windows")
def test_a_name_that_ends_in_a_space_and_a_link_to_a_shot(aces):
    Path("d/notes ").touch()
    symlink("sh010", "d/latest")
    Path("list").write_text("".join(f"{md5(name)}  {name}\n" for name in [*NAMES, "notes "]))
    assert [(x["code"], x["severity"]) for x in aces(CHECK).findings] == [("unverified", "note")]
    assert "link to a folder" in aces("manifest d", code=1).err


def test_each_of_several_lists_must_hold_and_together_they_must_cover_the_files(aces):
    for number, name in enumerate(NAMES):
        Path(f"list{number}").write_text(f"{md5(name)}  {name}\n")
    words = "validate-delivery d -r --json --manifest list0"
    assert aces(words, code=1).codes == {"unlisted-file"}
    assert aces(f"{words} --manifest list1").codes == set()
    write_sequence("d/sh010/a.%d.exr", [1], owner="other", **AP0)
    write_list("")
    assert aces(f"{words} --manifest list", code=1).codes == {"checksum"}


@pytest.mark.parametrize("in_each_shot", [False, True])
def test_a_list_for_each_shot_covers_the_delivery_and_misses_a_lost_shot(aces, in_each_shot):
    write_sequence("d/sh020/b.%d.exr", [1, 2], **AP0)
    lists = []
    for shot in ("sh010", "sh020"):
        start, path = (Path("d", shot), f"d/{shot}/sums") if in_each_shot else (Path("d"), f"{shot}.md5")
        frames = sorted(Path("d", shot).glob("*.exr"))
        lines = [f"{md5(one.relative_to('d'))}  {one.relative_to(start).as_posix()}\n" for one in frames]
        Path(path).write_text("".join(lines))
        lists += ["--manifest", path]
    for given in ("d", "d/sh010", "d/sh010 d/sh020", "d/*/*.exr"):
        assert aces(f"validate-delivery {given} -r --json", *lists).codes == set()
    Path("d/stray.txt").write_text("new")
    assert aces("validate-delivery d -r --json", *lists, code=1).codes == {"unlisted-file"}
    for frame in frames:
        frame.unlink()
    assert aces("validate-delivery d/*/*.exr --json", *lists, code=1).codes == {"missing-file"}


def test_an_empty_value_does_not_turn_verifying_off(refuses):
    refuses(2, ["validate-delivery d -r --manifest", ""], "--manifest is empty")


def test_blake2_of_256_bits(aces):
    digests = (hashlib.blake2b(Path("d", name).read_bytes(), digest_size=32).hexdigest() for name in NAMES)
    Path("list.b2").write_text("".join(f"{digest}  {name}\n" for digest, name in zip(digests, NAMES)))
    assert aces(f"{CHECK}.b2").codes == set()


@pytest.mark.parametrize("given", ["d/sh010/a.%d.exr", "d/*/a.%d.exr"])
def test_a_pattern_misses_a_lost_frame_that_is_listed_in_other_capitals(aces, given):
    write_list("")
    with open("list", "a") as stream:
        stream.write(f"{md5(NAMES[0])}  sh010/A.3.EXR\n")
    assert aces(f"validate-delivery {given} --json --manifest list", code=1).codes == {"missing-file"}


def test_a_wildcard_is_not_taken_for_a_list(aces):
    assert "not expanded" in aces("validate-delivery d -r --manifest *.md5", code=1).out


@pytest.mark.skipif(not WINDOWS, reason="only Windows marks long paths")
def test_the_mark_of_a_long_path_is_no_wildcard(aces):
    aces("manifest d")
    os.remove("d/sh010/a.2.exr")
    typed = "\\\\?\\" + os.path.abspath("d/sh010/*.exr")
    assert aces("validate-delivery --json --verify", typed, code=1).codes == {"missing-file"}
