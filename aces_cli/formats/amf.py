"""ACES Metadata Files (S-2019-001), versions 1 and 2. Real ones fail the schema, so they are read
leniently.
"""

import base64
import os
import re
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from aces_cli.errors import Failure, UsageError, naming
from aces_cli.formats import amf_elements
from aces_cli.formats.cdlfile import NODES, correction_in
from aces_cli.formats.corrections import Correction
from aces_cli.formats.textfile import files_in, read_text
from aces_cli.formats.xmlfile import attribute, children, descendants, local, parse_xml, text_of
from aces_cli.text import shortened, suggestion

_KINDS = {"inputtransform": "input", "looktransform": "look", "outputtransform": "output"}
_HASHES = ("md5", "sha1", "sha224", "sha256", "sha384", "sha512")


class Reference(NamedTuple):
    """How an AMF names a transform."""

    transform_id: str
    file: str
    uuid: str
    digest: str
    algorithm: str

    @classmethod
    def of(cls, element: Element) -> "Reference":
        algorithm = next((attribute(found, "algorithm") for found in children(element, "hash")), "")
        transform_id, file, uuid, digest = (
            text_of(element, name) for name in ("transformid", "file", "uuid", "hash")
        )
        return cls(transform_id, file, uuid, "".join(digest.split()), algorithm)

    @property
    def name(self) -> str:
        return self.transform_id or self.file or self.uuid

    def local_path(self, folder: str) -> str:
        """Nothing is fetched."""
        name = re.sub(r"(?i)^file:(//(localhost)?(?=/))?(/(?=[a-z]:))?", "", self.file).replace("\\", "/")
        if re.match(r"[A-Za-z][\w+.-]+:/|//", name):
            raise UsageError(
                f"{shortened(self.file)} is not a local file", "copy it beside the AMF and name it there"
            )
        paths = [os.path.join(folder, form) for form in (unquote(name), name) if "\0" not in form]
        path = next(filter(os.path.isfile, paths), None)
        if path is None:
            raise UsageError(f"the file {shortened(unquote(name))} is missing", "put it where the AMF says")
        return path

    def verify(self, data: bytes) -> None:
        """The schema has the hash in base 64, and the Academy's examples in hexadecimal."""
        algorithm = self.algorithm.rpartition("#")[2].lower().replace("-", "")
        if self.digest and algorithm not in _HASHES:
            raise UsageError(
                f"the hash of {self.file} is by {shortened(self.algorithm)!r}",
                f"use one of {', '.join(_HASHES)}",
            )
        if self.digest:
            import hashlib  # OpenSSL takes 4 MB, which a conversion without an AMF need not pay

            found = hashlib.new(algorithm, data).digest()
            if self.digest.lower() != found.hex() and self.digest != base64.b64encode(found).decode():
                raise UsageError(
                    f"{self.file} does not have the AMF's {algorithm} hash",
                    "get the file that it was made with",
                )


class Transform(NamedTuple):
    kind: str
    """`input`, `look` or `output`."""
    applied: bool
    description: str
    reference: Reference
    rendering: Reference | None
    """The RRT, or its inverse, where that is named apart."""
    cdl: Correction | None
    cdl_id: str | None
    to_working: Reference | None
    from_working: Reference | None
    problem: Failure | None
    """What in it we do not understand. That matters only if the step is needed."""


class Amf(NamedTuple):
    path: str
    version: str
    clip: Correction
    """The names that its clip goes by."""
    transforms: list[Transform]


def read_amf(path: str) -> Amf:
    with naming(path):
        return parse_amf(read_text(path), path)


def read_amfs(directory: str) -> Iterator[Amf]:
    """One that cannot be read has the problem on its clip, so that it fails only the shot it is named for."""
    for path in files_in(directory, (".amf",)):
        try:
            yield read_amf(path)
        except UsageError as error:
            yield Amf(path, "", Correction([_stem(path)], problem=error.failure), [])


def _stem(path: str) -> str:
    return os.path.splitext(os.path.basename(path))[0]


def parse_amf(text: str, path: str) -> Amf:
    root = parse_xml(text)
    if local(root.tag) != "acesmetadatafile":
        raise UsageError(
            f"its root element <{shortened(root.tag)}> is not an AMF's", "give an ACES Metadata File"
        )
    version = attribute(root, "version")
    if version.partition(".")[0] not in ("", "1", "2"):
        raise UsageError(f"it is an AMF of version {shortened(version)}", "we read versions 1 and 2")
    pipelines = children(root, "pipeline")
    if len(pipelines) != 1:
        raise UsageError(f"it has {len(pipelines)} pipelines", "an AMF has one, and may archive others")
    for element in pipelines[0]:
        if local(element.tag) not in (*_KINDS, "pipelineinfo", "workinglocation"):
            name = element.tag.rpartition("}")[2]
            hint = suggestion(name, [f"{kind}Transform" for kind in _KINDS.values()]) or "remove it"
            raise UsageError(f"<{shortened(name)}> is not a step of a pipeline", hint)
    amf_elements.refuse_stray_steps(root, pipelines[0])
    transforms = [_transform(element) for element in children(pipelines[0], *_KINDS)]
    for kind in ("input", "output"):
        if sum(transform.kind == kind for transform in transforms) > 1:
            raise UsageError(f"it has more than one {kind} transform", "keep one")
    clip = Correction([_stem(path)])
    for element in children(root, "clipid"):
        clip.ids += filter(None, [text_of(element, "clipname")])
        for name in filter(None, (text_of(element, "sequence"), text_of(element, "file"))):
            clip.add_source_file(unquote(name))
    order = list(_KINDS.values())
    return Amf(path, version, clip, sorted(transforms, key=lambda transform: order.index(transform.kind)))


def _transform(element: Element) -> Transform:
    def reference(*names: str) -> Reference | None:
        return next(map(Reference.of, descendants(element, *names)), None)

    applied = attribute(element, "applied").lower()
    if applied not in ("", "true", "false", "1", "0"):
        raise UsageError(f"a transform has applied={shortened(applied)!r}", "write true or false")
    nodes = list(descendants(element, *NODES))
    ids = (
        attribute(found, "ref") or (found.text or "").strip()
        for found in descendants(element, "colorcorrectionref")
    )
    return Transform(
        _KINDS[local(element.tag)],
        applied in ("true", "1"),
        " ".join(text_of(element, "description").split()),
        reference(*amf_elements.DEVICE) or Reference.of(element),
        reference(*amf_elements.RENDERING),
        correction_in(element, nodes) if nodes else None,
        next(ids, None),
        reference(*amf_elements.TO_WORKING),
        reference(*amf_elements.FROM_WORKING),
        amf_elements.problem_in(element),
    )
