"""ASC MHL histories and checksum lists, against the schemas and other programs' output."""

import hashlib
import os
import shutil
import subprocess
from pathlib import Path
from string import ascii_uppercase
from xml.etree import ElementTree

import pytest
import xmlschema
import xxhash

from aces_cli import write_manifest
from tests.support import AP0, WINDOWS, ascmhl, command, posix_only, symlink, write_sequence

VERIFY = "validate-delivery d -r --json --verify"
NOTES = "d/caf\xe9 & notes.txt" if WINDOWS else "d/caf\xe9 & <notes>.txt"


@pytest.fixture(autouse=True)
def delivery(workdir):
    write_sequence("d/sh 1/a.%d.exr", [1, 2], **AP0)
    Path(NOTES).write_text("notes")
    Path("d/empty").mkdir()


def generations(folder="d"):
    return sorted(Path(folder, "ascmhl").glob("*.mhl"))


def root_hashes(path):
    return [x.text for x in ElementTree.parse(path).findall(".//{*}roothash//{*}xxh64")]


def test_our_history_passes_the_schemas(aces, public):
    aces("manifest d")
    write_sequence("d/b.%d.exr", [1], **AP0)
    aces("manifest", "d/sh 1")
    aces("manifest d")
    assert len(generations()) == len(generations("d/sh 1")) == 2
    for path in generations() + generations("d/sh 1"):
        xmlschema.validate(path, public / "mhl" / "ASCMHL.xsd")
    local = {
        "https://raw.githubusercontent.com/ascmitc/mhl/master/xsd/ASCMHL.xsd": str(
            public / "mhl" / "ASCMHL.xsd"
        )
    }
    chain = xmlschema.XMLSchema(public / "mhl" / "ASCMHLDirectory.xsd", uri_mapper=local, allow="local")
    chain.validate("d/ascmhl/ascmhl_chain.xml")


def test_the_reference_implementations_folder_verifies_and_gets_the_same_root_hash(aces, public):
    shutil.copytree(public / "mhl" / "A002R2EC", "card", copy_function=shutil.copyfile)
    for folder, _, _ in os.walk("card"):
        os.chmod(folder, 0o755)
    assert aces("manifest card --json").json["verified"] == 3
    theirs, _, ours = generations("card")
    assert root_hashes(ours) == root_hashes(theirs) != []
    Path("card/Sidecar.txt").write_text("changed")
    assert [x["code"] for x in aces("manifest card --json", code=1).json["findings"]] == ["checksum"]
    assert len(generations("card")) == 3


def test_a_generation_holds_each_files_xxh64():
    write_manifest("d", jobs=2)
    entries = ElementTree.parse(generations()[0]).findall(".//{*}hashes/{*}hash")
    listed = {entry.findtext("{*}path"): entry.findtext("{*}xxh64") for entry in entries}
    files = [path for path in Path("d").rglob("*") if path.is_file() and "ascmhl" not in path.parts]
    assert listed == {p.relative_to("d").as_posix(): xxhash.xxh64_hexdigest(p.read_bytes()) for p in files}


def test_a_failed_write_leaves_the_history_as_it_was(aces, monkeypatch):
    aces("manifest d")
    before = {path: path.read_bytes() for path in Path("d/ascmhl").iterdir()}

    def full(links):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("aces_cli.formats.mhl.chain_xml", full)
    aces("manifest d", code=1)
    assert {path: path.read_bytes() for path in Path("d/ascmhl").iterdir()} == before


def test_one_shot_is_verified_against_the_history_above_it(aces):
    aces("manifest d")
    Path(NOTES).unlink()
    assert aces("validate-delivery --verify --json", "d/sh 1").codes == set()
    assert aces(VERIFY, code=1).codes == {"missing-file"}


def test_a_nested_history_counts(aces):
    aces("manifest", "d/sh 1")
    write_sequence("d/sh 1/a.%d.exr", [2], owner="other", **AP0)
    assert "checksum" in aces(VERIFY, code=1).codes
    aces("manifest d", code=1)


def test_a_link_out_of_the_folder_is_not_followed(aces):
    Path("secret").write_text("x")
    symlink("../secret", "d/link")
    assert "outside-folder" in aces("manifest d", code=1).err and not generations()


@posix_only("the lists are made by a POSIX shell, and hold a name with a backslash")
@pytest.mark.parametrize("tool", ["md5sum", "sha256sum", "sha1sum -b", "sha256sum --tag"])
@pytest.mark.parametrize(
    "script", ["cd d; find . -type f -exec %s {} + > ../sums", "find d -type f -exec %s {} + > sums"]
)
def test_lists_that_coreutils_write(aces, tool, script):
    if not shutil.which(tool.split()[0]):
        pytest.skip(f"{tool} is not installed")
    Path("d/back\\slash").write_text("x")
    subprocess.run(script % tool, shell=True, check=True)
    words = "validate-delivery d -r --json --manifest sums"
    assert aces(words).codes == set()
    Path("d/back\\slash").write_text("y")
    assert aces(words, code=1).codes == {"checksum"}


