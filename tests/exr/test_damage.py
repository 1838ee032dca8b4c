"""Files that are empty, cut, damaged or absurd get one line, and never an output."""

import json
import os
import struct
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from aces_cli.exr import limits
from tests import support
from tests.corpus import write_corpus
from tests.support import AP0, command, offsets, picture, table_start, write


def patched(data, at, new):
    return data[:at] + new + data[at + len(new) :]


def after(data, marker):
    return data.index(marker) + len(marker) + 4


def window(*box):
    return lambda d: patched(d, after(d, b"dataWindow\0box2i\0"), struct.pack("<4i", *box))


def with_channels(count):
    entries = b"".join(b"c%d\0%s" % (n, struct.pack("<4i", 1, 0, 1, 1)) for n in range(count)) + b"\0"
    return lambda d: (
        d[: table_start(d) - 1] + support.attribute_bytes(b"channels", b"chlist", entries) + b"\0" * 99
    )


FAULTS = {
    "empty": (lambda d: b"", "empty"),
    "not exr": (lambda d: b"\x89PNG\r\n\x1a\n" + d, "PNG"),
    "cut in the magic": (lambda d: d[:3], "ends inside its header"),
    "cut in the header": (lambda d: d[:60], "ends inside its header"),
    "cut in the table": (lambda d: d[: table_start(d) + 9], "offset table"),
    "cut in a chunk": (lambda d: d[: offsets(d)[2] + 30], "ends inside chunk 3 of 4"),
    "cut between chunks": (lambda d: d[: offsets(d)[2]], "ends before chunk 3 of 4"),
    "one byte short": (lambda d: d[:-1], "ends inside chunk 4 of 4"),
    "unfinished": (lambda d: patched(d, table_start(d), bytes(32)), "unfinished"),
    "newer version": (lambda d: patched(d, 4, b"\3"), "version"),
    "newer codec": (lambda d: patched(d, after(d, b"compression\0compression\0"), b"\x63"), "method 99"),
    "inside out": (window(5, 5, 0, 0), "empty"),
    "too wide": (window(0, 0, limits.SIDE, 63), "limit"),
    "more than it holds": (window(0, 0, 999_999, 63), "chunk 4 of 4"),
    "more rows than it holds": (window(0, 0, 23, 999_999), "offset table"),
    "too many channels": (with_channels(limits.CHANNELS + 1), "limit"),
    "too many attributes": (lambda d: d[:8] + b"a\0b\0\0\0\0\0" * (limits.ATTRIBUTES + 1) + d[8:], "limit"),
    "huge attribute": (lambda d: d[:8] + b"a\0string\0\xff\xff\xff\x7f" + d[8:], "ends inside its header"),
    "short float": (lambda d: d[:8] + b"a\0float\0\1\0\0\0x" + d[8:], "not a valid 'float'"),
}
CHUNK_FAULTS = {
    "swapped offsets": (
        lambda d: patched(d, table_start(d), struct.pack("<2Q", *offsets(d)[1::-1])),
        "not where",
    ),
    "negative size": (lambda d: patched(d, offsets(d)[1] + 4, b"\xff" * 4), "chunk 2 of 4"),
    "shrunken size": (lambda d: patched(d, offsets(d)[1] + 4, struct.pack("<i", 200)), "damaged"),
    "a hole of zeros": (lambda d: patched(d, offsets(d)[1], bytes(500)), "chunk 2 of 4"),
}


def damaged(change):
    path = write("bad.exr", picture(64, 24).round(1), **AP0)
    path.write_bytes(change(path.read_bytes()))


@pytest.mark.parametrize("fault", [*FAULTS, *CHUNK_FAULTS])
def test_each_fault_is_named_by_every_command(aces, refuses, fault):
    change, cause = (FAULTS | CHUNK_FAULTS)[fault]
    damaged(change)
    for name in ("to-acescg", "to-aces"):  # the second copies chunks without decoding them
        refuses(1, f"{name} bad.exr -o out.exr", "bad.exr", cause)
    (finding,) = aces("validate-range bad.exr --json", code=1).findings
    assert finding["code"] == "unreadable" and cause in finding["message"]
    if fault in FAULTS:
        refuses(1, "info bad.exr", "bad.exr", cause)
    assert os.listdir() == ["bad.exr"]


def test_a_copied_chunk_may_not_run_into_the_next(refuses):
    damaged(lambda d: patched(d, offsets(d)[1] + 4, struct.pack("<i", offsets(d)[2] - offsets(d)[1])))
    refuses(1, "to-aces bad.exr -o out.exr", "runs into the next chunk")


def test_the_limits_on_header_size_parts_and_deep_samples(refuses, monkeypatch):
    with write("big.exr").open("r+b") as stream:
        stream.seek(8)
        stream.write(b"a\0string\0" + struct.pack("<i", limits.HEADER_BYTES))
        stream.truncate(2 * limits.HEADER_BYTES)
    refuses(1, "info big.exr", "header's size", "limit")
    write_corpus(".")
    monkeypatch.setattr(limits, "PARTS", 1)
    refuses(1, "info parts.exr", "number of parts", "limit")
    monkeypatch.setattr(limits, "LEVELS", 2)
    refuses(1, "info mip.exr", "number of levels", "limit")
    monkeypatch.setattr(limits, "DEEP_CHUNK_SAMPLES", 10)
    refuses(1, "to-acescg deep-zips.exr -o out.exr", "samples", "limit")


