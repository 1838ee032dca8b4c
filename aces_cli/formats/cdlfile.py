"""ASC CDL values from .cc, .ccc, .cdl, EDL and ALE files. What a file is goes by its content, not its name.

Whatever is not understood is an error: a grade that quietly became identity would go unnoticed.
"""

import os
import re
from operator import attrgetter
from xml.etree.ElementTree import Element

from aces_cli.colour.cdl import Cdl
from aces_cli.errors import Failure, UsageError, naming
from aces_cli.formats.ale import is_ale, read_ale
from aces_cli.formats.corrections import ELSEWHERE, SOP, Correction
from aces_cli.formats.edl import read_edl
from aces_cli.formats.shotnames import shot_in
from aces_cli.formats.textfile import files_in, read_text
from aces_cli.formats.xmlfile import attribute, children, descendants, local, parse_xml
from aces_cli.text import listed, shortened
from aces_cli.wording import Phrase

NODES = ("sopnode", "ascsop", "satnode", "ascsat")
_ROOTS = ("colorcorrection", "colorcorrectioncollection", "colordecisionlist", "colordecision")
_REMARKS = re.compile(r".*description|mediaref|metadata|comments?")


def parse_corrections(text: str) -> list[Correction]:
    """An EDL's clips without a grade are there too, so that they are never given a neighbour's."""
    if text.lstrip().startswith("<"):
        corrections = _from_xml(parse_xml(text))
    else:
        corrections = read_ale(text) if is_ale(text) else read_edl(text)
    if not any(correction.graded for correction in corrections):
        raise UsageError(
            "no ASC CDL in this file", "give a .cc, .ccc or .cdl file, or an EDL or ALE with ASC_SOP"
        )
    return corrections


def read_corrections(path: str) -> list[Correction]:
    """Those of a file, or of a directory's files. One that has a file to itself answers to its name too."""
    if not os.path.isdir(path):
        with naming(path):
            return parse_corrections(read_text(path))
    corrections = []
    for file in files_in(path, (".cc", ".ccc", ".cdl")):
        try:
            own = read_corrections(file)
        except UsageError as error:  # it fails only the shot that it belongs to
            own = [Correction([], problem=error.failure)]
        if len(own) == 1:
            own[0].ids.insert(0, os.path.splitext(os.path.basename(file))[0])
        corrections += own
    return corrections


def read_correction(path: str, wanted: str | None = None) -> tuple[Cdl, list[Failure]]:
    """The grade, and what the file says beside it that is not applied."""
    corrections = read_corrections(path)
    with naming(path):
        chosen = _choose(corrections, wanted)
        graded = [correction for correction in corrections if correction.graded]
        with naming(f"correction {_label(graded, chosen[0])}"):
            cdls = {correction.cdl() for correction in chosen}
        if len(cdls) == 1:
            return cdls.pop(), list(dict.fromkeys(x for correction in chosen for x in correction.remarks))
        places = listed([f"#{n}" for n, correction in enumerate(graded, 1) if correction in chosen])
        raise UsageError(
            f"{wanted!r} names different corrections",
            Phrase("choose by position with {--cdl-id}: {places}", places=places),
        )


def _label(graded: list[Correction], correction: Correction) -> str:
    if not correction.ids:
        return f"#{graded.index(correction) + 1}"
    first, *others = map(shortened, correction.ids)
    return f"{first} ({', '.join(others)})" if others else first


def _choose(corrections: list[Correction], wanted: str | None) -> list[Correction]:
    graded = [correction for correction in corrections if correction.graded]
    if wanted is None and len(graded) == 1:
        return graded
    if wanted is not None:
        for names in map(attrgetter, ("ids", "sources")):
            for form in (str.strip, lambda name: name.strip().casefold().lstrip("0")):
                if found := [c for c in corrections if form(wanted) in map(form, names(c))]:
                    # A clip's sound, and its tail in a dissolve, are listed without its grade.
                    return [c for c in found if c.graded] or found
        if re.fullmatch(r"#[0-9]{1,9}", wanted) and 1 <= int(wanted[1:]) <= len(graded):
            return [graded[int(wanted[1:]) - 1]]
    labels = [_label(graded, correction) for correction in graded[:200]]
    ids = listed(labels + [""] * (len(graded) - len(labels)), 200)
    cause = f"{len(graded)} corrections" if wanted is None else f"no correction has the id {wanted!r}"
    raise UsageError(cause, Phrase("choose one with {--cdl-id}: {ids}", ids=ids))


def _from_xml(root: Element) -> list[Correction]:
    if local(root.tag) not in _ROOTS:
        raise UsageError(
            f"its root element <{shortened(root.tag)}> is not an ASC CDL's", "give a .cc, .ccc or .cdl"
        )
    by_element = {e: correction_in(e, list(e)) for e in descendants(root, "colorcorrection")}
    by_id = {name: correction for correction in by_element.values() for name in correction.ids}
    for element in descendants(root, "colorcorrectionref"):
        name = attribute(element, "ref")
        by_element[element] = by_id.setdefault(name, Correction([name], problem=ELSEWHERE))
    for owner in descendants(root, "colordecision", "colorcorrection"):
        owned = [by_element[e] for e in (owner, *owner) if e in by_element]
        for media in children(owner, "mediaref"):
            for correction in owned:
                correction.add_source_file(attribute(media, "ref") or (media.text or "").strip())
    return list(dict.fromkeys(by_element.values()))


def correction_in(element: Element, contents: list[Element]) -> Correction:
    """From the SOP and saturation nodes among an element's children."""
    correction = Correction(list(filter(None, [attribute(element, "id")])))
    for description in children(element, "description"):
        name, is_sure = shot_in(" ".join("".join(description.itertext()).split())) or ("", False)
        if is_sure:
            correction.shots.append(name)
    for child in contents:
        is_node = local(child.tag) in NODES
        values = [item for item in (child if is_node else [child]) if not _REMARKS.fullmatch(local(item.tag))]
        if is_node and not values:
            correction.problem = Failure(
                f"its <{child.tag.rpartition('}')[2]}> has no values", "export it again"
            )
        for item in values:
            if local(item.tag) in (*SOP, "saturation"):
                correction.put(local(item.tag), " ".join(item.itertext()))
            else:
                unknown = shortened(item.tag.rpartition("}")[2])
                correction.problem = Failure(f"<{unknown}> is not an ASC CDL element", "correct or remove it")
    if not correction.graded:
        correction.problem = Failure("it has no slope, offset, power or saturation", "export it again")
    return correction
