"""Media Hash Lists: version 1, and the generations and chain of ASC MHL version 2."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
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


class Reference(NamedTuple):
    """To a generation of a nested history."""

    path: str
    c4: str


class Generation(NamedTuple):
    listed: list[Listed]
    folders: list[str]
    ignored: list[str]
    renamed: dict[str, str]
    """The new paths of files and folders that have moved, by their former ones."""
    references: list[Reference]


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
    found = only_files([])
    found.ignored.extend((pattern.text or "").strip() for pattern in descendants(root, "pattern"))
    for element in descendants(root, "hash", "directoryhash", "hashlistreference"):
        path, kind = _path_in(element, "path", "file"), local(element.tag)
        if not path:
            raise UsageError("one of its entries lacks a path", "make it again")
        if former := _path_in(element, "previouspath"):
            found.renamed[former] = path
        if kind == "hash":
            found.listed.extend(_entries(path, element))
        elif kind == "directoryhash":
            found.folders.append(path)
        else:
            found.references.append(Reference(path, text_of(element, "c4")))
    return found


def only_files(listed: list[Listed]) -> Generation:
    return Generation(listed, [], [], {}, [])


def _path_in(element: Element, *names: str) -> str:
    """A name may start or end with a space, so only the layout of a path on its own line is removed."""
    path = next((child.text or "" for child in children(element, *names)), "")
    return path.strip() if "\n" in path else path


def _entries(path: str, element: Element) -> list[Listed]:
    """The quickest checksum of one file, or none if the generation only records that the file failed."""
    hashes = [child for name in _ALGORITHMS for child in children(element, name)]
    if hashes:
        return [_listed(path, child) for child in hashes if attribute(child, "action") != "failed"][:1]
    if not children(element, "null"):
        raise UsageError(f"the entry {shortened(path)!r} lacks a hash that we know", "make it again")
    size = text_of(element, "size")
    return [Listed(path, "", "", int(size) if re.fullmatch(r"[0-9]{1,19}", size) else None)]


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


class FolderHashes(NamedTuple):
    content: str
    structure: str


def folder_hashes(files: Mapping[str, Hashed], folders: Sequence[str]) -> dict[str, FolderHashes]:
    """Of each folder, deepest first, and last of the root, whose path is empty."""

    def of_all(digests: Iterable[str]) -> str:
        return digest_of(ALGORITHM, b"".join(map(bytes.fromhex, sorted(digests))))

    inside: dict[str, list[FolderHashes]] = {folder: [] for folder in ("", *folders)}

    def enter(path: str, hashes: FolderHashes) -> None:
        parent, _, name = path.rpartition("/")
        named = digest_of(ALGORITHM, name.encode() + bytes.fromhex(hashes.structure))
        inside[parent].append(FolderHashes(hashes.content, named))

    for path, file in files.items():
        enter(path, FolderHashes(file.digests[ALGORITHM], file.digests[ALGORITHM]))
    found = {}
    for folder in sorted(inside, reverse=True):
        found[folder] = FolderHashes(
            of_all(child.content for child in inside[folder]),
            of_all(child.structure for child in inside[folder]),
        )
        if folder:
            enter(folder, found[folder])
    return found


class Contents(NamedTuple):
    """What a new generation records."""

    files: Mapping[str, Hashed]
    known: Collection[str]
    """The files that an earlier generation lists."""
    folders: Mapping[str, FolderHashes]
    ignored: Sequence[str]
    references: Sequence[Reference]


def generation_xml(contents: Contents, host: str, now: datetime) -> bytes:
    root = Element("hashlist", version="2.0", xmlns="urn:ASC:MHL:v2.0")
    creator, process = SubElement(root, "creatorinfo"), SubElement(root, "processinfo")
    hashes, references, date = Element("hashes"), Element("references"), _stamp(now)
    _add(creator, "creationdate", date)
    _add(creator, "hostname", host)
    _add(creator, "tool", "aces-cli", version=__version__)
    _add(process, "process", "in-place")
    for path, file in contents.files.items():
        entry = SubElement(hashes, "hash")
        modified = _stamp(datetime.fromtimestamp(max(0, file.modified), UTC))
        _add(entry, "path", path, size=str(file.size), lastmodificationdate=modified)
        for algorithm in sorted(file.digests):  # the schema's order
            action = "verified" if path in contents.known else "original"
            _add(entry, algorithm, file.digests[algorithm], action=action, hashdate=date)
    for folder, found in contents.folders.items():
        entry = SubElement(hashes, "directoryhash") if folder else SubElement(process, "roothash")
        if folder:
            _add(entry, "path", folder)
        _add(SubElement(entry, "content"), ALGORITHM, found.content, hashdate=date)
        _add(SubElement(entry, "structure"), ALGORITHM, found.structure, hashdate=date)
    patterns = SubElement(process, "ignore")
    for pattern in contents.ignored:
        _add(patterns, "pattern", pattern)
    for reference in contents.references:
        entry = SubElement(references, "hashlistreference")
        _add(entry, "path", reference.path)
        _add(entry, "c4", reference.c4)
    root.extend(section for section in (hashes, references) if len(section))  # the schema has no empty ones
    return _document(root)


def chain_xml(links: Sequence[Link]) -> bytes:
    root = Element("ascmhldirectory", xmlns="urn:ASC:MHL:DIRECTORY:v2.0")
    for link in links:
        entry = SubElement(root, "hashlist", sequencenr=str(link.number))
        _add(entry, "path", link.name)
        _add(entry, "c4", link.c4)
    return _document(root)