@pytest.mark.parametrize("codec", support.CODECS)
def test_a_chunk_that_lost_its_end_is_noticed_in_every_codec(aces, refuses, codec):
    rgb = (np.indices((64, 64, 3)).sum(axis=0) // 4).astype("f2")
    data = write("bad.exr", rgb, compression=codec, **AP0).read_bytes()
    at = offsets(data)[0] + 4
    Path("bad.exr").write_bytes(
        patched(data, at, struct.pack("<i", struct.unpack_from("<i", data, at)[0] * 9 // 10))
    )
    refuses(1, "to-acescg bad.exr -o out.exr", "chunk 1 of")
    refuses(1, f"to-aces bad.exr -o out.exr --compression {codec}", "chunk 1 of")


def test_a_dwa_chunk_too_small_for_its_window_never_reaches_the_decoder(refuses, monkeypatch):
    path = write("bad.exr", picture(64, 300), compression="dwab", **AP0)
    path.write_bytes(window(0, 0, 599_999, 63)(path.read_bytes()))
    monkeypatch.delattr("OpenEXR.File")
    refuses(1, "to-acescg bad.exr -o out.exr", "dwab data of chunk 1")


@pytest.mark.parametrize("codec", support.CODECS)
def test_a_black_frame_is_not_too_small_to_be_true(aces, codec):
    write("a.exr", {"Z": np.zeros((256, 8192), "f4"), "Y": np.zeros((256, 8192), "f2")}, compression=codec)
    write("b.exr", np.zeros((256, 8192, 3), "f2"), compression=codec)
    aces("validate-range a.exr b.exr")


def test_the_libraries_are_not_heard():
    """ZIP's complaints go to Python's stdout and C's stderr, and JPEG 2000's to C's stdout."""
    damaged(lambda d: patched(d, offsets(d)[1] + 30, bytes(50)))
    data = write("j2k.exr", np.ones((32, 64, 3), "f2"), compression="htj2k32", **AP0).read_bytes()
    Path("j2k.exr").write_bytes(data.replace(b"\xff\x64", b"\xff\x5e"))  # a marker that it warns about
    direct = subprocess.run(
        [sys.executable, "-c", "import OpenEXR; OpenEXR.File('j2k.exr')"], capture_output=True
    )
    assert b"ojph" in direct.stdout
    result = command("to-acescg", "bad.exr", "-o", "out.exr", "-q", text=True)
    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr.count("\n") == 1 and "bad.exr: the zip data of chunk 1" in result.stderr
    checked = command(
        "validate-range", "bad.exr", "j2k.exr", "--json", env={**os.environ, "PYTHONUNBUFFERED": "1"}
    )
    assert len(json.loads(checked.stdout)["files"]) == 2 and not checked.stderr


@support.posix_only("Windows keeps no named pipes in folders")
def test_a_named_pipe_and_a_broken_link_do_not_hang(refuses):
    os.mkfifo("pipe.exr")
    refuses(1, "info pipe.exr", "not a regular file")
    os.symlink("nowhere", "link.exr")
    refuses(1, "info link.exr", "link.exr", "no such file")


@pytest.mark.parametrize("seed", range(1 if support.WINE else 4))
def test_seeded_damage_never_gives_a_traceback_or_a_broken_output(aces, seed):
    rng = np.random.default_rng(seed)
    Path("bad").mkdir()
    for path in write_corpus("good"):
        data = path.read_bytes()
        for n in range(12):
            reach = (min(len(data), 700), len(data))[n % 2]
            at, size = int(rng.integers(reach)), int(rng.choice([1, 1, 4, 8, 60]))
            noise = (rng.bytes(size), bytes(size), b"\xff" * size)[n % 3]
            Path(f"bad/{path.stem}-{n}x.exr").write_bytes(data[:at] if n == 11 else patched(data, at, noise))
    for words in ("to-acescg bad -o out", "validate-delivery bad", "info bad", "preview bad -o png --faults"):
        result = command(*words.split(), "-j", "2", text=True)
        said = result.stdout + result.stderr
        assert result.returncode == 1
        assert not any(word in said for word in ("Traceback", "internal error", "worker", "Warning")), said
    written = os.listdir("out")
    assert written and not any(name.endswith(("11x.exr", ".tmp")) for name in written)
    for file in json.loads(command("validate-range", "out", "--json").stdout)["files"]:
        if any(finding["code"] == "unreadable" for finding in file["findings"]):
            # Only a part without colour, which is copied undecoded, can carry damage over.
            parts = aces("info --json", file["path"]).json["files"][0]["parts"]
            assert any(all(layer["role"] == "data" for layer in part["layers"]) for part in parts)
