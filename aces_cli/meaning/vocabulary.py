"""The lists of names that lie beside this module."""

import os
from functools import cache


def squashed(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    return "".join(filter(str.isalnum, name)).lower()


@cache
def sections(file_name: str) -> dict[str, list[str]]:
    """The names under each [heading] of a file."""
    found: dict[str, list[str]] = {}
    with open(os.path.join(os.path.dirname(__file__), file_name), encoding="utf-8") as lines:
        for line in map(str.strip, lines):
            if line.startswith("["):
                names = found[line[1:-1]] = []
            elif line and not line.startswith("#"):
                names += line.split(", ")
    return found
