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
_GNU = re.compile(r"(?P<digest>[0-9A-Fa-f]+)(?: [ *]|[ \t]+\*?)(?P<path>.+)")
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


def parse_sums(text: str) -> list[Listed]:
    listed = []
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        if not line or line[0] in "#;":
            continue
        match = _BSD.fullmatch(line.removeprefix("\\")) or _GNU.fullmatch(line.removeprefix("\\"))
        algorithm = _BY_LENGTH.get(len(match["digest"])) if match else None
        named = match.groupdict().get("name", algorithm) if match else None
        if (
            not (match and algorithm and named)
            or named.lower().replace("sha2-", "sha").replace("-", "") != algorithm
        ):
            raise UsageError(
                f"line {number} is not a checksum and a file ({shortened(line)!r})", "correct or remove it"
            )
        path = match["path"]
        if line.startswith("\\"):  # md5sum's mark of a name with escapes
            path = re.sub(r"\\(.)", lambda escape: {"n": "\n", "r": "\r"}.get(escape[1], escape[1]), path)
        listed.append(Listed(path, algorithm, match["digest"].lower()))
    return listed
