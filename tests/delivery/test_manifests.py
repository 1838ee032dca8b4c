"""ASC MHL histories and checksum lists, against the schemas and other programs' output."""

import os
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
import xmlschema
import xxhash

from aces_cli import write_manifest
from tests.support import AP0, command, write_sequence

VERIFY = "validate-delivery d -r --json --verify"


@pytest.fixture(autouse=True)
def delivery(workdir):
    write_sequence("d/sh 1/a.%d.exr", [1, 2], **AP0)
    Path("d/caf\xe9 & <notes>.txt").write_text("notes")
    Path("d/empty").mkdir()


def generations(folder="d"):
    return sorted(Path(folder, "ascmhl").glob("*.mhl"))


def root_hashes(path):
    return [x.text for x in ElementTree.parse(path).findall(".//{*}roothash//{*}xxh64")]


def test_our_history_passes_the_schemas(aces, public):
    aces("manifest d")
    write_sequence("d/b.%d.exr", [1], **AP0)
    aces("manifest d")
    assert len(generations()) == 2
    for path in generations():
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
    assert listed == {str(p.relative_to("d")): xxhash.xxh64_hexdigest(p.read_bytes()) for p in files}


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
    Path("d/caf\xe9 & <notes>.txt").unlink()
    assert aces("validate-delivery --verify --json", "d/sh 1").codes == set()
    assert aces(VERIFY, code=1).codes == {"missing-file"}


def test_a_nested_history_counts(aces):
    aces("manifest", "d/sh 1")
    write_sequence("d/sh 1/a.%d.exr", [2], owner="other", **AP0)
    assert "checksum" in aces(VERIFY, code=1).codes
    aces("manifest d", code=1)


def test_a_link_out_of_the_folder_is_not_followed(aces):
    Path("secret").write_text("x")
    Path("d/link").symlink_to("../secret")
    assert "outside-folder" in aces("manifest d", code=1).err and not generations()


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

    Path("d/caf\xe9 & <notes>.txt").unlink()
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
