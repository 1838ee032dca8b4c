"""On any tree, history and damage, we fail whatever the reference library for ASC MHL fails.

The converse keeps that honest: a tree that is as it was sealed passes, whoever sealed it.
"""

import shutil
from pathlib import Path
from xml.etree import ElementTree

from hypothesis import assume, example, given
from hypothesis import strategies as st

from tests.laws.tools import empty_folder, law
from tests.support import AP0, WINE, ascmhl, picture, write

FOLDERS = ["", "sh010", "sh020", "sh010/sub", "shots", "shots/sub"]
NAMES = ["look.cc", "a.txt", "caf\xe9 & b.txt", "plate.1001.exr"]
PATTERNS = ["*.cc", "a.txt", "shots/*.txt", "sub/", "/look.cc", "sub/*.cc", "**/sub/a.txt", "sh020"]
VERIFY = "validate-delivery d -r --verify --headers-only --json -j 1"
FAULTS = {"checksum", "missing-file", "unlisted-file", "missing-history", "bad-manifest", "no-manifest"}

places = st.tuples(st.sampled_from(FOLDERS), st.sampled_from(NAMES))
# The options of the reference's `create`, or None where we seal.
sealers = st.none() | st.builds(
    lambda patterns, algorithm, more: [*(f"--ignore={one}" for one in patterns), "-h", algorithm, *more],
    st.lists(st.sampled_from(PATTERNS), max_size=2, unique=True),
    st.sampled_from(["xxh64", "xxh128", "md5", "c4"]),
    st.sampled_from([[], ["--no_directory_hashes"]]),
)
# A file arrives, and its folder is sealed.
generations = st.lists(st.tuples(places, sealers), max_size=3)
damages = st.tuples(st.sampled_from(["change", "delete", "rename", "add", "empty"]), st.integers(0, 999))


def put(folder, name):
    path = Path("d", folder, name)
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix == ".exr":
        write(path, picture(2, 2), **AP0)
    else:
        path.write_bytes(path.as_posix().encode())


def spoil(how, target):
    """`target` is a path, or a number that picks any file or folder, those of the histories among them."""
    paths = sorted(path for path in Path("d").rglob("*") if path != Path("d/ascmhl"))
    path = Path(target) if isinstance(target, str) else paths[target % len(paths)]
    if how == "rename":
        path.rename(path.with_name(f"moved-{path.name}"))
    elif how == "add":
        for name in NAMES[:2]:
            if not (new := (path if path.is_dir() else path.parent) / name).exists():
                new.write_bytes(b"new")
    elif path.is_dir():
        shutil.rmtree(path)
        if how != "delete":
            path.mkdir()
    elif how == "delete":
        path.unlink()
    else:
        path.write_bytes(path.read_bytes() + b"\n" if how == "change" else b"")


def files_listed(root):
    return {
        manifest.parent.parent / entry.text
        for manifest in root.rglob("ascmhl/*.mhl")
        for entry in ElementTree.parse(manifest).iterfind(".//{*}hash/{*}path")
    }


def verdicts(patterns):
    """Whether the reference refuses to seal the tree again, and whether it finds fault with it at all.

    Its `verify` knows no nested history's patterns and misreads those with a slash, so where there are
    patterns the judge is `create`, on a copy: it verifies too, and lists any file that is new.
    """
    shutil.rmtree("copy", ignore_errors=True)
    shutil.copytree("d", "copy")
    if ascmhl("create", "copy", "-h", "xxh64") != 0:
        return True, True
    if not patterns:
        return False, ascmhl("verify", "d") != 0
    before, after = ({path.relative_to(root) for path in files_listed(Path(root))} for root in ("d", "copy"))
    return False, before != after


TWO_SHOTS = [("sh010", "look.cc"), ("sh020", "look.cc"), ("shots/sub", "a.txt")]


@law(4 if WINE else 40)  # Wine is slow to open files
@given(files=st.lists(places, max_size=8), earlier=generations, last=sealers, damage=damages)
@example(TWO_SHOTS, [(TWO_SHOTS[0], []), (TWO_SHOTS[1], [])], [], ("delete", "d/sh020"))
@example(TWO_SHOTS, [(TWO_SHOTS[0], ["-i", "*.cc"]), (TWO_SHOTS[1], [])], [], ("change", "d/sh020/look.cc"))
@example(TWO_SHOTS, [], ["-i", "shots/*.txt"], ("change", "d/shots/sub/a.txt"))
@example(TWO_SHOTS, [], [], ("delete", "d/empty"))
def test_we_fail_whatever_the_reference_fails(aces, files, earlier, last, damage):
    with empty_folder():
        Path("d/empty").mkdir(parents=True)
        for place in files:
            put(*place)
        history = [*earlier, (("", "plate.1001.exr"), last)]
        for (folder, name), options in history:
            put(folder, name)
            if options is None:
                assume(
                    "no files to list"
                    not in (sealed := aces("manifest -j 1", Path("d", folder), code=None)).err
                )
                assert sealed.code == 0, sealed
            else:
                assume(ascmhl("create", Path("d", folder), *options) == 0)
        patterns = any(word.startswith(("--ignore", "-i")) for _, words in history for word in words or ())
        assert not FAULTS & aces(VERIFY).codes
        if not patterns:
            assert verdicts(patterns) == (False, False)
        else:
            assume(verdicts(patterns) == (False, False))

        spoil(*damage)
        refused, faulty = verdicts(patterns)
        result = aces(VERIFY, code=None)
        if faulty:
            assert result.code == 2 or (result.code == 1 and FAULTS & result.codes), result
        if refused:
            assert aces("manifest d -j 1", code=None).code != 0
