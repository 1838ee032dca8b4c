"""Media Hash Lists: version 1, and the generations and chain of ASC MHL version 2."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from aces_cli import __version__
from aces_cli.errors import UsageError
from aces_cli.formats.checksums import Listed, digest_of
from aces_cli.formats.xmlfile import attribute, children, descendants, local, parse_xml, text_of
from aces_cli.text import shortened

FOLDER, CHAIN = "ascmhl", "ascmhl_chain.xml"
IGNORED = (".DS_Store", FOLDER, f"{FOLDER}/")
ALGORITHM = "xxh64"

# By an element's name. Version 1's xxhash64 is byte-reversed, and its xxhash is XXH32 in decimal.
_ALGORITHMS = {name: name for name in ("xxh64", "xxh3", "xxh128", "md5", "sha1", "c4")}
_ALGORITHMS |= {"xxhash64be": "xxh64", "xxhash64": "xxh64", "xxhash": "xxh32"}


class Generation(NamedTuple):
    listed: list[Listed]
    ignored: list[str]
    renamed: list[str]
    """The former paths of files that have moved."""


class Link(NamedTuple):
    number: int
    name: str
    c4: str


def parse_generation(text: str) -> Generation:
    root = parse_xml(text)
    if local(root.tag) != "hashlist":
        raise UsageError(
            f"its root element <{shortened(root.tag)}> is not a hash list's", "give an MHL or a checksum list"
        )
    found = Generation([], [(pattern.text or "").strip() for pattern in descendants(root, "pattern")], [])
    for element in descendants(root, "hash"):
        path = next((child.text or "" for child in children(element, "path", "file")), "")
        path = path.strip() if "\n" in path else path
        hashes = [child for name in _ALGORITHMS for child in children(element, name)]
        if not (path and hashes):
            raise UsageError(
                f"the entry {shortened(path)!r} lacks a path, or a hash that we know", "make it again"
            )
        found.renamed.extend(filter(None, [text_of(element, "previouspath")]))
        found.listed.extend([_listed(path, x) for x in hashes if attribute(x, "action") != "failed"][:1])
    return found


def _listed(path: str, element: Element) -> Listed:
    name, digest = local(element.tag), (element.text or "").strip()
    if name == "xxhash" and re.fullmatch(r"[0-9]{1,10}", digest):
        digest = f"{int(digest):08x}"
    elif name == "xxhash64" and re.fullmatch(r"[0-9A-Fa-f]{1,16}", digest):
        digest = bytes.fromhex(digest.zfill(16))[::-1].hex()
    return Listed(path, _ALGORITHMS[name], digest if name == "c4" else digest.lower())


def parse_chain(text: str) -> list[Link]:
    links = []
    for element in children(parse_xml(text), "hashlist"):
        number, name = attribute(element, "sequencenr"), text_of(element, "path")
        if not re.fullmatch(r"[0-9]{1,9}", number) or not name or re.search(r"[/\\]", name):
            raise UsageError(
                f"the link {shortened(name)!r} is not a numbered file beside the chain", "restore the chain"
            )
        links.append(Link(int(number), name, text_of(element, "c4")))
    if not links:
        raise UsageError("it lists no generations", "restore the chain")
    return sorted(links)


class Hashed(NamedTuple):
    size: int
    modified: float
    digests: dict[str, str]


def _document(root: Element) -> bytes:
    indent(root)
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, encoding="unicode").encode() + b"\n"


def _add(parent: Element, tag: str, text: str, **attributes: str) -> None:
    SubElement(parent, tag, attributes).text = text


def _stamp(moment: datetime) -> str:
    return moment.isoformat(timespec="seconds")


def _directory_hashes(files: Mapping[str, Hashed], folders: Sequence[str]) -> Iterator[tuple[str, str, str]]:
    """Each folder, deepest first and the root last, with the hashes of its content and of its structure."""

    def of_all(digests: list[str]) -> str:
        return digest_of(ALGORITHM, b"".join(map(bytes.fromhex, sorted(digests))))

    inside: dict[str, tuple[list[str], list[str]]] = {folder: ([], []) for folder in ("", *folders)}

    def enter(path: str, content: str, structure: str) -> None:
        parent, _, name = path.rpartition("/")
        inside[parent][0].append(content)
        inside[parent][1].append(digest_of(ALGORITHM, name.encode() + bytes.fromhex(structure)))

    for path, file in files.items():
        enter(path, file.digests[ALGORITHM], file.digests[ALGORITHM])
    for folder in sorted(inside, reverse=True):
        content, structure = map(of_all, inside[folder])
        yield folder, content, structure
        if folder:
            enter(folder, content, structure)


def generation_xml(
    files: Mapping[str, Hashed],
    folders: Sequence[str],
    known: Mapping[str, object],
    ignored: Sequence[str],
    host: str,
    now: datetime,
) -> bytes:
    """`known` holds the paths that an earlier generation lists."""
    root = Element("hashlist", version="2.0", xmlns="urn:ASC:MHL:v2.0")
    creator, process = SubElement(root, "creatorinfo"), SubElement(root, "processinfo")
    hashes, date = SubElement(root, "hashes"), _stamp(now)
    _add(creator, "creationdate", date)
    _add(creator, "hostname", host)
    _add(creator, "tool", "aces-cli", version=__version__)
    _add(process, "process", "in-place")
    for path, file in files.items():
        entry = SubElement(hashes, "hash")
        modified = _stamp(datetime.fromtimestamp(max(0, file.modified), UTC))
        _add(entry, "path", path, size=str(file.size), lastmodificationdate=modified)
        for algorithm in sorted(file.digests):  # the schema's order
            action = "verified" if path in known else "original"
            _add(entry, algorithm, file.digests[algorithm], action=action, hashdate=date)
    for folder, *digests in _directory_hashes(files, folders):
        entry = SubElement(hashes, "directoryhash") if folder else SubElement(process, "roothash")
        if folder:
            _add(entry, "path", folder)
        for kind, digest in zip(("content", "structure"), digests):
            _add(SubElement(entry, kind), ALGORITHM, digest, hashdate=date)
    patterns = SubElement(process, "ignore")
    for pattern in ignored:
        _add(patterns, "pattern", pattern)
    return _document(root)


def chain_xml(links: Sequence[Link]) -> bytes:
    root = Element("ascmhldirectory", xmlns="urn:ASC:MHL:DIRECTORY:v2.0")
    for link in links:
        entry = SubElement(root, "hashlist", sequencenr=str(link.number))
        _add(entry, "path", link.name)
        _add(entry, "c4", link.c4)
    return _document(root)
