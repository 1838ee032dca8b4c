"""What may stand where in an AMF, so that nothing which could change the picture is passed over."""

import re
from xml.etree.ElementTree import Element

from aces_cli.errors import Failure, UsageError
from aces_cli.formats.cdlfile import NODES
from aces_cli.formats.xmlfile import descendants, local
from aces_cli.text import shortened

RENDERING = ("referencerenderingtransform", "inversereferencerenderingtransform")
DEVICE = ("outputdevicetransform", "inverseoutputdevicetransform", "inverseoutputtransform")
# Version 2's names, then version 1's.
TO_WORKING = ("tocdlworkingspace", "tolooktransformworkingspace")
FROM_WORKING = ("fromcdlworkingspace", "fromlooktransformworkingspace")
_WORKING = ("cdlworkingspace", "looktransformworkingspace")

_REFERENCE = ("transformid", "file", "uuid", "hash")
_CDL = (*NODES, "colorcorrection", "colorcorrectionref")
_CONTENTS = {
    "inputtransform": (*_REFERENCE, *(name for name in (*RENDERING, *DEVICE) if name.startswith("inverse"))),
    "outputtransform": (*_REFERENCE, "referencerenderingtransform", "outputdevicetransform"),
    "looktransform": (*_REFERENCE, *_WORKING, *TO_WORKING, *FROM_WORKING, *_CDL),
    "colorcorrection": NODES,
    **dict.fromkeys(_WORKING, (*TO_WORKING, *FROM_WORKING)),
    **dict.fromkeys((*RENDERING, *DEVICE, *TO_WORKING, *FROM_WORKING), _REFERENCE),
}
_REMARK = re.compile(r".*description|comments?|notes?|name|author|datetime|mediaref")
_HARMLESS_ATTRIBUTES = ("applied", "id", "name", "description", "type", "schemalocation")
_STEPS = ("inputtransform", "looktransform", "outputtransform", "transformid", *NODES)


def _spelt(name: str) -> str:
    return shortened(name.rpartition("}")[2])


def problem_in(element: Element) -> Failure | None:
    """The first thing in a step that we would not apply."""
    allowed = _CONTENTS.get(local(element.tag))
    if allowed is None:  # a value, or a CDL's node, which has its own reader
        return None
    remedy = "remove it if it does not change the picture"
    for name in element.attrib:
        if local(name) not in _HARMLESS_ATTRIBUTES:
            return Failure(f"we do not know the attribute {_spelt(name)} of <{_spelt(element.tag)}>", remedy)
    seen = set()
    for child in element:
        name = local(child.tag)
        if _REMARK.fullmatch(name):
            continue
        if name not in allowed:
            return Failure(f"we do not know <{_spelt(child.tag)}> inside <{_spelt(element.tag)}>", remedy)
        if name in seen and name not in ("hash", "uuid"):
            return Failure(f"<{_spelt(element.tag)}> has <{_spelt(child.tag)}> twice", "keep one")
        seen.add(name)
        if problem := problem_in(child):
            return problem
    return None


def refuse_stray_steps(root: Element, pipeline: Element) -> None:
    """Other elements outside the steps only describe, and archived pipelines are history."""
    outside = [child for child in root if local(child.tag) not in ("pipeline", "archivedpipeline")]
    outside += [child for child in pipeline if local(child.tag) not in _STEPS]
    for element in outside:
        for stray in descendants(element, *_STEPS):
            raise UsageError(
                f"<{_spelt(stray.tag)}> stands outside the pipeline's steps",
                "move it among them, or remove it",
            )