@pytest.mark.parametrize("tag", ["xxhash64be", "xxhash64"])
def test_mhl_version_1(aces, tag):
    def entry(path):
        digest = xxhash.xxh64_digest(path.read_bytes())[:: 1 if tag.endswith("be") else -1]
        return f"<hash><file>sh 1\\{path.name}</file><{tag}>{digest.hex()}</{tag}></hash>"

    Path(NOTES).unlink()
    entries = "".join(map(entry, Path("d/sh 1").iterdir()))
    Path("d/d.mhl").write_text(f'<hashlist version="1.1">{entries}</hashlist>')
    words = "validate-delivery d -r --json --manifest d/d.mhl"
    assert aces(words).codes == set()
    write_sequence("d/sh 1/a.%d.exr", [2], owner="other", **AP0)
    assert aces(words, code=1).codes == {"checksum"}


def test_an_accented_name_verifies_in_an_ascii_locale(aces):
    aces("manifest d")
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert command(*VERIFY.split(), env=os.environ | locale).returncode == 0


@pytest.mark.parametrize("nested", [False, True])
def test_the_reference_accepts_our_history_with_its_directory_hashes(aces, nested):
    if nested:
        assert ascmhl("create", "d/sh 1", "-h", "xxh64") == 0
    aces("manifest d")
    assert ascmhl("verify", "d") == ascmhl("verify", "d", "-dh") == 0
    Path("d/sh 1/new.txt").write_text("new")
    aces("manifest d")
    assert ascmhl("verify", "d") == ascmhl("create", "d") == 0


def test_a_stop_while_sealing_leaves_a_sound_history(aces, monkeypatch):
    aces("manifest d")
    replace = os.replace

    def replace_and_stop(*paths):
        replace(*paths)
        if paths[1].endswith(".xml"):
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", replace_and_stop)
        aces("manifest d", code=130)
    assert aces(VERIFY).codes == set()


@pytest.mark.parametrize("given", ["D/SH 1", "d/SH 1/a.%d.exr", "D/sh 1/A.2.EXR", "D"])
@pytest.mark.parametrize("option", ["--verify", "--manifest=D/SUMS.MD5"])
def test_a_changed_frame_is_found_however_its_path_is_typed(aces, any_case, given, option):
    files = [path for path in Path("d").rglob("*") if path.is_file()]
    lines = (f"{hashlib.md5(p.read_bytes()).hexdigest()}  {p.relative_to('d')}\n" for p in files)
    Path("d/sums.md5").write_text("".join(lines), encoding="utf-8")
    aces("manifest d")
    assert aces("validate-delivery -r --json", given, option).codes == set()
    write_sequence("d/sh 1/a.%d.exr", [2], owner="other", **AP0)
    result = aces("validate-delivery -r --json", given, option, code=1)
    assert [[x["code"] for x in file["findings"]] for file in result.json["files"]][-1] == ["checksum"]


@pytest.mark.skipif(not WINDOWS, reason="only Windows has drives")
def test_a_pattern_on_another_drive_is_verified(aces, monkeypatch, tmp_path):
    aces("manifest d")
    others = [f"{c}:\\" for c in ascii_uppercase if f"{c}:" != tmp_path.drive and os.path.isdir(f"{c}:\\")]
    if not others:
        pytest.skip("this machine has one drive")
    monkeypatch.chdir(others[0])
    pattern = tmp_path / "d" / "sh 1" / "a.%d.exr"
    assert aces("validate-delivery --json --verify", pattern).codes == set()
    write_sequence(f"{tmp_path}/d/sh 1/a.%d.exr", [2], owner="other", **AP0)
    assert aces("validate-delivery --json --verify", pattern, code=1).codes == {"checksum"}


def test_a_shot_is_verified_through_a_link_to_it(aces):
    aces("manifest d")
    symlink("d/sh 1", "latest")
    assert aces("validate-delivery latest --json --verify").codes == set()
    write_sequence("d/sh 1/a.%d.exr", [2], owner="other", **AP0)
    assert aces("validate-delivery latest --json --verify", code=1).codes == {"checksum"}


def test_a_folder_whose_accents_were_split_still_misses_its_frame(aces):
    write_sequence("e/caf\xe9/a.%d.exr", [1, 2, 3], **AP0)
    aces("manifest e")
    os.rename("e/caf\xe9", "e/cafe\u0301")
    assert aces("validate-delivery e/cafe\u0301 --json --verify").codes <= {"unsafe-name"}
    os.remove("e/cafe\u0301/a.3.exr")
    assert "missing-file" in aces("validate-delivery e/cafe\u0301 --json --verify", code=1).codes


def test_a_name_whose_capitals_changed_is_verified_but_not_sealed_a_second_time(aces, any_case):
    aces("manifest d")
    os.rename("d/sh 1", "aside")  # Wine takes a change of capitals alone for no change
    os.rename("aside", "d/SH 1")
    assert aces(VERIFY).codes == {"unsafe-name"}
    assert "rename it back" in aces("manifest d", code=1).err
    write_sequence("d/sh 1/a.%d.exr", [2], owner="other", **AP0)
    assert "checksum" in aces(VERIFY, code=1).codes
