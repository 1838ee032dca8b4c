"""Hashes by name, and the lists of them that md5sum and its kin write."""

import hashlib
import re
from typing import Any, NamedTuple

import xxhash

from aces_cli.errors import UsageError
from aces_cli.text import shortened

MAX_BYTES = 256 << 20

_BASE_58 = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz"
_BY_LENGTH = {16: "xxh64", 32: "md5", 40: "sha1", 56: "sha224", 64: "sha256", 96: "sha384", 128: "sha512"}
# Each has the length of a commoner one, and a mark by which a list's name can give it away.
_BLAKE2 = r"b2sum|\.b2$|blake2"
_RARER = {
    "blake2b": (128, _BLAKE2),
    "blake2b256": (64, _BLAKE2),
    "xxh128": (32, r"xxh128"),
    "xxh3": (16, r"xxh3"),
}
_GNU = re.compile(r"(?:(?P<name>XXH3)_)?(?P<digest>[0-9A-Fa-f]+)(?: [ *]|[ \t]+\*?)(?P<path>.+)")
_BSD = re.compile(r"(?P<name>[\w-]+) ?\((?P<path>.+)\) ?= ?(?P<digest>[0-9A-Fa-f]+)")


class Listed(NamedTuple):
    path: str
    """As the manifest gives it."""
    algorithm: str
    """Empty where the manifest holds no checksum."""
    digest: str
    size: int | None = None
    """Kept only where there is no checksum."""


def hasher(algorithm: str) -> Any:
    if algorithm == "blake2b256":
        return hashlib.blake2b(digest_size=32)
    if not algorithm.startswith("xxh"):
        return hashlib.new("sha512" if algorithm == "c4" else algorithm, usedforsecurity=False)
    return {"xxh32": xxhash.xxh32, "xxh64": xxhash.xxh64, "xxh3": xxhash.xxh3_64, "xxh128": xxhash.xxh3_128}[
        algorithm
    ]()


def spelt(algorithm: str, digest: bytes) -> str:
    """A C4 ID is SHA-512 in base 58."""
    if algorithm != "c4":
        return digest.hex()
    number = int.from_bytes(digest, "big")
    return "c4" + "".join(_BASE_58[number // 58**place % 58] for place in reversed(range(88)))


def digest_of(algorithm: str, data: bytes) -> str:
    running = hasher(algorithm)
    running.update(data)
    return spelt(algorithm, running.digest())


def parse_sums(text: str, file_name: str = "") -> list[Listed]:
    """A line that does not name its algorithm has the one that the file's name and its length suggest."""
    by_length = _BY_LENGTH | {
        length: algorithm
        for algorithm, (length, hint) in _RARER.items()
        if re.search(hint, file_name.lower())
    }
    listed = []
    for number, line in enumerate(text.split("\n"), 1):
        line = line.lstrip()
        if not line or line[0] in "#;":
            continue
        entry = _entry(line.removeprefix("\\"), by_length)
        if entry is None:
            raise UsageError(
                f"line {number} is not a checksum and a file ({shortened(line.rstrip())!r})",
                "correct or remove it",
            )
        if line.startswith("\\"):  # md5sum's mark of a name with escapes
            path = re.sub(
                r"\\(.)", lambda escape: {"n": "\n", "r": "\r"}.get(escape[1], escape[1]), entry.path
            )
            entry = entry._replace(path=path)
        listed.append(entry)
    return listed


def _entry(line: str, by_length: dict[int, str]) -> Listed | None:
    match = _BSD.fullmatch(line.rstrip()) or _GNU.fullmatch(line)
    if not match or not match["path"].strip():
        return None
    digest = match["digest"].lower()
    if not match["name"]:
        return Listed(match["path"], by_length[len(digest)], digest) if len(digest) in by_length else None
    name = match["name"].lower().replace("sha2-", "sha").replace("-", "").replace("blake2b512", "blake2b")
    fits = _BY_LENGTH.get(len(digest)) == name or (name in _RARER and _RARER[name][0] == len(digest))
    return Listed(match["path"], name, digest) if fits else None
